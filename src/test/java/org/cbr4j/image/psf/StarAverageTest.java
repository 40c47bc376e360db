package org.cbr4j.image.psf;

import static org.cbr4j.Fixtures.assertRefused;
import static org.cbr4j.Found.assertFound;
import static org.cbr4j.Found.assertKinds;
import static org.cbr4j.Found.assertNotFound;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.cbr4j.Fixtures;
import org.cbr4j.image.Deconvolution;
import org.cbr4j.image.Image;
import org.cbr4j.image.Point;
import org.cbr4j.image.Psf;
import org.cbr4j.image.Reconstruction;
import org.cbr4j.internal.Boxes;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Peaks;
import org.cbr4j.internal.Vectors;
import org.cbr4j.io.ImageFiles;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.finding.Kind;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Simulated fields, whose true PSF is a formula, and real ones. */
class StarAverageTest {
  private static final int SIDE = 320;

  /** A tilted, oblong Moffat profile with a peak of 1. */
  private static double moffat(double y, double x, double fwhm) {
    return Math.pow(
        1 + 4 * (Math.cbrt(2) - 1) * (1.1 * x * x + 0.3 * x * y + 0.9 * y * y) / (fwhm * fwhm), -3);
  }

  /** Stars and galaxies on a sloping sky, clipped at 30,000, with hot pixels. */
  private static Image field(int stars, DoubleUnaryOperator fwhmAtColumn, long seed) {
    Draws draws = new Draws(seed);
    double[] mean =
        Vectors.of(SIDE * SIDE, i -> 200 + 0.9 * (i % SIDE) + 0.4 * Math.floorDiv(i, SIDE));
    for (int n = 0; n < stars + 12; n++) {
      double y = SIDE * draws.uniform(),
          x = SIDE * draws.uniform(),
          peak = 1e5 * Math.pow(1000, -Math.sqrt(draws.uniform()));
      double fwhm = fwhmAtColumn.applyAsDouble(x) * (n < 12 ? 1.5 + 2 * draws.uniform() : 1);
      for (int row = (int) Math.max(0, y - 50); row < Math.min(SIDE, y + 50); row++) {
        for (int column = (int) Math.max(0, x - 50); column < Math.min(SIDE, x + 50); column++) {
          mean[row * SIDE + column] += peak * moffat(row - y, column - x, fwhm);
        }
      }
    }
    return Image.of(
        Arrays.stream(mean)
            .map(
                level ->
                    Math.min(
                        30_000,
                        draws.poisson(level)
                            + (draws.uniform() < 0.001 ? 20_000 * draws.uniform() : 0)))
            .toArray(),
        SIDE,
        SIDE);
  }

  private static double error(Image psf, ToDoubleFunction<double[]> profile) {
    int[] shape = psf.shape();
    double[] got = psf.toArray(),
        truth =
            Vectors.of(
                got.length,
                t ->
                    profile.applyAsDouble(
                        Vectors.of(
                            shape.length, d -> Boxes.indices(t, shape)[d] - (shape[d] - 1) / 2.0)));
    double[] unit = Vectors.scaled(truth, 1 / Vectors.sum(truth));
    return Math.sqrt(
        Vectors.sum(Vectors.of(got.length, t -> Math.pow(got[t] - unit[t], 2)))
            / Vectors.sum(Vectors.of(got.length, t -> unit[t] * unit[t])));
  }

  @ParameterizedTest
  @CsvSource({"2.2, 300, 1", "3, 300, 2", "3, 600, 3", "4.5, 200, 4", "3.5, 40, 5", "6, 100, 6"})
  void aCrowdedFieldGivesItsPsfWithinThreePercent(double fwhm, int stars, long seed) {
    Image frame = field(stars, column -> fwhm, seed), psf = Psf.fromStars(frame);
    double error = error(psf, at -> moffat(at[0], at[1], fwhm));
    assertTrue(error < 0.03, error + " for " + psf.metadata().title());
    List<Finding> findings =
        Solver.em().maxIterations(1).solve(Deconvolution.of(frame, psf)).findings();
    // The field's own blemishes may be found, but nothing about its PSF.
    for (Kind kind :
        EnumSet.complementOf(EnumSet.of(Kind.SATURATED, Kind.HOT_PIXELS, Kind.WILD_PIXELS))) {
      assertNotFound(kind, findings);
    }
  }

  @Test
  void beadsInAStackGiveAVolume() {
    int[] shape = {31, 110, 120};
    ToDoubleFunction<double[]> bead =
        at -> Math.pow(2, -4 * (at[0] * at[0] / 25 + (at[1] * at[1] + at[2] * at[2]) / 8));
    Draws draws = new Draws(1);
    double[] mean = Vectors.filled(31 * 110 * 120, 100);
    for (int n = 0; n < 6; n++) {
      double[] place = {
        12 + 6 * draws.uniform(),
        25 + 55 * (n % 2) + draws.uniform(),
        20 + 40 * (n % 3) + draws.uniform()
      };
      Arrays.setAll(
          mean,
          i ->
              mean[i]
                  + 3000
                      * bead.applyAsDouble(
                          new double[] {
                            Math.floorDiv(i, 13_200) - place[0],
                            i / 120 % 110 - place[1],
                            i % 120 - place[2]
                          }));
    }
    Image psf = Psf.fromStars(Image.of(Arrays.stream(mean).map(draws::poisson).toArray(), shape));
    assertTrue(
        psf.metadata().title().startsWith("PSF of 6 beads") && error(psf, bead) < 0.03,
        psf + " " + error(psf, bead));
  }

  @Test
  void aWidthThatVariesIsNamedAndTooFewStarsAreRefused() {
    assertKinds(
        Psf.fromStars(field(200, column -> 2.6 + column / 200, 7)).metadata().findings(),
        Kind.PSF_VARIES);
    Draws draws = new Draws(1);
    assertRefused(
        () ->
            Psf.fromStars(
                Image.of(
                    Vectors.of(6400, i -> draws.poisson(100) + (i % 997 == 500 ? 5000 : 0)),
                    80,
                    80)),
        "too few",
        "6 are hot pixels");
  }

  private static Image real(String name) {
    return ImageFiles.read(Fixtures.real("../images/" + name));
  }

  private static double width(Image psf) {
    double[] widths = Peaks.widths(psf.toArray(), psf.shape());
    return Math.sqrt(widths[0] * widths[1]);
  }

  /** The widths are those of the PSFs that photutils' EPSFBuilder makes. */
  @Test
  void realFieldsOfGalaxiesAndKnotsGiveTheirStarsWidth() {
    Image knots = Psf.fromStars(real("m51.fits")), galaxies = Psf.fromStars(real("a2744.fits.gz"));
    assertEquals(1, width(knots) / 2.539, 0.07);
    assertKinds(knots.metadata().findings());
    assertEquals(1, width(galaxies) / 2.929, 0.07);
    assertKinds(galaxies.metadata().findings(), Kind.PSF_FEW_STARS);
  }

  @Test
  void fourStarsAreFoundAmongFortyGalaxiesOfOneWidth() {
    Draws draws = new Draws(1);
    double[] mean = Vectors.filled(SIDE * SIDE, 200);
    for (int n = 0; n < 44; n++) {
      double y = 25 + 45 * (n % 7) + draws.uniform(),
          x = 25 + 45 * Math.floorDiv(n, 7) + draws.uniform(),
          fwhm = n % 11 == 0 ? 3 : 4.5;
      Arrays.setAll(
          mean, i -> mean[i] + 5000 * moffat(Math.floorDiv(i, SIDE) - y, i % SIDE - x, fwhm));
    }
    Image psf = Psf.fromStars(Image.of(Vectors.map(mean, draws::poisson), SIDE, SIDE));
    assertTrue(
        psf.metadata().title().startsWith("PSF of 4 stars")
            && error(psf, at -> moffat(at[0], at[1], 3)) < 0.03,
        psf.toString());
  }

  /** EPSFBuilder finds 1.65 pixels by a Moffat profile, and 1.69 to 1.72 with half-pixel steps. */
  @Test
  void anUndersampledRealFieldIsNotBlurredByCentringItsStars() {
    assertEquals(1.65, width(Psf.fromStars(real("spitzer.fits"))), 0.07 * 1.65);
  }

  private static List<Finding> findingsOfStars(String name) {
    Image frame = real(name);
    return Solver.adaptive()
        .stars()
        .fixed(6)
        .solve(Deconvolution.of(frame, Psf.fromStars(frame)).maskNaN())
        .findings();
  }

  @Test
  void realUndersampledStarsAreNoHotPixels() {
    List<Finding> findings = findingsOfStars("gc2mass.fits");
    assertFound(Kind.UNDERSAMPLED_STARS, findings);
    assertNotFound(Kind.HOT_PIXELS, findings);
  }

  @Test
  void aRealPlatesFlatTopsAreNotBlamedOnThePsf() {
    List<Finding> findings = findingsOfStars("m67.fits");
    assertFound(Kind.FLAT_TOPS, findings);
    assertNotFound(Kind.PSF_WIDTH, findings);
  }

  @Test
  void realClippedStarsAreNoHotPixels() {
    List<Finding> findings = findingsOfStars("spitzer.fits");
    assertFound(Kind.UNFITTED_STARS, findings);
    assertNotFound(Kind.HOT_PIXELS, findings);
  }

  @Test
  void aRealBeadIsNotMistakenForItsOwnLobes() {
    Image stack = ImageFiles.read(Fixtures.converted("bead_wf.tif")), psf = Psf.fromStars(stack, 1);
    // Read off the raw bead, which is over half its peak for 4.3 planes and 3.1 pixels.
    assertArrayEquals(new double[] {4.3, 3.1, 3.1}, Peaks.widths(psf.toArray(), psf.shape()), 0.2);
    assertEquals(psf, Psf.fromStars(stack, List.of(new Point(64, 64))));
  }

  @ParameterizedTest
  @CsvSource({"4, 12, 0", "2.3, 2, 0.6", "4, 2, 0.4"})
  void ringsAndTwoLobesMakeAPsf(double radius, int lobes, double dimming) {
    ToDoubleFunction<double[]> profile =
        at ->
            Vectors.sum(
                lobes,
                n ->
                    (1 - dimming * (n % 2))
                        * moffat(
                            at[0] - radius * Math.sin(2 * Math.PI * n / lobes),
                            at[1] - radius * Math.cos(2 * Math.PI * n / lobes),
                            2.6));
    Draws draws = new Draws(1);
    double[] mean =
        Vectors.of(
            200 * 200,
            i ->
                200
                    + Vectors.sum(
                        16,
                        n ->
                            (1500 + 300 * n)
                                * profile.applyAsDouble(
                                    new double[] {
                                      Math.floorDiv(i, 200) - 30.3 - 45.2 * Math.floorDiv(n, 4),
                                      i % 200 - 29.6 - 44.3 * (n % 4)
                                    })));
    Image frame = Image.of(Vectors.map(mean, draws::poisson), 200, 200);
    double unit =
        Vectors.sum(
            101 * 101,
            t -> profile.applyAsDouble(new double[] {Math.floorDiv(t, 101) - 50, t % 101 - 50}));
    Reconstruction result = Solver.adaptive().solve(Deconvolution.of(frame, Psf.fromStars(frame)));
    assertEquals(List.of(), result.warnings());
    assertArrayEquals(
        Vectors.filled(16, 1),
        Vectors.of(
            result.sources().rowCount(),
            n -> result.sources().doubleColumn("flux").get(n) / (unit * (6000 - 300 * n))),
        0.05);
  }

  @Test
  void namedSourcesAreTakenEvenIfOthersAreNarrower() {
    Draws draws = new Draws(1);
    Image frame =
        Image.of(
            Vectors.of(
                SIDE * SIDE,
                i ->
                    draws.poisson(
                        200
                            + IntStream.range(0, 5)
                                .mapToDouble(
                                    n ->
                                        9000
                                            * moffat(
                                                Math.floorDiv(i, SIDE) - 100.3,
                                                i % SIDE - 40.2 - 60 * n,
                                                n < 3 ? 3 : 5))
                                .sum())),
            SIDE,
            SIDE);
    Image psf = Psf.fromStars(frame, List.of(new Point(221, 99), new Point(280, 101)));
    assertTrue(
        psf.metadata().title().startsWith("PSF of 2 stars")
            && error(psf, at -> moffat(at[0], at[1], 5)) < 0.03,
        psf.toString());
    assertEquals(List.of(), psf.metadata().warnings());
    assertEquals(
        List.of(true, true, false, false, false),
        Lists.map(MadePsf.of(List.of(psf)).surveys().get(0).sources(), StarSurvey.Source::isUsed));
    assertRefused(() -> Psf.fromStars(frame, List.of(new Point(100, 220))), "no star at");
  }

  /** Even a Moffat profile with β = 2 has only 4% of its light beyond four widths. */
  @ParameterizedTest
  @ValueSource(strings = {"gc2mass.fits", "m67.fits"})
  void aCrowdedRealFieldLeavesNoSkyInTheWings(String frame) {
    Image psf = Psf.fromStars(real(frame));
    Point core = psf.peak();
    double reach = 4 * width(psf);
    assertEquals(0, psf.flux((x, y) -> core.distanceTo(x, y) > reach), 0.04);
  }
}
