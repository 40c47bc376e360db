package org.cbr4j.image.sky;

import static org.cbr4j.internal.Checks.bad;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.math3.geometry.euclidean.threed.Vector3D;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Point;
import org.cbr4j.image.pixels.HeaderCards;
import org.cbr4j.internal.Text;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Kind;

/**
 * The sky coordinates of an image's pixels, by Calabretta and Greisen (2002), in the common
 * projections of cameras and surveys and with their {@link Distortions}.
 */
public final class SkyPlaces {
  private static final Pattern TYPES =
      Pattern.compile(
          "(RA|[GE]LON)-+(TAN|TPV|SIN|ARC|STG|ZEA|CAR)(-SIP)? (DEC|[GE]LAT)-+\\2(?:-SIP)?");

  /** These name the longitude and the latitude, as ra and dec do. */
  public final List<String> names;

  private final BiFunction<Double, Double, Point> place;

  private SkyPlaces(List<String> names, BiFunction<Double, Double, Point> place) {
    this.names = names;
    this.place = place;
  }

  /** Returns a pixel's coordinates in degrees, or in arcseconds on the Sun. */
  public Point at(double column, double row) {
    return place.apply(column, row);
  }

  /**
   * Returns nothing if the image has no WCS, or one that is broken or cannot be applied in full.
   */
  public static Optional<SkyPlaces> of(Image image) {
    try {
      return read(image);
    } catch (IllegalArgumentException e) {
      return Optional.empty();
    }
  }

  /** Explains why an image that has a WCS gets no sky coordinates. */
  public static List<Finding> warnings(Image image) {
    try {
      read(image);
      return List.of();
    } catch (IllegalArgumentException e) {
      return List.of(
          Kind.DROPPED_WCS.finding(
              "%s, so the stars have no places on the sky. Work them out from x and y with astropy.wcs",
              e.getMessage()));
    }
  }

  static IllegalArgumentException notApplied(String card) {
    return bad("the image's WCS depends on %s, which is not applied", card);
  }

  private static Optional<SkyPlaces> read(Image image) {
    HeaderCards cards = new HeaderCards(image.metadata().cards());
    String both = (cards.text("CTYPE1") + " " + cards.text("CTYPE2")).toUpperCase(Locale.ROOT);
    Matcher types = TYPES.matcher(both);
    Optional<SkyPlaces> standard =
        types.matches() ? Optional.of(celestial(image, cards, types)) : solar(image, cards, both);
    if (!cards.hasAny("AMDX1") || !cards.hasAny("PLTRAH")) {
      return standard;
    }
    SkyPlaces plate = plate(cards);
    // A program that crops or resamples a plate's scan may leave its solution in the header.
    if (standard.isPresent()
        && Vector3D.angle(standard.get().corner(), plate.corner()) > Math.toRadians(5 / 3600.0)) {
      throw bad("the image's WCS and its plate solution (AMDX1) disagree");
    }
    return Optional.of(plate);
  }

  private Vector3D corner() {
    return new Vector3D(Math.toRadians(at(0, 0).x()), Math.toRadians(at(0, 0).y()));
  }

  private static Optional<SkyPlaces> solar(Image image, HeaderCards cards, String types) {
    Optional<Wcs> wcs = Wcs.of(image);
    if (wcs.isEmpty() && types.matches("(RA|DEC|..?L(ON|AT|N|T))(-.*| .*)")) {
      throw notApplied("the projection " + Text.quote(types));
    }
    if (wcs.isPresent() && Distortions.firstCard(cards).isPresent()) {
      throw notApplied(Distortions.firstCard(cards).get());
    }
    return wcs.map(solar -> new SkyPlaces(List.of("hpln", "hplt"), solar::world));
  }

  private static SkyPlaces plate(HeaderCards cards) {
    double
        ra =
            15
                * (3600 * cards.number("PLTRAH", 0)
                    + 60 * cards.number("PLTRAM", 0)
                    + cards.number("PLTRAS", 0)),
        dec =
            3600 * cards.number("PLTDECD", 0)
                + 60 * cards.number("PLTDECM", 0)
                + cards.number("PLTDECS", 0);
    Wcs tangent =
        Wcs.upright(new Grid(1, 1, 1, ra, cards.text("PLTDECSN").equals("-") ? -dec : dec), null);
    return new SkyPlaces(
        List.of("ra", "dec"),
        (column, row) -> {
          Point plane = Distortions.plate(cards, column, row);
          return degrees(tangent.direction(plane.x(), plane.y()));
        });
  }

  private static SkyPlaces celestial(Image image, HeaderCards cards, Matcher types) {
    String projection = types.group(2);
    boolean hasSip = types.group(3) != null, isPolynomial = Wcs.hasPolynomial(cards) && !hasSip;
    // SIP's cards under another CTYPE may or may not have been applied to the pixels already.
    cards
        .nonZero(
            "(PC|CD)[12]_[3-9]|AXISCORR" + (hasSip || isPolynomial ? "" : "|[AB]_\\d_\\d|PV2_\\d+"))
        .or(() -> Stream.of("CQDIS1", "CQDIS2").filter(cards::hasAny).findFirst())
        .ifPresent(
            card -> {
              throw notApplied(card);
            });
    Wcs linear = Wcs.linear(image);
    double turn = Wcs.turn(cards);
    UnaryOperator<Point> corrected = Distortions.ofPixels(image.metadata(), cards, hasSip);
    return new SkyPlaces(
        List.of(types.group(1).toLowerCase(Locale.ROOT), types.group(4).toLowerCase(Locale.ROOT)),
        (column, row) -> {
          Point pixel = corrected.apply(new Point(column, row)),
              arcsec = linear.plane(pixel.x(), pixel.y());
          Point plane = new Point(arcsec.x() / 3600, arcsec.y() / 3600);
          Vector3D local =
              deprojected(projection, isPolynomial ? Distortions.tpv(cards, plane) : plane);
          return degrees(
              linear.direction(
                  local.getX() * Math.cos(turn) - local.getY() * Math.sin(turn),
                  local.getX() * Math.sin(turn) + local.getY() * Math.cos(turn),
                  local.getZ()));
        });
  }

  private static Point degrees(Vector3D direction) {
    Point world = Wcs.world(direction);
    return new Point((world.x() / 3600 + 360) % 360, world.y() / 3600);
  }

  /**
   * Returns a direction, as components along the plane's two axes and towards the reference point.
   */
  private static Vector3D deprojected(String projection, Point degrees) {
    double x = Math.toRadians(degrees.x()),
        y = Math.toRadians(degrees.y()),
        r = Math.max(1e-300, Math.hypot(x, y));
    if (projection.equals("CAR")) {
      return new Vector3D(Math.cos(y) * Math.sin(x), Math.sin(y), Math.cos(y) * Math.cos(x));
    }
    double angle =
        switch (projection) {
          case "SIN" -> Math.asin(r);
          case "ARC" -> r;
          case "STG" -> 2 * Math.atan(r / 2);
          case "ZEA" -> 2 * Math.asin(r / 2);
          default -> Math.atan(r);
        };
    return new Vector3D(x / r * Math.sin(angle), y / r * Math.sin(angle), Math.cos(angle));
  }
}
