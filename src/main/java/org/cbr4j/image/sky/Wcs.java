package org.cbr4j.image.sky;

import static org.cbr4j.image.pixels.HeaderCards.card;
import static org.cbr4j.internal.Checks.bad;

import java.awt.geom.AffineTransform;
import java.awt.geom.NoninvertibleTransformException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import org.apache.commons.math3.geometry.euclidean.threed.Vector3D;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.Point;
import org.cbr4j.image.pixels.HeaderCards;
import org.cbr4j.image.pixels.Sun;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Units;
import org.jspecify.annotations.Nullable;

/**
 * The direction in which each pixel looks: FITS's tangent-plane projection (Calabretta and Greisen
 * 2002), for the Sun or the stars. A direction is a vector (towards longitude 90°, north, towards
 * longitude 0).
 */
public final class Wcs {
  /** {@link #cards} replaces or invalidates these keywords. */
  static final Pattern KEYS =
      Pattern.compile(
          "(C(TYPE|UNIT|RVAL|RPIX|DELT|ROTA)[12]?|(CD|PC|PV)0*[12]_?0*\\d|L(ON|AT)POLE|WCS(NAME|AXES))[A-Z]?|[XY]CEN|[AB]P?_\\w+|(C[PQ]DIS|D[PQ]|D2IM|AMD[XYR]|PLT(RA|DEC)|PPO|CNPIX|PROJP)\\w*");

  static final Pattern OBSERVER_KEYS =
      Pattern.compile(
          "(DSUN|HGL[NT]|CRL[NT]|RSUN|HAE[XYZ]|HEE[XYZ]|HEQ[XYZ]|HCI[XYZ])_(OBS|ARC)|R_SUN|SOLAR_[BLR]0?");

  private static final double ARCSEC = Math.toRadians(1 / 3600.0);

  public final boolean isSolar;

  /** This is the Sun as the image's observer saw it, or null if that is unknown. */
  final @Nullable Sun sun;

  /** This maps a column and a row, counted from 0, to arcseconds in the tangent plane. */
  private final AffineTransform toPlane;

  private final AffineTransform toPixels;
  private final Point origin;
  private final Vector3D centre;
  private final Vector3D along;
  private final Vector3D up;

  private Wcs(boolean isSolar, @Nullable Sun sun, Point origin, AffineTransform toPlane) {
    this.isSolar = isSolar;
    this.sun = sun;
    this.origin = origin;
    this.toPlane = toPlane;
    try {
      toPixels = toPlane.createInverse();
    } catch (NoninvertibleTransformException e) {
      throw bad("the image's WCS gives its pixels no area");
    }
    double lon = origin.x() * ARCSEC, lat = origin.y() * ARCSEC;
    centre =
        new Vector3D(Math.cos(lat) * Math.sin(lon), Math.sin(lat), Math.cos(lat) * Math.cos(lon));
    along = new Vector3D(Math.cos(lon), 0, -Math.sin(lon));
    up = centre.crossProduct(along);
  }

  /** Returns nothing if the image has no WCS, or one in another projection. */
  public static Optional<Wcs> of(Image image) {
    Metadata metadata = image.metadata();
    Header header = new Header(new HeaderCards(metadata.cards()));
    Sun known = Sun.of(metadata), sun = metadata.observer().isPresent() ? known : header.sun(known);
    if (metadata.frame() == Metadata.Frame.SOLAR) {
      return Optional.of(upright(image.grid(), sun));
    }
    String types =
        (header.cards.text("CTYPE1") + " " + header.cards.text("CTYPE2")).toUpperCase(Locale.ROOT);
    boolean solar = types.matches("HPLN-TAN HPLT-TAN|SOLAR.?X SOLAR.?Y|ARCSEC ARCSEC");
    return solar || types.equals("RA---TAN DEC--TAN")
        ? Optional.of(header.wcs(solar, solar ? sun : null, image.grid(), turn(header.cards)))
        : Optional.empty();
  }

  /**
   * Reads the linear part of a celestial WCS in any projection, without its {@link #turn}. Only
   * {@link #plane} and {@link #direction(double, double, double)} are valid on the result.
   */
  static Wcs linear(Image image) {
    return new Header(new HeaderCards(image.metadata().cards())).wcs(false, null, image.grid(), 0);
  }

  /** Returns whether the PV cards are TPV's polynomial, which SCAMP also writes under TAN. */
  static boolean hasPolynomial(HeaderCards cards) {
    String type = cards.text("CTYPE1").toUpperCase(Locale.ROOT);
    return type.endsWith("TPV")
        || (type.contains("TAN") && cards.nonZero("PV2_\\d+|PV1_([5-9]|\\d\\d)").isPresent());
  }

  /**
   * Returns the angle in radians by which LONPOLE and LATPOLE rotate the field about its reference
   * point, from equation 8 of Calabretta and Greisen.
   *
   * @throws IllegalArgumentException if the header moves that point within the projection, or gives
   *     no pole
   */
  static double turn(HeaderCards cards) {
    boolean isCylinder = cards.text("CTYPE1").toUpperCase(Locale.ROOT).endsWith("CAR");
    boolean solar = !cards.text("CTYPE1").matches("(?i)(RA|[GE]LON)-.*");
    double latitude = cards.number("CRVAL2", 0) * new Header(cards).unit(2, solar) / 3600,
        nativeLatitude = isCylinder ? 0 : 90;
    double lonpole = cards.number("LONPOLE", latitude >= nativeLatitude ? 0 : 180),
        latpole = cards.number("LATPOLE", 90);
    if (!hasPolynomial(cards)) {
      if (cards.number("PV1_1", 0) != 0
          || cards.number("PV1_2", nativeLatitude) != nativeLatitude) {
        throw SkyPlaces.notApplied("PV1_1 and PV1_2");
      }
      lonpole = cards.number("PV1_3", lonpole);
      latpole = cards.number("PV1_4", latpole);
    }
    if (!isCylinder) {
      return Math.toRadians(180 - lonpole);
    }
    double meridian = Math.toRadians(lonpole),
        cosine = Math.sin(Math.toRadians(latitude)) / Math.cos(meridian);
    if (!(cosine > -1e-12 && cosine <= 1) || Math.abs(lonpole) == 90 || Math.abs(latitude) == 90) {
      throw SkyPlaces.notApplied("an unusual pole of CAR (LONPOLE and CRVAL2)");
    }
    double pole = Math.copySign(Math.acos(cosine), latpole);
    return Math.atan2(Math.cos(pole) * Math.sin(meridian), Math.sin(pole));
  }

  static Wcs upright(Grid grid, @Nullable Sun sun) {
    AffineTransform toPlane = AffineTransform.getScaleInstance(grid.pixelSize(), grid.pixelSize());
    toPlane.translate(-(grid.width() - 1) / 2.0, -(grid.height() - 1) / 2.0);
    return new Wcs(true, sun, new Point(grid.centerX(), grid.centerY()), toPlane);
  }

  private record Header(HeaderCards cards) {
    private double number(String key, double otherwise) {
      return cards.number(key, otherwise);
    }

    /** Values that the header omits default to those of an observer on Earth. */
    @Nullable Sun sun(@Nullable Sun earth) {
      Sun stated =
          new Sun(
              number("DSUN_OBS", earth == null ? Double.NaN : earth.distance()),
              number(
                  "HGLT_OBS",
                  number(
                      "CRLT_OBS", number("SOLAR_B0", earth == null ? Double.NaN : earth.tilt()))),
              number("HGLN_OBS", 0));
      return stated.distance() > Sun.RADIUS && Double.isFinite(stated.tilt()) ? stated : earth;
    }

    /** Returns an axis's unit in arcseconds. A solar header that names no unit means arcseconds. */
    double unit(int axis, boolean solar) {
      String name = cards.text("CUNIT" + axis);
      double ratio = name.isEmpty() ? (solar ? 1 : 3600) : Units.ratio(name, "arcsec");
      if (Double.isNaN(ratio)) {
        throw bad("the image's WCS has the unit %s, which is no angle", Text.quote(name));
      }
      return ratio;
    }

    Wcs wcs(boolean solar, @Nullable Sun sun, Grid grid, double turn) {
      double x = unit(1, solar),
          y = unit(2, solar),
          dx = number("CDELT1", 1),
          dy = number("CDELT2", 1);
      AffineTransform toPlane = AffineTransform.getRotateInstance(turn);
      toPlane.scale(x, y);
      if (cards.hasAny("PC[12]_[12]")) {
        toPlane.scale(dx, dy);
        toPlane.concatenate(matrix("PC", 1));
      } else if (cards.hasAny("CD[12]_[12]")) {
        toPlane.concatenate(matrix("CD", 0));
      } else {
        toPlane.rotate(Math.toRadians(number("CROTA2", number("CROTA", 0))));
        toPlane.scale(dx, dy);
      }
      // The standard's default is 0, but solar headers with no reference pixel mean the centre.
      toPlane.translate(
          1 - number("CRPIX1", solar ? (grid.width() + 1) / 2.0 : 0),
          1 - number("CRPIX2", solar ? (grid.height() + 1) / 2.0 : 0));
      boolean centred = solar && !cards.hasAny("CRPIX1");
      return new Wcs(
          solar,
          sun,
          new Point(
              x * number("CRVAL1", centred ? number("XCEN", 0) : 0),
              y * number("CRVAL2", centred ? number("YCEN", 0) : 0)),
          toPlane);
    }

    private AffineTransform matrix(String name, double diagonal) {
      return new AffineTransform(
          number(name + "1_1", diagonal),
          number(name + "2_1", 0),
          number(name + "1_2", 0),
          number(name + "2_2", diagonal),
          0,
          0);
    }
  }

  /** Returns the unit vector along which a pixel looks. */
  Vector3D direction(double column, double row) {
    Point place = plane(column, row);
    return direction(ARCSEC * place.x(), ARCSEC * place.y(), 1);
  }

  /**
   * Builds a unit vector from its components along the longitude, to the north, and towards the
   * reference point.
   */
  Vector3D direction(double across, double north, double ahead) {
    return new Vector3D(ahead, centre, across, along, north, up).normalize();
  }

  /** Returns a pixel's position in the projection plane, in arcseconds. */
  Point plane(double column, double row) {
    double[] place = {column, row};
    toPlane.transform(place, 0, place, 0, 1);
    return new Point(place[0], place[1]);
  }

  /** Returns the column and the row, which are NaN for a direction behind the telescope. */
  Point pixel(Vector3D direction) {
    double depth = direction.dotProduct(centre),
        scale = depth > 0 ? 1 / (ARCSEC * depth) : Double.NaN;
    double[] place = {scale * direction.dotProduct(along), scale * direction.dotProduct(up)};
    toPixels.transform(place, 0, place, 0, 1);
    return new Point(place[0], place[1]);
  }

  /** Returns a pixel's longitude and latitude, in arcseconds. */
  Point world(double column, double row) {
    return world(direction(column, row));
  }

  static Point world(Vector3D direction) {
    return new Point(
        Math.atan2(direction.getX(), direction.getZ()) / ARCSEC,
        Math.asin(direction.getY()) / ARCSEC);
  }

  /** Returns the side, in arcseconds, of a square with a pixel's area. */
  public double pixelSize() {
    return Math.sqrt(Math.abs(toPlane.getDeterminant()));
  }

  /** Returns this WCS and its observer's position as FITS cards. */
  List<String> cards() {
    double unit = isSolar ? 1 : 3600, side = pixelSize();
    List<String> cards = new ArrayList<>();
    for (int axis = 1; axis <= 2; axis++) {
      boolean first = axis == 1;
      cards.add(
          Text.format(
              "CTYPE%d  = '%s-TAN'",
              axis, isSolar ? (first ? "HPLN" : "HPLT") : first ? "RA--" : "DEC-"));
      cards.add(Text.format("CUNIT%d  = '%-8s'", axis, isSolar ? "arcsec" : "deg"));
      cards.add(
          card("CRPIX" + axis, 1 + (first ? toPixels.getTranslateX() : toPixels.getTranslateY())));
      cards.add(card("CRVAL" + axis, (first ? origin.x() : origin.y()) / unit));
      cards.add(card("CDELT" + axis, side / unit));
      cards.add(
          card("PC" + axis + "_1", (first ? toPlane.getScaleX() : toPlane.getShearY()) / side));
      cards.add(
          card("PC" + axis + "_2", (first ? toPlane.getShearX() : toPlane.getScaleY()) / side));
    }
    if (sun != null) {
      cards.addAll(
          List.of(
              card("DSUN_OBS", sun.distance()),
              card("HGLN_OBS", sun.meridian()),
              card("HGLT_OBS", sun.tilt()),
              card("RSUN_OBS", sun.limb())));
    }
    return cards;
  }
}
