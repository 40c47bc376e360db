package org.cbr4j.plot.internal.drawing;

import java.util.List;
import org.cbr4j.image.Point;
import org.cbr4j.image.Region;
import org.cbr4j.internal.Lists;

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

  public record Label(Point place, String text) {}

  public Marks with(Contours set) {
    return new Marks(Lists.plus(contours, set), legend, regions, labels, gridDegrees, scaleBar);
  }

  public Marks with(Region region) {
    return new Marks(contours, legend, Lists.plus(regions, region), labels, gridDegrees, scaleBar);
  }

  public Marks with(Label label) {
    return new Marks(contours, legend, regions, Lists.plus(labels, label), gridDegrees, scaleBar);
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
