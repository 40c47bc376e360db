package org.cbr4j.image;

import static org.cbr4j.Found.assertFound;
import static org.cbr4j.Found.assertKinds;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.stop.Stop;
import org.junit.jupiter.api.Test;
import org.nd4j.linalg.api.ndarray.INDArray;

/** Whatever is wrong with a frame or its options, the result is as good, or says why not. */
class SpoiltFrameTest {
  private static final double FWHM = 3.5;
  private static final int SIDE = 80;

  /** Simulated stars and a cloud, in counts. */
  private static Image frame(long seed) {
    Draws draws = new Draws(seed);
    double[] mean =
        Vectors.of(
            SIDE * SIDE,
            i ->
                100
                    + 400
                        * Math.exp(
                            -Math.pow(
                                Math.hypot(i % SIDE - 50, Math.floorDiv(i, SIDE) - 30) / 9, 2)));
    for (int n = 0; n < 14; n++) {
      double x = SIDE * draws.uniform(),
          y = SIDE * draws.uniform(),
          peak = 500 + 4000 * draws.uniform();
      Arrays.setAll(
          mean,
          i ->
              mean[i]
                  + peak
                      * Math.pow(
                          2,
                          -4
                              * Math.pow(
                                  Math.hypot(i % SIDE - x, Math.floorDiv(i, SIDE) - y) / FWHM, 2)));
    }
    return Image.of(Vectors.map(mean, draws::poisson), SIDE, SIDE);
  }

  private static Reconstruction solve(Deconvolution job) {
    return Solver.adaptive().solve(job);
  }

  /** As a share of the clean result's structure, over 12 pixels from any spoilt one. */
  private static double change(Reconstruction clean, Image other, int spoilt) {
    double[] before = clean.toArray(), after = other.toArray();
    int[] far =
        IntStream.range(0, before.length)
            .filter(
                i ->
                    spoilt < 0
                        || Math.hypot(
                                i % SIDE - spoilt % SIDE,
                                Math.floorDiv(i, SIDE) - Math.floorDiv(spoilt, SIDE))
                            > 12)
            .toArray();
    return Math.sqrt(
        IntStream.of(far).mapToDouble(i -> Math.pow(after[i] - before[i], 2)).sum()
            / IntStream.of(far).mapToDouble(i -> Math.pow(before[i] - 100, 2)).sum());
  }

  @Property(tries = 40, seed = "1")
  void onePixelSpoilsNoMoreThanItsSurroundings(
      @ForAll @IntRange(max = 3) int seed,
      @ForAll @IntRange(max = SIDE * SIDE - 1) int pixel,
      @ForAll("values") double value) {
    Image clean = frame(seed);
    double[] spoilt = clean.toArray();
    spoilt[pixel] = value;
    Reconstruction result = solve(Deconvolution.ofFwhm(clean.with(spoilt), FWHM));
    assertEquals(
        0,
        change(solve(Deconvolution.ofFwhm(clean, FWHM)), result.image(), pixel),
        result.warnings().isEmpty() ? 0.1 : 0.25,
        result::toString);
  }

  @Provide
  Arbitrary<Double> values() {
    return Arbitraries.of(
        Double.NaN,
        Double.POSITIVE_INFINITY,
        -3.4028235e38,
        -1e20,
        -32768.0,
        -9999.0,
        -999.0,
        0.0,
        1500.0,
        4000.0,
        2e4,
        65535.0,
        1e6,
        4294967295.0,
        1e30);
  }

  @Property(tries = 60, seed = "1")
  void aMisstatedOptionIsHarmlessOrNamed(
      @ForAll @IntRange(max = 3) int seed,
      @ForAll @IntRange(max = 2) int option,
      @ForAll("factors") double factor) {
    Image frame = frame(seed);
    Deconvolution job = Deconvolution.ofFwhm(frame, FWHM);
    Reconstruction result;
    try {
      result =
          solve(
              option == 0
                  ? job.gain(factor)
                  : option == 1
                      ? job.sigma(10 * factor)
                      : Deconvolution.ofFwhm(frame, FWHM * Math.cbrt(factor)));
    } catch (IllegalArgumentException refusal) {
      assertTrue(
          refusal.getMessage().contains(List.of("gain", "sigma", "FWHM").get(option)),
          refusal::getMessage);
      return;
    }
    // A PSF that is too narrow only leaves some of the blur.
    double harmless = option == 2 && factor < 1 ? change(solve(job), frame, -1) : 0.1;
    assertTrue(
        !result.warnings().isEmpty() || change(solve(job), result.image(), -1) < harmless,
        result::toString);
  }

  @Provide
  Arbitrary<Double> factors() {
    return Arbitraries.of(1e-12, 1e-4, 0.01, 0.1, 10.0, 30.0, 100.0, 1e4, 1e12);
  }

  @Test
  void theTrueOptionsGetNoWarningAndFitAsNoiseDoes() {
    Deconvolution job = Deconvolution.ofFwhm(frame(1), FWHM);
    for (Deconvolution each :
        List.of(
            job,
            job.gain(1),
            job.sigma(frame(1).with(Vectors.map(frame(1).toArray(), Math::sqrt))))) {
      Reconstruction result = solve(each);
      assertEquals(List.of(), result.warnings());
      assertEquals(1, result.goodnessOfFit(), 0.25);
    }
  }

  @Test
  void aRegionThatIsMarkedAsNoDataIsLeftOut() {
    Image clean = frame(2);
    for (double mark : new double[] {-9999, 1e30, Double.NaN}) {
      Image marked =
          clean.with(
              Vectors.of(SIDE * SIDE, i -> i % SIDE < 30 ? mark : RawImage.values(clean)[i]));
      Reconstruction result = solve(Deconvolution.ofFwhm(marked, FWHM));
      assertEquals(50 * SIDE, result.problem().size());
      assertKinds(result.findings(), Double.isNaN(mark) ? Kind.NOT_A_NUMBER : Kind.WILD_PIXELS);
    }
  }

  /** They differ, and touch each other, so that they pass for neither a mark nor lone pixels. */
  @Test
  void aFaultThatNoCheckOfTheFrameFindsShowsInTheFlux() {
    double[] values = frame(1).toArray();
    for (int i = 0; i < 5; i++) {
      values[3000 + i] = -1e5 - 1e4 * i;
    }
    assertFound(
        Kind.FLUX_NOT_KEPT, solve(Deconvolution.ofFwhm(frame(1).with(values), FWHM)).findings());
  }

  @Test
  void theSkysSigmaIsTooSmallForABrightSpecimen() {
    Draws draws = new Draws(1);
    Image half =
        Image.of(
            Vectors.of(
                SIDE * SIDE,
                i -> draws.poisson(100 + 4000 * Math.exp(-Math.pow((i % SIDE - 40) / 12.0, 2)))),
            SIDE,
            SIDE);
    assertKinds(solve(Deconvolution.ofFwhm(half, FWHM).sigma(10)).findings(), Kind.POOR_FIT);
  }

  @Test
  void aPsfThatCannotFitStopsTheRunEarly() {
    Draws draws = new Draws(1);
    Scene scene = Scene.on(Grid.ofPixels(SIDE, SIDE));
    for (int n = 0; n < 150; n++) {
      scene = scene.gaussian(SIDE * draws.uniform(), SIDE * draws.uniform(), 2.5, 4e4);
    }
    Deconvolution job = Deconvolution.of(scene.observe(Psf.disc(2), 5e4, 1), Psf.disc(8));
    Reconstruction early = solve(job);
    assertTrue(assertFound(Kind.POOR_FIT, early.findings()).contains("stopped early"));
    INDArray truth = scene.image().plus(5e4).values();
    double error = early.solution().distance2(truth);
    assertTrue(error < 0.8 * Solver.adaptive().fixed(80).solve(job).solution().distance2(truth));
    assertTrue(error < 1.2 * Solver.em().maxIterations(20).solve(job).solution().distance2(truth));
  }

  @Test
  void anOverscanStripIsNamedUnlessItWasFlagged() {
    Image frame = frame(1),
        raw =
            frame
                .with(
                    Vectors.of(
                        SIDE * SIDE, i -> frame.get(i % SIDE, i / SIDE) - (i % SIDE < 6 ? 50 : 0)))
                .with(frame.metadata().cards(List.of("BIASSEC = '[1:6,1:80]'")));
    Deconvolution job = Deconvolution.ofFwhm(raw, FWHM);
    assertKinds(solve(job).findings(), Kind.OVERSCAN);
    Image strip = frame.with(Vectors.of(SIDE * SIDE, i -> i % SIDE < 6 ? 1 : 0));
    assertKinds(solve(job.bad(strip)).findings());
  }

  @Test
  void aPlainRuleThatAmplifiesTheSkyIsNamed() {
    Draws draws = new Draws(1);
    Image bright =
        Image.of(
            Vectors.of(
                SIDE * SIDE,
                i ->
                    draws.poisson(
                        5000
                            + 2e5
                                * Math.pow(
                                    2,
                                    -4
                                        * Math.pow(
                                            Math.hypot(
                                                    i % SIDE - 40.3, Math.floorDiv(i, SIDE) - 40.4)
                                                / 2.5,
                                            2)))),
            SIDE,
            SIDE);
    Deconvolution job = Deconvolution.ofFwhm(bright, 2.5);
    assertKinds(Solver.em().stopWhen(Stop.cbr()).solve(job).findings(), Kind.NOISE_AMPLIFIED);
  }
}
