package org.cbr4j.image.sky;

import static org.cbr4j.internal.Checks.bad;

import java.util.List;
import java.util.stream.Stream;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.Observer;
import org.cbr4j.image.Point;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.image.pixels.Sun;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.threads.Parallel;

/** Resamples an image onto other pixels, keeping its surface brightness. */
public final class Reprojection {
  /** A target pixel larger than the source's averages up to this many samples along each axis. */
  private static final int MOST_SAMPLES = 16;

  private Reprojection() {}

  public static Image onto(Image image, Image target) {
    Mapping mapping = Mapping.between(image, target);
    if (!mapping.overlaps(image.grid(), target.grid())) {
      throw mapping.noOverlap(image.grid(), target.grid());
    }
    Image reprojected = resampled(image, mapping, target.grid(), target.metadata().frame());
    return reprojected.with(
        reprojected
            .metadata()
            .findings(Lists.join(image.metadata().findings(), Mapping.warnings(image, target))));
  }

  public static Image northUp(Image image) {
    Wcs source = Mapping.wcs(image, "the image");
    if (!source.isSolar) {
      throw bad("northUp() is for images of the Sun, but this one is in RA and Dec");
    }
    if (image.metadata().frame() == Metadata.Frame.SOLAR) {
      return image;
    }
    Grid pixels = image.grid();
    Point middle = Mapping.middle(source, pixels);
    Mapping toCentre =
        new Mapping(
            source,
            Wcs.upright(new Grid(1, 1, source.pixelSize(), middle.x(), middle.y()), source.sun));
    Point one = toCentre.pixel(-0.5, -0.5), other = toCentre.pixel(pixels.width() - 0.5, -0.5);
    Grid grid =
        new Grid(
            side(one.x(), other.x()),
            side(one.y(), other.y()),
            source.pixelSize(),
            middle.x(),
            middle.y());
    return resampled(
        image, new Mapping(source, Wcs.upright(grid, source.sun)), grid, Metadata.Frame.SOLAR);
  }

  /** Returns the side of a centred grid that covers both offsets, with slack for rounding. */
  private static int side(double one, double other) {
    return (int) Math.max(1, Math.ceil(2 * Math.max(Math.abs(one), Math.abs(other)) - 0.1));
  }

  private static Image resampled(Image image, Mapping mapping, Grid grid, Metadata.Frame frame) {
    int[] shape = image.shape();
    if (shape.length == 1) {
      throw bad("a signal cannot be reprojected");
    }
    shape[shape.length - 2] = grid.height();
    shape[shape.length - 1] = grid.width();
    int size = Checks.size("the reprojected image", shape);
    Checks.memory("the reprojected image", 8.0 * size);
    double[] values = new double[size];
    Mapping toSource = mapping.reversed();
    double ratio =
        mapping.to.pixelSize()
            / mapping.from.pixelSize()
            * (mapping.to.sun == null || mapping.from.sun == null
                ? 1
                : mapping.to.sun.distance() / mapping.from.sun.distance());
    int samples = (int) Math.max(1, Math.min(MOST_SAMPLES, Math.ceil(ratio - 0.05)));
    Parallel.run(
        grid.height(),
        row -> {
          for (int column = 0; column < grid.width(); column++) {
            fill(image, toSource, samples, column, row, grid, values);
          }
        });
    return RawImage.of(values, image.metadata().axes(), shape)
        .on(grid)
        .with(withWcs(image.metadata(), mapping.to).frame(frame));
  }

  /**
   * Fills one pixel of every plane. The pixel is NaN if under half its samples fall on the image.
   */
  private static void fill(
      Image image, Mapping toSource, int samples, int column, int row, Grid grid, double[] values) {
    double[] source = RawImage.values(image);
    int width = image.grid().width(),
        height = image.grid().height(),
        size = grid.width() * grid.height(),
        found = 0;
    int first = row * grid.width() + column;
    for (int s = 0; s < samples * samples; s++) {
      Point place =
          toSource.pixel(
              column - 0.5 + (s % samples + 0.5) / samples,
              row - 0.5 + (Math.floorDiv(s, samples) + 0.5) / samples);
      if (Math.abs(place.x() - (width - 1) / 2.0) <= width / 2.0
          && Math.abs(place.y() - (height - 1) / 2.0) <= height / 2.0) {
        found++;
        double x = Math.max(0, Math.min(width - 1, place.x())),
            y = Math.max(0, Math.min(height - 1, place.y()));
        double right = x - (int) x, above = y - (int) y;
        int next = right > 0 ? 1 : 0, nextRow = above > 0 ? width : 0;
        for (int to = first, at = ((int) y) * width + (int) x;
            to < values.length;
            to += size, at += width * height) {
          values[to] +=
              (1 - above) * ((1 - right) * source[at] + right * source[at + next])
                  + above
                      * ((1 - right) * source[at + nextRow] + right * source[at + nextRow + next]);
        }
      }
    }
    for (int to = first; to < values.length; to += size) {
      values[to] = 2 * found >= samples * samples ? values[to] / found : Double.NaN;
    }
  }

  /** Returns the metadata with its WCS and observer replaced by those of {@code wcs}. */
  private static Metadata withWcs(Metadata metadata, Wcs wcs) {
    Stream<String> kept =
        metadata.cards().stream()
            .filter(
                card -> {
                  String key = card.substring(0, Math.min(8, card.length())).strip();
                  return !Wcs.KEYS.matcher(key).matches()
                      && !(wcs.sun != null && Wcs.OBSERVER_KEYS.matcher(key).matches());
                });
    Sun sun = wcs.sun;
    return metadata
        .cards(Stream.concat(kept, wcs.cards().stream()).toList())
        .wcsTables(List.of())
        .axes(metadata.axes().voxel(wcs.pixelSize(), wcs.pixelSize(), Double.NaN, "arcsec"))
        .observer(
            sun == null
                ? null
                : new Observer(
                    metadata.observer().map(Observer::telescope).orElse("unknown"),
                    sun.meridian(),
                    sun.tilt(),
                    sun.distance()));
  }
}
