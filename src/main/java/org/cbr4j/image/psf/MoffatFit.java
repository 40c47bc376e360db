package org.cbr4j.image.psf;

import java.util.ArrayList;
import java.util.List;
import org.apache.commons.math3.exception.ConvergenceException;
import org.apache.commons.math3.fitting.leastsquares.LeastSquaresBuilder;
import org.apache.commons.math3.fitting.leastsquares.LeastSquaresProblem;
import org.apache.commons.math3.fitting.leastsquares.LevenbergMarquardtOptimizer;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.cbr4j.internal.Vectors;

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

  boolean isSound(double noise) {
    return misfit < Math.hypot(SOUND, noise / peak.height);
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
    double[] best = fit(pixels, new double[] {1, 0, 0, peak.width(), 0.33, 0, 0, 0, 0, 0});
    double core = Math.max(2.5, 1.3 * best[3]);
    double square =
        pixels.stream()
            .filter(at -> Math.hypot(at[0], at[1]) <= core)
            .mapToDouble(at -> Math.pow(model(best, at) - at[2], 2))
            .average()
            .orElse(Double.NaN);
    return new MoffatFit(
        peak,
        best[3] / Math.pow(1 - best[5] * best[5] - best[6] * best[6], 0.25),
        Math.sqrt(square));
  }

  private static double model(double[] p, double[] at) {
    double y = at[0] - p[1],
        x = at[1] - p[2],
        square = y * y * (1 - p[5]) + x * x * (1 + p[5]) + 2 * p[6] * x * y;
    return p[0] * Math.pow(1 + 4 * (Math.pow(2, p[4]) - 1) * square / (p[3] * p[3]), -1 / p[4])
        + p[7]
        + p[8] * at[0]
        + p[9] * at[1];
  }

  private static double[] fit(List<double[]> pixels, double[] start) {
    LeastSquaresProblem problem =
        new LeastSquaresBuilder()
            .start(start)
            .target(Vectors.of(pixels, at -> at[2]))
            .model(p -> Vectors.of(pixels, at -> model(p, at)), p -> slopes(pixels, p))
            .parameterValidator(
                p ->
                    new ArrayRealVector(
                        Vectors.of(
                            start.length,
                            i -> Math.max(LEAST[i], Math.min(MOST[i], p.getEntry(i))))))
            .checker((step, before, now) -> step >= MOST_STEPS)
            .lazyEvaluation(true)
            .maxIterations(Integer.MAX_VALUE)
            .maxEvaluations(Integer.MAX_VALUE)
            .build();
    try {
      return new LevenbergMarquardtOptimizer()
          .withCostRelativeTolerance(1e-4)
          .optimize(problem)
          .getPoint()
          .toArray();
    } catch (ConvergenceException e) {
      // Its misfit then shows that it is no star.
      return start;
    }
  }

  private static double[][] slopes(List<double[]> pixels, double[] p) {
    double[] here = Vectors.of(pixels, at -> model(p, at));
    double[][] slopes = new double[pixels.size()][p.length];
    for (int j = 0; j < p.length; j++) {
      double[] moved = p.clone();
      moved[j] += 1e-6;
      for (int i = 0; i < here.length; i++) {
        slopes[i][j] = (model(moved, pixels.get(i)) - here[i]) / 1e-6;
      }
    }
    return slopes;
  }
}
