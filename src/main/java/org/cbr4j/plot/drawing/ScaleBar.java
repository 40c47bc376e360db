package org.cbr4j.plot.drawing;

import static org.cbr4j.internal.Checks.bad;

import org.cbr4j.image.Axes;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.internal.Text;

/** A bar's share of an image's width, and its label. */
public record ScaleBar(double share, String label) {
  public static ScaleBar on(Image image, double length) {
    Axes axes = image.metadata().axes();
    boolean solar = image.metadata().frame() == Metadata.Frame.SOLAR,
        physical = !solar && axes.width() > 0;
    double width =
        image.grid().width() * (solar ? image.grid().pixelSize() : physical ? axes.width() : 1);
    String unit = solar ? "arcsec" : physical ? axes.unit().replaceFirst("^um$", "µm") : "pixels";
    if (length > width) {
      throw bad(
          "a scale bar of %s %s is longer than the image, which is %s %s wide",
          Text.number(length), unit, Text.number(width, 3), unit);
    }
    return new ScaleBar(length / width, Text.number(length) + " " + unit);
  }
}
