package org.cbr4j.internal;

import java.util.stream.IntStream;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.internal.threads.Parallel;

/** Blurs of an image, in place. */
public final class Smoothing {
  /** So many lines are taken together, to stay in the cache. */
  private static final int CHUNK = 256;

  private Smoothing() {}

  /** Each pass is [1 2 1] along every axis, which adds a variance of ½. It is not normalised. */
  public static void binomial(double[] values, int[] shape, int passes) {
    for (int d = shape.length - 1; d >= 0; d--) {
      int stride = Boxes.stride(shape, d), block = stride * shape[d];
      int chunks = (stride + CHUNK - 1) / CHUNK, jobs = values.length / block * chunks;
      Parallel.split(
          jobs,
          Math.min(jobs, Parallel.slices(values.length)),
          (slice, from, to) -> {
            for (int job = from; job < to; job++) {
              int offset = job % chunks * CHUNK, first = job / chunks * block + offset;
              for (int pass = 0; pass < passes; pass++) {
                if (stride == 1) {
                  along(values, first, first + block - 1);
                } else {
                  across(
                      values,
                      first,
                      first + block - stride,
                      stride,
                      Math.min(CHUNK, stride - offset));
                }
              }
            }
          });
    }
  }

  /**
   * Blurs by a Gaussian with a standard deviation for each axis. The image is mirrored at its
   * edges, unless it wraps; either keeps its sum.
   */
  public static void gaussian(double[] values, int[] shape, double[] sigmas, boolean wraps) {
    for (int d = 0; d < shape.length; d++) {
      int side = shape[d], stride = Boxes.stride(shape, d), reach = (int) (4 * sigmas[d]);
      if (reach == 0 || side == 1) {
        continue;
      }
      double sigma = sigmas[d];
      double[]
          bell = Vectors.of(2 * reach + 1, t -> Math.exp(-Math.pow((t - reach) / sigma, 2) / 2)),
          taps = Vectors.scaled(bell, 1 / Vectors.sum(bell));
      int[] sources =
          IntStream.range(-reach, side + reach)
              .map(i -> Math.floorMod(i, wraps ? side : 2 * side))
              .map(i -> stride * Math.min(i, 2 * side - 1 - i))
              .toArray();
      int lines = values.length / side;
      Parallel.split(
          lines,
          Math.min(lines, Parallel.slices(values.length)),
          (slice, from, to) -> {
            double[] padded = new double[sources.length];
            for (int line = from; line < to; line++) {
              blur(
                  values,
                  line / stride * stride * side + line % stride,
                  stride,
                  sources,
                  taps,
                  padded);
            }
          });
    }
  }

  private static void blur(
      double[] values, int first, int stride, int[] sources, double[] taps, double[] padded) {
    for (int i = 0; i < padded.length; i++) {
      padded[i] = values[first + sources[i]];
    }
    for (int i = 0; i + taps.length <= padded.length; i++) {
      double sum = 0;
      for (int t = 0; t < taps.length; t++) {
        sum += taps[t] * padded[i + t];
      }
      values[first + i * stride] = sum;
    }
  }

  private static void along(double[] values, int first, int last) {
    double before = 0;
    for (int i = first; i < last; i++) {
      double pair = values[i] + values[i + 1];
      values[i] = pair + before;
      before = pair;
    }
    values[last] += before;
  }

  private static void across(double[] values, int first, int last, int stride, int count) {
    for (int row = first; row < last; row += stride) {
      Simd.STEP.add(values, row, row + stride, count);
    }
    for (int row = last; row > first; row -= stride) {
      Simd.STEP.add(values, row, row - stride, count);
    }
  }
}
