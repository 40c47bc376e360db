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

  /** The index of the first largest value. */
  public static int argmax(double[] values) {
    int best = 0;
    for (int i = 1; i < values.length; i++) {
      best = values[i] > values[best] || Double.isNaN(values[best]) ? i : best;
    }
    return best;
  }

  /** Each element's sample standard deviation over two or more arrays. */
  public static double[] standardDeviations(java.util.List<double[]> samples) {
    double[] mean = new double[samples.get(0).length], squares = new double[mean.length];
    int seen = 0;
    for (double[] values : samples) {
      seen++;
      for (int j = 0; j < mean.length; j++) {
        double gap = values[j] - mean[j];
        mean[j] += gap / seen;
        squares[j] += gap * (values[j] - mean[j]);
      }
    }
    return of(mean.length, j -> Math.sqrt(squares[j] / (samples.size() - 1)));
  }
}
