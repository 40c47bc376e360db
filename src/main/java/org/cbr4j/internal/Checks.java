package org.cbr4j.internal;

import java.io.UncheckedIOException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Argument checks. Each is written so that NaN fails it. */
public final class Checks {
  /** The most values in one vector or image: 64 planes of 2048 × 2048. */
  public static final long MAX_VALUES = 1L << 28;

  /** The most stored entries in one matrix. */
  public static final long MAX_ENTRIES = 1L << 30;

  private Checks() {}

  public static IllegalArgumentException bad(String format, @Nullable Object... arguments) {
    return new IllegalArgumentException(Wording.of(format, arguments));
  }

  /** A refusal's own words; any other failure is a fault of ours, and is named by its class. */
  public static String reason(Throwable failure) {
    return failure instanceof IllegalArgumentException || failure instanceof UncheckedIOException
        ? String.valueOf(failure.getMessage())
        : "it failed with " + failure;
  }

  public static double finite(String name, double value) {
    if (!Double.isFinite(value)) {
      throw bad("%s must be finite, but is %s", name, value);
    }
    return value;
  }

  public static double positive(String name, double value) {
    if (!(value > 0 && Double.isFinite(value))) {
      throw bad("%s must be positive and finite, but is %s", name, Text.number(value));
    }
    return value;
  }

  public static double[] positive(String name, double[] values) {
    for (int i = 0; i < values.length; i++) {
      if (!(values[i] > 0 && Double.isFinite(values[i]))) {
        positive(name + "[" + i + "]", values[i]);
      }
    }
    return values;
  }

  public static boolean isNonNegative(double value) {
    return value >= 0 && value < Double.POSITIVE_INFINITY;
  }

  public static double nonNegative(String name, double value) {
    if (!isNonNegative(value)) {
      throw bad("%s must be finite and not negative, but is %s", name, Text.number(value));
    }
    return value;
  }

  public static double[] nonNegative(String name, double[] values) {
    for (int i = 0; i < values.length; i++) {
      if (!isNonNegative(values[i])) {
        nonNegative(name + "[" + i + "]", values[i]);
      }
    }
    return values;
  }

  /** An entry of H, whose refusal says how a matrix with negative ones can be recast. */
  public static void entry(int row, int column, double value) {
    if (value < 0 && Double.isFinite(value)) {
      throw bad(
          "H[%d][%d] is %s, but EM and ISRA need an H that is not negative. If only noise or rounding makes it so, set such entries to 0. If H changes sign but rises to its last row, as in inversion recovery, replace each row by the last row less that row, in H and in the data alike, and give 1.4 times the sigma",
          row, column, Text.number(value));
    }
    if (!isNonNegative(value)) {
      nonNegative("H[" + row + "][" + column + "]", value);
    }
  }

  public static int between(String name, long value, int least, int most) {
    if (value < least || value > most) {
      throw bad("%s must be from %d to %d, but is %d", name, least, most, value);
    }
    return (int) value;
  }

  public static double[] length(String name, double[] values, int expected) {
    if (values.length != expected) {
      throw bad("%s has %d values, but %d are needed", name, values.length, expected);
    }
    return values;
  }

  /** The number of values in a vector or image of this shape, if it is within the limit. */
  public static int size(String name, int... shape) {
    return (int) size(name, MAX_VALUES, shape);
  }

  public static long size(String name, long limit, int... shape) {
    double size = 1;
    for (int side : shape) {
      if (side < 1) {
        throw bad("%s is empty: its shape is %s", name, Text.shape(shape));
      }
      size *= side;
    }
    if (size > limit) {
      throw bad(
          "%s is too large: %s is over the limit of %d values", name, Text.shape(shape), limit);
    }
    return (long) size;
  }

  public static void mask(double[] keep) {
    for (int i = 0; i < keep.length; i++) {
      if (keep[i] != 0 && keep[i] != 1) {
        throw bad(
            "mask[%d] must be 1 (use) or 0 (leave out), but is %s. If any value but 0 marks a bad datum, use {bad(flags)}",
            i, Text.number(keep[i]));
      }
    }
  }

  /** Refuses errors or flags that are the data themselves, as when a file's part is not named. */
  public static void notTheData(String name, double[] values, double[] data) {
    if (Arrays.equals(values, data) && Arrays.stream(data).anyMatch(value -> value != data[0])) {
      throw bad(
          "%s holds the data themselves. Of a file with several parts, name the right one, as in 'file.fits[ERR]', 'file.fits[DQ]' or 'file.csv[error]'",
          name);
    }
  }

  /** Refuses a job that cannot fit, before the time is spent on filling the heap. */
  public static void memory(String name, double bytes) {
    long heap = Runtime.getRuntime().maxMemory();
    if (bytes > heap) {
      throw new HeapTooSmall(
          Text.format(
              "%s is too large: it needs %.0f MB, and Java may use %d MB; raise that with -Xmx (in CBR_JAVA_OPTS for ./cbr)",
              name, bytes / (1 << 20), heap >> 20));
    }
  }

  /** A refusal that is no fault of the input. */
  public static final class HeapTooSmall extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    HeapTooSmall(String message) {
      super(message);
    }
  }
}
