package org.cbr4j.stix;

import java.util.List;
import org.cbr4j.flare.Bin;
import org.cbr4j.image.Point;
import org.cbr4j.internal.Text;
import org.cbr4j.solve.Finding;

/**
 * Where STIX looked. The map from the Sun to its frame is linear, so it goes into the waves, and an
 * image is north-up with no resampling.
 *
 * @param roll in degrees
 * @param x with y, the pointing in the rolled frame, in arcseconds
 * @param error the standard error of each, beyond the aspect system's own
 */
record Pointing(double roll, double x, double y, double error, List<Finding> warnings) {
  static final Pointing NONE = new Pointing(0, 0, 0, 0, List.of());

  String describe() {
    return error == 0
        ? "Pointed by STIX's aspect system"
        : Text.format("Pointed by the spacecraft's attitude, to about %.0f arcsec", error);
  }

  /** Returns a wave of unit weight and amplitude, with its phase at the Sun's centre. */
  Bin wave(Subcollimator grids, int column) {
    double cos = Math.cos(Math.toRadians(roll)), sin = Math.sin(Math.toRadians(roll));
    double u = 2 * Math.PI * grids.u(), v = 2 * Math.PI * grids.v();
    return new Bin(
        grids.group(),
        -(u * sin + v * cos),
        u * cos - v * sin,
        v * x - u * y + grids.phase(column),
        1,
        1,
        0,
        0,
        Double.NaN);
  }

  /** Returns the grids' mean transmission for a place on the Sun. */
  double transmission(Subcollimator grids, Point place) {
    double cos = Math.cos(Math.toRadians(roll)), sin = Math.sin(Math.toRadians(roll));
    return grids.transmissionAt(
        -place.x() * sin + place.y() * cos - y, -place.x() * cos - place.y() * sin + x);
  }
}
