package org.cbr4j.solve.internal.checks;

import java.util.Arrays;
import java.util.List;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.Wording;
import org.cbr4j.solve.internal.Screened;
import org.cbr4j.solve.internal.Snapshot;
import org.cbr4j.solve.internal.method.Iteration;
import org.cbr4j.solve.internal.noise.NoiseReading;
import org.cbr4j.solve.internal.noise.ResidualNoise;
import org.jspecify.annotations.Nullable;

/** Warns if the data plainly contradict the noise that was stated for them. */
public final class StatedNoise {
  /** A variance this many times too high or too low is a contradiction. */
  private static final double PLAINLY = 2.5;

  /** A long run fits away noise too, so a low ratio is measured again after this many steps. */
  private static final int EARLY = 8;

  private final Screened problem;
  private final Snapshot last;
  private @Nullable Double measured;

  public StatedNoise(Screened screened, Snapshot last) {
    problem = screened;
    this.last = last;
  }

  /** The variance over the stated one, or NaN. It is worked out when first asked for. */
  public synchronized double varianceRatio() {
    if (measured == null) {
      measured = new ResidualNoise(problem, last.x()).varianceRatio(StatedNoise::agrees);
      if (!(measured > 1 / PLAINLY) && last.k() > EARLY) {
        Iteration early = Iteration.start(problem, null, false);
        for (int k = 0; k < EARLY; k++) {
          early.step();
        }
        measured = new ResidualNoise(problem, early.x).varianceRatio(StatedNoise::agrees);
      }
    }
    return measured;
  }

  /** None, or one. */
  public List<String> warnings() {
    double[] y = problem.data;
    boolean counts = problem.sigma == null;
    long fractions = counts ? Arrays.stream(y).filter(v -> v != Math.rint(v)).count() : 0;
    // Corrected counts are fractions too, so they pass if their noise can be seen to be a count's.
    if (fractions > 0
        && (Vectors.max(y) <= 1
            || (!problem.gainGiven
                && !problem.simulated
                && 2 * fractions > problem.size()
                && Double.isNaN(varianceRatio())))) {
      return List.of(
          Wording.of(
              "the data do not look like counts: they are fractions, and the largest is %s. If they are rates or the like, give the counts in one unit ({gain(g)}), or else their errors ({Problem.gaussian(..)}). With many data, {Stop.auto()} can measure the noise",
              Text.number(Vectors.max(y))));
    }
    double ratio = varianceRatio();
    return !agrees(ratio) && !Double.isNaN(ratio)
        ? List.of(
            Wording.of(
                "the data contradict the noise that the rule assumes (their %s), so its stop cannot be trusted. Use {Stop.auto()}, which measures the noise, or give the true %s",
                NoiseReading.uniform(ratio).describe(problem), counts ? "gain" : "sigma"))
        : List.of();
  }

  private static boolean agrees(double ratio) {
    return ratio < PLAINLY && ratio > 1 / PLAINLY;
  }
}
