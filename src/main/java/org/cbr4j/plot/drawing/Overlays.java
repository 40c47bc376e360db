package org.cbr4j.plot.drawing;

import java.awt.Shape;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Path2D;
import java.util.function.DoubleFunction;
import org.cbr4j.image.Grid;
import org.cbr4j.image.pixels.Sun;
import org.jspecify.annotations.Nullable;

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

  static Shape heliographic(Sun sun, int spacing) {
    Path2D path = new Path2D.Double();
    for (int degrees = -180; degrees < 180; degrees += spacing) {
      int fixed = degrees;
      trace(path, 90, along -> sun.project(fixed, along));
      if (Math.abs(fixed) < 90) {
        trace(path, 180, along -> sun.project(along, fixed));
      }
    }
    return path;
  }

  private static void trace(Path2D path, int reach, DoubleFunction<double @Nullable []> place) {
    boolean drawing = false;
    for (int step = -2 * reach; step <= 2 * reach; step++) {
      double[] point = place.apply(step / 2.0);
      if (point != null && drawing) {
        path.lineTo(point[0], point[1]);
      } else if (point != null) {
        path.moveTo(point[0], point[1]);
      }
      drawing = point != null;
    }
  }
}
