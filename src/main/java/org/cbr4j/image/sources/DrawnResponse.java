package org.cbr4j.image.sources;

import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.Operator;
import org.cbr4j.solve.problem.ReportedBox;

/**
 * For any H: the Gaussian and its slopes are drawn on the unknowns' pixels, and H is applied to
 * each.
 */
public final class DrawnResponse implements GaussianResponse {
  /** Beyond this many standard deviations lies under 10⁻⁷ of the flux. */
  private static final double REACH = 6;

  /** From this variance on, a Gaussian's samples sum to its integral, to 10⁻⁸. */
  private static final double WELL_SAMPLED = 1;

  private final Operator h;
  private final int[] sides;
  private final int[] corner;

  public DrawnResponse(Operator h, ReportedBox window) {
    this.h = h;
    sides = window.whole();
    corner = window.corner();
  }

  /** A narrower one lights a single pixel, wherever in it it lies. */
  @Override
  public double leastVariance() {
    return 0.125;
  }

  @Override
  public double[][] respond(Gaussian source) {
    int height = sides[0], width = sides[1];
    double determinant = source.major() * source.minor(),
        a = source.yy() / determinant,
        b = -source.xy() / determinant,
        c = source.xx() / determinant;
    double[][] images = new double[6][width * height];
    double[] sums = new double[6];
    int across = (int) Math.min(width, REACH * Math.sqrt(source.xx()) + 1),
        up = (int) Math.min(height, REACH * Math.sqrt(source.yy()) + 1);
    int middleColumn = (int) Math.round(source.column()),
        middleRow = (int) Math.round(source.row());
    for (int row = middleRow - up; row <= middleRow + up; row++) {
      for (int column = middleColumn - across; column <= middleColumn + across; column++) {
        double dx = column - source.column(),
            dy = row - source.row(),
            u = a * dx + b * dy,
            v = b * dx + c * dy;
        double value = Math.exp(-(u * dx + v * dy) / 2) / (2 * Math.PI * Math.sqrt(determinant));
        double[] slopesOfLog = {1, u, v, (u * u - a) / 2, u * v - b, (v * v - c) / 2};
        int x = column + corner[1], y = row + corner[0];
        for (int k = 0; k < 6; k++) {
          sums[k] += value * slopesOfLog[k];
          if (x >= 0 && x < width && y >= 0 && y < height) {
            images[k][y * width + x] = value * slopesOfLog[k];
          }
        }
      }
    }
    double[][] data = Stream.of(images).map(h::apply).toArray(double[][]::new);
    if (source.minor() < WELL_SAMPLED) {
      // The samples are scaled to sum to 1, and the slopes follow by the quotient rule.
      double[] unit = Vectors.scaled(data[0], 1 / sums[0]);
      return IntStream.range(0, 6)
          .mapToObj(
              k ->
                  k == 0
                      ? unit
                      : Vectors.of(unit.length, i -> (data[k][i] - sums[k] * unit[i]) / sums[0]))
          .toArray(double[][]::new);
    }
    return data;
  }
}
