package org.cbr4j.image.sources;

import static org.cbr4j.internal.Checks.bad;

import java.util.Arrays;
import org.cbr4j.image.Image;
import org.cbr4j.image.Imaging;
import org.cbr4j.internal.Normal;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.problem.Origin;
import org.cbr4j.solve.problem.ProblemParts;

/** An image, and the data behind it to which its sources are fitted. */
public final class FitTarget {
  /** The variance of a source that is so wide that no grid modulates it. */
  private static final double BOUNDLESS = 1e18;

  public final Image image;
  final Likelihood data;
  final GaussianResponse response;
  final int width;
  final int height;

  /** The image's hills, in the solution's unit. */
  final Hills hills;

  private final double total;

  /** The image's flux from one unit of the solution. */
  final double fluxUnit;

  /**
   * The data from one unit of flux that is spread evenly over the image, or else is not modulated
   * at all.
   */
  final double[] flat;

  /**
   * @param imaging what turns a solution into the image
   */
  public FitTarget(Image image, Imaging imaging, Likelihood data) {
    ProblemParts problem = data.problem;
    if (image.shape().length != 2 || !Arrays.equals(image.shape(), problem.window.shape())) {
      throw bad(
          "sources are fitted on a flat image with a pixel for each unknown, but the image is %s and the unknowns are %s",
          Text.shape(image.shape()), Text.shape(problem.window.shape()));
    }
    this.image = image;
    this.data = data;
    width = image.grid().width();
    height = image.grid().height();
    response =
        problem.operator instanceof GaussianResponse own
            ? own
            : new DrawnResponse(problem.operator, problem.window);
    double[] even = Vectors.filled(width * height, 1.0 / (width * height));
    fluxUnit = imaging.image(even).flux();
    double[] solution =
        Vectors.map(
            image.toArray(),
            value -> value > 0 ? value * Math.pow(image.grid().pixelSize(), 2) / fluxUnit : 0);
    hills = new Hills(solution, width);
    total = Vectors.sum(solution);
    flat =
        hasStrayCounts()
            ? response.respond(Gaussian.round(1, 0, 0, BOUNDLESS))[0]
            : problem.operator.apply(problem.window.pad(even));
  }

  boolean hasStrayCounts() {
    return data.problem.notes.origin() instanceof Origin.Instrument imager
        && imager.hasStrayCounts();
  }

  /** That of the pointing, in the image's coordinates. */
  double placeError() {
    return data.problem.notes.origin() instanceof Origin.Instrument imager
        ? imager.placeError()
        : 0;
  }

  double total() {
    return total;
  }

  /** Returns the variance of a source whose FWHM is the field's side. */
  double mostVariance() {
    return Math.pow(Math.max(width, height) / Normal.FWHM, 2);
  }

  /**
   * Flat light may fall under 0, or else noise could only ever take flux from the sources. That
   * cannot be where counts may have no other light. A flare's wide sources could cancel against it
   * without end, and a frame may have lost any amount of sky.
   */
  double leastFlat() {
    if (data.problem.notes.origin() instanceof Origin.Instrument) {
      return -total / 2;
    }
    return data.isPoisson() ? 0 : Double.NEGATIVE_INFINITY;
  }
}
