package org.cbr4j.solve.step;

import org.cbr4j.internal.simd.Simd;
import org.cbr4j.solve.problem.PerDatum;
import org.cbr4j.solve.problem.Screened;

/**
 * {@link Em} on vector loops, and in float32. There, for an unknown that the data barely see, both
 * terms of the step would be mostly rounding. So y/μ − 1 is back-projected, which is small where
 * they are.
 */
final class FastEm extends Em {
  FastEm(Screened screened) {
    super(screened);
  }

  @Override
  public double leftOut() {
    return isFloat32 ? 1 : 0;
  }

  @Override
  void step(double[] x, double least, int from, int to) {
    Simd.STEP.step(x, numerator, leftOut(), denominator, least, from, to);
  }

  @Override
  double residual(double[] x, int from, int to) {
    return Simd.STEP.squaredGap(x, 1 - leftOut(), denominator, numerator, from, to);
  }

  @Override
  void ratios(int from, int to) {
    PerDatum b = problem.background;
    for (int i = from; i < to; i += PerDatum.BLOCK) {
      int shiftB = b.offset(i) - i,
          shiftW = weight.offset(i) - i,
          end = Math.min(to, i + PerDatum.BLOCK);
      double[] y = problem.data;
      Simd.STEP.ratios(
          mean, b.values, shiftB, floor, weight.values, shiftW, y, leftOut(), scratch, i, end);
    }
  }

  @Override
  void inverses(int from, int to) {
    for (int i = from; i < to; i += PerDatum.BLOCK) {
      Simd.STEP.divide(
          weight.values, weight.offset(i) - i, mean, scratch, i, Math.min(to, i + PerDatum.BLOCK));
    }
  }
}
