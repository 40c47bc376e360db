package org.cbr4j.internal;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.rank.Percentile;
import org.cbr4j.internal.threads.Parallel;

/** Small operations on Java arrays, for use outside the inner loops. */
public final class Vectors {
  /** Longer arrays are summed in blocks, which is several times as fast as a compensated sum. */
  private static final int LONG = 1 << 18;

  private static final int SHORT = 64;

  private Vectors() {}

  public static double[] of(int length, IntToDoubleFunction value) {
    double[] values = new double[length];
    Arrays.setAll(values, value);
    return values;
  }

  public static <T> double[] of(Collection<T> items, ToDoubleFunction<? super T> value) {
    return items.stream().mapToDouble(value).toArray();
  }

  public static double[] filled(int length, double value) {
    double[] values = new double[length];
    Arrays.fill(values, value);
    return values;
  }

  public static double[] scaled(double[] values, double factor) {
    return of(values.length, i -> values[i] * factor);
  }

  public static double sum(double[] values) {
    if (values.length > LONG) {
      return Parallel.sum(values.length, (from, to) -> plainSum(values, from, to));
    }
    // For a few values, a stream costs far more than the sum.
    return values.length <= SHORT
        ? plainSum(values, 0, values.length)
        : Arrays.stream(values).sum();
  }

  private static double plainSum(double[] values, int from, int to) {
    double sum = 0;
    for (int i = from; i < to; i++) {
      sum += values[i];
    }
    return sum;
  }

  /** The same sum of values that are not in an array. */
  public static double sum(int length, IntToDoubleFunction value) {
    return length <= LONG
        ? sum(of(length, value))
        : Parallel.sum(
            length,
            (from, to) -> {
              double sum = 0;
              for (int i = from; i < to; i++) {
                sum += value.applyAsDouble(i);
              }
              return sum;
            });
  }

  public static <T> double sum(Collection<T> items, ToDoubleFunction<? super T> value) {
    return sum(of(items, value));
  }

  public static double[] widened(float[] values) {
    double[] wide = new double[values.length];
    for (int i = 0; i < wide.length; i++) {
      wide[i] = values[i];
    }
    return wide;
  }

  /** The elementwise sum of an array's runs of this length. */
  public static double[] sumOfRuns(double[] values, int length) {
    double[] sum = new double[length];
    for (int from = 0; from < values.length; from += length) {
      for (int i = 0; i < length; i++) {
        sum[i] += values[from + i];
      }
    }
    return sum;
  }

  /** The least value; NaN if there is one, or no value. */
  public static double min(double[] values) {
    return Arrays.stream(values).min().orElse(Double.NaN);
  }

  public static double[] map(double[] values, DoubleUnaryOperator function) {
    return of(values.length, i -> function.applyAsDouble(values[i]));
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
    return new Percentile()
        .withEstimationType(Percentile.EstimationType.R_7)
        .evaluate(values, 100 * fraction);
  }

  public static double median(double[] values) {
    return quantile(values, 0.5);
  }

  public static double median(int length, IntToDoubleFunction value) {
    return median(of(length, value));
  }

  public static <T> double median(Collection<T> items, ToDoubleFunction<? super T> value) {
    return median(of(items, value));
  }

  /** The values, or of very many, an even spread that is enough for a quantile. */
  public static double[] sample(double[] values) {
    return sample(values.length, LONG).mapToDouble(i -> values[i]).toArray();
  }

  /** About so many evenly spaced indices. The step is odd, so that no even width aliases it. */
  public static IntStream sample(int length, int count) {
    int step = length / count | 1;
    return IntStream.range(0, length / step).map(i -> i * step);
  }

  /**
   * Whether values take even steps but were printed too coarsely, so that some steps are one digit
   * longer.
   */
  public static boolean isRoundedRamp(double[] values) {
    int last = values.length - 1;
    double mean = (values[last] - values[0]) / last;
    double[] steps = of(last, i -> (values[i + 1] - values[i]) * Math.signum(mean));
    double shortest = Arrays.stream(steps).min().orElse(0), digit = max(steps) - shortest;
    long longer = Arrays.stream(steps).filter(step -> step > shortest + digit / 2).count();
    return shortest >= 0
        && Math.min(longer, last - longer) > 2
        && IntStream.range(0, last)
            .allMatch(
                i ->
                    Math.abs(values[i] - values[0] - i * mean) <= 1.001 * digit
                        && Math.abs(Math.IEEEremainder(steps[i], digit)) < 1e-3 * digit);
  }

  /** Whether values rise throughout, or fall throughout. */
  public static boolean runsOneWay(double[] values) {
    for (int i = 1; i < values.length; i++) {
      if (!((values[i] - values[i - 1]) * (values[1] - values[0]) > 0)) {
        return false;
      }
    }
    return true;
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
  public static double[] standardDeviations(List<double[]> samples) {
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
