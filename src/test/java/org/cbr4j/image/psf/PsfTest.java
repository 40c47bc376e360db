package org.cbr4j.image.psf;

import static org.cbr4j.Fixtures.assertClose;
import static org.cbr4j.Fixtures.assertRefused;
import static org.cbr4j.Found.assertKinds;
import static org.cbr4j.Found.assertNotFound;
import static org.cbr4j.image.SimulatedFrames.PSF;
import static org.cbr4j.image.SimulatedFrames.SIGMA;
import static org.cbr4j.image.SimulatedFrames.spot;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.math3.ml.distance.EuclideanDistance;
import org.cbr4j.image.Axes;
import org.cbr4j.image.Deconvolution;
import org.cbr4j.image.Image;
import org.cbr4j.image.SimulatedFrames;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.Boundary;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.study.Field;
import org.junit.jupiter.api.Test;

/** Each fault of a PSF is mended and named, which gives the Gaussian that it should have been. */
class PsfTest {
  private static final Image FRAME = sized(SimulatedFrames.star(2e4, 1), 0.1, "um");
  private static final double[] SOUND = spot(32, 16, 16, SIGMA).toArray();

  private static Image sized(Image image, double side, String unit) {
    return image.with(image.metadata().axes(Axes.NONE.voxel(side, side, Double.NaN, unit)));
  }

  /** What the job makes of a point in the frame's middle. */
  private static double[] response(Deconvolution job) {
    return job.boundary(Boundary.ZERO)
        .problem()
        .operator()
        .apply(Vectors.of(32 * 32, at -> at == 16 * 33 ? 1 : 0));
  }

  private static List<Finding> findings(Deconvolution job) {
    return Solver.em().maxIterations(2).solve(job).findings();
  }

  /** The first message gives all these figures or cures. */
  private static void assertGives(Deconvolution job, String... facts) {
    String said = findings(job).get(0).message();
    assertTrue(Stream.of(facts).allMatch(said::contains), said);
  }

  private static void assertMended(Deconvolution job, double fraction, String fact) {
    assertKinds(findings(job), Kind.PSF_MENDED);
    assertGives(job, fact, "keepPsf()");
    assertClose(SOUND, response(job), fraction);
    assertNotFound(Kind.PSF_MENDED, findings(job.keepPsf()));
    assertTrue(
        new EuclideanDistance().compute(SOUND, response(job.keepPsf()))
            > new EuclideanDistance().compute(SOUND, response(job)));
  }

  private static void assertCured(Deconvolution job, double fraction) {
    assertKinds(findings(job));
    assertClose(SOUND, response(job), fraction);
  }

  @Test
  void soundPsfsGetNoWarning() {
    Image wings =
        PSF.with(
            Vectors.of(
                441,
                t ->
                    Math.pow(
                        1 + (Math.pow(t % 21 - 10, 2) + Math.pow(Math.floorDiv(t, 21) - 10, 2)) / 4,
                        -1.5)));
    for (Image psf :
        List.of(
            PSF,
            wings,
            spot(20, 9.5, 9.5, SIGMA),
            Image.of(Vectors.filled(81, 1), 9, 9),
            sized(PSF, 102, "nm"))) {
      assertKinds(findings(Deconvolution.of(sized(SimulatedFrames.star(100, 1), 0.1, "um"), psf)));
    }
    assertCured(Deconvolution.of(FRAME, PSF).cleanPsf(), 1e-9);
  }

  @Test
  void oneInFftOrderIsUnwrapped() {
    for (int side : new int[] {20, 21}) {
      Image centred = spot(side, 10, 10, SIGMA);
      Image wrapped =
          centred.with(
              Vectors.of(side * side, t -> centred.get((t + 10) % side, (t / side + 10) % side)));
      assertMended(Deconvolution.of(FRAME, wrapped), 1e-8, "FFT order");
    }
  }

  @Test
  void oneInFftOrderIsUnwrappedThoughItsPeakIsBesideTheCorner() {
    Image off = spot(21, 11, 9, SIGMA);
    assertMended(
        Deconvolution.of(
            FRAME, off.with(Vectors.of(441, t -> off.get((t + 10) % 21, (t / 21 + 10) % 21)))),
        1e-4,
        "FFT order");
  }

  @Test
  void oneThatLostTooMuchSkyGetsItBack() {
    assertMended(
        Deconvolution.of(FRAME, PSF.minus(0.01 * Vectors.max(PSF.toArray()))),
        1e-3,
        "pedestal of -");
  }

  @Test
  void aOneSidedKernelIsNotUnwrapped() {
    Deconvolution job =
        Deconvolution.of(
            Image.of(Vectors.filled(40, 5), 40), Image.of(Vectors.of(15, t -> Math.exp(-t)), 15));
    assertGives(job, "centred on its core");
    double[] used = job.psf().toArray();
    assertEquals(Math.exp(-1), used[used.length / 2 + 1] / used[used.length / 2], 0.01);
    assertKinds(findings(job.psfCenter(0)));
  }

  @Test
  void slightNoiseIsClippedAndMoreIsCleared() {
    Draws draws = new Draws(3);
    double[] clean = PSF.toArray();
    Deconvolution job =
        Deconvolution.of(FRAME, PSF.with(Vectors.of(441, t -> clean[t] + 7e-5 * draws.normal())));
    assertCured(job, 0.02);
    assertMended(
        Deconvolution.of(FRAME, PSF.with(Vectors.of(441, t -> clean[t] + 5e-4 * draws.normal()))),
        0.06,
        "noise in its wings");
    assertCured(job.cleanPsf(), 0.01);
    clean[3] = -0.03;
    assertRefused(() -> Deconvolution.of(FRAME, PSF.with(clean)).problem(), "PSF", "-0.03");
  }

  @Test
  void oneOffItsCentreIsCentredToAFractionOfAPixel() {
    Deconvolution whole = Deconvolution.of(FRAME, spot(21, 8, 13, SIGMA));
    assertMended(whole, 1e-4, "13, 8");
    assertCured(whole.psfCenter(13, 8), 1e-5);
    assertCured(Deconvolution.of(FRAME, spot(21, 8.4, 11.7, SIGMA)).cleanPsf(), 0.03);
  }

  @Test
  void aPedestalIsRemoved() {
    Draws draws = new Draws(4);
    double[] clean = PSF.toArray();
    Deconvolution job =
        Deconvolution.of(
            FRAME, PSF.with(Vectors.of(441, t -> 500 + 3e4 * clean[t] + 2 * draws.normal())));
    assertMended(job, 0.01, "of 500");
    assertCured(job.cleanPsf(), 0.01);
  }

  @Test
  void anotherPixelScaleIsRebinned() {
    // A pixel's own width adds a variance of 1/12, less that of the fine pixels that it replaces.
    double sigma = Math.sqrt(SIGMA * SIGMA - (1 - 1 / 16.0) / 12);
    Deconvolution job = Deconvolution.of(FRAME, sized(spot(65, 32, 32, 4 * sigma), 25, "nm"));
    assertMended(job, 0.005, "4 x 4");
    assertCured(job.cleanPsf(), 0.005);
  }

  @Test
  void aWidthStandsInForAFile() {
    double fwhm = SIGMA * Math.sqrt(8 * Math.log(2));
    assertCured(Deconvolution.ofFwhm(FRAME, fwhm), 1e-4);
    double[] oblong = response(Deconvolution.ofFwhm(FRAME, 2, 6));
    assertClose(0.5, oblong[16 * 33 + 32] / oblong[16 * 33], 1e-9);
    assertClose(0.5, oblong[16 * 33 + 3] / oblong[16 * 33], 1e-9);
    assertRefused(() -> Deconvolution.ofFwhm(FRAME, 1, 2, 3), "3 values", "2 dimension");
    assertRefused(() -> Deconvolution.ofFwhm(FRAME, 0), "FWHM");
    assertRefused(() -> Deconvolution.ofFwhm(FRAME, 1e7), "far wider than the image");
  }

  @Test
  void aStreakThatIsBrightestAtOneEndIsNotOffItsCentre() {
    // The weights at columns 3 and 4 balance the faint ones from 5 to 13 about column 7.
    double[] row = {0, 0, 0, 3, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0};
    assertKinds(findings(Deconvolution.of(FRAME, Image.of(row, 1, 15))));
    assertClose(
        Vectors.scaled(row, 1 / 14.0),
        Deconvolution.of(FRAME, Image.of(row, 1, 15)).cleanPsf().psf().toArray(),
        1e-12);
  }

  @Test
  void aResponseIsPlacedByItsAxis() {
    double[] bell = Vectors.of(41, t -> Math.exp(-Math.pow(t - 12, 2) / 4));
    // The bell's delay in samples, by the place of the first: a lag, the data's own axis, and
    // another.
    Map.of(-10.0, 2, 0.0, 12, 500.0, 0)
        .forEach(
            (first, delay) -> {
              double[] used =
                  Deconvolution.of(onAxis(Vectors.filled(41, 5), 0), onAxis(bell, first))
                      .psf()
                      .toArray();
              assertEquals(delay, Vectors.argmax(used) - used.length / 2, "from " + first);
            });
  }

  private static Image onAxis(double[] values, double first) {
    return Image.of(
        values, Axes.NONE.places(Vectors.of(values.length, t -> first + t), "ns"), values.length);
  }

  @Test
  void aTurnedKernelIsTurnedBackAndARightOneIsNot() {
    double[] hook = new double[81];
    for (int step = 0; step < 7; step++) {
      hook[2 * 9 + 1 + step] = 1 + step / 3.0;
      hook[(1 + step) * 9 + 6] += 2 - step / 4.0;
    }
    Image right = Image.of(Vectors.scaled(hook, 1 / Vectors.sum(hook)), 9, 9),
        turned = right.with(Vectors.of(81, t -> right.toArray()[80 - t]));
    Image scene = Field.CELLS.scene(1);
    Image frame =
        scene.with(
            Vectors.map(
                Deconvolution.of(scene, right)
                    .keepPsf()
                    .boundary(Boundary.PERIODIC)
                    .problem()
                    .operator()
                    .apply(Vectors.map(scene.toArray(), value -> 100 + 3e4 * value)),
                new Draws(1)::poisson));
    assertGives(Deconvolution.of(frame, turned), "turned by 180");
    assertClose(
        Deconvolution.of(frame, right).psf().toArray(),
        Deconvolution.of(frame, turned).psf().toArray(),
        1e-9);
  }

  @Test
  void aRowOrAColumnBlursAlongItself() {
    double[] box = Vectors.filled(7, 1);
    assertClose(1 / 7.0, response(Deconvolution.of(FRAME, Image.of(box, 1, 7)))[16 * 33 + 3], 1e-9);
    assertClose(
        1 / 7.0, response(Deconvolution.of(FRAME, Image.of(box, 7, 1)))[16 * 33 + 3 * 32], 1e-9);
    assertClose(1 / 7.0, response(Deconvolution.of(FRAME, Image.of(box, 7)))[16 * 33 + 3], 1e-9);
    Deconvolution bare = Deconvolution.of(FRAME, Image.of(box, 7));
    assertKinds(findings(bare), Kind.PSF_DIRECTION);
    assertGives(bare, "along the rows");
  }

  @Test
  void aSliceTakesTheFocalPlaneOfAVolumesPsf() {
    Deconvolution job =
        Deconvolution.of(
            FRAME,
            SimulatedFrames.stacked(
                "",
                List.of(spot(21, 10, 10, 3), spot(21, 10, 10, 2), PSF, spot(21, 10, 10, 2)),
                4));
    assertKinds(findings(job), Kind.PSF_PLANE);
    assertGives(job, "4 planes", "number 3");
    assertClose(SOUND, response(job), 1e-8);
  }
}
