package org.cbr4j.solve.noise;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.cbr4j.image.Deconvolution;
import org.cbr4j.image.Image;
import org.cbr4j.image.Reconstruction;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.Solver;
import org.junit.jupiter.api.Test;

class NoiseLineFitTest {
  private static Reconstruction solved(IntToDoubleFunction sigma, double fwhm, int... shape) {
    Draws draws = new Draws(1);
    double[] y =
        Vectors.of(
            Checks.size("the frame", shape), i -> 1000 + sigma.applyAsDouble(i) * draws.normal());
    return Solver.adaptive().solve(Deconvolution.ofFwhm(Image.of(y, shape), fwhm));
  }

  private static double scatter(double[] x, int count) {
    return Math.sqrt(Vectors.sum(count, i -> Math.pow(x[i] - 1000, 2)) / count);
  }

  @Test
  void aVeryNarrowPsfDoesNotHideTheNoise() {
    for (int[] shape : new int[][] {{4000}, {64, 64}, {12, 40, 40}}) {
      Reconstruction result = solved(i -> 20, 0.8, shape);
      assertEquals(20, result.noise().orElseThrow().sigma(), 4);
      assertTrue(scatter(result.toArray(), 4000) < 20);
    }
  }

  @Test
  void aNoisierBorderIsSmoothedAndBlamedOnNothing() {
    Reconstruction result = solved(i -> i < 12 * 128 ? 60 : 10, 4, 128, 128);
    assertTrue(scatter(result.toArray(), 12 * 128) < 20);
    assertEquals(List.of(), result.warnings());
  }
}
