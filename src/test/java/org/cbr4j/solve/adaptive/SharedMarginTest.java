package org.cbr4j.solve.adaptive;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;

class SharedMarginTest {
  /** On a ramp, the least of the values that lead up to an edge is known. */
  @Test
  void eachHalfOfTheMarginRisesTowardsItsNearestEdge() {
    int rows = 24, columns = 54;
    float[] x = new float[2 * rows * columns];
    for (int row = 0; row < 12; row++) {
      for (int column = 0; column < 20; column++) {
        x[(rows + row) * columns + column] = 1 + 100 * row + column;
      }
    }
    x[x.length - 1] = 50;
    new SharedMargin(new int[] {2, 12, 20}, new int[] {2, rows, columns}).continueEdges(x);
    for (int at = 0; at < x.length - 1; at++) {
      int row = at / columns % rows, column = at % columns;
      double least = Double.POSITIVE_INFINITY;
      for (int depth : new int[] {0, 4, 8}) {
        int down = row < 12 ? row : row < 18 ? 11 - depth : depth,
            along = column < 20 ? column : column < 37 ? 19 - depth : depth;
        least = Math.min(least, 1 + 100 * down + along);
      }
      double share = at < rows * columns ? 0 : row < 12 && column < 20 ? 1 : 0.3;
      assertEquals(share * least, x[at], 1e-3);
    }
    assertEquals(50, x[x.length - 1]);
  }
}
