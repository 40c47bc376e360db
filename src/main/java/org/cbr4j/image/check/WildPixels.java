package org.cbr4j.image.check;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.cbr4j.image.psf.PreparedPsf;
import org.cbr4j.internal.Differences;
import org.cbr4j.internal.Vectors;

/**
 * Finds values that no blurred image could hold, and that would spoil the whole frame: a mark for
 * "no data", or a pixel that is far too hot. Their neighbours share next to nothing of them, where
 * the PSF would give them much.
 */
public final class WildPixels {
  /**
   * A lesser fault, in usual steps between neighbours, spoils only its surroundings, and gets a
   * warning.
   */
  private static final double FAR = 300;

  /** Even a star that is one pixel wide gives a neighbour more than this share of its peak. */
  private static final double SHARE = 0.05;

  /** A frame may have several marks, each with a value of its own. */
  private static final int MOST_MARKS = 3;

  private WildPixels() {}

  /** {@code used} passes only finite values. */
  public static BitSet in(double[] y, int[] shape, PreparedPsf psf, IntPredicate used) {
    BitSet wild = new BitSet();
    int[] samples =
        Vectors.sample(y.length - 1, 100_000)
            .filter(i -> used.test(i) && used.test(i + 1) && y[i] != y[i + 1])
            .toArray();
    double step = new Differences(y, IntStream.of(samples), 1, used).median();
    double lit = 4 * SHARE * Vectors.max(psf.values);
    // A drawing has no noise to judge by, and a PSF of one pixel allows anything.
    if (samples.length < 20
        || Arrays.stream(psf.values).filter(value -> value >= lit).count() < 2) {
      return wild;
    }
    double median = Vectors.median(samples.length, s -> y[samples[s]]);
    IntPredicate left = i -> !wild.get(i) && used.test(i);
    for (int sign = -1; sign <= 1; sign += 2) {
      for (int marks = 0; marks < MOST_MARKS && markExtreme(y, sign, median, step, left, wild); ) {
        marks++;
      }
    }
    BitSet lone = new BitSet();
    for (int i = 0; i < y.length; i++) {
      if (Math.abs(y[i] - median) > FAR * step
          && left.test(i)
          && isAlone(y, shape, i, step, left)) {
        lone.set(i);
      }
    }
    wild.or(lone);
    return wild;
  }

  /**
   * Marks the pixels of the highest or lowest value, if all others are far from it. Zeros have a
   * check of their own.
   */
  private static boolean markExtreme(
      double[] y, int sign, double median, double step, IntPredicate left, BitSet wild) {
    double top = Double.NEGATIVE_INFINITY, next = top;
    for (int i = 0; i < y.length; i++) {
      double value = sign * y[i];
      if (value > next && value != top && left.test(i)) {
        next = Math.min(top, value);
        top = Math.max(top, value);
      }
    }
    double mark = sign * top, height = top - sign * median;
    boolean isMark =
        mark != 0
            && height > (sign < 0 ? FAR / 10 : FAR) * step
            && next - sign * median < (sign < 0 ? 4 * SHARE : SHARE) * height;
    for (int i = 0; isMark && i < y.length; i++) {
      if (y[i] == mark && left.test(i)) {
        wild.set(i);
      }
    }
    return isMark;
  }

  private static boolean isAlone(double[] y, int[] shape, int at, double step, IntPredicate used) {
    double low = Double.POSITIVE_INFINITY, high = -low;
    for (int d = shape.length - 1, stride = 1; d >= 0; stride *= shape[d--]) {
      for (int way = -1; way <= 1; way += 2) {
        int index = at / stride % shape[d] + way, other = at + way * stride;
        if (index >= 0 && index < shape[d] && used.test(other)) {
          low = Math.min(low, y[other]);
          high = Math.max(high, y[other]);
        }
      }
    }
    double off = Math.max(y[at] - high, low - y[at]);
    return y[at] != 0
        && high > low
        && off > FAR * step
        && high - low < SHARE * off
        && Math.max(Math.abs(low), Math.abs(high)) < Math.abs(y[at]) / 5;
  }
}
