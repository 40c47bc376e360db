package org.cbr4j.stix;

import static org.cbr4j.Fixtures.assertClose;
import static org.cbr4j.Fixtures.assertRefused;
import static org.cbr4j.Fixtures.flat;
import static org.cbr4j.Found.assertFound;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.cbr4j.Fixtures;
import org.cbr4j.image.Cube;
import org.cbr4j.image.Image;
import org.cbr4j.image.Reconstruction;
import org.cbr4j.image.Region;
import org.cbr4j.image.TimeRange;
import org.cbr4j.internal.Vectors;
import org.cbr4j.io.Columns;
import org.cbr4j.io.ImageFiles;
import org.cbr4j.rhessi.Rhessi;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.StopReason;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.stop.Stop;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tech.tablesaw.api.Table;

/** The real flares, beside an independent NumPy implementation that agrees with stixpy. */
class StixTest {
  private static final String PREFIX = "solo_L1_stix-sci-xray-cpd_";
  private static final String B6 =
      PREFIX + "20200607T213709-20200607T215208_V01_1178428688-49155.fits";
  static final String B6_QUIET =
      PREFIX + "20200607T003001-20200607T012900_V01_1178082832-49778.fits";
  static final String M1 = PREFIX + "20221111T111102-20221111T121212_V01_2211116471-54717.fits";
  static final String M1_QUIET =
      PREFIX + "20221109T121730-20221109T131050_V01_2211098157-52648.fits";
  static final String V02_QUIET =
      "v02-layout/" + PREFIX + "20221212T125117-20221212T133917_V02_2212125787-55987.fits";
  private static final String B6_EPHEMERIS = "solo_L2_stix-aux-ephemeris_20200607_V01.fits";
  private static final Solver CBR = Solver.em().stopWhen(Stop.cbr());

  static Path file(String name) {
    return Fixtures.real("../stix/" + name);
  }

  private static StixObservation b6() {
    return Stix.read(file(B6)).background(file(B6_QUIET)).time("21:38:50", "21:42:48");
  }

  private static StixObservation m1() {
    return Stix.read(file(M1)).background(file(M1_QUIET));
  }

  private static StixObservation reference(String name) {
    return switch (name) {
      case "2020-06-07" -> b6().grid(129, 2).center(-1600, -800);
      case "2022-11-11-thermal" -> m1().time("11:36:00").grid(65, 2).center(824, 144);
      default -> m1().time("11:36:00").energy(18, 28).grid(65, 2).center(824, 144);
    };
  }

  @ParameterizedTest
  @CsvSource({
    "2020-06-07,         113, 0.183448,   87, 17.48606, -1594, -793",
    "2022-11-11-thermal, 436, 0.0446794, 168, 1264.255,   824,  148",
    "2022-11-11-hard,    134, 0.111698,   72, 12.32550,   821,  158"
  })
  void theReferenceIsMatched(
      String name, int stop, double tau, int stopAtOne, double flux, double x, double y) {
    StixObservation flare = reference(name);
    Reconstruction result = CBR.watch(Stop.cbr().tau(1)).solve(flare);
    assertEquals(stop, result.iterations());
    assertEquals(stopAtOne, result.at(Stop.cbr().tau(1)).iterations());
    assertClose(tau, result.tau(), 1e-5);
    assertClose(flux, result.image().flux(), 1e-6);
    assertTrue(flare.position().distanceTo(x, y) < 3, flare.position().toString());
    assertEquals(List.of(), result.warnings());

    Reconstruction auto = Solver.em().stopWhen(Stop.auto()).solve(flare);
    assertEquals(StopReason.RULE_MET, auto.stopReason());
    assertTrue(
        auto.image().peak().distanceTo(result.image().peak().x(), result.image().peak().y()) < 3);
  }

  /**
   * An independent implementation, whose model was checked against stixpy's, gives these: the
   * brightest pixel, its value, the norm, and a sum that a change in any pixel would move.
   */
  @ParameterizedTest
  @CsvSource({
    "2020-06-07,         8709, 0.0122670099484,  0.129466947824,  -2.69889383645e-05",
    "2022-11-11-thermal, 2048, 1.08076548343,    11.2436491282,   -0.0463107701127",
    "2022-11-11-hard,    2695, 0.00858648645833, 0.0964193565224, 9.05853255004e-05"
  })
  void theReferenceImageIsMatched(
      String name, int brightest, double peak, double norm, double sum) {
    double[] x = CBR.solve(reference(name)).image().toArray();
    assertEquals(brightest, Vectors.argmax(x));
    assertClose(peak, x[brightest], 1e-9);
    assertClose(norm, Math.sqrt(Vectors.sum(Vectors.map(x, value -> value * value))), 1e-9);
    assertEquals(
        sum, Vectors.sum(Vectors.of(x.length, j -> x[j] * Math.cos(0.7 * j))), 1e-9 * norm);
  }

  @Test
  void thePapersTauStopsLateOrNeverAndSaysWhy() {
    Solver paper = Solver.em().stopWhen(Stop.cbr().paperTau());
    assertEquals(445, paper.solve(reference("2020-06-07")).iterations());
    Reconstruction bright = paper.maxIterations(2000).solve(reference("2022-11-11-thermal"));
    assertEquals(StopReason.ITERATION_LIMIT, bright.stopReason());

    String said = assertFound(Kind.WRONG_NOISE, bright.findings().subList(0, 1));
    assertTrue(said.contains("Stop.auto()"), said);
  }

  @ParameterizedTest
  @CsvSource({"1e3,0.98776589", "1e4,0.87771354", "5e4,0.39119292", "9e4,NaN"})
  void theLiveFractionFollowsTheTriggers(double rate, double live) {
    PixelData.Frame frame =
        new PixelData.Frame(
            new TimeRange(Instant.EPOCH, Instant.EPOCH),
            2,
            new PixelData.State(0, 0, 0),
            Collections.nCopies(16, 2 * rate));
    assertEquals(2 * live, frame.liveSeconds(Subcollimator.ALL.get(0)), 2e-8);
  }

  @Test
  void theOldLayoutGivesTheSameImage() {
    StixObservation old =
        Stix.read(file("old-layout/" + B6))
            .background(file("old-layout/" + B6_QUIET))
            .ephemeris(file(B6_EPHEMERIS))
            .time("21:38:50", "21:42:48");
    assertArrayEquals(CBR.solve(b6()).toArray(), CBR.solve(old).toArray());
    assertEquals(b6().energy(4, 28).energies(), old.energy(4, 28).energies());
  }

  @Test
  void withNoChoiceItTakesThePeakAndAFieldThatHoldsTheFlare() {
    StixObservation flare = Stix.read(file(M1));
    assertEquals(
        "2022-11-11 11:36:40.271 to 11:37:40.271 UT 6-10 keV", flare.time() + " " + flare.energy());
    assertTrue(flare.toString().contains("Chosen for you: the brightest minute"));
    for (StixObservation each : List.of(flare, Stix.read(file(B6)))) {
      assertEquals(60, each.time().seconds(), 1);
      Image image = CBR.solve(each).image();
      assertEquals(List.of(), image.metadata().warnings());
      Image wide = CBR.solve(each.grid(257, 2)).image();
      assertTrue(image.peak().distanceTo(wide.peak().x(), wide.peak().y()) < 3);
    }
  }

  @Test
  void aFileWithNoFlareSaysSoInEveryBand() {
    StixObservation quiet =
        Stix.read(file(B6_QUIET)).grid(33, 4).bands(4, 6, 6, 10, 10, 15, 15, 28);
    for (Image image : quiet.solveAll(CBR).images()) {
      assertFound(Kind.NO_FLARE, image.metadata().findings().subList(0, 1));
    }
    assertTrue(
        Stix.read(file(B6_QUIET)).toString().matches("(?s).*brightest time bin.*no flare.*"));
  }

  @Test
  void aFieldThatMissesTheFlareNamesItsPlace() {
    String said =
        assertFound(Kind.BEYOND_FIELD, CBR.solve(b6().center(0, 0).grid(33, 4)).findings());
    assertTrue(said.matches(".*center\\(-159\\d, -79\\d\\).*"), said);
    assertFound(Kind.FIELD_EDGE, CBR.solve(b6().grid(13, 2)).findings());
  }

  @Test
  void filesThatDoNotFitAreNamed(@TempDir Path folder) throws IOException {
    assertRefused(() -> Stix.read(file(B6_EPHEMERIS)), "a STIX ephemeris", "xray-cpd");
    assertRefused(() -> Stix.read(Fixtures.real(Fixtures.EVENTS)), "not from STIX");
    assertRefused(() -> Rhessi.read(file(B6)), "STIX", "Stix.read");
    assertRefused(() -> b6().ephemeris(file(B6_QUIET)), "pixel data, not an ephemeris");
    assertRefused(
        () -> CBR.solve(m1().ephemeris(file(B6_EPHEMERIS))),
        "no pointing for 2022-11-11",
        "ephemeris_20221111");
    StixObservation alone = Stix.read(Files.copy(file(B6), folder.resolve("a.fits")));
    assertRefused(
        () -> CBR.solve(alone),
        "ephemeris_20200607_V02.fits",
        "ANC/2020/06/07/ASP/",
        "ephemeris(..)");
    assertEquals(45, alone.lightCurve().rowCount());
    assertRefused(() -> CBR.solve(b6().energy(25, 32)), "background", "cannot give 25-32 keV");
    assertRefused(() -> b6().energy(40, 50), "no data at 40-50 keV");
    assertRefused(() -> b6().detectors(1, 10), "3 to 10");
    String said = assertFound(Kind.WIDER_BAND, CBR.solve(b6().energy(6.7, 10)).findings());
    assertTrue(said.matches("6\\.7-10 keV .* 7-10 keV.*"), said);
  }

  /** The three faults share a kind, so only the message tells which it is. */
  @Test
  void aBackgroundThatDoesNotFitSaysWhy() {
    Map.of(
            "days from the flare",
            b6().background(file(M1_QUIET)),
            "holds a flare",
            b6().background(file(B6)),
            "swapped",
            Stix.read(file(B6_QUIET)).background(file(B6)).grid(9, 9))
        .forEach(
            (fault, flare) -> {
              String said = assertFound(Kind.BACKGROUND, CBR.solve(flare).findings());
              assertTrue(said.contains(fault), said);
            });
  }

  @Test
  void aBackgroundOfTodaysLayoutIsMatchedByEnergy() {
    // A month on, the calibration source gives about the same rate.
    double[] without =
        Columns.vector(Stix.read(file(M1)).noBackground().energy(22, 28).lightCurve(), "22-28 keV");
    double[] november = Columns.vector(m1().energy(22, 28).lightCurve(), "22-28 keV");
    double[] december =
        Columns.vector(m1().background(file(V02_QUIET)).energy(22, 28).lightCurve(), "22-28 keV");
    assertClose(without[0] - november[0], without[0] - december[0], 0.05);
    assertEquals(0, november[0], 0.15 * without[0]);
  }

  @Test
  void theLightCurveHoldsTheReferencesCounts() {
    Table curve = m1().bands(6, 10, 18, 28).lightCurve();
    assertEquals(59, curve.rowCount());
    // (Σy − Σb) over 96 rows of a mean exposure of 1000 τ.
    assertClose(
        (1211272 - 1547.465) / 96 / 44.6794, curve.doubleColumn("6-10 keV").getDouble(23), 1e-5);
    assertClose(
        (30345 - 862.216) / 96 / 111.698, curve.doubleColumn("18-28 keV").getDouble(23), 1e-5);
  }

  @Test
  void aCubeHoldsTheSingleImagesAndKeepsItsObserver(@TempDir Path folder) {
    StixObservation flare = m1().grid(65, 2).center(824, 144);
    Cube cube = flare.time("11:34:40", "11:37:40").every(0).bands(6, 10, 18, 28).solveAll(CBR);
    assertEquals(List.of(3, 2), List.of(cube.times(), cube.energies()));
    assertEquals(CBR.solve(reference("2022-11-11-hard")).image(), cube.image(1, 1));
    assertEquals(-21.4514, cube.image(0, 0).metadata().observer().orElseThrow().longitude(), 1e-4);
    ImageFiles.write(cube, folder.resolve("cube.fits"));
    assertEquals(cube, ImageFiles.readCube(folder.resolve("cube.fits")));
    ImageFiles.write(cube.image(1, 1), folder.resolve("one.fits"));
    assertEquals(cube.image(1, 1), ImageFiles.read(folder.resolve("one.fits")));
  }

  @Test
  void theBootstrapOfABrightFlareUsesItsExcessNoise() {
    Reconstruction result = CBR.solve(reference("2022-11-11-thermal"));
    double ratio = result.noise().orElseThrow().varianceRatio();
    // Pearson's χ²/N is 28, and the fit has used some of the 96 degrees of freedom.
    assertTrue(ratio > 28 && ratio < 28 * 96 / 47.0);
    double counting = result.image().flux() / Math.sqrt(1211272);
    assertClose(
        Math.sqrt(ratio) * counting,
        result.bootstrap(40, 1).flux(Region.all()).standardDeviation(),
        0.35);
  }

  @Test
  void profilesListEachLabelsTwelveCounts() {
    StixObservation flare = b6().detectors(3, 9);
    Table profiles = flare.profiles(CBR.solve(flare));
    assertEquals(7 * 12, profiles.rowCount());
    // Subcollimator 3c.
    assertArrayEquals(
        new double[] {1082, 1001, 1065, 1059}, Columns.vector(profiles.inRange(8, 12), "observed"));
  }

  @Test
  void theStandInIsMarkedAndItsFootpointsAreFound() {
    StixObservation flare = Stix.standIn(1).energy(18, 28);
    assertTrue(flare.toString().startsWith("SIMULATED"));
    Image image = CBR.solve(flare).image();
    assertTrue(image.metadata().simulated());
    assertTrue(image.peak((x, y) -> y < 150).distanceTo(816, 126) < 4);
    assertTrue(image.peak((x, y) -> y > 150).distanceTo(816, 174) < 4);
    assertTrue(Vectors.sum(flat(flare.problem().data())) > 1e4);
  }
}
