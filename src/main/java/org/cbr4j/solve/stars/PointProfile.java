package org.cbr4j.solve.stars;

import java.util.Arrays;
import org.cbr4j.internal.Lanczos;
import org.cbr4j.internal.Vectors;
import org.jspecify.annotations.Nullable;

/** A flat PSF of unit sum as a function of any place, with its peak at the origin. */
final class PointProfile {
  /** The reach of the Lanczos kernel. It moves a PSF two pixels wide to about 0.5% of its peak. */
  private static final int LOBES = 6;

  /** Light from farther than this many pixels is left to the extended image. */
  private static final int MOST_REACH = 128;

  /** How far it reaches from its peak, in pixels. */
  final int reach;

  /** The rows and columns from the PSF's centre to its peak. */
  final int down;

  final int across;

  /** The ellipse at half its peak, as the squares of widths. */
  final Ellipse widths;

  private final int fineness;
  private final int side;
  private final float[] table;

  PointProfile(double[] psf, int columns, int centerRow, int centerColumn) {
    int peak = Vectors.argmax(psf),
        rows = psf.length / columns,
        row = peak / columns,
        column = peak % columns;
    down = row - centerRow;
    across = column - centerColumn;
    reach =
        1
            + Math.min(
                MOST_REACH,
                Math.max(Math.max(row, rows - 1 - row), Math.max(column, columns - 1 - column)));
    int n = 2 * reach + 1;
    double[] square =
        Vectors.of(
            n * n,
            t -> {
              int y = row + t / n - reach, x = column + t % n - reach;
              return y >= 0 && y < rows && x >= 0 && x < columns ? psf[y * columns + x] : 0;
            });
    long lit = Arrays.stream(square).filter(value -> 2 * value >= psf[peak]).count();
    fineness = (int) Math.max(2, Math.min(12, 24 / Math.sqrt((double) lit)));
    side = 2 * reach * fineness + 1;
    double[] fine = refinedAndTurned(refinedAndTurned(square, n), n);
    Arrays.setAll(fine, t -> Math.max(0, fine[t]));
    double scale = fineness * fineness / Vectors.sum(fine);
    table = new float[fine.length];
    for (int t = 0; t < fine.length; t++) {
      table[t] = (float) (scale * fine[t]);
    }
    widths = halfPeak(fine);
  }

  /** Interpolates each line of n values, and returns the lines as columns. */
  private double[] refinedAndTurned(double[] lines, int n) {
    int count = lines.length / n;
    double[] out = new double[count * side];
    for (int to = 0; to < side; to++) {
      double place = (double) to / fineness;
      int first = (int) place + 1 - LOBES;
      double[] taps = Lanczos.taps(LOBES, place - (int) place);
      double total = Vectors.sum(taps);
      for (int line = 0; line < count; line++) {
        for (int i = Math.max(0, -first); i < taps.length && first + i < n; i++) {
          out[to * count + line] += taps[i] / total * lines[line * n + first + i];
        }
      }
    }
    return out;
  }

  /**
   * A filled ellipse's width is four times its standard deviation. Its edge is softened, since it
   * falls between samples.
   */
  private Ellipse halfPeak(double[] fine) {
    double top = Vectors.max(fine), sum = 0, sy = 0, sx = 0, yy = 0, xx = 0, xy = 0;
    for (int t = 0; t < fine.length; t++) {
      double inside = Math.max(0, Math.min(1, 0.5 + 10 * (fine[t] / top - 0.5)));
      double y = Math.floorDiv(t, side) / (double) fineness - reach,
          x = t % side / (double) fineness - reach;
      sum += inside;
      sy += inside * y;
      sx += inside * x;
      yy += inside * y * y;
      xx += inside * x * x;
      xy += inside * x * y;
    }
    return new Ellipse(
        16 * (yy - sy * sy / sum) / sum,
        16 * (xx - sx * sx / sum) / sum,
        16 * (xy - sx * sy / sum) / sum);
  }

  /** The geometric mean of its widths. */
  double fwhm() {
    return Math.sqrt(widths.size());
  }

  /**
   * Returns the PSF at an offset from its peak, or 0 beyond its reach. If {@code slopes} is given,
   * it gets the derivatives down and across.
   */
  double at(double y, double x, double @Nullable [] slopes) {
    double v = (y + reach) * fineness, u = (x + reach) * fineness;
    if (!(v >= 0 && u >= 0 && v < side - 1 && u < side - 1)) {
      if (slopes != null) {
        Arrays.fill(slopes, 0);
      }
      return 0;
    }
    int t = ((int) v) * side + (int) u;
    v -= (int) v;
    u -= (int) u;
    double upperRise = table[t + 1] - table[t], lowerRise = table[t + side + 1] - table[t + side];
    double upper = table[t] + u * upperRise, lower = table[t + side] + u * lowerRise;
    if (slopes != null) {
      slopes[0] = fineness * (lower - upper);
      slopes[1] = fineness * (upperRise + v * (lowerRise - upperRise));
    }
    return upper + v * (lower - upper);
  }
}
