package org.cbr4j.plot;

import static org.cbr4j.internal.Checks.bad;

import java.awt.Graphics2D;
import java.awt.Shape;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cbr4j.image.Image;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Text;
import org.jspecify.annotations.Nullable;

/** One image, or several side by side on one colour scale. */
public final class ImageFigure extends Figure {
  private final List<Image> images;
  private final List<Shape> contours;
  private final boolean simulatedContours;
  private final int columns;

  /** Images whose indices are equal modulo this share a scale; 0 gives each its own. */
  private final int scales;

  private final boolean asinh;

  private @Nullable Figure tiles;

  ImageFigure(List<Image> images, int columns, int scales) {
    this(images, List.of(), false, columns, scales, false);
  }

  private ImageFigure(
      List<Image> images,
      List<Shape> contours,
      boolean simulatedContours,
      int columns,
      int scales,
      boolean asinh) {
    this.asinh = asinh;
    Checks.between("the number of images", images.size(), 1, 1000);
    this.images = List.copyOf(images);
    this.contours = contours;
    this.simulatedContours = simulatedContours;
    this.columns = columns;
    this.scales = scales;
  }

  /**
   * With another image's contours, at fractions of its peak: 0.3, 0.5, 0.7 and 0.9 unless given.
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
    List<Shape> more =
        Stream.concat(contours.stream(), Stream.of(Overlays.contours(of, levels))).toList();
    return new ImageFigure(
        images, more, simulatedContours || of.metadata().simulated(), columns, scales, asinh);
  }

  /** With a colour scale for each image. */
  public ImageFigure separateScales() {
    return new ImageFigure(images, contours, simulatedContours, columns, 0, asinh);
  }

  /** On a scale that is linear through the first image's noise, and logarithmic above it. */
  public ImageFigure asinh() {
    return new ImageFigure(images, contours, simulatedContours, columns, scales, true);
  }

  /** With this many images in a row. */
  public ImageFigure columns(int count) {
    return new ImageFigure(
        images,
        contours,
        simulatedContours,
        Checks.between("the number of columns", count, 1, 1000),
        scales,
        asinh);
  }

  private ColourScale scale(List<Image> group) {
    return asinh ? ColourScale.asinh(group) : ColourScale.of(group);
  }

  private Figure tiles() {
    if (tiles == null) {
      int side =
          images.size() == 1
              ? 448
              : Math.min(columns, images.size()) <= 3 && images.size() <= 6 ? 256 : 192;
      int groups = scales == 0 ? images.size() : scales;
      List<ColourScale> shared =
          IntStream.range(0, groups)
              .mapToObj(
                  group ->
                      scale(
                          IntStream.iterate(group, i -> i < images.size(), i -> i + groups)
                              .mapToObj(images::get)
                              .toList()))
              .toList();
      tiles =
          new Tiles(
              IntStream.range(0, images.size())
                  .mapToObj(
                      i -> {
                        Image image = images.get(i);
                        return image.shape().length == 1
                            ? Charts.signal(image)
                            : new ImagePanel(
                                image,
                                shared.get(i % groups),
                                contours,
                                simulatedContours || image.metadata().simulated(),
                                side,
                                "y");
                      })
                  .toList(),
              columns);
    }
    return tiles;
  }

  @Override
  int width() {
    return tiles().width();
  }

  @Override
  int height() {
    return tiles().height();
  }

  @Override
  void draw(Graphics2D g) {
    tiles().draw(g);
  }
}
