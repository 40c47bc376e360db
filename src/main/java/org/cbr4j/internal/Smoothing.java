package org.cbr4j.internal;

/** A cheap blur of an image, in place. */
public final class Smoothing {
  private Smoothing() {}

  /** Each pass is [1 2 1] along every axis, which adds a variance of ½. It is not normalised. */
  public static void binomial(double[] values, int[] shape, int passes) {
    for (int d = shape.length - 1, stride = 1; d >= 0; stride *= shape[d], d--) {
      int block = stride * shape[d];
      for (int first = 0; first < values.length; first += block) {
        for (int pass = 0; pass < passes; pass++) {
          for (int i = first; i < first + block - stride; i++) {
            values[i] += values[i + stride];
          }
          for (int i = first + block - 1; i >= first + stride; i--) {
            values[i] += values[i - stride];
          }
        }
      }
    }
  }
}
