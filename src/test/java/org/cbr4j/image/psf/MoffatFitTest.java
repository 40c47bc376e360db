package org.cbr4j.image.psf;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.List;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Vectors;
import org.junit.jupiter.api.Test;

class MoffatFitTest {
  @Test
  void theSlopesAgreeWithDifferences() {
    MoffatFit.Profile profile =
        new MoffatFit.Profile(
            Lists.of(81, i -> new double[] {Math.floorDiv(i, 9) - 4, i % 9 - 4, 0}));
    double[] values = {1.3, 0.4, -0.7, 2.9, 0.4, 0.2, -0.3, 0.1, 0.02, -0.01},
        left = profile.at(values);
    List<double[]> slopes = profile.slopes(values, left);
    for (int a = 0; a < values.length; a++) {
      double[] moved = values.clone();
      moved[a] += 1e-6;
      double[] less = profile.at(moved);
      assertArrayEquals(
          Vectors.of(left.length, i -> (left[i] - less[i]) / 1e-6), slopes.get(a), 1e-5);
    }
  }
}
