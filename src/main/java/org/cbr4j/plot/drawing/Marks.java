package org.cbr4j.plot.drawing;

import java.util.List;
import java.util.function.Predicate;
import org.cbr4j.image.Extent;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.Point;
import org.cbr4j.image.Region;
import org.cbr4j.internal.Lists;
import org.jspecify.annotations.Nullable;

/**
 * What is drawn over an image.
 *
 * @param legend the contours' names, if the user gave them
 * @param gridDegrees the spacing of the heliographic grid; 0 for none, and NaN to suit the field
 * @param scaleBar its length, in the unit of the pixels' size; 0 for none
 */
public record Marks(
    List<Contours> contours,
    List<String> legend,
    List<Region> regions,
    List<Label> labels,
    double gridDegrees,
    double scaleBar) {
  public static final Marks NONE =
      new Marks(List.of(), List.of(), List.of(), List.of(), Double.NaN, 0);

  /**
   * A word beside a place.
   *
   * @param size of the ellipse about it, or null for a plain ring
   * @param isLimit whether that size is only an upper limit
   * @param shown which images get it
   */
  public record Label(
      Point place,
      String text,
      @Nullable Extent size,
      boolean isLimit,
      Predicate<Metadata> shown) {}

  public Marks with(Contours set) {
    return new Marks(Lists.plus(contours, set), legend, regions, labels, gridDegrees, scaleBar);
  }

  public Marks with(Region region) {
    return new Marks(contours, legend, Lists.plus(regions, region), labels, gridDegrees, scaleBar);
  }

  public Marks labelled(List<Label> more) {
    return new Marks(contours, legend, regions, Lists.join(labels, more), gridDegrees, scaleBar);
  }

  public Marks shifted(double dx, double dy) {
    return new Marks(
        Lists.map(contours, set -> set.shifted(dx, dy)),
        legend,
        regions,
        labels,
        gridDegrees,
        scaleBar);
  }

  public Marks named(List<String> names) {
    return new Marks(contours, names, regions, labels, gridDegrees, scaleBar);
  }

  public Marks grid(double degrees) {
    return new Marks(contours, legend, regions, labels, degrees, scaleBar);
  }

  public Marks bar(double length) {
    return new Marks(contours, legend, regions, labels, gridDegrees, length);
  }
}
