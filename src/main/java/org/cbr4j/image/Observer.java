package org.cbr4j.image;

import static org.cbr4j.internal.Checks.bad;

import org.cbr4j.image.pixels.Sun;
import org.cbr4j.internal.Checks;

/**
 * A telescope that sees the Sun from a place of its own.
 *
 * @param telescope as in FITS's TELESCOP, such as SOLO/STIX
 * @param longitude Stonyhurst, in degrees west of Earth
 * @param latitude heliographic, in degrees
 * @param distance from the Sun's centre, in metres
 */
public record Observer(String telescope, double longitude, double latitude, double distance) {
  /** Checks that it has a name, and a place outside the Sun. */
  public Observer {
    Checks.finite("the observer's longitude", longitude);
    Checks.finite("the observer's latitude", latitude);
    if (telescope.isBlank() || !(Checks.finite("the observer's distance", distance) > Sun.RADIUS)) {
      throw bad(
          "an observer needs a name, and a distance in metres beyond the Sun's radius, but is '%s' at %s",
          telescope, distance);
    }
  }
}
