package org.cbr4j.image;

import java.util.Arrays;
import java.util.List;
import org.cbr4j.internal.Boxes;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Vectors;

/** Simulated frames whose blur is known in closed form: Gaussians' variances add. */
public final class SimulatedFrames {
  public static final double SIGMA = 1.5;
  public static final Image PSF = spot(21, 10, 10, SIGMA);

  private SimulatedFrames() {}

  /** A Gaussian of unit integral. */
  public static Image spot(int side, double column, double row, double sigma) {
    return Image.of(
        Vectors.of(
            side * side,
            at ->
                Math.exp(
                        -(Math.pow(at % side - column, 2)
                                + Math.pow(Math.floorDiv(at, side) - row, 2))
                            / (2 * sigma * sigma))
                    / (2 * Math.PI * sigma * sigma)),
        side,
        side);
  }

  /** Counts of a source of σ = 1.5 at column 14 and row 18, on a sky of 10, under the PSF. */
  public static Image star(double flux, long seed) {
    Image blurred = spot(32, 14, 18, Math.hypot(1.5, SIGMA));
    Draws draws = new Draws(seed);
    return blurred.with(
        Arrays.stream(blurred.toArray()).map(v -> draws.poisson(10 + flux * v)).toArray());
  }

  public static Image stacked(String order, List<Image> planes, int... leading) {
    int[] shape = Arrays.copyOf(leading, leading.length + 2);
    shape[leading.length] = planes.get(0).grid().height();
    shape[leading.length + 1] = planes.get(0).grid().width();
    return Image.of(
        planes.stream().flatMapToDouble(plane -> Arrays.stream(plane.toArray())).toArray(),
        Axes.NONE.order(order),
        shape);
  }

  /** Counts of scattered blobs, some on the edges, that reach about this peak over a flat sky. */
  public static Image field(int[] shape, double peak, double sky, long seed) {
    Draws draws = new Draws(seed);
    double[] mean = Vectors.filled(Checks.size("the field", shape), sky);
    for (int blob = 0; blob < mean.length / 600; blob++) {
      double[] place = Vectors.of(shape.length, d -> draws.uniform() * shape[d]);
      double height = peak * Math.pow(100, blob == 0 ? 0 : -draws.uniform()),
          sigma = 2.2 + 2 * draws.uniform();
      for (int i = 0; i < mean.length; i++) {
        int[] at = Boxes.indices(i, shape);
        double square = 0;
        for (int d = 0; d < at.length; d++) {
          square += (at[d] - place[d]) * (at[d] - place[d]);
        }
        mean[i] += height * Math.exp(-square / (2 * sigma * sigma));
      }
    }
    return Image.of(Arrays.stream(mean).map(draws::poisson).toArray(), shape);
  }
}
