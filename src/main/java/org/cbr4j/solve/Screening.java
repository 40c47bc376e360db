package org.cbr4j.solve;

import static org.cbr4j.internal.Checks.bad;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.cbr4j.internal.Boxes;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;

/** Checks a problem's values, and returns it in the form that the loops can trust. */
final class Screening {
  /** The Gaussian residual goes as y⁴, which must neither overflow nor vanish. */
  private static final double RANGE = 1e60;

  private Screening() {}

  /** Data out of use become zeros, and rows that nothing can explain go out of use. */
  static Problem screen(Problem problem) {
    checkValues(problem.parts);
    Problem kept = withoutEmptyRows(problem);
    // A resample, or a run that is repeated, has been through this before.
    kept = problem.parts.screened ? kept : Coverage.withoutUnseen(kept, problem.parts);
    double[] used = kept.parts.used;
    Problem clean =
        kept.with(
            p -> {
              p.screened = true;
              p.data = where(used, p.data, 0);
              p.background = where(used, p.background, 0);
              p.sigma = p.sigma == null ? null : where(used, p.sigma, 1);
            });
    double peak = Arrays.stream(clean.parts.data).map(Math::abs).max().orElse(0);
    if (peak == 0) {
      throw bad("all %d data in use are zero: there is nothing to reconstruct", clean.size());
    }
    if (peak > RANGE || peak < 1 / RANGE) {
      throw bad(
          "the largest datum is %s, outside 1e-60 to 1e60: change the units", Text.number(peak));
    }
    if (clean.parts.levelKnown) {
      return clean;
    }
    double rough = roughSigma(clean.parts);
    return clean.with(p -> p.sigma = Vectors.filled(used.length, rough > 0 ? rough : peak));
  }

  /** From the median difference of neighbours, so that a watching rule has sensible sides. */
  private static double roughSigma(ProblemParts p) {
    double[] gaps =
        IntStream.range(1, p.data.length)
            .filter(i -> p.used[i] > 0 && p.used[i - 1] > 0)
            .mapToDouble(i -> Math.abs(p.data[i] - p.data[i - 1]))
            .toArray();
    return Vectors.quantile(gaps, 0.5) / (0.6745 * Math.sqrt(2));
  }

  private static double[] where(double[] used, double[] values, double otherwise) {
    return Vectors.of(used.length, i -> used[i] > 0 ? values[i] : otherwise);
  }

  private static void checkValues(ProblemParts p) {
    if (Vectors.sum(p.used) == 0) {
      throw bad("the mask leaves out all %d data", p.data.length);
    }
    for (int i = 0; i < p.data.length; i++) {
      if (p.used[i] == 0) {
        continue;
      }
      if (p.mirrored && p.sigma != null && (p.used[i ^ 1] == 0 || p.sigma[i] != p.sigma[i ^ 1])) {
        throw bad(
            "rows %d and %d are a mirrored pair, so they need the same sigma and the same mask",
            i, i ^ 1);
      }
      if (!Double.isFinite(p.data[i])) {
        throw bad(
            "%s is %s: data must be finite; mask it (maskNaN(), or --mask-nan) to leave it out",
            name("y", i, p), p.data[i]);
      }
      if (p.sigma == null && p.data[i] < 0) {
        throw bad(
            "%s is %s, but Poisson counts cannot be negative. If a background was subtracted, give the raw counts with the background option (--background); or give sigma (--sigma) for Gaussian noise",
            name("y", i, p), Text.number(p.data[i]));
      }
      if (p.sigma != null && !(p.sigma[i] >= 1 / RANGE && p.sigma[i] <= RANGE)) {
        throw bad(
            "%s must be positive, from 1e-60 to 1e60, but is %s",
            name("sigma", i, p), Text.number(p.sigma[i]));
      }
      if (!Checks.isNonNegative(p.sigma == null ? p.background[i] : Math.abs(p.background[i]))) {
        Checks.nonNegative(name("background", i, p), p.background[i]);
      }
    }
  }

  private static String name(String array, int index, ProblemParts p) {
    return array + Arrays.toString(Boxes.indices(index, p.operator.dataShape()));
  }

  private static Problem withoutEmptyRows(Problem problem) {
    ProblemParts p = problem.parts;
    double[] sums = p.operator.apply(Vectors.filled(p.operator.columns(), 1));
    double peak = Vectors.max(sums);
    if (!(peak >= 1 / RANGE && peak <= RANGE)) {
      throw bad(
          "the largest row sum of H is %s: H must not be all zero, nor outside 1e-60 to 1e60",
          Text.number(peak));
    }
    double floor = p.operator.noiseFloor() * peak;
    for (int i = 0; i < sums.length; i++) {
      if (!(sums[i] >= -floor)) {
        throw bad("row %d of H sums to %s, but H must not be negative", i, Text.number(sums[i]));
      }
    }
    // A mirrored row may be empty and still carry its pair's error.
    IntPredicate empty = i -> sums[i] <= floor && p.background[i] == 0 && !p.mirrored;
    Problem kept = problem.keeping(empty.negate());
    int[] lost =
        IntStream.range(0, sums.length)
            .filter(i -> p.used[i] > 0 && empty.test(i) && p.data[i] != 0)
            .toArray();
    if (lost.length == 0) {
      return kept;
    }
    String report =
        Text.format(
            "row %d of H is all zero, so no solution can explain %s = %s",
            lost[0], name("y", lost[0], p), Text.number(p.data[lost[0]]));
    if (kept.total() == 0) {
      throw bad("%s, and the other data sum to zero", report);
    }
    return kept.warn(report + Text.format("; %d such row(s) were left out", lost.length));
  }
}
