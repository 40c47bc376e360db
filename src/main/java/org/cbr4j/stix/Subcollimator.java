package org.cbr4j.stix;

import java.util.List;
import java.util.stream.Stream;

/**
 * A pair of grids and their detector. The numbers are the STIX team's calibration, from their
 * ground software, STIX-GSW 0.6.2 (Apache-2.0).
 *
 * @param group the number of its label, from 3 (finest) to 10
 * @param index its detector's place in a file, from 0
 * @param trigger the place of the trigger count that it shares with a neighbour
 * @param frontPitch in millimetres; angles are in degrees
 * @param phaseCorrection the sum of the grids' measured phase and the residual one
 * @param slope the change of transmission for each degree off the axis, across the slits
 */
record Subcollimator(
    int group,
    int index,
    int trigger,
    int sense,
    double frontPitch,
    double frontAngle,
    double rearPitch,
    double rearAngle,
    double phaseCorrection,
    double transmission,
    double slope) {
  /** Each line holds one subcollimator's components, in the record's order. */
  private static final String TABLE =
      """
       3  6  1  1 0.077582 110.237 0.077817 109.762  -63.09 0.2717   0.023
       3 28 15  1 0.077921  50.194 0.077480  49.807    36.6 0.2722  0.0047
       3  0  0 -1 0.078039 169.956 0.077364 170.044   39.61 0.2978  0.0235
       4 24 14 -1 0.111198  89.638 0.111198  90.362  118.53 0.1965 -0.0024
       4  4  2 -1 0.110594  29.820 0.111811  30.182   78.99 0.1967  0.0065
       4 22 13  1 0.110594 150.180 0.111811 149.818   -81.2 0.2105  0.0142
       5  5  1 -1 0.158505  69.515 0.159487  70.488   -68.2 0.1879  0.0064
       5 29 15  1 0.160427  10.091 0.157598   9.911   77.45 0.2058 -0.0223
       5  1  0  1 0.158078 130.394 0.159925 129.601   -1.37 0.1768 -0.0009
       6 14  4  1 0.229395  50.572 0.225614  49.437 -130.14 0.1996  0.0073
       6 26  9 -1 0.230433 169.870 0.224640 170.127  141.69 0.1854 -0.0158
       6 30  8 -1 0.228493 109.301 0.226482 110.693 -111.48 0.1973 -0.0032
       7 23 14 -1 0.320259  29.479 0.330680  30.538   16.85 0.1999 -0.0013
       7  7  6  1 0.320259 150.521 0.330680 149.462 -152.15 0.2105 -0.0033
       7 27 10  1 0.325344  91.059 0.325344  88.941 -158.47 0.2231   0.004
       8 20 11 -1 0.453678   9.744 0.477944  10.270  -30.55 0.2164 -0.0019
       8 25  9  1 0.457628 131.141 0.473450 128.819 -123.29 0.2255 -0.0014
       8  3  7 -1 0.461187  68.589 0.469602  71.437  105.08 0.2381 -0.0029
       9 15  5  1 0.641967 170.363 0.691656 169.609  -41.07 0.2396  0.0029
       9 13  4 -1 0.674193 107.937 0.656988 112.010   89.31  0.247  0.0014
       9 31  8  1 0.682197  51.702 0.649830  48.379  -34.84 0.2404  0.0058
      10  2  7  1 0.909644 151.481 0.999045 148.374   -52.6 0.2358 -0.0006
      10 19 11 -1 0.951208  86.902 0.951208  93.098   54.29 0.2418  -0.012
      10 21 10 -1 0.909644  28.519 0.999045  31.626    5.07 0.2457 -0.0011
      """;

  /** These 24 are calibrated for imaging: a, b and c of each group. */
  static final List<Subcollimator> ALL = TABLE.lines().map(Subcollimator::parse).toList();

  private static final double FRONT_DISTANCE_MM = 593.08;

  private static final double REAR_DISTANCE_MM = 47.78;

  private static final double LARGE_PIXEL_PHASE_DEGREES = 46.1;

  private static Subcollimator parse(String row) {
    double[] v = Stream.of(row.strip().split(" +")).mapToDouble(Double::parseDouble).toArray();
    return new Subcollimator(
        (int) v[0], (int) v[1], (int) v[2], (int) v[3], v[4], v[5], v[6], v[7], v[8], v[9], v[10]);
  }

  /** Returns the spatial frequency along STIX's x, in cycles per arcsecond. */
  double u() {
    return frequency(Math.cos(Math.toRadians(rearAngle)), Math.cos(Math.toRadians(frontAngle)));
  }

  /** Returns the spatial frequency along STIX's y, in cycles per arcsecond. */
  double v() {
    return frequency(Math.sin(Math.toRadians(rearAngle)), Math.sin(Math.toRadians(frontAngle)));
  }

  private double frequency(double rear, double front) {
    return sense
        * (REAR_DISTANCE_MM * rear / rearPitch - FRONT_DISTANCE_MM * front / frontPitch)
        * Math.toRadians(1 / 3600.0);
  }

  /** Returns the on-axis phase of one of the four columns of pixels, A to D. */
  double phase(int column) {
    return Math.PI
        - column * Math.PI / 2
        - Math.toRadians(phaseCorrection + LARGE_PIXEL_PHASE_DEGREES);
  }

  /** Returns the mean transmission for a source at (x, y) arcseconds in STIX's frame. */
  double transmissionAt(double x, double y) {
    double across = Math.toRadians((frontAngle + rearAngle) / 2);
    return transmission + slope * (x * Math.cos(across) + y * Math.sin(across)) / 3600;
  }

  /** Returns the amplitude of the moiré pattern's first harmonic, relative to its mean. */
  static double amplitude(double transmission) {
    double open = Math.sin(Math.PI * Math.sqrt(transmission));
    return 4 * Math.sqrt(2) / Math.pow(Math.PI, 3) * open * open / transmission;
  }
}
