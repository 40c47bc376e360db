package org.cbr4j.internal;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The sizes of the differences between neighbouring values. Their median measures the noise of any
 * image that is mostly smooth.
 */
public final class Differences {
  private final double[] sizes;

  /** Each of these values less the one {@code lag} after it, where both are finite and in use. */
  public Differences(double[] values, IntStream indices, int lag, IntPredicate used) {
    sizes =
        indices
            .filter(i -> i >= 0 && i + lag < values.length && used.test(i) && used.test(i + lag))
            .mapToDouble(i -> Math.abs(values[i + lag] - values[i]))
            .filter(Double::isFinite)
            .toArray();
  }

  /** Over an even sample of the values, which is enough for a median. */
  public static Differences of(double[] values, int lag, IntPredicate used) {
    return new Differences(values, Vectors.sample(values.length, 100_000), lag, used);
  }

  public double median() {
    return Vectors.median(sizes);
  }

  public double quantile(double fraction) {
    return Vectors.quantile(sizes, fraction);
  }

  /** The standard deviation of Gaussian noise with this median difference. */
  public double sigma() {
    return median() / (Normal.MEDIAN_SIZE * Math.sqrt(2));
  }

  /**
   * The differences that are not 0. On a dark frame most are 0, and the rest are about one count.
   */
  public double[] unequal() {
    return Arrays.stream(sizes).filter(size -> size > 0).toArray();
  }

  /** The least difference that is not 0, or else 0. */
  public double least() {
    return Arrays.stream(unequal()).min().orElse(0);
  }
}
