package org.cbr4j.solve.check;

import java.util.Optional;
import java.util.stream.IntStream;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.solve.outcome.Outcome;
import org.cbr4j.solve.outcome.ResidualNoise;
import org.cbr4j.solve.problem.Datum;
import org.cbr4j.solve.problem.Screened;

/**
 * Finds a few data that the model misses by far, which a mean χ² can hide and auto can take for
 * noise. The adaptive fit names its own.
 */
final class Outliers {
  /** A residual is far out beyond this many times the usual one. */
  private static final double FAR = 8;

  /** One under this share of the largest datum may be rounding. */
  private static final double TINY = 1e-3;

  private Outliers() {}

  static Optional<Finding> check(Outcome outcome, LongerRun longer) {
    Screened p = outcome.problem();
    // In a list of events, the row of sensitivities is meant to be missed.
    boolean isEvents = p.isPoisson() && Vectors.max(p.data) == 1;
    if (!p.isOwn()
        || outcome.posterior().isPresent()
        || p.isMirrored()
        || isEvents
        || (outcome.verdict() == null && outcome.iterate().k() < LongerRun.STEPS)
        || farOut(outcome, outcome.mean()).length == 0) {
      return Optional.empty();
    }
    // An early stop also misses a sharp peak, but more steps mend that.
    longer.reaches(0);
    double[] halfway = longer.halfway(), mean = longer.mean();
    int[] far = farOut(outcome, mean);
    if (far.length == 0) {
      return Optional.empty();
    }
    int worst =
        far[
            Vectors.argmax(
                Vectors.of(far.length, f -> Math.abs(p.residual(far[f], mean[far[f]]))))];
    return Math.abs(p.data[worst] - mean[worst]) < 0.8 * Math.abs(p.data[worst] - halfway[worst])
        ? Optional.empty()
        : Optional.of(
            Kind.OUTLIERS.finding(
                "no solution comes near %d of the data, which can distort the whole result. The worst is %s = %s, where the model gives %s. If those data are flawed, leave them out ({bad(flags)}); if not, H is wrong there, or they are noisier than the rest",
                far.length,
                Datum.name("y", worst, p.operator.dataShape()),
                Text.number(p.data[worst] / p.gain(), 4),
                Text.number(mean[worst] / p.gain(), 4)));
  }

  private static int[] farOut(Outcome outcome, double[] mean) {
    Screened p = outcome.problem();
    // For Gaussian noise, σ is 1.25 times the mean size of a residual.
    double usual = 1.25 * p.sumOverUsed(i -> Math.abs(p.residual(i, mean[i]))) / p.size(),
        largest = Vectors.max(p.data);
    boolean overstated =
        outcome
            .reading()
            .filter(noise -> noise.overall() < 1 && !ResidualNoise.agrees(noise.overall()))
            .isPresent();
    double limit = FAR * Math.max(usual, p.isLevelKnown() && !overstated ? 1 : 0);
    return IntStream.range(0, mean.length)
        .filter(
            i ->
                p.used.at(i) * Math.abs(p.residual(i, mean[i])) > limit
                    && Math.abs(p.data[i] - mean[i]) > TINY * largest)
        .toArray();
  }
}
