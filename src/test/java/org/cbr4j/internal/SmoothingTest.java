package org.cbr4j.internal;

import org.cbr4j.Fixtures;
import org.junit.jupiter.api.Test;

class SmoothingTest {
  /** Large enough for threads and several chunks. */
  @Test
  void aPointBecomesAProductOfBinomials() {
    int[] shape = {9, 70, 601}, point = {4, 30, 257};
    double[] binomial = {1, 4, 6, 4, 1}, values = new double[9 * 70 * 601];
    values[(4 * 70 + 30) * 601 + 257] = 1;
    Smoothing.binomial(values, shape, 2);
    Fixtures.assertClose(
        Vectors.of(
            values.length,
            i -> {
              double product = 1;
              int[] at = Boxes.indices(i, shape);
              for (int d = 0; d < 3; d++) {
                product *= Math.abs(at[d] - point[d]) > 2 ? 0 : binomial[at[d] - point[d] + 2];
              }
              return product;
            }),
        values,
        0);
  }
}
