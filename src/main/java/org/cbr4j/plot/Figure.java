package org.cbr4j.plot;

import static org.cbr4j.internal.Checks.bad;

import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Locale;
import javax.imageio.ImageIO;
import javax.imageio.stream.ImageOutputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.files.Output;

/** An immutable picture. It shows by itself in a notebook; elsewhere, save it. */
public abstract class Figure {
  static final Font FONT = new Font(Font.SANS_SERIF, Font.PLAIN, 12);
  static final Font BOLD = FONT.deriveFont(Font.BOLD, 13f);
  static final Color INK = new Color(0x222222);

  Figure() {}

  abstract int width();

  abstract int height();

  /** Draws with the top left corner at the origin. */
  abstract void draw(Graphics2D g);

  /** The picture, encoded. */
  public final byte[] png() {
    BufferedImage canvas = new BufferedImage(width(), height(), BufferedImage.TYPE_INT_RGB);
    Graphics2D g = canvas.createGraphics();
    g.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
    g.setRenderingHint(
        RenderingHints.KEY_TEXT_ANTIALIASING, RenderingHints.VALUE_TEXT_ANTIALIAS_ON);
    g.setColor(Color.WHITE);
    g.fillRect(0, 0, width(), height());
    draw(g);
    g.dispose();
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ImageOutputStream out = new MemoryCacheImageOutputStream(bytes)) {
      ImageIO.write(canvas, "png", out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  /** Writes a PNG, whole or not at all, and returns its path. */
  public final Path save(Path path) {
    if (!path.toString().toLowerCase(Locale.ROOT).endsWith(".png")) {
      throw bad("pictures are saved as PNG, so the name must end in .png, but it is %s", path);
    }
    Output.write(path, out -> out.write(png()));
    return path;
  }

  /** See {@link #save(Path)}. */
  public final Path save(String path) {
    return save(Path.of(path));
  }

  /** With text underneath. */
  public final Figure caption(String text) {
    return new Captioned(this, text);
  }

  /** Draws text whose left (0), middle (0.5) or right (1) is at x. */
  static void text(Graphics2D g, String text, double x, double baseline, double anchor) {
    g.drawString(
        text, (float) (x - anchor * g.getFontMetrics().stringWidth(text)), (float) baseline);
  }

  @Override
  public String toString() {
    return Text.format("Figure of %d x %d pixels; save(\"name.png\") writes it", width(), height());
  }
}
