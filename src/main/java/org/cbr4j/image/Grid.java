package org.cbr4j.image;

import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Text;

/**
 * Square pixels about a centre. Pixel (column, row) lies at the centre plus (index − (n − 1)/2)
 * times the pixel size. On the Sun, x runs west and y north, in arcseconds.
 */
public record Grid(int width, int height, double pixelSize, double centerX, double centerY) {
  /** Checks that the grid has pixels, and a place. */
  public Grid {
    Checks.size("the grid", height, width);
    Checks.positive("the pixel size", pixelSize);
    Checks.finite("the centre's x", centerX);
    Checks.finite("the centre's y", centerY);
  }

  /** The grid whose coordinates are the column and the row themselves. */
  public static Grid ofPixels(int width, int height) {
    return new Grid(width, height, 1, (width - 1) / 2.0, (height - 1) / 2.0);
  }

  /** The same pixels about another centre. */
  public Grid center(double x, double y) {
    return new Grid(width, height, pixelSize, x, y);
  }

  /** The x of a column's centre. */
  public double x(double column) {
    return centerX + (column - (width - 1) / 2.0) * pixelSize;
  }

  /** The y of a row's centre. */
  public double y(double row) {
    return centerY + (row - (height - 1) / 2.0) * pixelSize;
  }

  @Override
  public String toString() {
    return Text.format(
        "%d x %d pixels of %s about %s",
        width, height, Text.number(pixelSize), new Point(centerX, centerY));
  }
}
