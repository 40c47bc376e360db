package org.cbr4j.solve.noise;

/**
 * Sums over a binomial kernel about one datum, of which {@code own} is the datum's own weight. The
 * three filters that they give are scaled so that white noise keeps its variance.
 */
record KernelSums(double sum, double alternating, double weight, double squares, double own) {
  private static final float[][] KERNELS = {{1}, {1, 2, 1}, {1, 4, 6, 4, 1}};

  /** Sums about one datum of a volume, to a reach of 1 or 2 pixels. NaN is left out. */
  static KernelSums of(float[] values, int[] sides, int at, int reach) {
    float[] kernel = KERNELS[reach];
    int column = at % sides[2],
        row = at / sides[2] % sides[1],
        plane = at / sides[2] / sides[1] % sides[0];
    int left = -Math.min(reach, column), right = Math.min(reach, sides[2] - 1 - column);
    double sum = 0, alternating = 0, weights = 0, squares = 0;
    for (int dz = -Math.min(reach, plane); dz <= Math.min(reach, sides[0] - 1 - plane); dz++) {
      for (int dy = -Math.min(reach, row); dy <= Math.min(reach, sides[1] - 1 - row); dy++) {
        for (int dx = left; dx <= right; dx++) {
          double value = values[at + (dz * sides[1] + dy) * sides[2] + dx];
          if (!Double.isNaN(value)) {
            double weight = kernel[reach + dz] * kernel[reach + dy] * kernel[reach + dx];
            sum += weight * value;
            alternating += (1 - 2 * ((dz + dy + dx) & 1)) * weight * value;
            weights += weight;
            squares += weight * weight;
          }
        }
      }
    }
    return new KernelSums(
        sum, alternating, weights, squares, kernel[reach] * kernel[reach] * kernel[reach]);
  }

  double mean() {
    return sum / weight;
  }

  double blurred() {
    return sum / Math.sqrt(squares);
  }

  /** The part that alternates from each datum to the next. */
  double finest() {
    return alternating / Math.sqrt(squares);
  }

  /** The datum's value less its blur; or that value, if it has no neighbours. */
  double detail(double value) {
    return weight == own
        ? value
        : (weight * value - sum) / Math.sqrt(weight * (weight - 2 * own) + squares);
  }
}
