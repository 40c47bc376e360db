package org.cbr4j.solve.internal.checks;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.Wording;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;
import org.cbr4j.solve.internal.ProblemParts;
import org.cbr4j.solve.internal.Screened;
import org.cbr4j.solve.internal.method.Iteration;
import org.cbr4j.solve.internal.screening.Datum;
import org.cbr4j.solve.internal.screening.Screening;
import org.jspecify.annotations.Nullable;

/** Warns if no solution comes near the data, which an early stop alone does not show. */
public final class Misfit {
  /** CBR is meant for models that fit only roughly, so a χ² a datum under this passes. */
  private static final double GROSS = 10;

  /** The accelerated steps in which a sound model must come under that, or still be gaining. */
  public static final int STEPS = 200;

  /** A datum of 0 is dead if the model lies so many standard deviations above it. */
  private static final double DEAD = 5;

  private final String advice =
      Wording.of(
          "Check that H has a row for each datum, in the data's order; that any background is given ({background(b)}); and that the data are counts, or have their gain or sigma");

  private final Screened problem;
  private final double[] last;
  private @Nullable List<String> warnings;

  public Misfit(Screened screened, double[] last) {
    problem = screened;
    this.last = last;
  }

  /** The standard deviation of a datum with this mean; for a count, at least 1. */
  public static double spread(ProblemParts p, int datum, double mean) {
    return p.sigma == null ? Math.sqrt(Math.max(1, mean)) : p.sigma.at(datum);
  }

  public static double chiSquare(ProblemParts p, double[] x) {
    double[] mean = p.mean(x);
    return p.sumOverUsed(i -> Math.pow((p.data[i] - mean[i]) / spread(p, i, mean[i]), 2))
        / p.size();
  }

  /** None, or one. It is worked out when first asked for. */
  public synchronized List<String> warnings(StatedNoise noise) {
    if (warnings == null) {
      warnings = chiSquare(problem, last) > GROSS ? examine(noise) : List.of();
    }
    return warnings;
  }

  private List<String> examine(StatedNoise noise) {
    Iteration run = Iteration.start(problem, last, true);
    double halfway = advance(run, problem, GROSS), best = advance(run, problem, GROSS);
    double[] mean = problem.mean(run.x);
    // Among very many counts, EM takes long over the last fraction of a percent.
    boolean matters =
        problem.sumOverUsed(i -> Math.abs(problem.data[i] - mean[i]))
            > 0.01 * problem.sumOverUsed(i -> Math.abs(problem.data[i]));
    if (!(best > GROSS && best > 0.8 * halfway && matters)) {
      return List.of();
    }
    // Noise that was understated explains as much, and has its own warning.
    return cause(mean, best)
        .or(() -> best < GROSS * noise.varianceRatio() ? Optional.empty() : Optional.of(advice))
        .map(
            cause ->
                Text.format(
                    "the solution does not fit the data, and more iterations would not help: at best, the mean chi-square is %s, where noise gives about 1. %s",
                    Text.number(best, 3), cause))
        .stream()
        .toList();
  }

  private static double advance(Iteration run, Screened p, double enough) {
    for (int k = 0; k < STEPS / 2 && (k % 10 > 0 || chiSquare(p, run.x) > enough); k++) {
      run.step();
    }
    return chiSquare(p, run.x);
  }

  private Optional<String> cause(double[] mean, double best) {
    double turned = transposed();
    if (turned < best / GROSS) {
      return Optional.of(
          Text.format(
              "H is probably stored transposed, since its transpose reaches %s. Save it with a row for each datum",
              Text.number(turned, 2)));
    }
    // The noise may be understated, so it is taken to be no less than the usual residual shows.
    double usual =
        Vectors.quantile(
            IntStream.range(0, mean.length)
                .filter(i -> problem.used.at(i) > 0)
                .mapToDouble(i -> Math.abs(problem.data[i] - mean[i]) / spread(problem, i, mean[i]))
                .toArray(),
            0.5);
    double far = DEAD * Math.max(1, usual / 0.6745);
    int[] dead =
        IntStream.range(0, mean.length)
            .filter(
                i ->
                    problem.used.at(i) > 0
                        && problem.data[i] == 0
                        && mean[i] > far * spread(problem, i, mean[i]))
            .toArray();
    return dead.length > 0
        ? Optional.of(
            Wording.of(
                "%d data, such as %s, are 0 where much is predicted. If they are dead channels, leave them out ({bad(flags)})",
                dead.length, Datum.name("y", dead[0], problem.operator.dataShape())))
        : Optional.empty();
  }

  /** The χ² that a square H reaches when turned about; or NaN. */
  private double transposed() {
    Operator h = problem.operator;
    if (h.rows() != h.columns()) {
      return Double.NaN;
    }
    try {
      Screened turned =
          Screening.screen(
              problem.with(
                  p -> p.operator = Operators.of(h.rows(), h.rows(), h::adjoint, h::apply)));
      return advance(Iteration.start(turned, null, true), turned, 1);
    } catch (IllegalArgumentException e) {
      return Double.NaN;
    }
  }
}
