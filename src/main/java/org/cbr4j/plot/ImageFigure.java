package org.cbr4j.plot;

import static org.cbr4j.internal.Checks.bad;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cbr4j.image.Image;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Text;
import org.cbr4j.plot.internal.drawing.Captioned;
import org.cbr4j.plot.internal.drawing.ColourScale;
import org.cbr4j.plot.internal.drawing.Contours;
import org.cbr4j.plot.internal.drawing.Drawing;
import org.cbr4j.plot.internal.drawing.FigureGrid;
import org.cbr4j.plot.internal.drawing.ImagePanel;
import org.jspecify.annotations.Nullable;

/** One image, or several side by side on one colour scale. */
public final class ImageFigure extends Figure {
  private final List<Image> images;
  private final List<Contours> contours;
  private final int columns;

  /** Images whose indices are equal modulo this share a scale; 0 gives each its own. */
  private final int scales;

  private final ColourScale.Style style;

  private @Nullable Drawing tiles;

  ImageFigure(List<Image> images, int columns, int scales) {
    this(images, List.of(), columns, scales, ColourScale.Style.DEFAULT);
  }

  private ImageFigure(
      List<Image> images,
      List<Contours> contours,
      int columns,
      int scales,
      ColourScale.Style style) {
    this.style = style;
    Checks.between("the number of images", images.size(), 1, 1000);
    this.images = List.copyOf(images);
    this.contours = contours;
    this.columns = columns;
    this.scales = scales;
  }

  /**
   * With another image's contours, at fractions of its peak: 0.3, 0.5, 0.7 and 0.9 unless given.
   * They are placed as by {@link Image#reproject}. Several sets get a colour each, and a legend.
   *
   * @throws IllegalArgumentException if they cannot be placed, saying why
   */
  public ImageFigure contours(Image of, double... fractions) {
    double[] levels = fractions.length == 0 ? new double[] {0.3, 0.5, 0.7, 0.9} : fractions;
    for (double level : levels) {
      if (!(level > 0 && level < 1)) {
        throw bad(
            "a contour's level is a fraction of the peak, between 0 and 1, but one is %s",
            Text.number(level));
      }
    }
    Contours set = new Contours(of, levels);
    set.check(images);
    return new ImageFigure(
        images, Stream.concat(contours.stream(), Stream.of(set)).toList(), columns, scales, style);
  }

  /** What is doubtful about its contours, which is also written under the picture. */
  public List<String> warnings() {
    return contours.stream().flatMap(set -> set.check(images).stream()).distinct().toList();
  }

  /** With a colour scale for each image. */
  public ImageFigure separateScales() {
    return new ImageFigure(images, contours, columns, 0, style);
  }

  /** On a scale that is linear through the first image's noise, and logarithmic above it. */
  public ImageFigure asinh() {
    return styled(style.with(ColourScale.Stretch.ASINH));
  }

  /** On a logarithmic scale, of at most four decades unless you give a range. */
  public ImageFigure log() {
    return styled(style.with(ColourScale.Stretch.LOG));
  }

  /** On a square-root scale. */
  public ImageFigure sqrt() {
    return styled(style.with(ColourScale.Stretch.SQRT));
  }

  /** With the scale's ends at these values. What lies beyond has the end's colour. */
  public ImageFigure range(double low, double high) {
    if (!(low < high && Double.isFinite(high - low))) {
      throw bad(
          "a range must rise, and be finite, but runs from %s to %s",
          Text.number(low), Text.number(high));
    }
    return styled(new ColourScale.Style(style.stretch(), low, high, style.map()));
  }

  /** In other colours. */
  public ImageFigure colours(ColourMap map) {
    return styled(new ColourScale.Style(style.stretch(), style.low(), style.high(), map));
  }

  private ImageFigure styled(ColourScale.Style other) {
    return new ImageFigure(images, contours, columns, scales, other);
  }

  /** Its rows, played in turn on the scales that they have here. */
  public Animation animate() {
    List<Drawing> panels = panels(Math.min(columns, images.size()) == 1 ? 448 : 256);
    return new Animation(
        IntStream.iterate(0, first -> first < panels.size(), first -> first + columns)
            .mapToObj(
                first ->
                    new FigureGrid(
                        panels.subList(first, Math.min(panels.size(), first + columns)), columns))
            .toList(),
        40);
  }

  /** With this many images in a row. */
  public ImageFigure columns(int count) {
    return new ImageFigure(
        images, contours, Checks.between("the number of columns", count, 1, 1000), scales, style);
  }

  private Drawing tiles() {
    if (tiles == null) {
      int side =
          images.size() == 1
              ? 448
              : Math.min(columns, images.size()) <= 3 && images.size() <= 6 ? 256 : 192;
      Drawing grid = new FigureGrid(panels(side), columns);
      List<String> warnings = warnings();
      tiles =
          warnings.isEmpty()
              ? grid
              : new Captioned(grid, "Warning: " + String.join("\nWarning: ", warnings));
    }
    return tiles;
  }

  private List<Drawing> panels(int side) {
    int groups = scales == 0 ? images.size() : scales;
    List<ColourScale> shared =
        IntStream.range(0, groups)
            .mapToObj(
                group ->
                    style.fit(
                        IntStream.iterate(group, i -> i < images.size(), i -> i + groups)
                            .mapToObj(images::get)
                            .toList()))
            .toList();
    return IntStream.range(0, images.size())
        .mapToObj(
            i -> {
              Image image = images.get(i);
              return image.shape().length == 1
                  ? Charts.signal(image).drawing()
                  : new ImagePanel(
                      image,
                      shared.get(i % groups),
                      contours,
                      contours.stream().anyMatch(set -> set.image.metadata().simulated())
                          || image.metadata().simulated(),
                      side,
                      "y");
            })
        .toList();
  }

  @Override
  Drawing drawing() {
    return tiles();
  }
}
