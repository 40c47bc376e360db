package org.cbr4j.image.pixels;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Point;
import org.cbr4j.image.Region;
import org.cbr4j.internal.Text;

/**
 * A region whose extent is known, and which can therefore tell when an image holds only a part of
 * it.
 */
public final class BoundedRegion implements Region {
  private static final int SAMPLES_A_SIDE = 64;

  private final Point center;
  private final double width;
  private final double height;
  private final Region inside;

  /** The grids that were checked, so that a bootstrap or a light curve warns once. */
  private final Set<Grid> checked = ConcurrentHashMap.newKeySet();

  private final AtomicBoolean wasFilled = new AtomicBoolean();

  public BoundedRegion(Point center, double width, double height, Region inside) {
    this.center = center;
    this.width = width;
    this.height = height;
    this.inside = inside;
  }

  @Override
  public boolean contains(double x, double y) {
    return inside.contains(x, y);
  }

  @Override
  public String toString() {
    return Text.format(
        "Region of %s x %s about %s", Text.number(width), Text.number(height), center);
  }

  /**
   * A measurement is a bare number, so its warning can only be printed. A region that holds the
   * whole image is taken to mean just that.
   */
  void warnIfMostlyOff(Grid grid) {
    int right = grid.width() - 1, top = grid.height() - 1;
    boolean holdsAll =
        IntStream.range(0, 4)
            .allMatch(c -> contains(grid.x(c % 2 * right), grid.y((c >> 1) * top)));
    double share = holdsAll || !checked.add(grid) ? 1 : shareOn(grid);
    if (share < 0.5) {
      System.err.println(
          Text.format(
              "Warning: only %.0f%% of the region about %s lies on the image, which %s, so only that part was measured. Move the region, or widen the image",
              100 * share, center, Photometry.span(grid)));
    }
  }

  /** Whether light fills it for the first time, so that a bootstrap warns of that once. */
  boolean isFirstFilled() {
    return !wasFilled.getAndSet(true);
  }

  private double shareOn(Grid grid) {
    double all = 0, on = 0;
    for (int row = 0; row < SAMPLES_A_SIDE; row++) {
      for (int column = 0; column < SAMPLES_A_SIDE; column++) {
        double x = center.x() + width * ((column + 0.5) / SAMPLES_A_SIDE - 0.5),
            y = center.y() + height * ((row + 0.5) / SAMPLES_A_SIDE - 0.5);
        // A signal has no height to run off.
        boolean seen =
            Math.abs(x - grid.centerX()) <= grid.width() * grid.pixelSize() / 2
                && (grid.height() == 1
                    || Math.abs(y - grid.centerY()) <= grid.height() * grid.pixelSize() / 2);
        all += contains(x, y) ? 1 : 0;
        on += contains(x, y) && seen ? 1 : 0;
      }
    }
    return on / all;
  }
}
