package org.cbr4j.plot.internal.drawing;

import java.awt.Shape;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Path2D;
import java.util.function.DoubleFunction;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.internal.Sun;
import org.cbr4j.internal.Vectors;
import org.jspecify.annotations.Nullable;

/** Lines over an image, in its coordinates. */
public final class Overlays {
  private Overlays() {}

  static Shape limb(Sun sun) {
    return new Ellipse2D.Double(-sun.limb(), -sun.limb(), 2 * sun.limb(), 2 * sun.limb());
  }

  /** The spacing of the heliographic grid, in degrees, that puts a few lines in the field. */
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

  /** Marching squares, at fractions of the image's peak. */
  public static Shape contours(Image image, double[] fractions) {
    Path2D path = new Path2D.Double();
    double[] values = Plane.of(image);
    Grid grid = image.grid();
    int[] dx = {0, 1, 1, 0, 0}, dy = {0, 0, 1, 1, 0};
    for (double level : Vectors.scaled(fractions, Vectors.max(values))) {
      for (int row = 0; row + 1 < grid.height(); row++) {
        for (int column = 0; column + 1 < grid.width(); column++) {
          boolean open = false;
          for (int edge = 0; edge < 4; edge++) {
            double from = values[(row + dy[edge]) * grid.width() + column + dx[edge]],
                to = values[(row + dy[edge + 1]) * grid.width() + column + dx[edge + 1]];
            if ((from <= level && to > level) || (to <= level && from > level)) {
              double part = (level - from) / (to - from);
              double x = grid.x(column + dx[edge] + part * (dx[edge + 1] - dx[edge])),
                  y = grid.y(row + dy[edge] + part * (dy[edge + 1] - dy[edge]));
              if (open) {
                path.lineTo(x, y);
              } else {
                path.moveTo(x, y);
              }
              open = !open;
            }
          }
        }
      }
    }
    return path;
  }
}
