package org.cbr4j.image.psf;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.List;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.fit.LeastSquares;
import org.junit.jupiter.api.Test;

class MoffatFitTest {
  @Test
  void theSlopesAgreeWithDifferences() {
    MoffatFit.Profile profile =
        new MoffatFit.Profile(
            Lists.of(81, i -> new double[] {Math.floorDiv(i, 9) - 4, i % 9 - 4, 0}));
    double[] values = {1.3, 0.4, -0.7, 2.9, 0.4, 0.2, -0.3, 0.1, 0.02, -0.01},
        left = profile.at(values);
    LeastSquares.Residuals plain = profile::at;
    List<double[]> expected = plain.slopes(values, left), found = profile.slopes(values, left);
    for (int a = 0; a < values.length; a++) {
      assertArrayEquals(expected.get(a), found.get(a), 1e-5);
    }
  }
}
