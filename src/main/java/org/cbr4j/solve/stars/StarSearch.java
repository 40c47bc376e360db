package org.cbr4j.solve.stars;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Peaks;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Parallel;

/** Finds the places at which a star is worth trying. */
final class StarSearch {
  /**
   * A fainter peak, in standard deviations of its flux, does not ring, and its width cannot be
   * told.
   */
  private static final double LEAST = 10;

  /** Once x has sharpened, a point has fallen under this share of its height within 0.6 widths. */
  private static final double NARROW = 0.3;

  private static final int DIRECTIONS = 12;
  private static final double[] SINES =
      Vectors.of(DIRECTIONS, d -> Math.sin(2 * Math.PI * d / DIRECTIONS));

  private final StarFrame frame;
  private final double scale;
  private final double fwhm;

  /** The radius of a star's core. */
  private final double near;

  /** {@code scale} is the stars' width over the PSF's. */
  StarSearch(StarFrame frame, double scale) {
    this.frame = frame;
    this.scale = scale;
    fwhm = scale * frame.profile.fwhm();
    near = Math.max(1.5, 0.6 * fwhm);
  }

  /** The peaks of x that stand out of their surroundings, away from the known stars. */
  List<Star> peaks(float[] x, StarData data, List<Star> known, boolean narrowOnly) {
    BitSet taken = new BitSet();

    known.forEach(star -> frame.mark(star, star.hole() + near, taken));
    int width = frame.wholeColumns;
    Peaks maxima = new Peaks(j -> x[j], 1, frame.wholeRows, width);
    List<List<Star>> parts = Lists.of(Parallel.slices(10L * x.length), part -> new ArrayList<>());
    Parallel.split(
        frame.rows,
        parts.size(),
        (part, from, to) -> {
          for (int row = from; row < to; row++) {
            for (int column = 0, i = row * frame.columns; column < frame.columns; column++, i++) {
              int j = frame.unknown(row, column);
              if (j > width
                  && j + width + 1 < x.length
                  && maxima.isPeak(j)
                  && !taken.get(i)
                  && standsOut(x, data, row, column, narrowOnly)) {
                parts
                    .get(part)
                    .add(
                        Star.guess(row + vertex(x, j, width), column + vertex(x, j, 1), scale, 0)
                            .with(narrowOnly ? flux(x, row, column) : 0));
              }
            }
          }
        });
    return parts.stream().flatMap(List::stream).toList();
  }

  private boolean standsOut(float[] x, StarData data, int row, int column, boolean narrowOnly) {
    int i = row * frame.columns + column;
    double top = x[frame.unknown(row, column)];
    // A Gaussian's flux is known to 1.3/FWHM of the noise over its height.
    double least = LEAST * 1.3 / fwhm * Math.sqrt(data.uses(i) ? data.variance(i) : top);
    // No ring is under 0, so the sky's many low peaks need none measured.
    if (top <= least) {
      return false;
    }
    double level = ring(x, row, column, Math.max(2, fwhm)), excess = top - level;
    return excess > least && !(narrowOnly && ring(x, row, column, near) - level > NARROW * excess);
  }

  /** The light of a sharpened peak, which lets its neighbours' fits begin without it. */
  private double flux(float[] x, int row, int column) {
    double level = ring(x, row, column, Math.max(2, fwhm));
    double[] sum = {0};
    Star here = Star.guess(row, column, scale, 0);
    frame.around(
        here,
        near,
        (y, c) ->
            sum[0] +=
                here.distance(y, c) < near && frame.unknown(y, c) >= 0
                    ? x[frame.unknown(y, c)] - level
                    : 0);
    return Math.max(0, sum[0]);
  }

  /** Where the parabola through a peak and its two neighbours has its top. */
  private static double vertex(float[] x, int j, int step) {
    return 0.49 * (x[j + step] - x[j - step]) / (2.0 * x[j] - x[j + step] - x[j - step]);
  }

  /** The median on a circle. */
  private double ring(float[] x, int row, int column, double radius) {
    return median(circle(x, row, column, radius));
  }

  /** Of a circle's values that are not NaN. It sorts them. */
  private static double median(double[] values) {
    Arrays.sort(values);
    int count = DIRECTIONS;
    while (count > 1 && Double.isNaN(values[count - 1])) {
      count--;
    }
    return values[count / 2];
  }

  /** The values on a circle, with NaN where it leaves the unknowns. */
  private double[] circle(float[] x, int row, int column, double radius) {
    double[] values = new double[DIRECTIONS];
    for (int d = 0; d < DIRECTIONS; d++) {
      int j =
          frame.unknown(
              row + (int) Math.round(radius * SINES[d]),
              column + (int) Math.round(radius * SINES[(d + DIRECTIONS / 4) % DIRECTIONS]));
      values[d] = j < 0 ? Double.NaN : x[j];
    }
    return values;
  }

  /** How high the light runs on to two opposite sides of a peak, as a share of the peak. */
  double ridge(float[] x, Star star) {
    int row = (int) Math.round(star.row()),
        column = (int) Math.round(star.column()),
        peak = frame.unknown(row, column);
    double[] values = circle(x, row, column, Math.max(3, 1.2 * fwhm));
    double level = median(values.clone()), highest = level;
    for (int d = 0; d < DIRECTIONS; d++) {
      // A fibre may bend.
      double opposite =
          Math.max(
              values[(d + DIRECTIONS / 2) % DIRECTIONS],
              values[(d + DIRECTIONS / 2 + 1) % DIRECTIONS]);
      highest = Math.min(values[d], opposite) > highest ? Math.min(values[d], opposite) : highest;
    }
    return peak >= 0 && x[peak] > level ? (highest - level) / (x[peak] - level) : 1;
  }

  /**
   * The middle of each patch of saturated pixels. A patch may have gaps, as where a converter
   * overflowed.
   */
  List<Star> cores(BitSet saturated) {
    List<Star> stars = new ArrayList<>();
    BitSet left = (BitSet) saturated.clone();
    for (int first = left.nextSetBit(0); first >= 0; first = left.nextSetBit(first)) {
      List<Star> patch = new ArrayList<>(List.of(at(first)));
      left.clear(first);
      for (int n = 0; n < patch.size(); n++) {
        frame.around(
            patch.get(n),
            2,
            (row, column) -> {
              int other = row * frame.columns + column;
              if (left.get(other)) {
                left.clear(other);
                patch.add(at(other));
              }
            });
      }
      double row = Vectors.sum(patch, Star::row) / patch.size(),
          column = Vectors.sum(patch, Star::column) / patch.size();
      // A disc's radius is 1.4 times its pixels' median distance. A trail of spilt charge hardly
      // moves that.
      stars.add(
          Star.guess(
              row,
              column,
              scale,
              Math.max(0.5, 1.4 * Vectors.median(patch, pixel -> pixel.distance(row, column)))));
    }
    return stars;
  }

  private Star at(int pixel) {
    return Star.guess(Math.floorDiv(pixel, frame.columns), pixel % frame.columns, scale, 0);
  }
}
