package org.cbr4j.image.psf;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntBinaryOperator;
import java.util.stream.DoubleStream;
import org.cbr4j.internal.Boxes;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Smoothing;
import org.cbr4j.internal.Vectors;

/** The measurements and repairs that a PSF from a bead or a star needs. */
final class PsfCleaning {
  /** A level that holds under this share of the PSF's sum does no harm. */
  private static final double LEAST_SHARE = 0.05;

  private PsfCleaning() {}

  /**
   * The centroid of what lies above a third of the peak, counted from the lowest value. Squared
   * weights fade out, so that where the pixels fall matters little.
   */
  static double[] core(double[] values, int[] shape) {
    return meanPlace(values, shape, 1 / 3.0, 2);
  }

  /** The centre of all its light that stands clear of a pedestal or noise. */
  static double[] centroid(double[] values, int[] shape) {
    return meanPlace(values, shape, 0.03, 1);
  }

  private static double[] meanPlace(double[] values, int[] shape, double fraction, int power) {
    double peak = Vectors.max(values);
    double level = fraction * peak + (1 - fraction) * Math.max(0, Vectors.min(values));
    double[] moments = new double[shape.length];
    double total = 0;
    for (int t = 0; t < values.length; t++) {
      // A box has nothing above its own level, so all of it counts a little.
      double excess = (values[t] - level) / peak + 1e-12;
      if (excess > 0) {
        double weight = Math.pow(excess, power);
        int[] at = Boxes.indices(t, shape);
        Arrays.setAll(moments, d -> moments[d] + weight * at[d]);
        total += weight;
      }
    }
    return Vectors.scaled(moments, 1 / total);
  }

  /** The level of a flat floor under the PSF, or 0. True wings keep falling towards the border. */
  static double pedestal(double[] values, int[] shape) {
    if (Arrays.stream(shape).anyMatch(side -> side > 1 && side < 7) || values.length == 1) {
      return 0;
    }
    double[] border = ring(values, shape, false);
    double level = Vectors.median(border);
    if (level < 0) {
      // Too much sky was subtracted.
      return -level * values.length > LEAST_SHARE * (Vectors.sum(values) - level * values.length)
              && Vectors.quantile(border, 0.6) < 0
          ? level
          : 0;
    }
    boolean flat =
        level > 0.8 * Vectors.median(ring(values, shape, true))
            && Vectors.quantile(border, 0.1) > 0.3 * level;
    return flat
            && Vectors.max(values) > 2 * level
            && level * values.length > LEAST_SHARE * Vectors.sum(values)
        ? level
        : 0;
  }

  /** The values on the border, or on a shell an eighth of the way in. */
  private static double[] ring(double[] values, int[] shape, boolean inner) {
    int last = shape.length - 1, columns = shape[last];
    IntBinaryOperator depth =
        (d, at) ->
            shape[d] == 1
                ? Integer.MAX_VALUE
                : Math.min(at, shape[d] - 1 - at) - (inner ? Math.max(2, shape[d] / 8) : 0);
    DoubleStream.Builder ring = DoubleStream.builder();
    for (int first = 0; first < values.length; first += columns) {
      int[] at = Boxes.indices(first, shape);
      int ofLine = Integer.MAX_VALUE;
      for (int d = 0; d < last; d++) {
        ofLine = Math.min(ofLine, depth.applyAsInt(d, at[d]));
      }
      for (int column = 0; ofLine >= 0 && column < columns; column++) {
        if (Math.min(ofLine, depth.applyAsInt(last, column)) == 0) {
          ring.add(values[first + column]);
        }
      }
    }
    return ring.build().toArray();
  }

  /**
   * Zeroes whatever does not stand clear of the noise. Clipping alone would leave half the noise as
   * a pedestal.
   */
  static double[] aboveNoise(double[] light, int[] shape) {
    double[] smooth = light.clone();
    Smoothing.binomial(smooth, shape, 1);
    // What falls below zero is noise alone.
    double noise =
        Math.sqrt(
            Arrays.stream(smooth)
                .filter(value -> value < 0)
                .map(value -> value * value)
                .average()
                .orElse(0));
    BitSet kept = new BitSet();
    Deque<Integer> open = new ArrayDeque<>(java.util.List.of(Vectors.argmax(smooth)));
    kept.set(open.getFirst());
    while (!open.isEmpty()) {
      int t = open.pop();
      int[] at = Boxes.indices(t, shape);
      for (int d = 0; d < shape.length; d++) {
        for (int step = -1; step <= 1; step += 2) {
          int next = t + step * Boxes.stride(shape, d);
          if (at[d] + step >= 0
              && at[d] + step < shape[d]
              && !kept.get(next)
              && smooth[next] > 2.5 * noise) {
            kept.set(next);
            open.push(next);
          }
        }
      }
    }
    return Vectors.of(light.length, t -> kept.get(t) ? Math.max(0, light[t]) : 0);
  }

  /**
   * Rebins along one axis, to an odd number of pixels that are {@code scale} times as large and
   * have {@code core} in their middle; {@code shape} is brought up to date. It interpolates the
   * running sum by cubics, which keeps the flux and hardly blurs.
   */
  static double[] resampled(double[] values, int[] shape, int axis, double core, double scale) {
    int side = shape[axis], stride = Boxes.stride(shape, axis);
    int half =
        (int) Math.min(1e8, Math.ceil((Math.max(core, side - 1 - core) + 0.5) / scale - 0.55));
    shape[axis] = 2 * half + 1;
    double[] out = new double[Checks.size("the rebinned PSF", shape)];
    double[] sums = new double[side + 1];
    DoubleUnaryOperator upTo =
        place -> {
          double at = Math.max(0, Math.min(side, place + 0.5));
          int i = Math.min(side - 1, (int) at);
          double f = at - i,
              a = sums[Math.max(0, i - 1)],
              b = sums[i],
              c = sums[i + 1],
              d = sums[Math.min(side, i + 2)];
          return b + f * (c - a + f * (2 * a - 5 * b + 4 * c - d + f * (3 * (b - c) + d - a))) / 2;
        };
    for (int line = 0; line < values.length / side; line++) {
      int block = line / stride, offset = line % stride;
      for (int i = 0; i < side; i++) {
        sums[i + 1] = sums[i] + values[(block * side + i) * stride + offset];
      }
      for (int i = 0; i < shape[axis]; i++) {
        double place = core + (i - half) * scale;
        out[(block * shape[axis] + i) * stride + offset] =
            upTo.applyAsDouble(place + scale / 2) - upTo.applyAsDouble(place - scale / 2);
      }
    }
    return out;
  }
}
