package org.cbr4j.plot.drawing;

import java.awt.Graphics2D;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.internal.Lists;

/**
 * Images in rows. What they share is drawn once: a colour bar, a date, the labels of the y axis.
 */
public final class ImageGrid implements Drawing {
  private static final int LEAST_SIDE = 110;
  private static final int LINE = 17;

  private final List<Cell> cells;
  private final Marks marks;
  private final int side;
  private final int columns;
  private final String sharedHeading;
  private final List<ImagePanel> panels;

  /** The arrays hold where each column and row starts, and then where the last one ends. */
  private final int[] lefts;

  private final int[] tops;

  /** An image, and the names of its axes. The horizontal name is empty if that axis is spatial. */
  public record Cell(Image image, ColourScale scale, String vertical, String horizontal) {
    public Cell(Image image, ColourScale scale, String vertical) {
      this(image, scale, vertical, "");
    }
  }

  /** {@code side} is that of each image's longer edge. */
  public ImageGrid(List<Cell> cells, Marks marks, int side, int columns) {
    this.cells = cells;
    this.marks = marks;
    this.side = side;
    this.columns = Math.min(columns, cells.size());
    List<Function<Image, Optional<?>>> facts =
        List.of(
            image -> image.metadata().time(),
            image -> image.metadata().energy(),
            ImageGrid::planes);
    List<Function<Image, Optional<?>>> shared =
        Lists.filter(facts, fact -> cells.size() > 1 && isShared(fact));
    Optional<?> day =
        shared.contains(facts.get(0)) || cells.size() == 1 || !isShared(ImageGrid::day)
            ? Optional.empty()
            : day(cells.get(0).image);
    sharedHeading =
        joined(
            Stream.concat(
                Stream.of(day), shared.stream().map(fact -> fact.apply(cells.get(0).image))));
    List<String> subtitles =
        cells.stream()
            .map(
                cell ->
                    joined(
                        facts.stream()
                            .filter(fact -> !shared.contains(fact))
                            .map(fact -> fact.apply(cell.image))))
            .map(
                text ->
                    day.map(
                            date ->
                                text.replace(date + " ", "")
                                    .replaceAll("\\.\\d{3}(?= )", "")
                                    .replace(" UT", ""))
                        .orElse(text))
            .toList();
    boolean hasSubtitles =
        cells.size() == 1 || subtitles.stream().anyMatch(text -> !text.isEmpty());
    panels =
        Lists.of(
            cells.size(),
            i ->
                new ImagePanel(
                    cells.get(i),
                    marks,
                    side,
                    hasSubtitles ? subtitles.get(i) : null,
                    hasAxis(i),
                    hasBar(i)));
    lefts = new int[this.columns + 1];
    tops = new int[(cells.size() - 1) / this.columns + 2];
    for (int i = 0; i < panels.size(); i++) {
      lefts[i % this.columns + 1] = Math.max(lefts[i % this.columns + 1], panels.get(i).width());
      tops[i / this.columns + 1] = Math.max(tops[i / this.columns + 1], panels.get(i).height());
    }
    tops[0] = sharedHeading.isEmpty() ? 0 : LINE;
    Arrays.parallelPrefix(lefts, Integer::sum);
    Arrays.parallelPrefix(tops, Integer::sum);
  }

  private static Optional<?> day(Image image) {
    return image.metadata().time().map(time -> time.start().toString().substring(0, 10));
  }

  private static Optional<?> planes(Image image) {
    int count = image.count('T') * image.count('Z') * image.count('C');
    return count > 1 ? Optional.of("sum of " + count + " planes") : Optional.empty();
  }

  private boolean isShared(Function<Image, Optional<?>> fact) {
    return cells.stream().map(cell -> fact.apply(cell.image)).distinct().count() == 1;
  }

  private static String joined(Stream<Optional<?>> parts) {
    return parts.flatMap(Optional::stream).map(Object::toString).collect(Collectors.joining(", "));
  }

  /** A whole column has a y axis or has none, so that its panels line up. */
  private boolean hasAxis(int index) {
    return index % columns == 0
        || IntStream.iterate(index % columns, i -> i < cells.size(), i -> i + columns)
            .anyMatch(
                i ->
                    !cells.get(i).image.grid().equals(cells.get(i - 1).image.grid())
                        || frame(i) != frame(i - 1));
  }

  private Metadata.Frame frame(int index) {
    return cells.get(index).image.metadata().frame();
  }

  /**
   * Of a row's adjacent panels with one scale and unit, the last gets the colour bar, unless an
   * earlier row has shown that bar.
   */
  private boolean hasBar(int index) {
    boolean last =
        index % columns == columns - 1 || index == cells.size() - 1 || !isAlike(index, index + 1);
    return last
        && IntStream.range(0, index / columns * columns).noneMatch(other -> isAlike(index, other));
  }

  private boolean isAlike(int one, int other) {
    return cells.get(one).scale.equals(cells.get(other).scale)
        && cells.get(one).image.metadata().unit().equals(cells.get(other).image.metadata().unit());
  }

  @Override
  public int width() {
    return lefts[columns];
  }

  @Override
  public int height() {
    return tops[tops.length - 1];
  }

  @Override
  public int leastWidth() {
    return new ImageGrid(cells, marks, LEAST_SIDE, 1).width();
  }

  /** Uses the largest images that fit, in fewer columns if need be. */
  @Override
  public Drawing fitted(int width, int height) {
    ImageGrid best = new ImageGrid(cells, marks, LEAST_SIDE, columns);
    if (best.width() > width && columns > 1) {
      return new ImageGrid(
              cells, marks, side, columns > 3 && columns % 2 == 0 ? columns / 2 : columns - 1)
          .fitted(width, height);
    }
    for (int step = 512; step > 0; step /= 2) {
      ImageGrid larger = new ImageGrid(cells, marks, best.side + step, columns);
      best =
          larger.width() <= width
                  && (height == 0
                      ? best.side + step <= Math.max(side, width)
                      : larger.height() <= height)
              ? larger
              : best;
    }
    return best;
  }

  @Override
  public void draw(Graphics2D g) {
    g.setColor(INK);
    Fonts.fitted(g, Fonts.plain(), sharedHeading, width() / 2.0, 15, width());
    for (int i = 0; i < panels.size(); i++) {
      Graphics2D cell = (Graphics2D) g.create();
      cell.translate(lefts[i % columns], tops[i / columns]);
      panels.get(i).draw(cell);
      cell.dispose();
    }
  }
}
