package org.cbr4j.solve.stars;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import org.cbr4j.internal.Vectors;
import org.junit.jupiter.api.Test;

class PointProfileTest {
  /** Of unit sum, 3 pixels wide down and 5 across. */
  private static double gaussian(double y, double x) {
    return 4 * Math.log(2) / (15 * Math.PI) * Math.pow(2, -4 * (y * y / 9 + x * x / 25));
  }

  private final PointProfile profile =
      new PointProfile(
          Vectors.of(21 * 30, t -> 7 * gaussian(Math.floorDiv(t, 30) - 9, t % 30 - 16)),
          30,
          10,
          15);

  @Test
  void itFollowsTheFormulaBetweenPixels() {
    double[] slopes = new double[2];
    for (double y = -4.3; y < 4; y += 0.7) {
      for (double x = -6.1; x < 6; x += 0.9) {
        assertEquals(gaussian(y, x), profile.at(y, x, slopes), 0.005 * gaussian(0, 0));
        assertEquals(-8 * Math.log(2) * y / 9 * gaussian(y, x), slopes[0], 0.06 * gaussian(0, 0));
        assertEquals(-8 * Math.log(2) * x / 25 * gaussian(y, x), slopes[1], 0.06 * gaussian(0, 0));
      }
    }
    assertEquals(0, profile.at(40, 0, slopes));
  }

  @Test
  void itKnowsItsWidthsAndItsPeak() {
    assertEquals(3, Math.sqrt(profile.widths.yy()), 0.03);
    assertEquals(5, Math.sqrt(profile.widths.xx()), 0.05);
    assertEquals(List.of(-1, 1), List.of(profile.down, profile.across));
  }
}
