package org.cbr4j.image;

import java.util.List;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.Boundary;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Precision;

/** A simulated truth, built of round Gaussian sources. Places and widths are in pixels. */
public final class Scene {
  private final Image image;

  private final List<Point> centers;

  private Scene(Image image, List<Point> centers) {
    this.image = image;
    this.centers = centers;
  }

  /** A dark scene. */
  public static Scene on(Grid grid) {
    return new Scene(
        Image.of(new double[grid.width() * grid.height()], grid)
            .with(Metadata.NONE.simulated(true)),
        List.of());
  }

  /** The paper's four sources, L, C, UR and LR, on 64 × 64 pixels of 1.25″. */
  public static Scene paper() {
    return paper(new Grid(64, 64, 1.25, 0, 0));
  }

  /**
   * The paper's four sources, L, C, UR and LR, in the same parts of another field, and as wide for
   * its size.
   */
  public static Scene paper(Grid grid) {
    Image dark = on(grid).image;
    Scene scene = new Scene(dark.with(dark.metadata().frame(Metadata.Frame.SOLAR)), List.of());
    double zoom = Math.min(grid.width(), grid.height()) / 64.0;
    // Each has its column and row on 64 × 64 pixels, its variance and its peak.
    double[][] sources = {
      {16, 32, 0.64, 1.28}, {32, 32, 0.64, 1.6}, {42, 45, 0.48, 0.6}, {42, 19, 0.64, 1.28}
    };
    for (double[] source : sources) {
      scene =
          scene.gaussian(
              (grid.width() - 1) / 2.0 + zoom * (source[0] - 31.5),
              (grid.height() - 1) / 2.0 + zoom * (source[1] - 31.5),
              zoom * Math.sqrt(source[2]),
              source[3]);
    }
    return scene;
  }

  /** Adds a source of this standard deviation and peak value. */
  public Scene gaussian(double column, double row, double sigma, double amplitude) {
    Checks.finite("the column", column);
    Checks.finite("the row", row);
    Checks.positive("sigma", sigma);
    Checks.nonNegative("the amplitude", amplitude);
    double[] values = image.toArray();
    int width = image.grid().width();
    for (int at = 0; at < values.length; at++) {
      double distance = Math.hypot(at % width - column, Math.floorDiv(at, width) - row) / sigma;
      values[at] += amplitude * Math.exp(-distance * distance / 2);
    }
    return new Scene(
        image.with(values),
        Lists.plus(centers, new Point(image.grid().x(column), image.grid().y(row))));
  }

  /**
   * Adds an arc about (column, row), from one angle to another in degrees anticlockwise from +x,
   * with a Gaussian cross-section of this standard deviation and about this peak value.
   */
  public Scene loop(
      double column,
      double row,
      double radius,
      double from,
      double to,
      double sigma,
      double amplitude) {
    double length =
        Checks.positive("the loop's length", radius * Math.toRadians(Math.abs(to - from)));
    int beads =
        Checks.between(
            "the loop's length in sigmas",
            (long) Math.ceil(length / Checks.positive("sigma", sigma)),
            1,
            10_000);
    Scene scene = this;
    for (int bead = 0; bead <= beads; bead++) {
      double angle = Math.toRadians(from + (to - from) * bead / beads);
      scene =
          scene.gaussian(
              column + radius * Math.cos(angle),
              row + radius * Math.sin(angle),
              sigma,
              amplitude * length / beads / (sigma * Math.sqrt(2 * Math.PI)));
    }
    return new Scene(scene.image, centers);
  }

  /** Sets the pixels within a circle to a value, over whatever was there. */
  public Scene disc(double column, double row, double radius, double value) {
    Region circle = Region.circle(column, row, radius);
    Checks.nonNegative("the value", value);
    double[] values = image.toArray();
    int width = image.grid().width();
    return new Scene(
        image.with(
            Vectors.of(
                values.length,
                at -> circle.contains(at % width, Math.floorDiv(at, width)) ? value : values[at])),
        centers);
  }

  /**
   * Simulated counts of the scene, blurred by a PSF and on a flat sky. The same seed gives the same
   * counts.
   */
  public Image observe(Image psf, double sky, long seed) {
    Operator blur =
        Deconvolution.of(image, psf)
            .boundary(Boundary.ZERO)
            .keepFlaws()
            .precision(Precision.FLOAT64)
            .problem()
            .operator();
    Checks.nonNegative("the sky", sky);
    Draws draws = new Draws(seed);
    return image.with(
        Vectors.map(blur.apply(image.toArray()), light -> draws.poisson(Math.max(0, light) + sky)));
  }

  /**
   * The centres of its {@link #gaussian} sources in the grid's coordinates, in the order in which
   * they were added.
   */
  public List<Point> centers() {
    return centers;
  }

  /** The scene as an image, marked as simulated. */
  public Image image() {
    return image;
  }

  @Override
  public String toString() {
    return image.toString();
  }
}
