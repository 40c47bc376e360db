package org.cbr4j.plot;

import java.awt.geom.Rectangle2D;
import java.util.List;
import java.util.stream.DoubleStream;
import org.cbr4j.image.Image;
import org.cbr4j.image.Region;
import org.cbr4j.image.pixels.HeaderCards;
import org.cbr4j.image.sky.Mapping;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.plot.drawing.Contours;

/** Flares' contours over an image of the Sun. */
final class FlareOverlay {
  /** A field of this many arcseconds shows the active region. */
  private static final double LEAST_FIELD = 200;

  /**
   * A detector was saturated if over this share of the pixels lie above {@link #NEAR_TOP} of the
   * range.
   */
  private static final double PLATEAU = 0.02;

  private static final double NEAR_TOP = 0.9;

  private FlareOverlay() {}

  static ImageFigure of(Image sun, List<Image> flares) {
    Checks.between("the number of flare images", flares.size(), 1, 100);
    List<Contours> outlines = Lists.map(flares, flare -> new Contours(flare, new double[] {0.3}));
    outlines.forEach(outline -> outline.check(List.of(sun)));
    // A rough crop comes first, since rotating a whole AIA frame would take seconds.
    Image near = crop(crop(sun, outlines, 2).northUp(), outlines, 1);
    double[] values = DoubleStream.of(near.toArray()).filter(Double::isFinite).toArray();
    double low = Vectors.min(values), high = Vectors.max(values);
    ImageFigure figure =
        Plot.image(near.metadata().title().isEmpty() ? near.title(name(sun)) : near)
            .sqrt()
            .colours(ColourMap.NEGATIVE);
    for (Image flare : flares) {
      figure = figure.contours(flare);
    }
    long atTop =
        DoubleStream.of(values).filter(value -> value > low + NEAR_TOP * (high - low)).count();
    return figure.described(
        atTop > PLATEAU * values.length
            ? "The darkest part is flat: this image's own detector seems saturated there."
            : "");
  }

  private static Image crop(Image image, List<Contours> outlines, double margin) {
    Rectangle2D box =
        outlines.stream()
            .map(outline -> outline.on(image).getBounds2D())
            .filter(each -> !each.isEmpty())
            .reduce(Rectangle2D::createUnion)
            .orElseThrow(() -> Checks.bad("the flare's image has no contours to draw"));
    double least =
        LEAST_FIELD
            * image.grid().pixelSize()
            / Mapping.wcs(image, "the image of the Sun").pixelSize();
    double side = margin * Math.max(least, 2 * Math.max(box.getWidth(), box.getHeight()));
    return image.crop(Region.box(box.getCenterX(), box.getCenterY(), side, side));
  }

  /** Names an image by its instrument, as in "PROBA2 SWAP 174 Å". */
  private static String name(Image image) {
    HeaderCards cards = new HeaderCards(image.metadata().cards());
    String telescope = cards.text("TELESCOP"), instrument = cards.text("INSTRUME");
    double wavelength = cards.number("WAVELNTH", 0);
    return (telescope.contains("/") ? telescope : telescope + " " + instrument).strip()
        + (wavelength > 0 && cards.text("WAVEUNIT").matches("(?i)|angstrom|-10")
            ? " " + Text.number(wavelength) + " Å"
            : "");
  }
}
