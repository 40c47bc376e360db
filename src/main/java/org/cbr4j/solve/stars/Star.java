package org.cbr4j.solve.stars;

import java.util.List;
import org.cbr4j.internal.Lists;

/**
 * A source whose light at an offset r from its peak is flux·|squeeze|·PSF(squeeze·r).
 *
 * @param row where its peak lies in the frame, as does {@code column}
 * @param hole the radius of its saturated core, or 0
 * @param mound how far its background falls across the pixels that it is fitted to, over its own
 *     light in the brightest of them. A nucleus tops a high one
 */
record Star(
    double row,
    double column,
    double flux,
    Ellipse squeeze,
    double hole,
    double mound,
    Errors errors) {
  /**
   * Standard errors, which allow for the misfit.
   *
   * @param flux as a share of the flux
   * @param size of the logarithm of its width
   * @param shape of the logarithm of the root of its axes' ratio
   * @param misfit the fit's chi-square for each pixel
   */
  record Errors(double row, double column, double flux, double size, double shape, double misfit) {
    static final Errors UNKNOWN = new Errors(1e9, 1e9, 1e9, 1e9, 1e9, 1e9);
  }

  /** One that has not been fitted, and has no light yet. */
  static Star guess(double row, double column, double scale, double hole) {
    return new Star(row, column, 0, Ellipse.round(1 / scale), hole, 0, Errors.UNKNOWN);
  }

  Star times(double factor) {
    return with(factor * flux);
  }

  Star with(double otherFlux) {
    return new Star(row, column, otherFlux, squeeze, hole, mound, errors);
  }

  /** Two like stars that would look as it does. */
  List<Star> halves(double scale, double fwhm) {
    Ellipse stretch = squeeze.inverse();
    double apart =
        fwhm / 2.8 * Math.sqrt(Math.pow(stretch.major(), 2) - Math.pow(stretch.minor(), 2));
    double turn = Math.atan2(2 * stretch.xy(), stretch.xx() - stretch.yy()) / 2;
    return Lists.map(
        List.of(apart, -apart),
        way ->
            new Star(
                row + way * Math.sin(turn),
                column + way * Math.cos(turn),
                flux / 2,
                Ellipse.round(1 / scale),
                0,
                0,
                Errors.UNKNOWN));
  }

  /** Its width over the PSF's. */
  double scale() {
    return 1 / squeeze.size();
  }

  /** The logarithm of the root of its axes' ratio, beyond the PSF's. */
  double oblong() {
    return Math.log(squeeze.major() / squeeze.minor()) / 2;
  }

  double distance(double y, double x) {
    return Math.sqrt((y - row) * (y - row) + (x - column) * (x - column));
  }

  /**
   * Whether a pixel lies in its saturated core, where even one that is under the level may have
   * overflowed.
   */
  boolean covers(int y, int x) {
    return distance(y, x) < hole;
  }

  double lightAt(PointProfile profile, int y, int x) {
    double dy = y - row, dx = x - column;
    return flux
        * squeeze.determinant()
        * profile.at(
            squeeze.yy() * dy + squeeze.xy() * dx, squeeze.xy() * dy + squeeze.xx() * dx, null);
  }
}
