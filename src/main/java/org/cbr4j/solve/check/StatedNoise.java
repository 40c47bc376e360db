package org.cbr4j.solve.check;

import java.util.Arrays;
import java.util.Optional;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.Wording;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.solve.noise.NoiseReading;
import org.cbr4j.solve.outcome.Outcome;
import org.cbr4j.solve.problem.Screened;

/** Finds data that plainly contradict the noise on which their stop rests. */
final class StatedNoise {
  private StatedNoise() {}

  static Optional<Finding> check(Outcome outcome) {
    if (!outcome.trustsNoise() || outcome.isEmpirical()) {
      return Optional.empty();
    }
    Screened p = outcome.problem();
    double ratio = outcome.run().varianceRatio().get(), peak = Vectors.max(p.data);
    long fractions =
        p.isPoisson() ? Arrays.stream(p.data).filter(v -> v != Math.rint(v)).count() : 0;
    // Corrected counts are fractions too, so they pass if their noise can be seen to be a count's.
    if (fractions > 0
        && (peak <= 1
            || (!p.isGainGiven()
                && !p.notes.isSimulated()
                && 2 * fractions > p.size()
                && Double.isNaN(ratio)))) {
      return Optional.of(
          Kind.NOT_COUNTS.finding(
              "the data do not look like counts: they are fractions, up to about %s. If they are rates or the like, give the counts in one unit ({gain(g)}), or else their errors (%s). With many data, {Stop.auto()} can measure the noise",
              Text.number(peak, 2), sigmaCall(p)));
    }
    return !outcome.contradictsNoise()
        ? Optional.empty()
        : Optional.of(
            Kind.WRONG_NOISE.finding(
                "the data contradict the noise that the rule assumes (their %s), so its stop cannot be trusted. Use {Stop.auto()}, which measures the noise, or give the true %s",
                NoiseReading.uniform(ratio).describe(p),
                p.isPoisson() ? Wording.of("gain ({gain(g)})") : "sigma (" + sigmaCall(p) + ")"));
  }

  private static String sigmaCall(Screened p) {
    return Wording.of(p.operator.isLocal() ? "{sigma(..)}" : "{Problem.gaussian(..)}");
  }
}
