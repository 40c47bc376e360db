package org.cbr4j.image.sources;

import org.cbr4j.image.Grid;

/**
 * One source, in the solution's unit and in pixels.
 *
 * @param major the variance along the axis at {@code angle}, in radians from the columns' direction
 *     towards the rows'
 * @param minor that across it
 */
public record Gaussian(
    Form form, double flux, double column, double row, double major, double minor, double angle) {
  /** What a fit may change. */
  public enum Form {
    /** Only the flux. */
    HELD(1),
    /** Only the flux, which is not negative. */
    LIT(1),
    /** Also the place, and one size. */
    ROUND(4),
    ELLIPSE(6);

    /** How many of a source's values are free, counted from its flux. */
    final int free;

    Form(int free) {
      this.free = free;
    }
  }

  static Gaussian round(double flux, double column, double row, double variance) {
    return new Gaussian(Form.ROUND, flux, column, row, variance, variance, 0);
  }

  double[] values() {
    return new double[] {flux, column, row, major, minor, angle};
  }

  /** Returns the source with its free values taken from an array, from an index on. */
  Gaussian with(double[] values, int at) {
    double[] own = values();
    System.arraycopy(values, at, own, 0, form.free);
    return new Gaussian(
        form, own[0], own[1], own[2], own[3], own[form == Form.ROUND ? 3 : 4], own[5]);
  }

  Gaussian as(Form other, double otherFlux) {
    return new Gaussian(other, otherFlux, column, row, major, minor, angle);
  }

  public double xx() {
    return minor + (major - minor) * Math.pow(Math.cos(angle), 2);
  }

  public double xy() {
    return (major - minor) * Math.sin(2 * angle) / 2;
  }

  public double yy() {
    return major + minor - xx();
  }

  /** Returns it with its place and variances in a grid's coordinates. */
  Gaussian inCoordinates(Grid grid) {
    double area = grid.pixelSize() * grid.pixelSize();
    return new Gaussian(form, flux, grid.x(column), grid.y(row), major * area, minor * area, angle);
  }

  /** The reverse of {@link #inCoordinates}. */
  Gaussian inPixels(Grid grid) {
    double side = grid.pixelSize();
    return new Gaussian(
        form,
        flux,
        (column - grid.x(0)) / side,
        (row - grid.y(0)) / side,
        major / (side * side),
        minor / (side * side),
        angle);
  }
}
