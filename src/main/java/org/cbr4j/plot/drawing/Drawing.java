package org.cbr4j.plot.drawing;

import java.awt.Color;
import java.awt.Graphics2D;

/** What can be drawn, at a size in pixels. */
public interface Drawing {
  Color INK = new Color(0x222222);

  int width();

  int height();

  /** Returns the least width at which the drawing is legible. */
  default int leastWidth() {
    return 220;
  }

  /**
   * Lays the drawing out again at this size, with its text as large as before. A height of 0 leaves
   * the height free.
   */
  Drawing fitted(int width, int height);

  /** Draws with the top left corner at the origin. */
  void draw(Graphics2D g);
}
