package org.cbr4j.solve.step;

import java.util.Arrays;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.solve.problem.Screened;

/**
 * {@link Isra} on vector loops, and in float32. There the gradient itself is back-projected, as in
 * {@link FastEm}, and the numerator is added to it.
 */
final class FastIsra extends Isra {
  FastIsra(Screened screened) {
    super(screened);
    if (isFloat32) {
      // The numerator then sets only the size of a step, and rounding must not make that 0 for
      // good.
      Arrays.setAll(numerator, j -> Math.abs(numerator[j]) < floor ? floor : numerator[j]);
    }
  }

  @Override
  void step(double[] x, double least, int from, int to) {
    Simd.STEP.step(x, numerator, 0, denominator, least, from, to);
  }

  @Override
  double residual(double[] x, int from, int to) {
    return Simd.STEP.squaredGap(x, 1, denominator, numerator, from, to);
  }

  @Override
  void weigh(int from, int to) {
    super.weigh(from, to);
    for (int i = from; isFloat32 && i < to; i++) {
      scratch[i] = weight.at(i) * (mean[i] - problem.data[i]);
    }
  }

  @Override
  void floor(int from, int to) {
    double share = isFloat32 ? 1 : 0, least = isFloat32 ? floor / 2 : floor;
    for (int j = from; j < to; j++) {
      denominator[j] = Math.max(denominator[j] + share * numerator[j], least);
    }
  }
}
