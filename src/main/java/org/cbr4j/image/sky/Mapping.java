package org.cbr4j.image.sky;

import static org.cbr4j.internal.Checks.bad;

import java.awt.geom.Rectangle2D;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.math3.geometry.euclidean.threed.Vector3D;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Point;
import org.cbr4j.image.TimeRange;
import org.cbr4j.image.pixels.HeaderCards;
import org.cbr4j.image.pixels.Sun;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Kind;
import org.jspecify.annotations.Nullable;

/**
 * The transformation from one image's pixels to another's. Between two observers, it projects
 * through the Sun's surface. It ignores the Sun's rotation.
 */
public final class Mapping {
  /**
   * Observers within this angle see the corona in the same place, to about 2″ for each 0.1 solar
   * radii of depth.
   */
  private static final double SAME_VIEW_ANGLE = Math.toRadians(1);

  /** In this time the Sun rotates by about 2″, and a flare can change greatly. */
  private static final Duration LONGEST_GAP = Duration.ofMinutes(10);

  private static final Point NOWHERE = new Point(Double.NaN, Double.NaN);

  final Wcs from;
  final Wcs to;
  private final @Nullable Viewpoint fromView;
  private final @Nullable Viewpoint toView;

  /** An observer's position in solar radii, and its viewing axes, in the Stonyhurst frame. */
  private record Viewpoint(Vector3D position, Vector3D west, Vector3D north, Vector3D sunward) {
    static @Nullable Viewpoint of(@Nullable Sun sun) {
      if (sun == null) {
        return null;
      }
      double longitude = Math.toRadians(sun.meridian());
      Vector3D out = new Vector3D(longitude, Math.toRadians(sun.tilt())),
          west = new Vector3D(longitude + Math.PI / 2, 0);
      return new Viewpoint(
          out.scalarMultiply(sun.distance() / Sun.RADIUS),
          west,
          out.crossProduct(west),
          out.negate());
    }

    Vector3D ray(Vector3D direction) {
      return new Vector3D(
          direction.getX(), west, direction.getY(), north, direction.getZ(), sunward);
    }

    Vector3D direction(Vector3D point) {
      Vector3D ray = point.subtract(position);
      return new Vector3D(ray.dotProduct(west), ray.dotProduct(north), ray.dotProduct(sunward));
    }
  }

  private final boolean isSameView;

  Mapping(Wcs from, Wcs to) {
    this.from = from;
    this.to = to;
    fromView = Viewpoint.of(from.sun);
    toView = Viewpoint.of(to.sun);
    isSameView =
        fromView == null
            || toView == null
            || Vector3D.angle(fromView.position, toView.position) < SAME_VIEW_ANGLE;
  }

  /** Refuses an image with no WCS, and a solar image paired with a celestial one. */
  public static Mapping between(Image from, Image to) {
    Wcs source = wcs(from, "the image to be placed"), target = wcs(to, "the image to place it on");
    if (source.isSolar != target.isSolar) {
      throw bad(
          "one image is in solar coordinates and the other in RA and Dec, so neither can be placed on the other");
    }
    if (!source.isSolar && equinox(from) != equinox(to)) {
      throw bad(
          "one image's coordinates are for the equinox %s and the other's for %s, and they are not converted",
          Text.number(equinox(from)), Text.number(equinox(to)));
    }
    return new Mapping(source, target);
  }

  private static double equinox(Image image) {
    HeaderCards cards = new HeaderCards(image.metadata().cards());
    String system = cards.text("RADESYS") + cards.text("RADECSYS");
    return system.startsWith("ICRS")
        ? 2000
        : cards.number("EQUINOX", cards.number("EPOCH", system.startsWith("FK4") ? 1950 : 2000));
  }

  public static Wcs wcs(Image image, String role) {
    return Wcs.of(image)
        .orElseThrow(
            () ->
                bad(
                    "%s has no WCS, or one that is not a plain tangent projection (HPLN-TAN, or RA---TAN). Use the FITS file as its instrument gives it",
                    role));
  }

  Mapping reversed() {
    return new Mapping(to, from);
  }

  /**
   * Returns the column and row in the target image. They are NaN if the point's depth is unknown,
   * or the target's observer cannot see it.
   */
  public Point pixel(double column, double row) {
    Vector3D direction = from.direction(column, row);
    if (fromView == null || toView == null) {
      return to.pixel(direction);
    }
    Vector3D ray = fromView.ray(direction);
    double nearest = -fromView.position.dotProduct(ray), inside = halfChordSquared(fromView, ray);
    // Above the limb, a point is taken to lie where its ray passes the Sun's centre.
    Vector3D point = fromView.position.add(nearest - Math.sqrt(Math.max(0, inside)), ray);
    return isSameView || (inside >= 0 && point.dotProduct(toView.position) >= 1)
        ? to.pixel(toView.direction(point))
        : NOWHERE;
  }

  /** Returns the square of half a ray's chord through the Sun, which is negative if it misses. */
  private static double halfChordSquared(Viewpoint view, Vector3D ray) {
    return 1 - view.position.crossProduct(ray).getNormSq();
  }

  /** Refuses a source whose pixel cannot be placed. */
  public void checkSeen(double column, double row) {
    if (Double.isNaN(pixel(column, row).x()) && fromView != null && toView != null) {
      throw bad(
          halfChordSquared(fromView, fromView.ray(from.direction(column, row))) < 0
              ? "the source at %s is above the limb, so its depth is unknown, and it cannot be placed for an observer %.0f degrees away. Use an image from the same spacecraft"
              : "the source at %s is behind the limb for the other image's observer, who is %.0f degrees away",
          from.world(column, row),
          Math.toDegrees(Vector3D.angle(fromView.position, toView.position)));
    }
  }

  /** Returns whether the two fields of view overlap. */
  public boolean overlaps(Grid source, Grid target) {
    return reaches(source, target) || reversed().reaches(target, source);
  }

  private boolean reaches(Grid source, Grid target) {
    Rectangle2D field = new Rectangle2D.Double(-0.5, -0.5, target.width(), target.height());
    int steps = 64;
    for (int i = 0; i <= steps; i++) {
      for (int j = 0; j <= steps; j++) {
        Point pixel =
            pixel((source.width() - 1.0) * i / steps, (source.height() - 1.0) * j / steps);
        if (field.contains(pixel.x(), pixel.y())) {
          return true;
        }
      }
    }
    return false;
  }

  public IllegalArgumentException noOverlap(Grid source, Grid target) {
    return bad(
        "the two images do not overlap%s: one is about %s, and the other about %s arcseconds",
        isSameView ? "" : " on the Sun's surface", middle(from, source), middle(to, target));
  }

  static Point middle(Wcs wcs, Grid grid) {
    return wcs.world((grid.width() - 1) / 2.0, (grid.height() - 1) / 2.0);
  }

  /**
   * Returns the middle of the exposure less the light's travel time from the Sun, in seconds since
   * 1970, or NaN if it is unknown.
   */
  public static double secondsAtTheSun(Image image) {
    return image
        .metadata()
        .time()
        .flatMap(
            time ->
                Wcs.of(image)
                    .map(wcs -> wcs.sun)
                    .map(
                        sun ->
                            time.middle().toEpochMilli() / 1e3 - sun.distance() / Sun.LIGHT_SPEED))
        .orElse(Double.NaN);
  }

  /** Warns of anything that may misplace one image's pixels on the other. */
  public static List<Finding> warnings(Image one, Image other) {
    return Lists.join(
        Stream.of(one, other)
            .flatMap(
                image -> Distortions.firstCard(new HeaderCards(image.metadata().cards())).stream())
            .distinct()
            .map(
                card ->
                    Kind.DROPPED_WCS.finding(
                        "the distortion that the card %s describes is not applied in placing one image on another, so places are less exact",
                        card))
            .toList(),
        viewWarnings(one, other));
  }

  /** Warns if two solar images are far apart in time, or if one does not state its observer. */
  private static List<Finding> viewWarnings(Image one, Image other) {
    List<Wcs> both =
        Stream.of(one, other)
            .flatMap(image -> Wcs.of(image).stream())
            .filter(wcs -> wcs.isSolar)
            .toList();
    if (both.stream().anyMatch(wcs -> wcs.sun == null)
        && both.stream().anyMatch(wcs -> wcs.sun != null && !wcs.sun.isNearEarth())) {
      return List.of(
          Kind.UNKNOWN_OBSERVER.finding(
              "one image was taken far from Earth, and the other says neither when nor from where, so both were taken as seen from one place. If they were not, places are wrong: add DATE-OBS to its header"));
    }
    double gap =
        Math.abs(secondsAtTheSun(one) - secondsAtTheSun(other))
            - Stream.of(one, other)
                    .flatMap(image -> image.metadata().time().stream())
                    .mapToDouble(TimeRange::seconds)
                    .sum()
                / 2;
    return !(gap > LONGEST_GAP.toSeconds())
        ? List.of()
        : List.of(
            Kind.TIME_GAP.finding(
                "the two images were taken %s apart, and the Sun's rotation, of up to 10 arcseconds an hour, is not allowed for. Use an image closer in time",
                gap < 7200
                    ? Math.round(gap / 60) + " minutes"
                    : gap < 2e5
                        ? Math.round(gap / 3600) + " hours"
                        : Math.round(gap / 86_400) + " days"));
  }
}
