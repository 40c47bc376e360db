package org.cbr4j.image.pixels;

import java.time.Instant;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.Observer;
import org.cbr4j.image.Point;
import org.jspecify.annotations.Nullable;

/**
 * The Sun as an observer sees it. For Earth it comes from the low-precision series of Meeus,
 * Astronomical Algorithms, chapters 25 and 29: good to 0.01° in B₀ and 0.1″ in radius.
 *
 * @param distance in metres
 * @param tilt B₀, the heliographic latitude of the disc's centre, in degrees
 * @param meridian the Stonyhurst longitude of the disc's centre, in degrees
 */
public record Sun(double distance, double tilt, double meridian) {
  /** The IAU's nominal radius, in metres. */
  public static final double RADIUS = 6.957e8;

  /** The speed of light, in metres a second. */
  public static final double LIGHT_SPEED = 299_792_458;

  private static final double AU = 1.495978707e11;

  /**
   * Returns the Sun as an image's observer saw it, or else as Earth did at its time, if it has one.
   */
  public static @Nullable Sun of(Metadata about) {
    return about
        .observer()
        .map(Sun::from)
        .or(() -> about.time().map(time -> at(time.middle())))
        .orElse(null);
  }

  public static Sun from(Observer observer) {
    return new Sun(observer.distance(), observer.latitude(), observer.longitude());
  }

  public static Sun at(Instant time) {
    double julianDay = time.toEpochMilli() / 86_400_000.0 + 2_440_587.5;
    double centuries = (julianDay - 2_451_545) / 36_525;
    double anomaly = Math.toRadians(357.52911 + 35_999.05029 * centuries);
    double centre =
        (1.914602 - 0.004817 * centuries) * Math.sin(anomaly)
            + 0.019993 * Math.sin(2 * anomaly)
            + 0.000289 * Math.sin(3 * anomaly);
    double longitude = 280.46646 + 36_000.76983 * centuries + centre - 0.00569;
    double eccentricity = 0.016708634 - 0.000042037 * centuries;
    double distance =
        1.000001018
            * (1 - eccentricity * eccentricity)
            / (1 + eccentricity * Math.cos(anomaly + Math.toRadians(centre)));
    double node = 73.6667 + 1.3958333 * (julianDay - 2_396_758) / 36_525;
    double tilt =
        Math.asin(Math.sin(Math.toRadians(longitude - node)) * Math.sin(Math.toRadians(7.25)));
    return new Sun(distance * AU, Math.toDegrees(tilt), 0);
  }

  /** Whether it is seen from about Earth's distance and longitude. */
  public boolean isNearEarth() {
    return Math.abs(distance / AU - 1) < 0.03 && Math.abs(Math.IEEEremainder(meridian, 360)) < 1;
  }

  /** The limb's radius, in arcseconds. */
  public double limb() {
    return arcsec(Math.asin(RADIUS / distance));
  }

  /** Where a place on the surface lies on the sky, in arcseconds, even if it is on the far side. */
  public record Projection(Point place, boolean isInSight) {}

  /** Takes a heliographic place in degrees. */
  public Projection project(double longitude, double latitude) {
    double lon = Math.toRadians(longitude - meridian),
        lat = Math.toRadians(latitude),
        b0 = Math.toRadians(tilt);
    double west = Math.cos(lat) * Math.sin(lon);
    double north = Math.sin(lat) * Math.cos(b0) - Math.cos(lat) * Math.cos(lon) * Math.sin(b0);
    double towards = Math.sin(lat) * Math.sin(b0) + Math.cos(lat) * Math.cos(lon) * Math.cos(b0);
    double range = distance / RADIUS - towards;
    return new Projection(
        new Point(
            arcsec(Math.atan2(west, range)), arcsec(Math.atan2(north, Math.hypot(west, range)))),
        towards >= RADIUS / distance);
  }

  private static double arcsec(double radians) {
    return Math.toDegrees(radians) * 3600;
  }
}
