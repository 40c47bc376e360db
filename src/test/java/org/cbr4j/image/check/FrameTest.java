package org.cbr4j.image.check;

import static org.cbr4j.Fixtures.assertClose;
import static org.cbr4j.Found.assertFound;
import static org.cbr4j.Found.assertKinds;
import static org.cbr4j.Found.assertNotFound;
import static org.cbr4j.image.SimulatedFrames.PSF;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import org.cbr4j.image.Deconvolution;
import org.cbr4j.image.Image;
import org.cbr4j.image.Reconstruction;
import org.cbr4j.image.SimulatedFrames;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.finding.Kind;
import org.junit.jupiter.api.Test;
import org.nd4j.linalg.api.ndarray.INDArray;

class FrameTest {
  private static final Image STAR = SimulatedFrames.star(2e4, 1);

  private static Reconstruction solved(Deconvolution job) {
    return Solver.em().maxIterations(60).solve(job);
  }

  private static List<Finding> findings(Deconvolution job) {
    return solved(job).findings();
  }

  @Test
  void pointSourcesAndDarkFramesAreNoBlemishes() {
    double[] point = SimulatedFrames.spot(32, 14, 18, SimulatedFrames.SIGMA).toArray();
    for (int seed = 0; seed < 60; seed++) {
      Draws draws = new Draws(seed);
      double flux = Math.pow(10, 1 + seed % 6), sky = seed % 5 == 0 ? 0.05 : seed;
      Image frame =
          STAR.with(Arrays.stream(point).map(v -> draws.poisson(sky + flux * v)).toArray());
      assertEquals(List.of(), findings(Deconvolution.of(frame, PSF)), "seed " + seed);
    }
  }

  @Test
  void aSaturatedStarIsFittedFromItsWings() {
    Deconvolution job =
        Deconvolution.of(
                STAR.with(Arrays.stream(STAR.toArray()).map(v -> Math.min(255, v)).toArray()), PSF)
            .background(10);
    String said = assertFound(Kind.SATURATED, findings(job));
    assertTrue(said.contains("saturated at 255"), said);
    assertTrue(solved(job.keepFlaws()).image().flux() < 0.8 * 2e4);
    assertClose(2e4, solved(job).image().flux(), 0.08);
    assertKinds(findings(job.saturation(255)));
    assertClose(2e4, solved(job.saturation(255)).image().flux(), 0.08);
  }

  @Test
  void aHotPixelIsLeftOutAsItsOwnFlagWouldDo() {
    double[] values = STAR.toArray(), flags = new double[values.length];
    values[5 * 32 + 25] += 900;
    flags[5 * 32 + 25] = 16;
    Deconvolution job = Deconvolution.of(STAR.with(values), PSF);
    assertKinds(findings(job), Kind.HOT_PIXELS);
    String said = assertFound(Kind.HOT_PIXELS, findings(job));
    assertTrue(said.matches("1 .*\\(25, 5\\).*keepFlaws.*"), said);
    Reconstruction mended = solved(job.bad(STAR.with(flags)));
    assertEquals(List.of(), mended.warnings());
    assertEquals(32 * 32 - 1, mended.problem().size());
    assertArrayEquals(mended.toArray(), solved(job).toArray());
    INDArray array = STAR.with(flags).values();
    assertEquals(mended.image(), solved(job.bad(array)).image());
    assertEquals(mended.image(), solved(job.mask(array.eq(0))).image());
    assertClose(solved(Deconvolution.of(STAR, PSF)).toArray(), mended.toArray(), 0.01);
  }

  @Test
  void anInvertedMaskIsNamedAndMakesNoFlux() {
    Draws draws = new Draws(2);
    Image island = STAR.with(Vectors.of(1024, i -> draws.uniform() < 0.02 ? 1 : 0));
    Reconstruction result =
        Solver.em().maxIterations(3000).solve(Deconvolution.of(STAR, PSF).mask(island));
    assertKinds(result.findings(), Kind.THIN_MASK, Kind.UNSEEN);
    assertTrue(result.image().flux() < STAR.flux());
  }

  @Test
  void whatLiesUnderAWideHoleIsNotReported() {
    double[] holed = STAR.toArray();
    Arrays.fill(holed, 24 * 32, holed.length, Double.NaN);
    Reconstruction result = solved(Deconvolution.of(STAR.with(holed), PSF).maskNaN());
    assertEquals(0, Vectors.max(Arrays.copyOfRange(result.toArray(), 24 * 32, 1024)));
    String said = assertFound(Kind.UNSEEN, result.findings());
    assertTrue(said.startsWith("256 of the 1024"), said);
    assertClose(Vectors.sum(Arrays.copyOf(holed, 24 * 32)), result.image().flux(), 0.02);
  }

  @Test
  void aSmallMaskedPatchIsCountedWithNoWarning() {
    Image flags =
        STAR.with(
            Vectors.of(
                1024, i -> i % 32 >= 24 && i % 32 < 31 && i / 32 >= 1 && i / 32 < 8 ? 1 : 0));
    Reconstruction result = solved(Deconvolution.of(STAR, PSF).bad(flags));
    assertEquals(List.of(), result.warnings());
    assertEquals(
        Arrays.stream(result.toArray()).filter(value -> value == 0).count(), result.unseen());
    assertTrue(result.unseen() >= 25 && result.unseen() <= 49, "" + result.unseen());
  }

  @Test
  void anAxisGivenAsTheDataIsNamed() {
    Function<IntToDoubleFunction, List<Finding>> about =
        values -> findings(Deconvolution.ofFwhm(Image.of(Vectors.of(50, values), 50), 3));
    String said = assertFound(Kind.AXIS_AS_DATA, about.apply(i -> 500 + 0.1 * i));
    assertTrue(said.contains("500 to 504.9"), said);
    assertFound(Kind.AXIS_AS_DATA, about.apply(i -> 700 * Math.exp(-0.01 * i)));
    assertKinds(about.apply(i -> 700 * Math.exp(-0.1 * i)));
    assertKinds(about.apply(i -> 500 + i + 2 * (i % 2)));
    assertKinds(about.apply(i -> 500.5));
  }

  @Test
  void anImageOrAPsfOfOnePixelLeavesNothingToSharpen() {
    assertFound(
        Kind.ONE_PIXEL,
        findings(
            Deconvolution.of(Image.of(new double[] {40}, 1, 1), Image.of(new double[] {1}, 1, 1))));
    assertFound(Kind.ONE_PIXEL, findings(Deconvolution.ofFwhm(STAR, 0.3)));
    assertNotFound(Kind.ONE_PIXEL, findings(Deconvolution.ofFwhm(STAR, 2)));
  }
}
