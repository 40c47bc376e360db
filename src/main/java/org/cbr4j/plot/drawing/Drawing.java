package org.cbr4j.plot.drawing;

import java.awt.Color;
import java.awt.Graphics2D;

/** What can be drawn, at a size in pixels. */
public interface Drawing {
  Color INK = new Color(0x222222);

  int width();

  int height();

  /** The width under which it cannot be read. */
  default int leastWidth() {
    return 220;
  }

  /**
   * Laid out again for a width, with its text as large as before. A height of 0 leaves that open.
   */
  Drawing fitted(int width, int height);

  /** Draws with the top left corner at the origin. */
  void draw(Graphics2D g);
}
