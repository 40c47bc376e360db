package org.cbr4j.solve.stars;

import java.util.List;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Normal;

/** The stars of one iterate, with their fluxes in the unknowns' unit. It is immutable. */
public final class FittedStars {
  /**
   * A flux that is told from the wings alone is this much less sure, and more if they are far out
   * or fit badly.
   */
  private static final double WINGS = 0.1;

  /** The FWHM at which they are drawn, in pixels. */
  public final double width;

  public final StarScale scale;
  private final double resolution;
  private final StarFrame frame;
  private final List<Star> stars;
  private final List<Star> doubtful;

  /**
   * One star in the result: its column and row, its flux, and its widths as the data show it; or
   * their errors.
   */
  public record Figures(double column, double row, double flux, double major, double minor) {}

  public record Source(Figures value, Figures error, boolean saturated) {
    public Source moved(int down, int across) {
      return new Source(
          new Figures(
              value.column + across, value.row + down, value.flux, value.major, value.minor),
          error,
          saturated);
    }
  }

  FittedStars(
      StarFrame frame,
      List<Star> stars,
      List<Star> doubtful,
      StarScale scale,
      double resolution,
      boolean isGiven) {
    this.doubtful = doubtful;
    this.frame = frame;
    this.stars = stars;
    this.scale = scale;
    this.resolution = resolution;
    // Under 1.5 pixels, a spot's look depends on where it lies in its pixel. Only a PSF that is
    // hardly wider calls for that.
    width =
        Math.max(
            resolution,
            isGiven ? 1 : Math.max(1, Math.round(10 * Math.min(1.5, 0.7 * psfWidth())) / 10.0));
  }

  /** The brightest datum of each source that looks like a bright star, but does not fit as one. */
  public int[] doubtful(double[] data) {
    return doubtful.stream()
        .mapToInt(star -> star.hole() > 0 ? frame.pixel(star) : top(star, data))
        .distinct()
        .toArray();
  }

  /**
   * The highest datum of a star that fits with all of its pixels, which shows that level to be
   * linear.
   */
  public double highestSound(double[] data) {
    return stars.stream()
        .filter(star -> star.hole() == 0 && star.scale() < 1.1 * scale.ratio())
        .mapToDouble(star -> data[top(star, data)])
        .max()
        .orElse(0);
  }

  private int top(Star star, double[] data) {
    int[] top = {frame.pixel(star)};
    frame.around(
        star,
        psfWidth(),
        (y, x) ->
            top[0] = data[y * frame.columns + x] > data[top[0]] ? y * frame.columns + x : top[0]);
    return top[0];
  }

  /** The PSF's FWHM, in pixels. */
  public double psfWidth() {
    return frame.profile.fwhm();
  }

  public List<Source> sources() {
    return Lists.map(
        stars,
        star -> {
          Ellipse squares = frame.profile.widths.stretched(star.squeeze().inverse());
          double major = Math.sqrt(squares.major()), minor = Math.sqrt(squares.minor());
          Star.Errors error = star.errors();
          double axis = Math.hypot(error.size(), error.shape());
          return new Source(
              new Figures(
                  star.column() - frame.profile.across,
                  star.row() - frame.profile.down,
                  star.flux(),
                  major,
                  minor),
              new Figures(
                  error.column(),
                  error.row(),
                  Math.hypot(
                          error.flux(),
                          star.hole() > 0
                              ? WINGS
                                  * Math.max(
                                      Math.sqrt(Math.max(1, error.misfit())),
                                      Math.pow(star.hole() / psfWidth(), 2))
                              : 0)
                      * star.flux(),
                  axis * major,
                  axis * minor),
              star.hole() > 0);
        });
  }

  /**
   * Adds each star to the unknowns as a round Gaussian of its flux. One that is plainly no point
   * keeps its extent.
   */
  public void draw(double[] x) {
    for (Star star : stars) {
      double
          sigma =
              Math.max(width, Math.hypot(resolution, scale.extent(star) * psfWidth()))
                  / Normal.FWHM,
          reach = 5 * sigma;
      // What would fall beyond the frame is drawn within it, so that the image holds the table's
      // flux.
      double[] sum = {0};
      frame.around(
          star, reach, (y, c) -> sum[0] += frame.unknown(y, c) < 0 ? 0 : spot(star, y, c, sigma));
      frame.around(
          star,
          reach,
          (y, c) -> {
            if (frame.unknown(y, c) >= 0) {
              x[frame.unknown(y, c)] += star.flux() * spot(star, y, c, sigma) / sum[0];
            }
          });
    }
  }

  private static double spot(Star star, int row, int column, double sigma) {
    double far = star.distance(row, column) / sigma;
    return Math.exp(-far * far / 2);
  }

  /** Adds their light to the predicted data. */
  public void addLight(double[] mean) {
    for (Star star : stars) {
      frame.around(
          star,
          frame.reach(star),
          (y, c) ->
              mean[y * frame.columns + c] += frame.psfSum * star.lightAt(frame.profile, y, c));
    }
  }
}
