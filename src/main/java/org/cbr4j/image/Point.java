package org.cbr4j.image;

import org.cbr4j.internal.Text;

/** A place in an image's coordinates. */
public record Point(double x, double y) {
  /** The distance to (x, y). */
  public double distanceTo(double otherX, double otherY) {
    return Math.hypot(x - otherX, y - otherY);
  }

  @Override
  public String toString() {
    return Text.format("(%.1f, %.1f)", x, y);
  }
}
