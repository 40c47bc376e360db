package org.cbr4j.internal;

import org.cbr4j.internal.simd.Simd;
import org.cbr4j.internal.threads.Parallel;

/** A cheap blur of an image, in place. */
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
