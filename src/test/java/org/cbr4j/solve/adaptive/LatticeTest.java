package org.cbr4j.solve.adaptive;

import static org.cbr4j.Fixtures.assertClose;
import static org.cbr4j.Fixtures.floats;
import static org.cbr4j.internal.Vectors.widened;
import static org.junit.jupiter.api.Assertions.assertEquals;

import org.cbr4j.Fixtures;
import org.cbr4j.internal.Boxes;
import org.cbr4j.internal.Vectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LatticeTest {
  private static double[] blurred(
      double[] values, int[] sides, int axis, int reach, boolean wraps) {
    int stride = Boxes.stride(sides, axis), side = sides[axis];
    return Vectors.of(
        values.length,
        i -> {
          int at = i / stride % side;
          double sum = values[i] / 2;
          for (int to : new int[] {at - reach, at + reach}) {
            int inside = wraps ? Math.floorMod(to, side) : Math.max(0, Math.min(side - 1, to));
            sum += values[i + (inside - at) * stride] / 4;
          }
          return sum;
        });
  }

  /** The last is large enough for several threads. */
  @ParameterizedTest
  @CsvSource({
    "1, 1, 37, 4, false",
    "1, 9, 3, 8, true",
    "5, 7, 19, 2, false",
    "20, 60, 70, 4, true"
  })
  void aBlurIsThePlainOneAlongEachAxis(
      int planes, int rows, int columns, int reach, boolean wraps) {
    int[] sides = {planes, rows, columns};
    Lattice lattice = new Lattice(sides, wraps);
    double[] expected = Fixtures.positives(lattice.size(), 1);
    float[] values = floats(expected), out = new float[values.length];
    lattice.forEach(4, line -> line.blur(values, reach, reach, out, line.at));
    for (int axis = 0; axis < 3; axis++) {
      expected = blurred(expected, sides, axis, reach, wraps);
    }
    assertClose(expected, widened(out), 1e-6);
  }

  @Test
  void aRampComesBackFromItsBlocksMeans() {
    int[] sides = {12, 16, 5};
    Lattice fine = new Lattice(sides, false), coarse = fine.coarser(4);
    double[] ramp = Vectors.of(fine.size(), i -> 3 * Math.floorDiv(i, 80) + i / 5 % 16 + i % 5);
    float[] means = new float[coarse.size()], back = new float[ramp.length];
    fine.forEach(
        4,
        line -> {
          for (int i = 0; i < 5; i++) {
            means[line.start(coarse, 4) + i] += line.share(4) * (float) ramp[line.at + i];
          }
        });
    fine.forEach(
        1,
        line -> {
          line.interpolate(coarse, 4, means, line.first);
          System.arraycopy(line.first, 0, back, line.at, 5);
        });
    for (int i = 0; i < ramp.length; i++) {
      int[] at = Boxes.indices(i, sides);
      if (at[0] >= 2 && at[0] < 10 && at[1] >= 2 && at[1] < 14) {
        assertEquals(ramp[i], back[i], 1e-4);
      }
    }
  }
}
