package org.cbr4j.image;

import org.cbr4j.image.pixels.BoundedRegion;
import org.cbr4j.image.pixels.Photometry;
import org.cbr4j.internal.Checks;

/**
 * A part of an image, in its coordinates. A pixel belongs to it if its centre does. Measuring a box
 * or a circle that lies mostly off the image prints a warning.
 */
@FunctionalInterface
public interface Region {
  /** Whether (x, y) is inside. */
  boolean contains(double x, double y);

  /** The whole image. */
  static Region all() {
    return Photometry.WHOLE;
  }

  /** A box of this width and height about (centerX, centerY). */
  static Region box(double centerX, double centerY, double width, double height) {
    Checks.positive("the box's width", width);
    Checks.positive("the box's height", height);
    return new BoundedRegion(
        new Point(centerX, centerY),
        width,
        height,
        (x, y) -> Math.abs(x - centerX) <= width / 2 && Math.abs(y - centerY) <= height / 2);
  }

  /** A box of this width and height about a place. */
  static Region box(Point center, double width, double height) {
    return box(center.x(), center.y(), width, height);
  }

  /** A disc about a place. */
  static Region circle(Point center, double radius) {
    return circle(center.x(), center.y(), radius);
  }

  /** A disc about (centerX, centerY). */
  static Region circle(double centerX, double centerY, double radius) {
    Checks.positive("the radius", radius);
    return new BoundedRegion(
        new Point(centerX, centerY),
        2 * radius,
        2 * radius,
        (x, y) -> Math.hypot(x - centerX, y - centerY) <= radius);
  }
}
