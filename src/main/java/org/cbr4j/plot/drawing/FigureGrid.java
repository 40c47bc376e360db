package org.cbr4j.plot.drawing;

import java.awt.Graphics2D;
import java.util.List;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lists;

/** Figures in rows and columns. */
public final class FigureGrid implements Drawing {
  private final List<Drawing> figures;
  private final List<Drawing> given;
  private final int columns;
  private final int cellWidth;

  /** The array holds where each row starts, and then where the last one ends. */
  private final int[] tops;

  public FigureGrid(List<? extends Drawing> figures, int columns) {
    Checks.between("the number of figures", figures.size(), 1, 1000);

    this.columns =
        Math.min(figures.size(), Checks.between("the number of columns", columns, 1, 1000));
    given = List.copyOf(figures);
    cellWidth = figures.stream().mapToInt(Drawing::width).max().orElseThrow();
    tops = new int[(figures.size() + this.columns - 1) / this.columns + 1];
    for (int i = 0; i < figures.size(); i++) {
      int row = i / this.columns;
      tops[row + 1] = Math.max(tops[row + 1], tops[row] + figures.get(i).height());
    }
    this.figures =
        Lists.of(
            given.size(),
            i -> filling(given.get(i), tops[i / this.columns + 1] - tops[i / this.columns]));
  }

  private Drawing filling(Drawing figure, int height) {
    return figure.width() < cellWidth || figure.height() < height
        ? figure.fitted(cellWidth, height)
        : figure;
  }

  @Override
  public int leastWidth() {
    return given.stream().mapToInt(Drawing::leastWidth).max().orElseThrow();
  }

  @Override
  public Drawing fitted(int width, int height) {
    int across = Math.max(1, Math.min(columns, width / leastWidth()));
    Drawing grid =
        new FigureGrid(Lists.map(given, figure -> figure.fitted(width / across, 0)), across);
    return height == 0 || grid.height() <= height ? grid : this;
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
