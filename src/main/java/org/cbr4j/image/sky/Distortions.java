package org.cbr4j.image.sky;

import java.nio.ByteBuffer;
import java.nio.FloatBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.Point;
import org.cbr4j.image.pixels.HeaderCards;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;

/** The non-linear terms that a FITS header adds to its WCS. Pixels count from 0. */
final class Distortions {
  private static final int CARD = 80;
  private static final int BLOCK = 2880;

  private Distortions() {}

  /** Returns the keyword of the first distortion card, if the header has any. */
  static Optional<String> firstCard(HeaderCards cards) {
    return cards
        .nonZero("PV2_\\d+|PV1_([5-9]|\\d\\d)|[AB]_\\d_\\d|AMDX1")
        .or(
            () ->
                Stream.of(
                        "CPDIS1", "CPDIS2", "CQDIS1", "CQDIS2", "D2IMDIS1", "D2IMDIS2", "AXISCORR")
                    .filter(cards::hasAny)
                    .findFirst());
  }

  /**
   * Returns the correction of pixel coordinates. Hubble's detector tables (D2IM) apply first, and
   * its other tables and SIP both act on their result.
   */
  static UnaryOperator<Point> ofPixels(Metadata metadata, HeaderCards cards, boolean hasSip) {
    ToDoubleFunction<Point> detectorX = table(metadata, cards, "D2IM", 1),
        detectorY = table(metadata, cards, "D2IM", 2),
        opticsX = table(metadata, cards, "CP", 1),
        opticsY = table(metadata, cards, "CP", 2);
    return raw -> {
      Point at =
          new Point(raw.x() + detectorX.applyAsDouble(raw), raw.y() + detectorY.applyAsDouble(raw));
      return new Point(
          at.x() + opticsX.applyAsDouble(at) + (hasSip ? sip(cards, "A_", at) : 0),
          at.y() + opticsY.applyAsDouble(at) + (hasSip ? sip(cards, "B_", at) : 0));
    };
  }

  /** Evaluates the SIP polynomial at a pixel's offset from the reference pixel. */
  private static double sip(HeaderCards cards, String prefix, Point pixel) {
    double x = pixel.x() + 1 - cards.number("CRPIX1", 0),
        y = pixel.y() + 1 - cards.number("CRPIX2", 0),
        sum = 0;
    for (int xPower = 0; xPower <= 9; xPower++) {
      for (int yPower = 0; xPower + yPower <= 9; yPower++) {
        sum +=
            cards.number(prefix + xPower + "_" + yPower, 0)
                * Math.pow(x, xPower)
                * Math.pow(y, yPower);
      }
    }
    return sum;
  }

  /**
   * Returns the shift along one axis that a look-up table gives. The shift is 0 for a cropped
   * image, since cropping drops the tables with a warning.
   */
  private static ToDoubleFunction<Point> table(
      Metadata metadata, HeaderCards cards, String kind, int axis) {
    String key = kind + "DIS" + axis, name = kind.equals("CP") ? "WCSDVARR" : "D2IMARR";
    boolean isTable = cards.text(key).equalsIgnoreCase("Lookup");
    if (!cards.hasAny(key) || (isTable && metadata.wcsTables().isEmpty())) {
      return pixel -> 0;
    }
    String pointer = (kind.equals("CP") ? "DP" : kind) + axis + " *= *'EXTVER: *%d(\\.0*)? *'.*";
    for (String stored : metadata.wcsTables()) {
      List<String> tableCards =
          Stream.iterate(0, at -> at + CARD)
              .map(at -> stored.substring(at, at + CARD))
              .takeWhile(card -> !card.startsWith("END "))
              .toList();
      HeaderCards table = new HeaderCards(tableCards);
      String wanted = Text.format(pointer, (int) table.number("EXTVER", 1));
      if (isTable
          && table.text("EXTNAME").equals(name)
          && table.number("BITPIX", 0) == -32
          && metadata.cards().stream().anyMatch(card -> card.matches(wanted))) {
        FloatBuffer values =
            ByteBuffer.wrap(
                    stored
                        .substring((tableCards.size() * CARD / BLOCK + 1) * BLOCK)
                        .getBytes(StandardCharsets.ISO_8859_1))
                .asFloatBuffer();
        return pixel -> interpolate(table, values, pixel);
      }
    }
    throw SkyPlaces.notApplied(key);
  }

  private static double interpolate(HeaderCards table, FloatBuffer values, Point pixel) {
    double x = index(table, 1, pixel.x()),
        y = index(table, 2, pixel.y()),
        right = x % 1,
        up = y % 1;
    int width = (int) table.number("NAXIS1", 1), at = ((int) y) * width + (int) x;
    int next = right > 0 ? 1 : 0, nextRow = up > 0 ? width : 0;
    return (1 - up) * ((1 - right) * values.get(at) + right * values.get(at + next))
        + up * ((1 - right) * values.get(at + nextRow) + right * values.get(at + nextRow + next));
  }

  private static double index(HeaderCards table, int axis, double pixel) {
    double index =
        (pixel + 1 - table.number("CRVAL" + axis, 0)) / table.number("CDELT" + axis, 1)
            + table.number("CRPIX" + axis, 0)
            - 1;
    return Math.max(0, Math.min(table.number("NAXIS" + axis, 1) - 1, index));
  }

  /** Applies the TPV polynomial to a point of the projection plane, in degrees. */
  static Point tpv(HeaderCards cards, Point plane) {
    return new Point(
        tpv(cards, "PV1_", plane.x(), plane.y()), tpv(cards, "PV2_", plane.y(), plane.x()));
  }

  /** TPV orders its terms by degree, and each odd degree ends with a power of the radius. */
  private static double tpv(HeaderCards cards, String prefix, double x, double y) {
    double sum = 0;
    for (int degree = 0, term = 0; degree <= 7; degree++) {
      for (int yPower = 0; yPower <= degree; yPower++, term++) {
        sum +=
            cards.number(prefix + term, term == 1 ? 1 : 0)
                * Math.pow(x, degree - yPower)
                * Math.pow(y, yPower);
      }
      sum +=
          degree % 2 == 0
              ? 0
              : cards.number(prefix + term++, 0) * Math.pow(Math.hypot(x, y), degree);
    }
    return sum;
  }

  /**
   * Applies the Digitized Sky Survey's plate solution, and returns arcseconds east and north of the
   * plate's centre.
   */
  static Point plate(HeaderCards cards, double column, double row) {
    double
        x =
            (cards.number("PPO3", 0)
                    - (column + cards.number("CNPIX1", 0) + 0.5) * cards.number("XPIXELSZ", 0))
                / 1000,
        y =
            ((row + cards.number("CNPIX2", 0) + 0.5) * cards.number("YPIXELSZ", 0)
                    - cards.number("PPO6", 0))
                / 1000;
    return new Point(plate(cards, "AMDX", x, y), plate(cards, "AMDY", y, x));
  }

  private static double plate(HeaderCards cards, String prefix, double x, double y) {
    double r2 = x * x + y * y;
    double[] terms = {
      x,
      y,
      1,
      x * x,
      x * y,
      y * y,
      r2,
      x * x * x,
      x * x * y,
      x * y * y,
      y * y * y,
      x * r2,
      x * r2 * r2
    };
    return Vectors.sum(terms.length, t -> terms[t] * cards.number(prefix + (t + 1), 0));
  }
}
