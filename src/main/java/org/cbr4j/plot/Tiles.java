package org.cbr4j.plot;

import java.awt.Graphics2D;
import java.util.List;
import org.cbr4j.internal.Checks;

/** Figures in rows and columns. */
final class Tiles extends Figure {
  private final List<Figure> figures;
  private final int columns;
  private final int cellWidth;
  private final int cellHeight;

  Tiles(List<? extends Figure> figures, int columns) {
    Checks.between("the number of figures", figures.size(), 1, 1000);
    this.figures = List.copyOf(figures);
    this.columns =
        Math.min(figures.size(), Checks.between("the number of columns", columns, 1, 1000));
    cellWidth = figures.stream().mapToInt(Figure::width).max().orElseThrow();
    cellHeight = figures.stream().mapToInt(Figure::height).max().orElseThrow();
  }

  @Override
  int width() {
    return columns * cellWidth;
  }

  @Override
  int height() {
    return (figures.size() + columns - 1) / columns * cellHeight;
  }

  @Override
  void draw(Graphics2D g) {
    for (int i = 0; i < figures.size(); i++) {
      Graphics2D cell =
          (Graphics2D)
              g.create(i % columns * cellWidth, i / columns * cellHeight, cellWidth, cellHeight);
      figures.get(i).draw(cell);
      cell.dispose();
    }
  }
}
