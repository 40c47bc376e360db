package org.cbr4j.internal;

import java.util.Comparator;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Finds the local maxima of an image or a volume. Of equal neighbours the first counts, and NaN
 * never does.
 */
public final class Peaks {
  private final IntToDoubleFunction value;
  private final int depth;
  private final int height;
  private final int width;

  /** With a depth of 1, the values may still hold many planes, which are then no neighbours. */
  public Peaks(IntToDoubleFunction value, int depth, int height, int width) {
    this.value = value;
    this.depth = depth;
    this.height = height;
    this.width = width;
  }

  /** The highest of a pixel and those that touch it, also at a corner. */
  public int highestNear(int at) {
    return search(at, false);
  }

  public boolean isPeak(int at) {
    return search(at, true) == at;
  }

  /** Up to so many of the peaks that pass a test, the highest first. */
  public IntStream highest(int count, IntPredicate test) {
    return IntStream.range(0, depth * height * width)
        .filter(at -> test.test(at) && isPeak(at))
        .boxed()
        .sorted(Comparator.comparingDouble(at -> -value.applyAsDouble(at)))
        .limit(count)
        .mapToInt(at -> at);
  }

  private int search(int at, boolean anyHigher) {
    int column = at % width,
        row = at / width % height,
        plane = at / width / height % depth,
        best = at;
    double top = value.applyAsDouble(at);
    for (int dz = plane > 0 ? -1 : 0; dz <= (plane + 1 < depth ? 1 : 0); dz++) {
      for (int dy = row > 0 ? -1 : 0; dy <= (row + 1 < height ? 1 : 0); dy++) {
        for (int dx = column > 0 ? -1 : 0; dx <= (column + 1 < width ? 1 : 0); dx++) {
          int other = at + (dz * height + dy) * width + dx;
          double there = value.applyAsDouble(other);
          if (there > top || (there == top && other < best)) {
            if (anyHigher) {
              return other;
            }
            best = other;
            top = there;
          }
        }
      }
    }
    return best;
  }

  /** Returns a PSF's FWHM along each axis, through its peak. */
  public static double[] widths(double[] values, int[] shape) {
    int peak = Vectors.argmax(values);
    int[] at = Boxes.indices(peak, shape);
    return Vectors.of(
        shape.length,
        d ->
            halfWidth(values, peak, -Boxes.stride(shape, d), at[d])
                + halfWidth(values, peak, Boxes.stride(shape, d), shape[d] - 1 - at[d]));
  }

  /**
   * Returns the distance at which the values fall to half of a peak, or NaN if they do not within
   * {@code room} pixels.
   */
  public static double halfWidth(double[] values, int peak, int step, int room) {
    for (int out = 1; out <= room; out++) {
      double inner = values[peak + (out - 1) * step], outer = values[peak + out * step];
      if (outer <= values[peak] / 2) {
        return out - 1 + (inner - values[peak] / 2) / (inner - outer);
      }
    }
    return Double.NaN;
  }
}
