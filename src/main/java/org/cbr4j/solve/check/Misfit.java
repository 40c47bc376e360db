package org.cbr4j.solve.check;

import java.util.List;
import java.util.Optional;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.solve.noise.NoiseReading;
import org.cbr4j.solve.outcome.Outcome;
import org.cbr4j.solve.problem.Datum;
import org.cbr4j.solve.problem.Screened;
import org.cbr4j.solve.step.Snapshot;

/** Finds data that no solution comes near, which an early stop alone does not show. */
final class Misfit {
  static final List<Kind> KINDS =
      List.of(
          Kind.TRANSPOSED,
          Kind.COLUMN_MAJOR,
          Kind.WILD_ROWS,
          Kind.DEAD_DATA,
          Kind.WRONG_MODEL,
          Kind.MISFIT,
          Kind.OUTLIERS);

  /** CBR is meant for models that fit only roughly, so a χ² a datum under this passes. */
  static final double GROSS = 10;

  /**
   * Residuals that hold these shares of the data's sum and variance are too large to pass as noise.
   */
  private static final double OF_SUM = 0.25;

  private static final double OF_VARIANCE = 0.3;

  /**
   * Residuals are no noise if neighbours are this strongly correlated, among at least ENOUGH data.
   */
  private static final double CORRELATED = 0.65;

  private static final int ENOUGH = 20;

  private Misfit() {}

  /** Whether a mean χ² over so many data is within two standard deviations of what noise gives. */
  static boolean isWithinNoise(double chiSquare, int size) {
    return chiSquare <= 1 + 2 * Math.sqrt(2.0 / size);
  }

  /** A blur would take too long, and a short fixed run is not meant to fit. */
  static Optional<Finding> check(Outcome outcome, LongerRun longer) {
    Screened p = outcome.problem();
    Snapshot last = outcome.run().last();
    if (p.operator.isLocal()
        || p.isMirrored()
        || p.hasEmpiricalTau()
        || p.notes.findings().stream().anyMatch(Kind.OUTLIERS::is)
        || (outcome.verdict() == null && outcome.iterate().k() < LongerRun.STEPS)
        || !isPoor(p, last.k() == outcome.iterate().k() ? outcome.mean() : last.mean(p))
        || longer.reaches(p.isLevelKnown() ? GROSS : 0)) {
      return Optional.empty();
    }
    double[] mean = longer.mean();
    double halfway = p.chiSquareOf(longer.halfway()), best = longer.chiSquare();
    // Among very many counts, EM takes long over the last fraction of a percent.
    if (!(isPoor(p, mean) && best > 0.8 * halfway && missed(p, mean) > 0.01)) {
      return Optional.empty();
    }
    String lead =
        Text.format(
            "the solution does not fit the data, and more iterations would not help: at best, it misses them by %s%%%s. ",
            Text.number(100 * missed(p, mean), 2),
            p.isLevelKnown()
                ? ", and the mean chi-square is "
                    + Text.number(best, 3)
                    + ", where noise gives about 1"
                : "");
    Optional<Finding> cause = MisfitCause.of(outcome.run(), best, mean);
    if (cause.isPresent()) {
      return cause.map(each -> new Finding(each.kind(), lead + each.message()));
    }
    String worst =
        Datum.name(
            "y",
            Vectors.argmax(
                Vectors.of(mean.length, i -> p.used.at(i) * Math.abs(p.residual(i, mean[i])))),
            p.operator.dataShape());
    String advice =
        "%sIt is worst at %s: if the data there are flawed, leave them out ({bad(flags)}). Also check that H has a row for each datum, in the data's order; that any background is given ({background(b)}); and "
            + (p.isLevelKnown()
                ? "that the data are counts, or have their gain or sigma"
                : "whether the noise can be so large, or shared by neighbours");
    double ratio = outcome.run().varianceRatio().get();
    double noise =
        Double.isNaN(ratio) && outcome.posterior().isPresent()
            ? outcome.reading().map(NoiseReading::overall).orElse(1.0)
            : ratio;
    if ((p.isOwn() && !looksLikeNoise(p, mean)) || !(best < GROSS * noise)) {
      return Optional.of(Kind.WRONG_MODEL.finding(advice, lead, worst));
    }
    // The misfit looks like noise, which is no fault if the stop has allowed for it.
    return outcome.noise().isPresent()
        ? Optional.empty()
        : Optional.of(Kind.MISFIT.finding(advice, lead, worst));
  }

  private static boolean isPoor(Screened p, double[] mean) {
    return p.isLevelKnown() ? p.chiSquareOf(mean) > GROSS : !looksLikeNoise(p, mean);
  }

  /** The residuals' sum over the data's, with no regard to sign. */
  private static double missed(Screened p, double[] mean) {
    return p.sumOverUsed(i -> Math.abs(p.data[i] - mean[i]))
        / p.sumOverUsed(i -> Math.abs(p.data[i]));
  }

  /** Whether the residuals could be noise of some level. */
  private static boolean looksLikeNoise(Screened p, double[] mean) {
    double centre = p.total() / p.size();
    boolean large =
        missed(p, mean) > OF_SUM
            && p.sumOverUsed(i -> Math.pow(p.data[i] - mean[i], 2))
                > OF_VARIANCE * p.sumOverUsed(i -> Math.pow(p.data[i] - centre, 2));
    double shared =
        p.sumOverUsed(
            i ->
                i == 0
                    ? 0
                    : p.used.at(i - 1) * p.residual(i, mean[i]) * p.residual(i - 1, mean[i - 1]));
    return !large && !(p.size() >= ENOUGH && shared > CORRELATED * p.size() * p.chiSquareOf(mean));
  }
}
