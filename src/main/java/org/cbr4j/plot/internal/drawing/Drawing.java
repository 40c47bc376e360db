package org.cbr4j.plot.internal.drawing;

import java.awt.Color;
import java.awt.Graphics2D;

/** What can be drawn, at a size in pixels. */
public interface Drawing {
  Color INK = new Color(0x222222);

  int width();

  int height();

  /** Draws with the top left corner at the origin. */
  void draw(Graphics2D g);
}
