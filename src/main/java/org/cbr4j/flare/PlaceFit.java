package org.cbr4j.flare;

import java.util.List;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Point;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.operator.Operator;

/**
 * The least-squares fit of one round source, at every place of a field at once. Where each wave is
 * sampled at evenly spaced phases, that is a back-projection in which each wave is weighted by the
 * source's visibility amplitude.
 */
public final class PlaceFit {

  private static final double[] SIGMAS_ARCSEC = {3, 8, 20};

  private static final double STEP = 3;
  private static final int MOST_STEPS = 256;

  /**
   * The significance is in standard deviations, and its square is by how much the source lowers χ².
   */
  public record Best(Point place, double significance) {}

  private final List<Bin> waves;
  private final double[] excess;

  /**
   * The waves have a weight and an amplitude of 1. {@code excess} is each datum's modulated part,
   * in standard deviations.
   */
  public PlaceFit(List<Bin> waves, double[] excess) {
    this.waves = waves;
    this.excess = excess;
  }

  /** Returns by how much a broad source near a place lowers χ² more than a point does. */
  public double gainOfBroad(Point center, double side) {
    return Math.pow(within(center, side, side, SIGMAS_ARCSEC[2]).significance, 2)
        - Math.pow(within(center, side, side, SIGMAS_ARCSEC[0]).significance, 2);
  }

  public Best within(Point center, double width, double height) {
    return within(center, width, height, SIGMAS_ARCSEC);
  }

  private Best within(Point center, double width, double height, double... sigmas) {
    double step = Math.max(STEP, Math.max(width, height) / MOST_STEPS);
    Grid grid =
        new Grid(
            2 * (int) (width / step / 2) + 1,
            2 * (int) (height / step / 2) + 1,
            step,
            center.x(),
            center.y());
    Operator h = new ModulationOperator(waves, new Point(0, 0), grid);
    Best best = new Best(center, 0);
    for (double sigma : sigmas) {
      double[] attenuation =
          Vectors.of(
              waves, wave -> Math.exp(-Math.pow(sigma * Math.hypot(wave.kx(), wave.ky()), 2) / 2));
      double norm = Math.sqrt(Simd.ROW.dot(attenuation, attenuation, 0) / 2);
      Best found =
          peak(
              h.adjoint(Vectors.of(attenuation.length, i -> excess[i] * attenuation[i] / norm)),
              grid);
      best = found.significance > best.significance ? found : best;
    }
    return best;
  }

  /** Returns the highest pixel of a back-projection. */
  public static Best peak(double[] map, Grid grid) {
    int at = Vectors.argmax(map);
    return new Best(
        new Point(grid.x(at % grid.width()), grid.y(Math.floorDiv(at, grid.width()))), map[at]);
  }
}
