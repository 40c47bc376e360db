package org.cbr4j.solve.stars;

import static org.cbr4j.solve.stars.StarEquations.ON_A_PLANE;
import static org.cbr4j.solve.stars.StarEquations.TERMS;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.commons.math3.linear.NonPositiveDefiniteMatrixException;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.stars.StarEquations.Solution;

/**
 * Fits one star at a time, on a curved background, by Gauss and Newton's steps. It belongs to one
 * thread.
 */
final class StarFit {

  private static final int MOST_STEPS = 8;

  /**
   * The relative errors of the PSF's shape: in a star's own light, and in that of its neighbours.
   */
  private static final double OWN = 0.02;

  private static final double OTHERS = 0.05;

  /** A residual of over so many standard deviations counts ever less. */
  private static final double OUTLIER = 3;

  /**
   * How far a squeeze is expected to stray. A saturated star's wings do not tell it from the flux.
   */
  private static final double FREE = 0.3;

  private static final double HELD = 0.02;

  /** Nothing wider than so many PSFs need be told apart, and nothing narrower can be real. */
  private static final double WIDEST = 2.5;

  private static final double NARROWEST = 0.4;

  private final StarFrame frame;
  private final StarData data;
  private final float[] light;
  private final double scale;
  private final double[] slopes = new double[2];

  /**
   * @param light that of all the stars, the one to be fitted included
   * @param scale the usual width of a star over the PSF's
   */
  StarFit(StarFrame frame, StarData data, float[] light, double scale) {
    this.frame = frame;
    this.data = data;
    this.light = light;
    this.scale = scale;
  }

  /** The radius of the pixels to which a star is fitted. */
  double window(Star star) {
    return star.hole() + Math.max(4, 2 * scale * frame.profile.fwhm());
  }

  /**
   * {@code down} and {@code across} are from the window's middle, and the value is less the other
   * stars' light.
   */
  private record Pixel(
      int row, int column, double down, double across, double value, double variance) {}

  /** Returns the fitted star, unless it has no light, or has left the frame or its place. */
  Optional<Star> fit(Star start) {
    List<Pixel> pixels = pixels(start);
    int terms = data.isFlat() ? ON_A_PLANE : TERMS;
    double[] background = new double[TERMS];
    Star star = start;
    try {
      for (int step = 0; pixels.size() > 2 * TERMS; step++) {
        StarEquations equations = equations(star, pixels, background, step > 0);
        Solution solution = equations.solve(terms);
        double[] change = solution.change;
        double flux = star.flux(), share = flux > 0 ? share(star, change) : 1;
        Arrays.setAll(background, t -> background[t] + share * change[t]);
        Star before = star;
        star = moved(star, Vectors.scaled(change, share));
        if (!(star.flux() > 0
            && start.distance(star.row(), star.column()) < window(start) / 2
            && frame.holds(star))) {
          break;
        }
        double small = Math.max(1e-3 * flux, 0.3 * solution.error(1));
        if (step == MOST_STEPS
            || (step > 0
                && Math.abs(change[0]) < small
                && Math.abs(star.scale() / before.scale() - 1) * flux < small)) {
          // What a curved background would do to the flux shows how far the background can be
          // trusted.
          double doubt = data.isFlat() ? equations.solve(TERMS).change[0] - change[0] : 0;
          return Optional.of(judged(star, solution, background, doubt));
        }
      }
      return Optional.empty();
    } catch (NonPositiveDefiniteMatrixException e) {
      // Too few of its pixels are in use to tell the terms apart.
      return Optional.empty();
    }
  }

  private List<Pixel> pixels(Star star) {
    double window = window(star);
    List<Pixel> pixels = new ArrayList<>();
    frame.around(
        star,
        window,
        (y, x) -> {
          int i = y * frame.columns + x;
          if (star.distance(y, x) <= window && !star.covers(y, x) && data.uses(i)) {
            double others = light[i] - star.lightAt(frame.profile, y, x);
            pixels.add(
                new Pixel(
                    y,
                    x,
                    y - star.row(),
                    x - star.column(),
                    data.value(i) - others,
                    data.variance(i) + OTHERS * others * OTHERS * others));
          }
        });
    return pixels;
  }

  private StarEquations equations(
      Star star, List<Pixel> pixels, double[] background, boolean robust) {
    StarEquations equations = new StarEquations();
    double[] row = new double[TERMS];
    for (Pixel pixel : pixels) {
      derive(star, pixel, row);
      double own = star.flux() * row[0], gap = pixel.value - own;
      for (int t = 6; t < TERMS; t++) {
        gap -= background[t] * row[t];
      }
      double weight = 1 / (pixel.variance + OWN * own * OWN * own), square = weight * gap * gap;
      equations.add(
          row,
          gap,
          robust && square > OUTLIER * OUTLIER ? weight * OUTLIER / Math.sqrt(square) : weight);
    }
    Ellipse q = star.squeeze();
    double flux = star.flux(), stray = flux * (star.hole() > 0 ? HELD : FREE) / scale;
    equations.expect(1, 0, flux * frame.profile.fwhm());
    equations.expect(2, 0, flux * frame.profile.fwhm());
    equations.expect(3, flux * (1 / scale - q.yy()), stray);
    equations.expect(4, flux * (1 / scale - q.xx()), stray);
    equations.expect(5, -flux * q.xy(), stray);
    return equations;
  }

  /** How much of a step to take. A long one is cut short, since the model is linear only nearby. */
  private double share(Star star, double[] change) {
    double place = Math.hypot(change[1], change[2]) / frame.profile.fwhm();
    double form =
        (Math.abs(change[3] + change[4]) / 2 + Math.hypot((change[3] - change[4]) / 2, change[5]))
            / star.squeeze().minor();
    return 1 / Math.max(1, Math.max(-2 * change[0], Math.max(place, form) / 0.3) / star.flux());
  }

  private static Star moved(Star star, double[] change) {
    double rate = star.flux() > 0 ? 1 / star.flux() : 0;
    Ellipse q = star.squeeze(),
        wanted =
            new Ellipse(
                q.yy() + rate * change[3], q.xx() + rate * change[4], q.xy() + rate * change[5]);
    return new Star(
        star.row() + rate * change[1],
        star.column() + rate * change[2],
        star.flux() + change[0],
        wanted.minor() >= 1 / WIDEST && wanted.major() <= 1 / NARROWEST ? wanted : q,
        star.hole(),
        0,
        Star.Errors.UNKNOWN);
  }

  /** Adds a fitted star's mound and errors. */
  private Star judged(Star star, Solution solution, double[] background, double doubt) {
    double flux = star.flux(),
        width = window(star),
        height =
            flux
                * star.squeeze().determinant()
                * (frame.profile.at(star.hole() / scale, 0, null)
                    + frame.profile.at(0, star.hole() / scale, null))
                / 2;
    return new Star(
        star.row(),
        star.column(),
        flux,
        star.squeeze(),
        star.hole(),
        -(width * width - star.hole() * star.hole())
            / 2
            * (background[9] + background[10])
            / height,
        new Star.Errors(
            solution.error(0, 1) / flux,
            solution.error(0, 0, 1) / flux,
            Math.hypot(solution.error(1), doubt) / flux,
            star.scale() * solution.error(0, 0, 0, 0.5, 0.5) / flux,
            star.scale() * solution.error(0, 0, 0, 0.5, -0.5) / flux,
            solution.misfit()));
  }

  /**
   * The light of a unit of flux, its slopes by the place and the squeeze, and the background's
   * terms.
   */
  private void derive(Star star, Pixel pixel, double[] row) {
    Ellipse q = star.squeeze();
    double y = pixel.row - star.row(), x = pixel.column - star.column(), area = q.determinant();
    double value = frame.profile.at(q.yy() * y + q.xy() * x, q.xy() * y + q.xx() * x, slopes);
    double down = area * slopes[0], across = area * slopes[1];
    row[0] = area * value;
    row[1] = -down * q.yy() - across * q.xy();
    row[2] = -down * q.xy() - across * q.xx();
    row[3] = q.xx() * value + down * y;
    row[4] = q.yy() * value + across * x;
    row[5] = -2 * q.xy() * value + down * x + across * y;
    row[6] = 1;
    row[7] = pixel.down;
    row[8] = pixel.across;
    row[9] = pixel.down * pixel.down;
    row[10] = pixel.across * pixel.across;
    row[11] = pixel.down * pixel.across;
  }
}
