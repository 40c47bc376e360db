package org.cbr4j.plot.drawing;

import java.util.List;
import java.util.function.Predicate;
import org.cbr4j.image.Extent;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.Point;
import org.cbr4j.image.Region;
import org.cbr4j.internal.Settings;
import org.jspecify.annotations.Nullable;

/** What is drawn over an image. */
public final class Marks extends Settings<Marks> {
  public static final Marks NONE = new Marks();

  public List<Contours> contours = List.of();
  public List<Region> regions = List.of();
  public List<Label> labels = List.of();

  /** The legend holds the contours' names, if the user gave them. */
  public List<String> legend = List.of();

  /** The heliographic grid's spacing is 0 for no grid, and NaN to suit the field. */
  public double gridDegrees = Double.NaN;

  /** The scale bar's length is in the unit of the pixels' size, and 0 for no bar. */
  public double scaleBar;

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
}
