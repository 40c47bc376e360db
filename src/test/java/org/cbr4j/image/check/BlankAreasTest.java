package org.cbr4j.image.check;

import static org.cbr4j.Found.assertFound;
import static org.cbr4j.Found.assertKinds;
import static org.cbr4j.image.SimulatedFrames.PSF;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.BitSet;
import java.util.List;
import java.util.function.Predicate;
import org.apache.commons.math3.special.Erf;
import org.cbr4j.image.Deconvolution;
import org.cbr4j.image.Deconvolved;
import org.cbr4j.image.Image;
import org.cbr4j.image.SimulatedFrames;
import org.cbr4j.internal.Boxes;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.finding.Kind;
import org.junit.jupiter.api.Test;

class BlankAreasTest {
  private static final List<int[]> SHAPES =
      List.of(new int[] {2000}, new int[] {70, 90}, new int[] {9, 30, 34});

  private static BitSet found(double[] y, int[] shape) {
    return BlankAreas.in(y, shape, i -> true);
  }

  private static void assertBlank(int[] shape, double sky, Predicate<int[]> filled) {
    double[] y = SimulatedFrames.field(shape, 2000, Math.abs(sky), 1).toArray();
    BitSet expected = new BitSet();
    for (int i = 0; i < y.length; i++) {
      expected.set(i, filled.test(Boxes.indices(i, shape)));
      y[i] = expected.get(i) ? 0 : y[i] + Math.min(0, sky + 0.25);
    }
    assertEquals(expected, found(y, shape), "sky " + sky);
  }

  @Test
  void bordersCornersAndSlicesAreFoundExactly() {
    for (double sky : new double[] {40, 5000, -100}) {
      assertBlank(SHAPES.get(1), sky, at -> at[0] < 6 || at[1] >= 80);
      assertBlank(SHAPES.get(1), sky, at -> at[1] == 0);
      assertBlank(SHAPES.get(1), sky, at -> Math.abs(at[0] - 35) + Math.abs(at[1] - 45) > 38);
      assertBlank(SHAPES.get(2), sky, at -> at[2] < 2 * at[0] || at[2] > 16 + 2 * at[0]);
      assertBlank(SHAPES.get(2), sky, at -> at[0] == 4 || at[0] == 8);
    }
    assertBlank(SHAPES.get(0), 300, at -> at[0] < 25);
    assertBlank(SHAPES.get(1), 5000, at -> at[0] == 9 && at[1] == 60);
  }

  @Test
  void theRimOfAResampledFrameGoesToo() {
    int[] shape = SHAPES.get(1);
    double[] y = SimulatedFrames.field(shape, 2000, 1000, 2).toArray();
    BitSet expected = new BitSet();
    for (int i = 0; i < y.length; i++) {
      y[i] *= i % 90 < 5 ? 0 : i % 90 == 5 ? 0.5 : 1;
      expected.set(i, i % 90 <= 5);
    }
    assertEquals(expected, found(y, shape));
  }

  @Test
  void theZerosOfDimOrSubtractedFramesAreData() {
    for (int seed = 0; seed < 240; seed++) {
      int[] shape = SHAPES.get(seed % 3);
      double sky = new double[] {0, 0.01, 0.3, 1, 2, 3, 5, 9}[seed / 3 % 8];
      double[] y = SimulatedFrames.field(shape, Math.pow(10, seed % 5), sky, seed).toArray();
      double level = Math.rint(sky);
      for (double[] frame :
          List.of(
              y,
              Vectors.of(y.length, i -> y[i] - level),
              Vectors.of(y.length, i -> Math.max(0, y[i] - 2 * level)))) {
        assertEquals(0, found(frame, shape).cardinality(), "seed " + seed);
      }
    }
  }

  @Test
  void aBlurredDiscOnADarkGroundIsData() {
    Draws draws = new Draws(3);
    for (double level : new double[] {1, 3, 10, 30, 1000}) {
      for (double sigma : new double[] {1, 3}) {
        double[] y =
            Vectors.of(
                6300,
                i ->
                    draws.poisson(
                        level
                            / 2
                            * Erf.erfc(
                                (Math.hypot(i % 90 - 45, Math.floorDiv(i, 90) - 35) - 22)
                                    / sigma
                                    / Math.sqrt(2))));
        assertEquals(0, found(y, SHAPES.get(1)).cardinality(), level + ", " + sigma);
      }
    }
  }

  @Test
  void aPaddedFrameGivesWhatItsOwnMaskWouldWholeOrInTiles() {
    Image frame = SimulatedFrames.field(new int[] {90, 120}, 2000, 300, 4);
    double[] y = frame.toArray(), keep = Vectors.of(y.length, i -> i % 120 < 70 ? 0 : 1);
    Deconvolution padded =
        Deconvolution.of(frame.with(Vectors.of(y.length, i -> keep[i] * y[i])), PSF);
    Solver solver = Solver.em().maxIterations(15);
    double[] masked = solver.solve(padded.mask(frame.with(keep))).toArray();
    for (Deconvolution job : List.of(padded, padded.tile(45))) {
      Deconvolved result = job.solveAll(solver);
      assertArrayEquals(masked, result.image().toArray(), 1e-3 * Vectors.max(masked));
      assertKinds(result.findings(), Kind.BLANK_AREAS);
      String said = assertFound(Kind.BLANK_AREAS, result.findings());
      assertTrue(said.startsWith("6300 "), said);
    }
    assertEquals(y.length, solver.solve(padded.keepZeros()).problem().size());
  }
}
