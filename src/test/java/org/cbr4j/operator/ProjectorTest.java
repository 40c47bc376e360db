package org.cbr4j.operator;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Imaging;
import org.cbr4j.image.Reconstruction;
import org.cbr4j.image.Region;
import org.cbr4j.image.Scene;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.Problem;
import org.cbr4j.solve.Solver;
import org.junit.jupiter.api.Test;

class ProjectorTest {
  private static final double[] ANGLES = {0, 20, 45, 90, 123, 250};

  /** Each entry by counting which of a pixel's 200 × 200 points fall in a bin. */
  @Test
  void anEntryIsThePixelsAreaInTheStripWhetherStoredOrNot() {
    double[][] counted = new double[6 * 5][3 * 4];
    for (int view = 0; view < 6; view++) {
      double angle = Math.toRadians(ANGLES[view]);
      for (int row = 0; row < 600; row++) {
        for (int column = 0; column < 800; column++) {
          double place =
              2.5
                  + ((column + 0.5) / 200 - 2) * Math.cos(angle)
                  + (1.5 - (row + 0.5) / 200) * Math.sin(angle);
          counted[view * 5 + (int) place][row / 200 * 4 + column / 200] += 1 / 40_000.0;
        }
      }
    }
    Operator stored = new Projector(3, 4, ANGLES, 5, Projector.MOST_STORED);
    double[][] matrix = new double[30][];
    for (int i = 0; i < 30; i++) {
      int datum = i;
      matrix[i] = stored.adjoint(Vectors.of(30, other -> other == datum ? 1 : 0));
      assertArrayEquals(counted[i], matrix[i], 4e-3);
    }
    Contract.check(stored, matrix, 1e-12);
    Contract.check(new Projector(3, 4, ANGLES, 5, 0), matrix, 1e-12);
  }

  @Test
  void aSimulatedScanGivesAMarkedImageAndABootstrap() {
    Image disc = Scene.on(Grid.ofPixels(16, 16)).disc(9, 6, 4, 20).image();
    Problem scan = Problem.poisson(Operators.parallelBeam(16, 24)).simulate(disc.values(), 1);
    Reconstruction result = Solver.em().maxIterations(20).solve(Imaging.of(scan));
    assertTrue(
        result.image().metadata().simulated() && result.image().centroid().distanceTo(9, 6) < 0.1);
    // Every view sees all the light, so the flux is the mean of 24 Poisson totals.
    double error = Math.sqrt(disc.flux() / 24);
    assertEquals(disc.flux(), result.image().flux(), 4 * error);
    assertEquals(
        error, result.bootstrap(60, 1).flux(Region.all()).standardDeviation(), 0.3 * error);
  }
}
