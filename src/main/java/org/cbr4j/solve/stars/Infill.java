package org.cbr4j.solve.stars;

/** Fills an image's holes smoothly from around them, by a pyramid of ever coarser means. */
final class Infill {
  private Infill() {}

  /** Each value keeps the share of itself that its weight, from 0 to 1, gives. */
  static void fill(float[] values, float[] weights, int rows, int columns) {
    if (rows * columns == 1) {
      return;
    }
    int height = (rows + 1) / 2, width = (columns + 1) / 2;
    float[] coarse = new float[height * width], sums = new float[coarse.length];
    for (int y = 0; y < rows; y++) {
      for (int x = 0, i = y * columns, line = y / 2 * width; x < columns; x++, i++) {
        coarse[line + x / 2] += weights[i] * values[i];
        sums[line + x / 2] += weights[i];
      }
    }
    for (int j = 0; j < coarse.length; j++) {
      coarse[j] = sums[j] > 0 ? coarse[j] / sums[j] : 0;
      sums[j] = Math.min(1, sums[j]);
    }
    fill(coarse, sums, height, width);
    for (int y = 0; y < rows; y++) {
      int near = y / 2 * width, far = beside(y, height) * width;
      for (int x = 0, i = y * columns; x < columns; x++, i++) {
        if (weights[i] < 1) {
          int other = beside(x, width);
          float around =
              (9 * coarse[near + x / 2]
                      + 3 * (coarse[near + other] + coarse[far + x / 2])
                      + coarse[far + other])
                  / 16;
          values[i] = around + weights[i] * (values[i] - around);
        }
      }
    }
  }

  /** The coarse pixel that is second nearest to a fine one. */
  private static int beside(int fine, int side) {
    return Math.max(0, Math.min(side - 1, fine / 2 + 2 * (fine % 2) - 1));
  }
}
