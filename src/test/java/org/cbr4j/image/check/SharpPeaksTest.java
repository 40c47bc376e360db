package org.cbr4j.image.check;

import static org.cbr4j.Fixtures.assertRefused;
import static org.cbr4j.Found.assertFound;
import static org.cbr4j.Found.assertKinds;
import static org.cbr4j.Found.assertNotFound;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import org.cbr4j.image.Deconvolution;
import org.cbr4j.image.Image;
import org.cbr4j.image.Psf;
import org.cbr4j.image.SimulatedFrames;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.finding.Kind;
import org.junit.jupiter.api.Test;

class SharpPeaksTest {
  private static final double FWHM_PER_SIGMA = Math.sqrt(8 * Math.log(2));

  private static List<Finding> findings(Image frame, double fwhm) {
    return Solver.em().maxIterations(1).solve(Deconvolution.ofFwhm(frame, fwhm)).findings();
  }

  /** Twelve simulated stars, at any fraction of a pixel. */
  private static Image stars(double fwhm, double flux, double sky, long seed) {
    Draws draws = new Draws(seed);
    double[] mean = Vectors.filled(80 * 80, sky);
    for (int star = 0; star < 12; star++) {
      double[] spot =
          SimulatedFrames.spot(
                  80, 80 * draws.uniform(), 80 * draws.uniform(), fwhm / FWHM_PER_SIGMA)
              .toArray();
      double own = flux * Math.pow(30, -draws.uniform());
      Arrays.setAll(mean, i -> mean[i] + own * spot[i]);
    }
    return Image.of(Arrays.stream(mean).map(draws::poisson).toArray(), 80, 80);
  }

  @Test
  void starsUnderTheirOwnPsfOrOneATenthWiderGetNoWarning() {
    for (int seed = 0; seed < 120; seed++) {
      double fwhm = 1.6 + seed % 7,
          flux = Math.pow(10, 2 + seed % 5),
          sky = Math.pow(20, seed % 4 - 1);
      assertEquals(
          List.of(),
          findings(stars(fwhm, flux, sky, seed), fwhm * (1 + 0.1 * (seed % 2))),
          "seed " + seed);
    }
  }

  @Test
  void poissonNoiseOnASteepContinuumIsNoHotPixel() {
    for (int seed = 0; seed < 30; seed++) {
      Draws draws = new Draws(seed);
      double[] counts = Vectors.of(2048, i -> draws.poisson(0.5 + 2e4 * Math.exp(-i / 90.0)));
      assertEquals(List.of(), findings(Image.of(counts, 2048), 4.3), "seed " + seed);
      counts[200] += 2000;
      String said = assertFound(Kind.HOT_PIXELS, findings(Image.of(counts, 2048), 4.3));
      assertTrue(said.matches("1 .*index 200\\..*"), said);
    }
  }

  @Test
  void aPsfThatIsMuchTooWideIsBlamedAndNotTheStars() {
    for (double fwhm : new double[] {1.7, 2.5, 4}) {
      Image frame = stars(fwhm, 1e5, 50, 1);
      assertKinds(findings(frame, 3 * fwhm), Kind.PSF_WIDE);
    }
  }

  @Test
  void cosmicRaysThatOutshineTheStarsAreNotBlamedOnThePsf() {
    double[] y = stars(4, 1e4, 50, 2).toArray();
    for (int ray = 0; ray < 30; ray++) {
      y[500 + 181 * ray] += 9000;
      y[501 + 181 * ray] += 3000 * (ray % 2);
    }
    assertKinds(findings(Image.of(y, 80, 80), 4), Kind.WILD_PIXELS, Kind.HOT_PIXELS);
  }

  @Test
  void aBayerMosaicIsNamedByItsPatternOrItsCard() {
    Image grey = stars(4, 1e4, 300, 3);
    double[] y = grey.toArray(), gains = {0.6, 1, 1, 0.4};
    for (Image raw :
        List.of(
            grey.with(Vectors.of(y.length, i -> y[i] * gains[i / 80 % 2 * 2 + i % 2])),
            grey.with(grey.metadata().cards(List.of("BAYERPAT= 'RGGB'"))))) {
      assertRefused(() -> findings(raw, 4), "Bayer mosaic");
      Deconvolution.ofFwhm(raw, 4).keepFlaws().problem();
    }
  }

  @Test
  void aPsfThatIsMuchTooNarrowIsNamedAndTheStarsOwnCuresIt() {
    Image frame = stars(2.6, 1e5, 50, 1);
    assertKinds(findings(frame, 1), Kind.PSF_NARROW);
    assertEquals(
        List.of(),
        Solver.em()
            .maxIterations(1)
            .solve(Deconvolution.of(frame, Psf.fromStars(frame)))
            .warnings());
  }

  @Test
  void aPsfOfTwoPixelsIsNotTakenForOneOfOne() {
    for (int seed = 0; seed < 10; seed++) {
      assertEquals(List.of(), findings(stars(2.3, 1e5, 20, seed), 1.95), "seed " + seed);
    }
  }

  @Test
  void noUndersampledStarIsDroppedUnderAPsfThatIsTooWide() {
    for (int seed = 0; seed < 20; seed++) {
      assertNotFound(Kind.HOT_PIXELS, findings(stars(1.3, 1e5, 50, seed), 2.5));
    }
  }
}
