package org.cbr4j.internal;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/** Small operations on Java arrays, for use outside the inner loops. */
public final class Vectors {
  private Vectors() {}

  public static double[] of(int length, IntToDoubleFunction value) {
    double[] values = new double[length];
    Arrays.setAll(values, value);
    return values;
  }

  public static double[] filled(int length, double value) {
    return of(length, i -> value);
  }

  public static double[] scaled(double[] values, double factor) {
    return of(values.length, i -> values[i] * factor);
  }

  public static double sum(double[] values) {
    return Arrays.stream(values).sum();
  }

  /** The largest value that is not NaN. */
  public static double max(double[] values) {
    double max = Double.NEGATIVE_INFINITY;
    for (double value : values) {
      if (value > max) {
        max = value;
      }
    }
    return max;
  }

  /** The quantile, from 0 to 1, interpolated as NumPy does. */
  public static double quantile(double[] values, double fraction) {
    var percentile = new org.apache.commons.math3.stat.descriptive.rank.Percentile();
    return percentile
        .withEstimationType(
            org.apache.commons.math3.stat.descriptive.rank.Percentile.EstimationType.R_7)
        .evaluate(values, 100 * fraction);
  }
}
