package org.cbr4j.image.psf;

import java.util.ArrayList;
import java.util.List;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.fit.LeastSquares;
import org.cbr4j.internal.simd.Simd;
import org.jspecify.annotations.Nullable;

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
                new Profile(pixels),
                new double[] {1, 0, 0, peak.width(), 0.33, 0, 0, 0, 0, 0},
                LEAST,
                MOST,
                MOST_STEPS)
            .values();
    double core = Math.max(2.5, 1.3 * best[3]);
    double[] left =
        new Profile(Lists.filter(pixels, at -> Math.hypot(at[0], at[1]) <= core)).at(best);
    double square = Simd.ROW.dot(left, left, 0) / left.length;
    return new MoffatFit(
        peak,
        best[3] / Math.pow(1 - best[5] * best[5] - best[6] * best[6], 0.25),
        Math.sqrt(square));
  }

  /** Each pixel is a row, a column and a value. */
  record Profile(List<double[]> pixels) implements LeastSquares.Residuals {
    @Override
    public double[] at(double[] p) {
      return evaluate(p, null);
    }

    @Override
    public List<double[]> slopes(double[] p, double[] residuals) {
      double[][] slopes = new double[p.length][residuals.length];
      evaluate(p, slopes);
      return List.of(slopes);
    }

    private double[] evaluate(double[] p, double @Nullable [][] slopes) {
      double twoPower = Math.pow(2, p[4]), steep = 4 * (twoPower - 1) / (p[3] * p[3]);
      double[] left = new double[pixels.size()];
      for (int i = 0; i < left.length; i++) {
        double[] at = pixels.get(i);
        double y = at[0] - p[1],
            x = at[1] - p[2],
            square = y * y * (1 - p[5]) + x * x * (1 + p[5]) + 2 * p[6] * x * y,
            log = Math.log(1 + steep * square),
            shape = Math.exp(-log / p[4]);
        left[i] = at[2] - p[0] * shape - p[7] - p[8] * at[0] - p[9] * at[1];
        if (slopes != null) {
          double fall = steep * p[0] * shape / p[4] / (1 + steep * square);
          slopes[0][i] = shape;
          slopes[1][i] = 2 * fall * (y * (1 - p[5]) + p[6] * x);
          slopes[2][i] = 2 * fall * (x * (1 + p[5]) + p[6] * y);
          slopes[3][i] = 2 * fall * square / p[3];
          slopes[4][i] =
              p[0] * shape * log / (p[4] * p[4])
                  - fall * square * Math.log(2) * twoPower / (twoPower - 1);
          slopes[5][i] = fall * (y * y - x * x);
          slopes[6][i] = -2 * fall * x * y;
          slopes[7][i] = 1;
          slopes[8][i] = at[0];
          slopes[9][i] = at[1];
        }
      }
      return left;
    }
  }
}
