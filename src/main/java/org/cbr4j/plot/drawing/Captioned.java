package org.cbr4j.plot.drawing;

import java.awt.Graphics2D;
import java.util.ArrayList;
import java.util.List;

/** A figure with wrapped text underneath. */
public final class Captioned implements Drawing {
  private static final int MARGIN = 10;
  private static final int LINE = 16;

  private final Drawing figure;
  private final String text;
  private final List<String> lines = new ArrayList<>();

  public Captioned(Drawing figure, String text) {
    this.figure = figure;
    this.text = text;
    var context = new java.awt.font.FontRenderContext(null, true, false);
    text.lines()
        .forEach(
            paragraph -> {
              String line = "";
              for (String word : paragraph.split(" ", -1)) {
                String longer = line.isEmpty() ? word : line + " " + word;
                boolean fits =
                    line.isEmpty()
                        || Fonts.plain().getStringBounds(longer, context).getWidth()
                            <= width() - 2 * MARGIN;
                if (!fits) {
                  lines.add(line);
                }
                line = fits ? longer : word;
              }
              lines.add(line);
            });
  }

  @Override
  public int width() {
    return figure.width();
  }

  @Override
  public int height() {
    return figure.height() + LINE * lines.size() + MARGIN;
  }

  @Override
  public int leastWidth() {
    return figure.leastWidth();
  }

  @Override
  public Drawing fitted(int width, int height) {
    return new Captioned(
        figure.fitted(width, height == 0 ? 0 : height - height() + figure.height()), text);
  }

  @Override
  public void draw(Graphics2D g) {
    figure.draw(g);
    g.setFont(Fonts.plain());
    g.setColor(INK);
    for (int i = 0; i < lines.size(); i++) {
      Fonts.text(g, lines.get(i), MARGIN, figure.height() + LINE * (i + 1), 0);
    }
  }
}
