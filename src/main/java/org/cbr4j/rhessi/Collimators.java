package org.cbr4j.rhessi;

import static org.cbr4j.internal.Checks.bad;

import java.util.List;
import java.util.stream.IntStream;
import org.cbr4j.internal.Checks;

/** The geometry of the nine rotating collimators, numbered from 1. */
final class Collimators {
  static final int COUNT = 9;

  /** One detector has this area in cm², as inferred from SolarSoft's images. */
  static final double AREA = 39.59;

  private static final double[] PITCH_ARCSEC = {
    4.52467, 7.85160, 13.5751, 23.5542, 40.7241, 70.5309, 122.164, 211.609, 366.646
  };

  private static final double[] ORIENTATION_RADIANS = {
    3.53547, 2.75007, 3.53569, 2.74962, 3.92596, 2.35647, 0.786083, 0.00140674, 1.57147
  };

  private Collimators() {}

  /** Returns the wave vector's westward component, in radians per arcsecond. */
  static double kx(int detector, double roll) {
    return 2 * Math.PI / PITCH_ARCSEC[detector - 1] * Math.cos(angle(detector, roll));
  }

  /**
   * Returns the wave vector's northward component. Counts fit the mirror image equally well, so the
   * sign was taken from visibilities.
   */
  static double ky(int detector, double roll) {
    return -2 * Math.PI / PITCH_ARCSEC[detector - 1] * Math.sin(angle(detector, roll));
  }

  /** Returns the roll angle that gives a wave vector. */
  static double roll(int detector, double kx, double ky) {
    return Math.atan2(-ky, kx) - angle(detector, 0);
  }

  private static double angle(int detector, double roll) {
    return roll + ORIENTATION_RADIANS[detector - 1] - Math.PI / 2;
  }

  static List<Integer> range(int first, int last) {
    Checks.between("the first detector", first, 1, COUNT);
    return IntStream.rangeClosed(first, Checks.between("the last detector", last, first, COUNT))
        .boxed()
        .toList();
  }

  static List<Integer> checked(List<Integer> detectors) {
    if (detectors.isEmpty()) {
      throw bad("no detector was chosen: choose some of 1 to 9");
    }
    detectors.forEach(detector -> Checks.between("a detector's number", detector, 1, COUNT));
    return detectors.stream().distinct().sorted().toList();
  }
}
