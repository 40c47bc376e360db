package org.cbr4j.internal.waves;

import java.util.Arrays;
import org.cbr4j.internal.simd.Simd;

/**
 * An image folded about its centre into the four parts that are even or odd in X and in Y. A wave's
 * factors are even or odd too, so each needs only a quarter of the pixels.
 */
final class FoldedImage {
  /** Even in Y. Each line holds the part that is even in X, then the part that is odd. */
  final double[] even;

  /** Odd in Y, laid out alike. */
  final double[] odd;

  private final int width;
  private final int height;
  private final int half;

  FoldedImage(int width, int height, int half, int lines) {
    this.width = width;
    this.height = height;
    this.half = half;
    even = new double[2 * half * lines];
    odd = new double[even.length];
  }

  void fold(double[] image) {
    int columns = (width + 1) / 2;
    for (int line = 0; line < (height + 1) / 2; line++) {
      int up = (height / 2 + line) * width,
          down = ((height - 1) / 2 - line) * width,
          at = 2 * half * line;
      // The middle row or column of an odd side is its own mirror image, and must count once.
      Simd.WAVE.fold(
          image,
          up + width / 2,
          up + (width - 1) / 2,
          down - up,
          up == down ? 0.5 : 1,
          even,
          odd,
          at,
          half,
          columns);
      if (width % 2 == 1) {
        even[at] /= 2;
        odd[at] /= 2;
      }
    }
  }

  /** The adjoint of {@link #fold}, plus a constant. */
  void unfold(double constant, double[] image) {
    int columns = (width + 1) / 2;
    for (int line = 0; line < (height + 1) / 2; line++) {
      int up = (height / 2 + line) * width, down = ((height - 1) / 2 - line) * width;
      Simd.WAVE.unfold(
          image,
          up + width / 2,
          up + (width - 1) / 2,
          down - up,
          constant,
          even,
          odd,
          2 * half * line,
          half,
          columns);
    }
  }

  /** The sum of the image that was last folded. */
  double total() {
    return Simd.WAVE.sumEven(even, half);
  }

  void clear() {
    Arrays.fill(even, 0);
    Arrays.fill(odd, 0);
  }
}
