package org.cbr4j.image;

import static org.cbr4j.Fixtures.assertClose;
import static org.cbr4j.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.cbr4j.Fixtures;
import org.cbr4j.image.pixels.Sun;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Vectors;
import org.cbr4j.rhessi.Rhessi;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.StopReason;
import org.cbr4j.stop.Stop;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tech.tablesaw.api.Table;

class ImageTest {
  @Test
  void photometryUsesTheGridsCoordinates() {
    Image image = Image.of(new double[] {0, 1, 0, 0, Double.NaN, 3}, new Grid(3, 2, 2, 100, -50));
    assertEquals(16, image.flux());
    assertEquals(new Point(102, -49), image.peak());
    assertEquals(new Point(101.5, -49.5), image.centroid());
    assertEquals(4, image.flux(Region.circle(100, -51, 1)));
  }

  /** A Gaussian holds 2π·variance·amplitude. */
  @ParameterizedTest
  @CsvSource({"16,32,0.64,1.28", "32,32,0.64,1.6", "42,45,0.48,0.6", "42,19,0.64,1.28"})
  void thePapersSourcesHaveTheirFlux(int column, int row, double variance, double amplitude) {
    assertClose(
        2 * Math.PI * variance * amplitude,
        Scene.paper().image().on(Grid.ofPixels(64, 64)).flux(Region.box(column, row, 13, 13)),
        1e-3);
  }

  /** The expected values are sunpy's. */
  @ParameterizedTest
  @CsvSource({
    "2002-02-20T11:06:00Z,-7.0306,970.066",
    "2002-09-08T01:39:00Z,7.2513,952.023",
    "2003-11-03T01:35:00Z,4.2134,966.834",
    "2015-06-14T00:00:00Z,0.8428,944.471"
  })
  void theSunHasItsSizeAndTilt(Instant time, double tilt, double limb) {
    Sun sun = Sun.at(time);
    assertEquals(tilt, sun.tilt(), 0.01);
    assertEquals(limb, sun.limb(), 0.1);
    assertEquals(0, sun.project(0, sun.tilt()).place().distanceTo(0, 0), 1e-9);
    assertFalse(sun.project(100, 0).isInSight());
  }

  /** Under H = I the total flux is a Poisson count, and each pixel is one too. */
  @Test
  void theBootstrapGivesPoissonsDeviation() {
    Reconstruction result =
        Solver.em()
            .stopWhen(Stop.cbr())
            .solve(
                Deconvolution.of(
                    Image.of(Vectors.filled(16, 400), 4, 4), Image.of(new double[] {1}, 1, 1)));
    Uncertainty errors = result.bootstrap(1000, 1);
    assertClose(Vectors.filled(16, 20), errors.standardDeviation().toArray(), 0.1);
    Uncertainty.Interval flux = errors.flux(Region.all());
    assertEquals(6400 - 1.96 * 80, flux.low(), 15);
    assertEquals(6400 + 1.96 * 80, flux.high(), 15);
    assertClose(Math.sqrt(1.25 / 6400), errors.centroidX(Region.all()).standardDeviation(), 0.1);
    assertRefused(() -> errors.centroidY(Region.circle(50, 50, 1)), "region");
  }

  @Test
  void theBootstrapIsSeededAndRerunsTheRule() {
    Reconstruction result =
        Solver.em()
            .stopWhen(Stop.cbr())
            .solve(Rhessi.simulate(Scene.paper()).counts(2e4).poisson(1));
    Uncertainty errors = result.bootstrap(6, 1);
    assertEquals(errors.resamples(), result.bootstrap(6, 1).resamples());
    assertNotEquals(errors.resamples(), result.bootstrap(6, 2).resamples());
    assertTrue(
        errors.resamples().stream()
                .map(image -> image.metadata().provenance().orElseThrow().iterations())
                .distinct()
                .count()
            > 3);
    assertTrue(errors.standardDeviation().metadata().simulated());
  }

  @Test
  void aLargeArrayOfTheCallersIsStillCopied() {
    double[] values = new double[1 << 17];
    Image image = Image.of(values, 256, 512);
    values[0] = 1;
    image.toArray()[1] = 1;
    assertEquals(0, image.flux());
  }

  private static final Grid SKY = new Grid(81, 61, 0.5, 900, -250);

  /** The plane 2x − 3y, which interpolation must give exactly. */
  private static final Image SLOPE =
      Image.of(Vectors.of(81 * 61, i -> 2 * SKY.x(i % 81) - 3 * SKY.y(Math.floorDiv(i, 81))), SKY);

  @Test
  void valuesAndProfilesAreInItsCoordinates() {
    assertEquals(2 * 903.3 + 3 * 247.9, SLOPE.valueAt(903.3, -247.9), 1e-9);
    Table line = SLOPE.profile(890, -255, 896, -247);
    assertEquals(41, line.rowCount());
    assertEquals(5, line.doubleColumn("distance").getDouble(20), 1e-9);
    assertEquals(2 * 893 + 3 * 251, line.doubleColumn("value").getDouble(20), 1e-9);
    Fixtures.assertRefused(() -> SLOPE.valueAt(0, 0), "outside", "879.8");
  }

  @Test
  void aCropKeepsEachPixelInItsPlace() {
    Image whole =
        SLOPE.with(
            Metadata.NONE.cards(
                List.of("CRPIX1  =                 41.5 / x", "CRPIX2A = 1D1", "CRVAL1  = 7")));
    Image part = whole.crop(Region.box(905, -245, 4, 2));
    assertEquals(new Grid(9, 5, 0.5, 905, -245), part.grid());
    assertEquals(whole.valueAt(906, -244.5), part.valueAt(906, -244.5), 1e-9);
    assertEquals(
        List.of("CRPIX1=-4.5", "CRPIX2A=-28.0", "CRVAL1=7"),
        part.metadata().cards().stream().map(card -> card.replace(" ", "")).toList());
  }

  @Test
  void aSourcesSizeIsThatOfItsGaussian() {
    double cos = Math.cos(Math.PI / 6), sin = 0.5;
    Image source =
        SLOPE.with(
            Vectors.of(
                81 * 61,
                i -> {
                  double x = SKY.x(i % 81) - 901, y = SKY.y(Math.floorDiv(i, 81)) + 250;
                  return Math.pow(
                      0.5,
                      Math.pow((x * cos + y * sin) / 3, 2)
                          + Math.pow((y * cos - x * sin) / 1.5, 2));
                }));
    Extent size = source.size(Region.all());
    Fixtures.assertClose(
        new double[] {6, 3, 30}, new double[] {size.major(), size.minor(), size.angle()}, 1e-6);
  }

  @Test
  void aDerivedImageDropsWhatIsNoLongerTrue() {
    Metadata kept = Metadata.NONE.unit("DN").frame(Metadata.Frame.SOLAR);
    Image result =
        SLOPE.with(
            kept.title("EM").provenance(new Provenance("EM", "cbr", 1, 5, StopReason.RULE_MET)));
    Image doubled = result.with(result.values().mul(2));
    assertEquals(kept, doubled.metadata());
    assertEquals(
        SLOPE.with(kept.simulated(true)),
        doubled.minus(result.with(result.metadata().simulated(true))));
    Fixtures.assertRefused(() -> result.minus(result.on(SKY.center(901, -250))), "one grid");
    Fixtures.assertRefused(() -> result.minus(result.with(kept.unit("Jy"))), "Jy");
    Fixtures.assertRefused(() -> result.with(result.values().transpose()), "81 x 61");
  }

  @Test
  void aRegionThatMissesIsAnError() {
    Region away = Region.circle(0, 0, 5);
    Fixtures.assertRefused(() -> SLOPE.flux(away), "no pixel", "879.8");
    Fixtures.assertRefused(() -> SLOPE.peak(away), "no pixel");
    Fixtures.assertRefused(() -> SLOPE.crop(away), "no pixel");
  }

  @Test
  void aCubeGivesALightCurveAndASpectrum() {
    Instant start = Instant.parse("2002-02-20T11:06:00Z");
    Cube cube =
        new Cube(
            IntStream.range(0, 6)
                .mapToObj(
                    i ->
                        Image.of(new double[] {i, 10 * i}, new Grid(2, 1, 2, 0, 0))
                            .with(
                                Metadata.NONE
                                    .time(
                                        new TimeRange(
                                            start.plusSeconds(i / 2 * 4L),
                                            start.plusSeconds(i / 2 * 4L + 4)))
                                    .energy(
                                        i % 2 == 0
                                            ? new EnergyBand(6, 12)
                                            : new EnergyBand(12, 25))))
                .toList(),
            2);
    Region left = (x, y) -> x < 0;
    Table curve = cube.lightCurve(left);
    assertEquals(List.of(2.0, 6.0, 10.0), curve.doubleColumn("seconds").asList());
    assertEquals(List.of(4.0, 12.0, 20.0), curve.doubleColumn("12-25 keV").asList());
    assertTrue(curve.column("6-12 keV").isMissing(0));
    assertEquals(
        List.of(16 / 6.0, 20 / 13.0), cube.spectrum(left, 2).doubleColumn("flux_per_kev").asList());
  }

  @Test
  void arithmeticAndOrderStatistics() {
    Image image =
        Image.of(new double[] {1, 9, 2, 3, 4, 0, 1, Double.NaN, 2, 7, 5, 5, 0, 1, 3}, 3, 5);
    assertEquals(List.of(9.0, 2.5), List.of(image.max(), image.median()));
    assertEquals(List.of(new Point(1, 0), new Point(4, 1), new Point(0, 2)), image.peaks(9));
    assertEquals(2 * 7 - 3, image.plus(image).minus(3).get(4, 1));
    assertEquals(7, image.crop(Region.box(new Point(4, 1), 1, 1)).flux());
  }

  @Test
  void aCropInDepthKeepsItsPlanesAndTheirCoordinates() {
    Image stack = Image.of(new double[] {0, 1, 2, 3, 4, 5, 6, 7}, 4, 1, 2);
    Image part =
        stack
            .with(stack.metadata().cards(List.of("CRPIX1  = 1.0", "CRPIX3  = 5.0")))
            .crop('Z', 1, 3);
    assertArrayEquals(new double[] {2, 3, 4, 5}, part.toArray());
    assertEquals(
        List.of("CRPIX1=1.0", "CRPIX3=4.0"),
        part.metadata().cards().stream().map(card -> card.replace(" ", "")).toList());
    assertRefused(() -> stack.crop('Z', 2, 5), "from 3 to 4");
  }

  @Test
  void otherValuesLoseTheTitleAndProvenanceHoweverTheyAreGiven() {
    Image solved =
        Image.of(new double[] {1, 2}, 2)
            .with(
                Metadata.NONE
                    .title("x")
                    .unit("Jy")
                    .provenance(new Provenance("EM", "cbr", 1, 9, StopReason.RULE_MET)));
    double[] other = {3, 4};
    Image changed = solved.with(other);
    assertEquals(solved.with(Nd.array(other)), changed);
    assertEquals(Metadata.NONE.unit("Jy"), changed.metadata());
    other[0] = 0;
    assertEquals(7, changed.flux());
  }

  private static String printed(Runnable action) {
    PrintStream before = System.err;
    ByteArrayOutputStream said = new ByteArrayOutputStream();
    System.setErr(new PrintStream(said, true, StandardCharsets.UTF_8));
    try {
      action.run();
    } finally {
      System.setErr(before);
    }
    return said.toString(StandardCharsets.UTF_8);
  }

  @Test
  void aRegionMostlyOffTheImageIsMeasuredWithOneWarning() {
    Image flat = Image.of(Vectors.filled(400, 1), new Grid(20, 20, 1, 0, 0));
    Region corner = Region.circle(10, 10, 6), sliver = Region.box(13, 0, 8, 4);
    String said =
        printed(
            () -> {
              flat.centroid(corner);
              flat.flux(corner);
              assertEquals(4, flat.flux(sliver));
            });
    assertEquals(List.of("25%", "13%"), said.lines().map(line -> line.split(" ", -1)[2]).toList());
    for (Region fine :
        List.of(
            Region.circle(8, 0, 5),
            Region.circle(0, 0, 1000),
            Region.circle(0.5, 0.5, 0.99),
            (x, y) -> x > 5)) {
      assertEquals("", printed(() -> flat.flux(fine)));
    }
    assertEquals("", printed(() -> flat.crop(Region.circle(10, 10, 6))));
    assertEquals("", printed(() -> Image.of(new double[9], 9).flux(Region.circle(4, 0, 3))));
  }

  @Test
  void aRegionThatTheLightFillsGivesNoSize() {
    Grid grid = Grid.ofPixels(64, 64);
    Image source = Scene.on(grid).gaussian(30, 30, 4, 1).image(),
        disc = Scene.on(grid).disc(30, 30, 12, 1).image();
    assertTrue(Double.isNaN(source.size(Region.circle(30, 30, 6)).major()));
    assertTrue(
        Double.isNaN(
            source.with(Vectors.filled(64 * 64, 1)).size(Region.box(30, 30, 9, 20)).minor()));
    assertEquals(
        4 * Math.sqrt(8 * Math.log(2)), source.size(Region.circle(30, 30, 20)).major(), 0.01);
    // A disc's variance along any line is a quarter of its radius squared.
    assertEquals(
        6 * Math.sqrt(8 * Math.log(2)), disc.size(Region.circle(30, 30, 14.5)).major(), 0.25);
  }
}
