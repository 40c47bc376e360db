package org.cbr4j.plot.internal.drawing;

import java.awt.Graphics2D;
import java.util.List;
import org.cbr4j.internal.Checks;

/** Figures in rows and columns. */
public final class FigureGrid implements Drawing {
  private final List<Drawing> figures;
  private final int columns;
  private final int cellWidth;

  /** Where each row starts, and then where the last one ends. */
  private final int[] tops;

  public FigureGrid(List<? extends Drawing> figures, int columns) {
    Checks.between("the number of figures", figures.size(), 1, 1000);
    this.figures = List.copyOf(figures);
    this.columns =
        Math.min(figures.size(), Checks.between("the number of columns", columns, 1, 1000));
    cellWidth = figures.stream().mapToInt(Drawing::width).max().orElseThrow();
    tops = new int[(figures.size() + this.columns - 1) / this.columns + 1];
    for (int i = 0; i < figures.size(); i++) {
      int row = i / this.columns;
      tops[row + 1] = Math.max(tops[row + 1], tops[row] + figures.get(i).height());
    }
  }

  @Override
  public int width() {
    return columns * cellWidth;
  }

  @Override
  public int height() {
    return tops[tops.length - 1];
  }

  @Override
  public void draw(Graphics2D g) {
    for (int i = 0; i < figures.size(); i++) {
      Graphics2D cell =
          (Graphics2D)
              g.create(
                  i % columns * cellWidth, tops[i / columns], cellWidth, figures.get(i).height());
      figures.get(i).draw(cell);
      cell.dispose();
    }
  }
}
