package org.cbr4j.plot.drawing;

import java.awt.Font;
import java.awt.Graphics2D;
import org.jspecify.annotations.Nullable;

/** The fonts of the figure that this thread is drawing. A vector format brings its own. */
public final class Fonts {
  /** No text is smaller, so a printed figure is scaled by it. */
  public static final int LEAST = 11;

  private static final Font SYSTEM = new Font(Font.SANS_SERIF, Font.PLAIN, 12);
  private static final ThreadLocal<@Nullable Font> VECTOR_FONT = new ThreadLocal<>();

  private Fonts() {}

  static Font plain() {
    Font own = VECTOR_FONT.get();
    return own == null ? SYSTEM : own;
  }

  static Font heading() {
    return isVector() ? plain().deriveFont(14f) : SYSTEM.deriveFont(Font.BOLD, 13f);
  }

  /**
   * Returns the font, or the system's if it lacks a character of the text. A PDF draws the system's
   * font as outlines.
   */
  static Font withFallback(Font font, String text) {
    return isVector() && font.canDisplayUpTo(text) >= 0
        ? SYSTEM.deriveFont(font.getSize2D())
        : font;
  }

  static boolean isVector() {
    return VECTOR_FONT.get() != null;
  }

  public static void drawIn(Font font, Runnable drawing) {
    VECTOR_FONT.set(font);
    try {
      drawing.run();
    } finally {
      VECTOR_FONT.remove();
    }
  }

  /** Draws centred text within a width: smaller if need be, and then cut short. */
  static void fitted(Graphics2D g, Font font, String line, double middle, int baseline, int width) {
    double shrink =
        Math.min(1, (width - 8.0) / Math.max(1, g.getFontMetrics(font).stringWidth(line)));
    g.setFont(font.deriveFont((float) Math.max(LEAST, Math.floor(font.getSize() * shrink))));
    String shown = line;
    for (int length = Math.min(line.length(), width);
        length > 0 && g.getFontMetrics().stringWidth(shown) > width - 4;
        length--) {
      shown = line.substring(0, length - 1) + "…";
    }
    double half = g.getFontMetrics().stringWidth(shown) / 2.0 + 2;
    text(g, shown, Math.max(half, Math.min(width - half, middle)), baseline, 0.5);
  }

  /** Draws text whose left (0), middle (0.5) or right (1) is at x. */
  static void text(Graphics2D g, String text, double x, double baseline, double anchor) {
    Font original = g.getFont();
    g.setFont(withFallback(original, text));
    g.drawString(
        text, (float) (x - anchor * g.getFontMetrics().stringWidth(text)), (float) baseline);
    g.setFont(original);
  }
}
