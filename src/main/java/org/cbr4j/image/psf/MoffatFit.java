package org.cbr4j.image.psf;

import java.util.ArrayList;
import java.util.List;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.fit.LeastSquares;
import org.cbr4j.internal.simd.Simd;

/**
 * An oblong Moffat profile on a tilted sky, fitted to one source of a frame. Unlike a width that is
 * read off the pixels, its width does not depend on where the source lies within a pixel.
 *
 * @param fwhm the geometric mean of both axes, in pixels
 * @param misfit the root mean square of what is left in the core, as a share of the peak
 */
record MoffatFit(StarFinder.Peak peak, double fwhm, double misfit) {
  private static final int MOST_STEPS = 30;

  /**
   * The height, row, column, FWHM, 1/β, two terms of ellipticity, and the sky with its two slopes.
   */
  private static final double[] LEAST = {0, -2, -2, 0.3, 0.1, -0.7, -0.7, -1, -1, -1};

  private static final double[] MOST = {9, 2, 2, 200, 0.77, 0.7, 0.7, 1, 1, 1};

  /** A star's misfit, beyond the sky's noise, as a share of its peak. */
  private static final double SOUND = 0.04;

  /** A blurred ring still has a flat top. */
  boolean isSound(StarFinder frame) {
    return misfit < Math.hypot(frame.blur > 0 ? 2 * SOUND : SOUND, frame.noise / peak.height);
  }

  static MoffatFit of(StarFinder frame, StarFinder.Peak peak) {
    int reach = (int) Math.max(5, Math.ceil(2 * peak.width())), step = 1 + reach / 12;
    double top = frame.values[frame.index(0, peak.at[1], peak.at[2])];
    List<double[]> pixels = new ArrayList<>();
    for (int dy = -reach / step * step; dy <= reach; dy += step) {
      for (int dx = -reach / step * step; dx <= reach; dx += step) {
        int index = frame.index(0, peak.at[1] + dy, peak.at[2] + dx);
        if (index >= 0 && Double.isFinite(frame.values[index])) {
          pixels.add(new double[] {dy, dx, 1 + (frame.values[index] - top) / peak.height});
        }
      }
    }
    double[] best =
        LeastSquares.fit(
                values -> residuals(values, pixels),
                new double[] {1, 0, 0, peak.width(), 0.33, 0, 0, 0, 0, 0},
                LEAST,
                MOST,
                MOST_STEPS)
            .values();
    double core = Math.max(2.5, 1.3 * best[3]);
    double[] left = residuals(best, Lists.filter(pixels, at -> Math.hypot(at[0], at[1]) <= core));
    double square = Simd.ROW.dot(left, left, 0) / left.length;
    return new MoffatFit(
        peak,
        best[3] / Math.pow(1 - best[5] * best[5] - best[6] * best[6], 0.25),
        Math.sqrt(square));
  }

  /** What the profile leaves of some pixels: each a row, a column and a value. */
  private static double[] residuals(double[] p, List<double[]> pixels) {
    double steep = 4 * (Math.pow(2, p[4]) - 1) / (p[3] * p[3]);
    double[] left = new double[pixels.size()];
    for (int i = 0; i < left.length; i++) {
      double[] at = pixels.get(i);
      double y = at[0] - p[1],
          x = at[1] - p[2],
          square = y * y * (1 - p[5]) + x * x * (1 + p[5]) + 2 * p[6] * x * y;
      left[i] =
          at[2]
              - p[0] * Math.pow(1 + steep * square, -1 / p[4])
              - p[7]
              - p[8] * at[0]
              - p[9] * at[1];
    }
    return left;
  }
}
