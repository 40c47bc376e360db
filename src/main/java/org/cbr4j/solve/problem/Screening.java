package org.cbr4j.solve.problem;

import static org.cbr4j.internal.Checks.bad;
import static org.cbr4j.solve.problem.Datum.RANGE;

import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.cbr4j.internal.Differences;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.traits.Blur;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Kind;

/** Checks a problem's values, and returns it in the form that the loops can trust. */
public final class Screening {
  /** A sum so many noise floors below 0 is no rounding, even among a billion. */
  public static final double SURELY = 100;

  private Screening() {}

  /** Data out of use become zeros, and rows that nothing can explain go out of use. */
  public static Screened screen(ProblemParts problem) {
    return screen(problem, problem, false);
  }

  /**
   * Screens a problem that a method has changed from the {@code posed} one. If {@code signed},
   * counts may be negative, as after a sky was subtracted.
   */
  public static Screened screen(ProblemParts problem, ProblemParts posed, boolean signed) {
    checkValues(problem, signed);
    ProblemParts kept = Coverage.withoutUnseen(withoutEmptyRows(problem), problem);
    ProblemParts clean = kept.size() < kept.data.length ? withoutUnused(kept) : kept;
    double peak = 0;
    for (double value : clean.data) {
      peak = Math.abs(value) > peak ? Math.abs(value) : peak;
    }
    if (peak == 0) {
      throw bad("all %d data in use are zero: there is nothing to reconstruct", clean.size());
    }
    if (peak > RANGE || peak < 1 / RANGE) {
      throw bad(
          "the largest datum is %s, outside 1e-60 to 1e60: change the units", Text.number(peak));
    }
    if (!clean.isLevelKnown()) {
      // A rough σ gives the rules that only watch sensible sides.
      double rough = Differences.of(clean.data, 1, i -> kept.used.at(i) > 0).sigma();
      clean =
          clean.with(
              new NoiseModel.Unknown(PerDatum.all(clean.data.length, rough > 0 ? rough : peak)));
    }
    return new Screened(clean, posed);
  }

  /** The warning for a mask that keeps under half. */
  public static Optional<Finding> thinMask(double kept, int all) {
    return 2 * kept >= all
        ? Optional.empty()
        : Optional.of(
            Kind.THIN_MASK.finding(
                "the mask keeps only %.0f of the %d data (%s%%): is it inverted? With {mask(..)}, 1 means use; with {bad(..)}, anything but 0 means leave out",
                kept, all, Text.number(100 * kept / all, 2)));
  }

  /** The data that are out of use get values that do no harm in a loop. */
  private static ProblemParts withoutUnused(ProblemParts p) {
    int count = p.data.length;
    ProblemParts clean =
        p.withData(Vectors.of(count, i -> p.used.at(i) > 0 ? p.data[i] : 0))
            .withBackground(PerDatum.of(count, i -> p.used.at(i) > 0 ? p.background.at(i) : 0));
    return p.statesSigma()
        ? clean.with(
            new NoiseModel.Gaussian(
                PerDatum.of(count, i -> p.used.at(i) > 0 ? p.spread(i) : 1), p.isMirrored()))
        : clean;
  }

  private static void checkValues(ProblemParts p, boolean signed) {
    if (p.used.sum() == 0) {
      throw bad("the mask leaves out all %d data", p.data.length);
    }
    int[] shape = p.operator.dataShape();
    for (int i = 0; i < p.data.length; i++) {
      if (p.used.at(i) == 0) {
        continue;
      }
      if (p.isMirrored() && p.used.at(i ^ 1) == 0) {
        throw bad("rows %d and %d hold one visibility, so they need the same mask", i, i ^ 1);
      }
      if (p.isPoisson() && !signed) {
        Datum.checkCount(i, shape, p.data[i], p.background.at(i));
      } else {
        Datum.checkGaussian(
            i, shape, p.data[i], p.isPoisson() ? 1 : p.spread(i), p.background.at(i));
      }
    }
  }

  private static ProblemParts withoutEmptyRows(ProblemParts p) {
    if (p.operator instanceof Blur blur && blur.rowSum() >= 1 / RANGE && blur.rowSum() <= RANGE) {
      return p;
    }
    double[] sums = p.operator.apply(Vectors.filled(p.operator.columns(), 1));
    double peak = Vectors.max(sums);
    if (!(peak >= 1 / RANGE && peak <= RANGE)) {
      throw bad(
          "the largest row sum of H is %s: H must not be all zero, nor outside 1e-60 to 1e60",
          Text.number(peak));
    }
    double floor = p.operator.noiseFloor() * peak;
    for (int i = 0; i < sums.length; i++) {
      if (!(sums[i] >= -SURELY * floor)) {
        throw bad("row %d of H sums to %s, but H must not be negative", i, Text.number(sums[i]));
      }
    }
    // A mirrored row may be empty and still carry its pair's error.
    IntPredicate empty = i -> sums[i] <= floor && p.background.at(i) == 0 && !p.isMirrored();
    if (IntStream.range(0, sums.length).noneMatch(empty)) {
      return p;
    }
    ProblemParts kept = p.keeping(empty.negate());
    int[] lost =
        IntStream.range(0, sums.length)
            .filter(i -> p.used.at(i) > 0 && empty.test(i) && p.data[i] != 0)
            .toArray();
    if (lost.length == 0) {
      return kept;
    }
    String report =
        Text.format(
            "row %d of H is all zero, so no solution can explain %s = %s",
            lost[0],
            Datum.name("y", lost[0], p.operator.dataShape()),
            Text.number(p.data[lost[0]]));
    if (kept.total() == 0) {
      throw bad("%s, and the other data sum to zero", report);
    }
    return kept.warn(
        Kind.EMPTY_ROWS.finding("%s; %d such row(s) were left out", report, lost.length));
  }
}
