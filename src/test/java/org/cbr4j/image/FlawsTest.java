package org.cbr4j.image;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.Solver;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Flaws are planted in simulated frames, which must then give the clean frame's result. */
class FlawsTest {
  private static final int SIDE = 96, SKY = 400;

  private static double[] frame(double fwhm, long seed) {
    Draws draws = new Draws(seed);
    double[] mean = Vectors.filled(SIDE * SIDE, SKY);
    for (int star = 0; star < 6; star++) {
      // The stars keep to the lower half, and the flaws to the upper.
      double[] spot =
          SimulatedFrames.spot(
                  SIDE, 10 + 14 * star + draws.uniform(), 10 + 25 * draws.uniform(), fwhm / 2.355)
              .toArray();
      double flux = 3e3 * (1 + star);
      Arrays.setAll(mean, i -> mean[i] + flux * spot[i]);
    }
    return Vectors.map(mean, draws::poisson);
  }

  private static Reconstruction solved(double[] y, double fwhm, String... cards) {
    Image frame = Image.of(y, SIDE, SIDE);
    return Solver.adaptive()
        .solve(Deconvolution.ofFwhm(frame.with(frame.metadata().cards(List.of(cards))), fwhm));
  }

  @ParameterizedTest
  @ValueSource(strings = {"hot", "track", "bleed", "overscan"})
  void aFlawedFrameGivesTheCleanOnesResult(String flaw) {
    for (int seed = 0; seed < 6; seed++) {
      double fwhm = 2.6 + 0.5 * seed;
      double[] clean = frame(fwhm, seed), y = clean.clone();
      Draws draws = new Draws(100 + seed);
      double turn = Math.PI * draws.uniform();
      for (int n = 0; n < 24; n++) {
        switch (flaw) {
          case "hot" ->
              y[(52 + n % 6 * 7) * SIDE + 8 + n / 6 * 20 + seed] += 500 + 3000 * draws.uniform();
          case "track" ->
              y[
                      SIDE * (int) (72 + (n - 12) * Math.sin(turn))
                          + (int) (48 + (n - 12) * Math.cos(turn))] +=
                  600 + 600 * draws.uniform();
          case "bleed" -> y[(60 + n) * SIDE + 30 + seed] = 65_535;
          default -> Arrays.fill(y, (SIDE - 1 - n / 3) * SIDE, (SIDE - n / 3) * SIDE, 100);
        }
      }
      Reconstruction expected = solved(clean, fwhm),
          result =
              flaw.equals("overscan")
                  ? solved(y, fwhm, "BIASSEC = '[1:96,89:96]'")
                  : solved(y, fwhm);
      assertEquals(List.of(), expected.warnings());
      double[] a = expected.toArray(), b = result.toArray();
      for (int i = 0; i < a.length; i++) {
        // One pixel's noise in the input is 20.
        assertEquals(
            a[i], b[i], 30 + 0.2 * Math.abs(a[i] - SKY), flaw + " with seed " + seed + " at " + i);
      }
      assertTrue(result.problem().size() > y.length - (flaw.equals("overscan") ? 800 : 150));
    }
  }

  @Test
  void aStaleCardDropsNothingAndAStarIsNotCopiedIntoTheOverscan() {
    double[] y = frame(3, 1);
    String strip = "BIASSEC = '[1:9,1:96]'";
    assertEquals(y.length, solved(y, 3, strip).problem().size());
    // The first star lies at the strip's edge.
    Arrays.setAll(y, i -> i % SIDE < 9 ? 100 : y[i]);
    double[] x = solved(y, 3, strip).toArray();
    IntStream.range(0, x.length)
        .filter(i -> i % SIDE < 9)
        .forEach(i -> assertEquals(SKY, x[i], 60));
  }
}
