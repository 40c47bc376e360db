package org.cbr4j.image.internal.sky;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.math3.geometry.euclidean.threed.Vector3D;
import org.cbr4j.image.Image;
import org.cbr4j.image.Point;
import org.cbr4j.image.internal.HeaderCards;
import org.cbr4j.internal.Vectors;

/**
 * The sky's coordinates of an image's pixels, by Calabretta and Greisen (2002): in the usual
 * projections of a camera or a survey, and with the distortions SIP and TPV.
 */
public final class SkyPlaces {
  private static final Pattern TYPES =
      Pattern.compile(
          "(RA|[GE]LON)-+(TAN|TPV|SIN|ARC|STG|ZEA|CAR)(-SIP)? (DEC|[GE]LAT)-+\\2(?:-SIP)?");

  /** Of the longitude and the latitude, such as ra and dec. */
  public final List<String> names;

  private final BiFunction<Double, Double, Point> place;

  private SkyPlaces(List<String> names, BiFunction<Double, Double, Point> place) {
    this.names = names;
    this.place = place;
  }

  /** In degrees; on the Sun, in arcseconds. */
  public Point at(double column, double row) {
    return place.apply(column, row);
  }

  /** None if the image has no such WCS, or one that is broken. */
  public static Optional<SkyPlaces> of(Image image) {
    HeaderCards cards = new HeaderCards(image.metadata().cards());
    Matcher types =
        TYPES.matcher((cards.text("CTYPE1") + " " + cards.text("CTYPE2")).toUpperCase(Locale.ROOT));
    try {
      if (!types.matches()) {
        return Wcs.of(image).map(solar -> new SkyPlaces(List.of("hpln", "hplt"), solar::world));
      }
      String kind = types.group(2);
      double lonpole = kind.equals("CAR") && cards.number("CRVAL2", 0) >= 0 ? 0 : 180;
      boolean isPolynomial =
          kind.equals("TPV")
              || (kind.equals("TAN") && types.group(3) == null && cards.hasAny("PV2_1"));
      boolean isSlanted =
          kind.equals("SIN") && Math.hypot(cards.number("PV2_1", 0), cards.number("PV2_2", 0)) > 0;
      if (isSlanted
          || ((isPolynomial || kind.equals("CAR"))
              && cards.number("LONPOLE", lonpole) != lonpole)) {
        return Optional.empty();
      }
      Wcs linear = Wcs.linear(image, lonpole);
      UnaryOperator<Point> before = types.group(3) == null ? pixel -> pixel : sip(cards),
          after = isPolynomial ? tpv(cards) : plane -> plane;
      return Optional.of(
          new SkyPlaces(
              List.of(
                  types.group(1).toLowerCase(Locale.ROOT), types.group(4).toLowerCase(Locale.ROOT)),
              (column, row) -> {
                Point pixel = before.apply(new Point(column, row)),
                    plane = linear.plane(pixel.x(), pixel.y());
                Point world =
                    Wcs.world(
                        direction(
                            linear,
                            kind,
                            after.apply(new Point(plane.x() / 3600, plane.y() / 3600))));
                return new Point((world.x() / 3600 + 360) % 360, world.y() / 3600);
              }));
    } catch (IllegalArgumentException e) {
      return Optional.empty();
    }
  }

  private static Vector3D direction(Wcs wcs, String kind, Point degrees) {
    double x = Math.toRadians(degrees.x()),
        y = Math.toRadians(degrees.y()),
        r = Math.max(1e-300, Math.hypot(x, y));
    if (kind.equals("CAR")) {
      return wcs.direction(Math.cos(y) * Math.sin(x), Math.sin(y), Math.cos(y) * Math.cos(x));
    }
    double angle =
        switch (kind) {
          case "SIN" -> Math.asin(r);
          case "ARC" -> r;
          case "STG" -> 2 * Math.atan(r / 2);
          case "ZEA" -> 2 * Math.asin(r / 2);
          default -> Math.atan(r);
        };
    return wcs.direction(x / r * Math.sin(angle), y / r * Math.sin(angle), Math.cos(angle));
  }

  /** A polynomial in pixels from the reference pixel. */
  private static UnaryOperator<Point> sip(HeaderCards cards) {
    double[] a = Vectors.of(100, t -> cards.number("A_" + t / 10 + "_" + t % 10, 0)),
        b = Vectors.of(100, t -> cards.number("B_" + t / 10 + "_" + t % 10, 0));
    double column = cards.number("CRPIX1", 0) - 1, row = cards.number("CRPIX2", 0) - 1;
    return pixel -> {
      double x = pixel.x(), y = pixel.y();
      for (int t = 0; t < a.length; t++) {
        double term =
            a[t] == 0 && b[t] == 0
                ? 0
                : Math.pow(pixel.x() - column, Math.floorDiv(t, 10))
                    * Math.pow(pixel.y() - row, t % 10);
        x += a[t] * term;
        y += b[t] * term;
      }
      return new Point(x, y);
    };
  }

  private static UnaryOperator<Point> tpv(HeaderCards cards) {
    double[] first = Vectors.of(40, t -> cards.number("PV1_" + t, t == 1 ? 1 : 0)),
        second = Vectors.of(40, t -> cards.number("PV2_" + t, t == 1 ? 1 : 0));
    return plane -> new Point(tpv(first, plane.x(), plane.y()), tpv(second, plane.y(), plane.x()));
  }

  /** Its terms go by degree, and each odd degree ends with a power of the radius. */
  private static double tpv(double[] factors, double x, double y) {
    double sum = 0;
    for (int degree = 0, t = 0; degree <= 7; degree++) {
      for (int ofY = 0; ofY <= degree; ofY++) {
        sum += factors[t++] * Math.pow(x, degree - ofY) * Math.pow(y, ofY);
      }
      sum += degree % 2 == 0 ? 0 : factors[t++] * Math.pow(Math.hypot(x, y), degree);
    }
    return sum;
  }
}
