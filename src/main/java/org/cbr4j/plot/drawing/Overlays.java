package org.cbr4j.plot.drawing;

import java.awt.Shape;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Path2D;
import java.util.function.DoubleFunction;
import org.cbr4j.image.Grid;
import org.cbr4j.image.pixels.Sun;

/** The Sun's limb and grid, in its coordinates. */
final class Overlays {
  private Overlays() {}

  static Shape limb(Sun sun) {
    return new Ellipse2D.Double(-sun.limb(), -sun.limb(), 2 * sun.limb(), 2 * sun.limb());
  }

  /**
   * Returns the spacing of the heliographic grid, in degrees, that puts a few lines in the field.
   */
  static int spacing(Grid grid) {
    double field = Math.max(grid.width(), grid.height()) * grid.pixelSize();
    return field < 150 ? 2 : field < 500 ? 5 : 15;
  }

  static Shape heliographic(Sun sun, int spacing, Grid field) {
    Path2D path = new Path2D.Double();
    for (int degrees = -180; degrees < 180; degrees += spacing) {
      int fixed = degrees;
      trace(path, 90, field, sun, along -> sun.project(fixed, along));
      if (Math.abs(fixed) < 90) {
        trace(path, 180, field, sun, along -> sun.project(along, fixed));
      }
    }
    return path;
  }

  /** Follows a line in half degrees, and leaps over as many as cannot reach the field. */
  private static void trace(
      Path2D path, int reach, Grid field, Sun sun, DoubleFunction<Sun.Projection> line) {
    double radius = Math.hypot(field.width(), field.height()) * field.pixelSize() / 2,
        longestStep = 1.1 * sun.limb() * Math.toRadians(0.5);
    boolean drawing = false;
    for (int step = -2 * reach; step <= 2 * reach; step++) {
      Sun.Projection point = line.apply(step / 2.0);
      int leap =
          (int)
                  ((point.place().distanceTo(field.centerX(), field.centerY()) - radius)
                      / longestStep)
              - 1;
      if (point.isInSight() && drawing) {
        path.lineTo(point.place().x(), point.place().y());
      } else if (point.isInSight()) {
        path.moveTo(point.place().x(), point.place().y());
      }
      drawing = point.isInSight() && leap <= 0;
      step += Math.max(0, Math.min(4 * reach, leap));
    }
  }
}
