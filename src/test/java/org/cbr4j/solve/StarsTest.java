package org.cbr4j.solve;

import static org.cbr4j.Found.assertFound;
import static org.cbr4j.Found.assertKinds;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.cbr4j.image.Axes;
import org.cbr4j.image.Deconvolution;
import org.cbr4j.image.Deconvolved;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Psf;
import org.cbr4j.image.Reconstruction;
import org.cbr4j.image.Region;
import org.cbr4j.image.Scene;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Jobs;
import org.cbr4j.operator.Boundary;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.study.StarScene;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tech.tablesaw.api.Row;
import tech.tablesaw.api.Table;

/** Simulated stars, whose places, fluxes and widths are known. */
class StarsTest {
  private static final int ROWS = 90;
  private static final int COLUMNS = 130;
  private static final double SKY = 400;
  private static final Solver SOLVER = Solver.adaptive().stars();
  private static final Image PSF = StarScene.moffat(3, 3);

  /** One lies on the frame's edge, one on the seam of tiles, and the last two are a close pair. */
  private static final List<StarScene.Point> STARS =
      List.of(
          new StarScene.Point(30.5, 20.5, 9e5, 0),
          new StarScene.Point(64.6, 60.2, 3e5, 0),
          new StarScene.Point(0.3, 70.7, 2e5, 0),
          new StarScene.Point(110.2, 15.8, 1e5, 0),
          new StarScene.Point(20.9, 50.1, 8e4, 0),
          new StarScene.Point(50.3, 35.6, 6e4, 0),
          new StarScene.Point(75.1, 12.4, 5e4, 0),
          new StarScene.Point(77.3, 14.1, 4e4, 0));

  /** With a galaxy that is brighter than some of the stars. */
  private static double[] mean() {
    double[] mean =
        Vectors.of(
            ROWS * COLUMNS,
            i ->
                SKY
                    + 3000
                        * Math.pow(
                            2,
                            -4
                                * (Math.pow(i % COLUMNS - 105, 2)
                                    + Math.pow(Math.floorDiv(i, COLUMNS) - 65, 2))
                                / 49));
    STARS.forEach(star -> StarScene.addStar(mean, COLUMNS, star, 3, 3));
    return mean;
  }

  private static Image frame(long seed) {
    return Image.of(Vectors.map(mean(), new Draws(seed)::poisson), ROWS, COLUMNS);
  }

  private static final Image FRAME = frame(1);
  private static final Deconvolution JOB = Deconvolution.of(FRAME, PSF);

  private static void assertStars(Table sources, double scale, double tolerance) {
    assertEquals(STARS.size(), sources.rowCount(), sources::print);
    for (int s = 0; s < STARS.size(); s++) {
      Row row = sources.row(s);
      boolean isPaired = s >= 6;
      assertEquals(
          0,
          STARS.get(s).distance(row.getDouble("x"), row.getDouble("y")),
          isPaired ? 0.25 : 0.08,
          sources::print);
      assertEquals(
          1,
          row.getDouble("flux") / (scale * STARS.get(s).flux()),
          isPaired ? 0.15 : tolerance,
          sources::print);
    }
  }

  /** How far it falls under the sky about the brightest star, in standard deviations. */
  private static double ring(Image result, double sky) {
    return (sky - Vectors.min(result.crop(Region.circle(30.5, 20.5, 9)).toArray()))
        / Math.sqrt(SKY);
  }

  @Test
  void starsLoseTheirRingsAndKeepTheirFlux() {
    Reconstruction result = Solver.adaptive().solve(JOB);
    assertStars(result.sources(), 1, 0.02);
    assertEquals(List.of(), result.warnings());
    assertTrue(ring(result.image(), SKY) < 1);
    assertTrue(ring(Solver.adaptive().noStars().solve(JOB).image(), SKY) > 2);
    Region about = Region.circle(30.5, 20.5, 20);
    assertEquals(1, result.image().minus(SKY).flux(about) / 9e5, 0.01);
    // Summing over a pixel adds a twelfth to the variance.
    assertEquals(3.08, result.sources().doubleColumn("major").get(0), 0.06);
    assertEquals(3.08, result.sources().doubleColumn("minor").get(0), 0.06);
  }

  @Test
  void aFrameWithNoTruePointsIsLeftAsItIs() {
    Image blobs =
        Scene.on(Grid.ofPixels(64, 64))
            .gaussian(20, 20, 2, 9e4)
            .gaussian(44, 38, 2.2, 6e4)
            .observe(PSF, 20, 1);
    Reconstruction result = Solver.adaptive().solve(Deconvolution.of(blobs, PSF));
    assertArrayEquals(
        SOLVER.noStars().solve(Deconvolution.of(blobs, PSF)).toArray(), result.toArray());
    assertThrows(IllegalArgumentException.class, result::sources);
  }

  @Test
  void fibresAreNoStringsOfStars() {
    // Thin waves, whose brightness swells and fades along them.
    double[] fibres =
        Vectors.of(
            128 * 128,
            i -> {
              double off =
                  Math.IEEEremainder(Math.floorDiv(i, 128) + 5 * Math.sin(i % 128 / 11.0), 16);
              return 3000
                  * Math.exp(-2 * off * off)
                  * Math.pow(1 + 0.25 * Math.sin(i % 128 / 1.3), 2);
            });
    Image psf = Psf.gaussian(3),
        frame =
            Image.of(
                Vectors.map(
                    Deconvolution.of(Image.of(fibres, 128, 128), psf)
                        .boundary(Boundary.PERIODIC)
                        .problem()
                        .operator()
                        .apply(fibres),
                    value -> value + 50),
                128,
                128);
    Reconstruction result =
        Solver.adaptive()
            .solve(
                Deconvolution.ofFwhm(
                    frame.with(Vectors.map(frame.toArray(), new Draws(1)::poisson)), 3.3));
    assertThrows(IllegalArgumentException.class, result::sources);
  }

  @Test
  void thePredictionHoldsTheFittedStarsAndNotTheDrawnOnes() {
    Reconstruction result = SOLVER.stars(4).solve(JOB);
    double[] truth = mean(), predicted = Nd.values(result.prediction());
    int peak = 20 * COLUMNS + 30;
    assertEquals(1, predicted[peak] / truth[peak], 0.02);
    assertEquals(1, result.chiSquare(), 0.3);
    assertEquals(4, result.image().minus(SKY).size(Region.circle(30.5, 20.5, 8)).major(), 0.05);
    assertEquals(FRAME.toArray()[peak] - predicted[peak], result.residuals()[peak], 1e-6);
  }

  @Test
  void theErrorsCoverTheTruth() {
    List<Table> tables =
        Jobs.all("", 12, seed -> SOLVER.solve(Deconvolution.of(frame(seed), PSF)).sources());
    for (String column : List.of("x", "y", "flux")) {
      double[] misses =
          Vectors.of(
              12 * 6,
              n -> {
                StarScene.Point star = STARS.get(n % 6);
                Row row = tables.get(n / 6).row(n % 6);
                double truth =
                    column.equals("x") ? star.x() : column.equals("y") ? star.y() : star.flux();
                return Math.abs(row.getDouble(column) - truth) / row.getDouble(column + "_error");
              });
      assertTrue(
          Vectors.quantile(misses, 0.9) < 2 && Vectors.median(misses) > 0.1,
          column + ": " + Arrays.toString(misses));
    }
  }

  @Test
  void everyOptionGivesTheSameStars() {
    Image slope = FRAME.with(Vectors.of(ROWS * COLUMNS, i -> 5.0 * (i % COLUMNS)));
    assertStars(
        SOLVER.solve(Deconvolution.of(FRAME.plus(slope), PSF).background(slope)).sources(),
        1,
        0.02);
    assertStars(SOLVER.solve(Deconvolution.of(FRAME.minus(SKY), PSF)).sources(), 1, 0.02);
    assertStars(
        SOLVER.solve(JOB.sigma(FRAME.with(Vectors.map(mean(), Math::sqrt)))).sources(), 1, 0.02);
    assertStars(
        SOLVER
            .solve(
                Deconvolution.of(FRAME.with(Vectors.scaled(FRAME.toArray(), 1e-9)), PSF).gain(1e9))
            .sources(),
        1e-9,
        0.02);
    assertStars(SOLVER.solve(JOB.boundary(Boundary.ZERO)).sources(), 1, 0.05);
    assertStars(
        SOLVER
            .solve(JOB.bad(FRAME.with(Vectors.of(ROWS * COLUMNS, i -> i % COLUMNS == 30 ? 1 : 0))))
            .sources(),
        1,
        0.02);
  }

  @Test
  void starsLieWhereThePsfsCentreSays() {
    Table moved = SOLVER.solve(JOB.psfCenter(18, 20)).sources();
    assertEquals(32.5, moved.doubleColumn("x").get(0), 0.05);
    assertEquals(20.5, moved.doubleColumn("y").get(0), 0.05);
  }

  @Test
  void aSaturatedStarIsFittedFromItsWings() {
    Reconstruction result =
        SOLVER.solve(
            Deconvolution.of(
                    FRAME.with(Vectors.map(FRAME.toArray(), value -> Math.min(value, 6000))), PSF)
                .saturation(6000));
    assertStars(result.sources(), 1, 0.08);
    assertEquals(5, result.sources().booleanColumn("saturated").countTrue());
    assertEquals(1, result.image().minus(SKY).flux(Region.circle(30.5, 20.5, 20)) / 9e5, 0.05);
    assertTrue(ring(result.image(), SKY) < 1);
  }

  /** Some converters start again from 0 when they overflow. */
  @Test
  void aStarThatOverflowedIsNamedAndThenFittedAsOne() {
    Deconvolution job =
        Deconvolution.of(
            FRAME.with(
                Vectors.map(
                    FRAME.toArray(), value -> value < 40_000 ? Math.min(value, 25_000) : 9000)),
            PSF);
    List<Finding> said = SOLVER.solve(job).findings();
    assertTrue(assertFound(Kind.SATURATED, said).contains("saturated at 25000"), said.toString());
    assertStars(SOLVER.solve(job.saturation(16_000)).sources(), 1, 0.08);
  }

  @Test
  void aPsfWithoutWingsIsNamed() {
    assertFound(Kind.PSF_WINGS, SOLVER.solve(Deconvolution.ofFwhm(FRAME, 3.3)).findings());
  }

  @Test
  void tilesAndChannelsListEachStarOnce() {
    Deconvolved tiled = JOB.tile(65).solveAll(SOLVER);
    assertStars(tiled.sources(), 1, 0.02);
    assertEquals(1, tiled.image().minus(SKY).flux(Region.circle(64.6, 60.2, 15)) / 3e5, 0.02);
    Image both =
        Image.of(
            Vectors.of(
                2 * ROWS * COLUMNS,
                i -> RawImage.values(FRAME)[i % (ROWS * COLUMNS)] * (i < ROWS * COLUMNS ? 1 : 3)),
            Axes.NONE.order("CYX"),
            2,
            ROWS,
            COLUMNS);
    Table all = Deconvolution.of(both, PSF).solveAll(SOLVER).sources();
    assertStars(all.where(all.stringColumn("part").isEqualTo("channel 1")), 1, 0.02);
    assertStars(all.where(all.stringColumn("part").isEqualTo("channel 2")), 3, 0.02);
  }

  @ParameterizedTest
  @CsvSource({"2.3, narrow", "2.85,", "3.2,", "3.5, wide", "4.5, wide"})
  void starsMeasureAWrongPsf(double fwhm, String fault) {
    Reconstruction result = SOLVER.solve(Deconvolution.of(FRAME, StarScene.moffat(fwhm, 3)));
    if (fault == null) {
      assertKinds(result.findings());
    } else {
      assertKinds(result.findings(), Kind.PSF_WIDTH);
      Matcher said =
          Pattern.compile("too (\\w+):.* a width of ([\\d.]+)\\. ")
              .matcher(result.warnings().get(0));
      assertTrue(said.find());
      assertEquals(fault, said.group(1));
      assertEquals(3.08, Double.parseDouble(said.group(2)), 0.1);
    }
  }

  @Test
  void aFrameWithNoStarsHasAnEmptyTable() {
    Reconstruction result =
        SOLVER.solve(Deconvolution.of(FRAME.crop(Region.circle(105, 65, 22)), PSF));
    assertEquals(0, result.sources().rowCount());
    assertEquals(List.of(), result.warnings());
  }

  @Test
  void whatCannotHaveStarsIsRefused() {
    Image stack = Image.of(FRAME.toArray(), Axes.NONE.order("ZYX"), 9, 10, COLUMNS),
        signal = Image.of(FRAME.toArray(), ROWS * COLUMNS);
    for (Image image : List.of(stack, signal)) {
      assertTrue(
          assertThrows(
                  IllegalArgumentException.class,
                  () -> SOLVER.solve(Deconvolution.ofFwhm(image, 2)))
              .getMessage()
              .contains("flat image"));
    }
    assertThrows(IllegalArgumentException.class, () -> Solver.em().stars());
    assertThrows(IllegalArgumentException.class, () -> SOLVER.stars(Double.NaN));
    assertThrows(
        IllegalArgumentException.class, () -> Solver.adaptive().fixed(1).solve(JOB).sources());
  }
}
