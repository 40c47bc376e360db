package org.cbr4j.rhessi;

import static org.cbr4j.Fixtures.assertClose;
import static org.cbr4j.Fixtures.assertRefused;
import static org.cbr4j.Fixtures.flat;
import static org.cbr4j.Found.assertFound;
import static org.cbr4j.Found.assertKinds;
import static org.cbr4j.Found.assertNotFound;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import nom.tam.fits.Fits;
import org.cbr4j.Fixtures;
import org.cbr4j.image.Cube;
import org.cbr4j.image.EnergyBand;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Point;
import org.cbr4j.image.Scene;
import org.cbr4j.image.TimeRange;
import org.cbr4j.internal.Vectors;
import org.cbr4j.io.ImageFiles;
import org.cbr4j.io.fits.FitsTable;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.Iterate;
import org.cbr4j.solve.Problem;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.stop.Stop;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class VisibilitiesTest {
  private static final Solver CBR = Solver.isra().stopWhen(Stop.cbr());
  private static final Image SCENE =
      Scene.on(new Grid(33, 65, 2, -300, 420)).gaussian(7, 51, 0.7, 1).image();

  private static Visibilities data(Observation observation) {
    return (Visibilities) observation.data;
  }

  private static List<Visibility> rows(Observation observation) {
    return data(observation).slots().values().iterator().next();
  }

  private static Visibilities.Slot slot(int minute, double low, double high) {
    Instant start = Instant.parse("2002-07-23T00:00:00Z").plusSeconds(60L * minute);
    return new Visibilities.Slot(
        new TimeRange(start, start.plusSeconds(60)), new EnergyBand(low, high));
  }

  private static Observation of(Map<Visibilities.Slot, List<Visibility>> slots) {
    return new Observation(new Visibilities(slots, new Point(-300, 420), "", true))
        .grid(SCENE.grid());
  }

  @Test
  void theFifthIntervalPeaksOnTheNorthernFootpoint() {
    Observation flare = Rhessi.read(Fixtures.real(Fixtures.NINE_TIMES));
    Cube cube = flare.solveAll(CBR);
    assertEquals(List.of(9, 1), List.of(cube.times(), cube.energies()));
    assertTrue(cube.image(4, 0).peak().distanceTo(904, 272) < 2);
    for (String time : List.of("11:06:16", "2002-02-20T11:06:18", "20-Feb-2002 11:06:19.9")) {
      assertEquals(cube.image(4, 0), CBR.solve(flare.time(time)).image());
    }
    assertEquals(flare.times().subList(4, 6), flare.time("11:06:16", "11:06:24").times());
    assertRefused(() -> CBR.solve(flare), "9 times", "solveAll");
  }

  @Test
  void bandsAreListedAndChosen() {
    Observation flare = Rhessi.read(Fixtures.real(Fixtures.FOUR_ENERGIES));
    assertEquals("[6-12 keV, 12-25 keV, 25-50 keV, 50-100 keV]", flare.energies().toString());
    assertEquals(new EnergyBand(25, 50), flare.energy(25, 30).energy());
    assertEquals(new EnergyBand(12, 25), flare.energy(12, 12).energy());
    assertEquals(new EnergyBand(6, 25), flare.energy(6, 25).energy());
  }

  @Test
  void theSimulatorFollowsTheSignConvention() {
    Image point = Image.of(Vectors.of(33 * 65, j -> j == 51 * 33 + 7 ? 1 : 0), SCENE.grid());
    for (Visibility each : rows(Rhessi.simulate(point).detectors(1, 9).visibilities(1e-14, 1))) {
      double angle = 2 * Math.PI * (each.u() * -18 + each.v() * 38);
      assertArrayEquals(
          new double[] {4 * Math.cos(angle), 4 * Math.sin(angle)},
          new double[] {each.real(), each.imaginary()},
          1e-10);
    }
  }

  @Test
  void theExpectationFitsTheirCorrelatedNoise() {
    Image scene = Scene.on(new Grid(12, 10, 5, 0, 0)).gaussian(3, 6, 1.2, 1).image();
    Solver atTruth = Solver.isra().startAt(Vectors.scaled(scene.toArray(), 25));
    var residuals = new org.apache.commons.math3.stat.descriptive.SummaryStatistics();
    double expectation = 0;
    for (int seed = 0; seed < 2000; seed++) {
      Iterate iterate =
          atTruth.start(Rhessi.simulate(scene).rollBins(6).visibilities(0.1, seed)).current();
      residuals.addValue(iterate.cbrResidual());
      expectation = iterate.cbrExpectation();
    }
    assertEquals(
        expectation, residuals.getMean(), 4 * residuals.getStandardDeviation() / Math.sqrt(2000));
    // Each of the 36 visibilities adds 4σ²(cos² + sin²) to every pixel's variance.
    assertClose(
        36
            * 4
            * Math.pow(0.1 * scene.flux(), 2)
            * Arrays.stream(scene.toArray()).map(x -> 625 * x * x).sum(),
        expectation,
        1e-10);
  }

  @Test
  void halfAPairCannotBeMasked() {
    Problem problem = Rhessi.simulate(SCENE).visibilities(0.2, 1).problem();
    assertRefused(
        () -> CBR.solve(problem.mask(Vectors.of(problem.size(), i -> i == 3 ? 0 : 1))),
        "rows 2 and 3");
  }

  @Test
  void theStopDoesNotDependOnUnits() {
    List<Visibility> rows = rows(Rhessi.simulate(SCENE).visibilities(0.2, 1));
    assertEquals(
        CBR.solve(of(Map.of(slot(0, 6, 12), rows))).iterations(),
        CBR.solve(of(Map.of(slot(0, 6, 12), rows.stream().map(each -> each.scaled(1e6)).toList())))
            .iterations());
  }

  @Test
  void bandsAddAndIntervalsAverage() {
    Image other = Scene.on(SCENE.grid()).gaussian(20, 20, 2, 0.3).image();
    List<Visibility> a = rows(Rhessi.simulate(SCENE).visibilities(1e-12, 1)),
        b = rows(Rhessi.simulate(other).visibilities(1e-12, 2));
    double[] sum = Vectors.of(33 * 65, j -> 4 * (SCENE.toArray()[j] + other.toArray()[j]));
    Problem bands =
        of(Map.of(slot(0, 6, 12), a, slot(0, 12, 25), b.subList(3, b.size())))
            .energy(6, 25)
            .problem();
    assertClose(bands.operator().apply(sum), flat(bands.data()), 1e-10);
    assertEquals(4 * (a.size() - 3), bands.size());
    // Three times as bright, with half of its rows empty: the mean is twice the scene.
    Problem times =
        of(Map.of(
                slot(0, 6, 12),
                a,
                slot(1, 6, 12),
                a.stream().skip(50).map(each -> each.scaled(3)).toList()))
            .time("00:00", "00:02")
            .problem();
    assertClose(
        times.operator().apply(Vectors.scaled(SCENE.toArray(), 4 * 2)), flat(times.data()), 1e-10);
  }

  @Test
  void whatCannotBeCombinedIsLeftOutAndNamed() {
    List<Visibility> rows = rows(Rhessi.simulate(SCENE).visibilities(0.1, 1));
    Solver once = Solver.isra().maxIterations(1);
    Observation
        bands = of(Map.of(slot(0, 6, 12), rows, slot(0, 12, 25), rows.subList(3, rows.size()))),
        times = of(Map.of(slot(0, 6, 12), rows, slot(1, 6, 12), List.of()));
    String count = assertFound(Kind.DATA_LEFT_OUT, once.solve(bands.energy(6, 25)).findings());
    assertTrue(count.startsWith("3 "), count);
    String interval =
        assertFound(Kind.DATA_LEFT_OUT, once.solve(times.time("00:00", "00:02")).findings());
    assertTrue(interval.contains("00:01:00"), interval);
    assertKinds(once.solve(bands.energy(6, 12)).findings());
  }

  @Test
  void anEmptyIntervalDoesNotSinkTheRest(@TempDir Path folder) {
    List<Visibility> rows = rows(Rhessi.simulate(SCENE).visibilities(0.1, 1));
    Rhessi.write(
        of(Map.of(slot(0, 6, 12), rows, slot(1, 6, 12), List.of(), slot(1, 12, 25), rows)),
        folder.resolve("v.fits"));
    Observation flare = Rhessi.read(folder.resolve("v.fits")).grid(SCENE.grid());
    Cube cube = flare.solveAll(CBR);
    assertEquals(SCENE.peak(), cube.image(1, 1).peak());
    assertEquals(0, cube.image(1, 0).flux());
    assertEquals(2, cube.findings().stream().filter(Kind.EMPTY::is).count());
    ImageFiles.write(cube, folder.resolve("cube.fits"));
    assertEquals(cube, ImageFiles.readCube(folder.resolve("cube.fits")));
    assertRefused(() -> CBR.solve(flare.time("00:01:30").energy(6, 12)), "empty");
  }

  @Test
  void anOffCentreSourceLandsOnItsPixelThroughBothKindsOfFile(@TempDir Path folder) {
    Simulator simulator = Rhessi.simulate(SCENE).detectors(2, 9);
    for (Observation made : List.of(simulator.poisson(1), simulator.visibilities(0.05, 1))) {
      Rhessi.write(made, folder.resolve("data.fits"));
      Observation read = Rhessi.read(folder.resolve("data.fits")).detectors(2, 9).grid(33, 65, 2);
      Image image = Solver.byNoise().stopWhen(Stop.cbr()).solve(read).image();
      assertEquals(new Point(-318, 458), image.peak());
      assertClose(SCENE.flux(), image.flux(), 0.02);
      assertTrue(image.metadata().simulated());
      assertEquals(new Point(-318, 458), read.backProjection().peak());
    }
  }

  /** A point source of flux 4, which detector 5 sees multiplied by a factor. */
  private static Observation miscalibrated(double factor) {
    Image point = Image.of(Vectors.of(33 * 65, j -> j == 30 * 33 + 17 ? 1 : 0), SCENE.grid());
    List<Visibility> rows =
        rows(Rhessi.simulate(point).visibilities(1e-9, 1)).stream()
            .map(each -> each.detector() == 5 ? each.scaled(factor) : each)
            .toList();
    Visibilities.Slot slot = slot(0, 6, 12);
    return new Observation(
            new Visibilities(
                Map.of(slot, rows), Set.of(slot), true, Map.of(), new Point(-300, 420), "", true))
        .grid(SCENE.grid());
  }

  @Test
  void rawDetectorsAreScaledToTheirMeanFlux(@TempDir Path folder) {
    double[] right = flat(miscalibrated(1).problem().data());
    Observation flare = miscalibrated(1.3);
    double[] expected = Vectors.scaled(right, (5 + 1.3) / 6);
    assertClose(expected, flat(flare.problem().data()), 1e-9);
    assertEquals(List.of(), Solver.isra().maxIterations(1).solve(flare).warnings());
    double[] untouched = flat(flare.normalize(false).problem().data());
    assertEquals(
        0.3 * 4, Vectors.max(Vectors.of(right.length, i -> untouched[i] - right[i])), 0.01);
    for (Observation each : List.of(flare, flare.normalize(false), flare.detectors(5, 6))) {
      Rhessi.write(each, folder.resolve("v.fits"));
      assertClose(
          flat(each.problem().data()),
          flat(Rhessi.read(folder.resolve("v.fits")).problem().data()),
          1e-12);
    }
  }

  @Test
  void aDetectorThatIsFarOffIsNamedIfItIsUsed() {
    Solver once = Solver.isra().maxIterations(1);
    String said = assertFound(Kind.DETECTOR, once.solve(miscalibrated(0.2)).findings());
    assertTrue(said.contains("detector 5 ") && said.contains("0.2 times"), said);
    assertEquals(List.of(), once.solve(miscalibrated(0.2).detectors(6, 8)).warnings());
  }

  @Test
  void theThirdIntervalHasNoSpotsAwayFromTheFlare() {
    Image third =
        CBR.solve(Rhessi.read(Fixtures.real(Fixtures.NINE_TIMES)).time("11:06:10")).image();
    double[] values = third.toArray();
    for (int j = 0; j < values.length; j++) {
      boolean near =
          Math.hypot(third.grid().x(j % 64) - 908, third.grid().y(Math.floorDiv(j, 64)) - 260) < 25;
      assertTrue(near || values[j] < 0.15 * Vectors.max(values));
    }
    assertEquals(List.of(), third.metadata().warnings());
  }

  @Test
  void visibilitiesThatAreMostlyNoiseSaySo() {
    assertFound(Kind.FAINT, CBR.solve(Rhessi.simulate(SCENE).visibilities(2, 1)).findings());
  }

  @Test
  void aSourceBeyondTheFieldPilesOnItsEdgeAndTheWiderFieldCuresIt(@TempDir Path folder) {
    Image wide =
        Scene.on(new Grid(128, 128, 1.25, 0, 0))
            .gaussian(60, 66, 2, 1)
            .gaussian(100, 70, 2, 0.7)
            .image();
    Observation flare = Rhessi.simulate(wide).poisson(1);
    Solver solver = Solver.em().stopWhen(Stop.cbr());
    String said =
        assertFound(
            Kind.FIELD_EDGE, solver.solve(flare.grid(64, 1.25)).image().metadata().findings());
    assertTrue(said.contains("grid(128"), said);
    assertEquals(List.of(), solver.solve(flare.grid(128, 1.25)).warnings());
    Rhessi.write(flare, folder.resolve("wide.fits"));
    Observation unchosen = Rhessi.read(folder.resolve("wide.fits"));
    assertEquals(128, solver.solve(unchosen).image().grid().width());
    assertEquals(List.of(), solver.solve(unchosen).warnings());
  }

  @Test
  void anImageMuchWiderThanWhatWasAskedSaysSo() {
    Observation flare = Rhessi.read(Fixtures.real(Fixtures.EVENTS));
    Solver once = Solver.em().maxIterations(1);
    List<Finding> wider = once.solve(flare.time("11:06:10", "11:06:20").energy(25, 30)).findings();
    String time = assertFound(Kind.WIDER_TIME, wider);
    assertTrue(time.matches("10 s .* 43\\.33 s.*"), time);
    String band = assertFound(Kind.WIDER_BAND, wider);
    assertTrue(band.matches("25-30 keV .* 25-40 keV.*"), band);
    for (Observation fair :
        List.of(
            flare.time("11:06:10").energy(30, 30),
            flare.time("11:06:00", "11:06:40").energy(25, 39))) {
      List<Finding> findings = once.solve(fair).findings();
      assertNotFound(Kind.WIDER_TIME, findings);
      assertNotFound(Kind.WIDER_BAND, findings);
    }
  }

  @Test
  void aCubeTakesACadenceAndBands() {
    Observation flare = Rhessi.read(Fixtures.real(Fixtures.NINE_TIMES));
    assertEquals(
        List.of(12.0, 12.0, 8.0),
        flare.every(12).time("11:06:04", "11:06:36").split().stream()
            .map(part -> part.time().seconds())
            .toList());
    assertEquals(
        "[6-25 keV, 50-100 keV]",
        Rhessi.read(Fixtures.real(Fixtures.FOUR_ENERGIES)).bands(6, 25, 50, 100).split().stream()
            .map(Observation::energy)
            .toList()
            .toString());
    assertRefused(() -> flare.bands(6, 10, 25), "3 numbers");
  }

  @Test
  void aCadenceThatTheFileCannotKeepSaysSo() {
    Observation flare = Rhessi.read(Fixtures.real(Fixtures.NINE_TIMES));
    Solver once = Solver.isra().maxIterations(1);
    assertFound(Kind.WIDER_TIME, once.solve(flare.every(2).split().get(4)).findings());
    assertNotFound(Kind.WIDER_TIME, once.solve(flare.every(4).split().get(4)).findings());
  }

  @Test
  void poolingTwoStatesOfTheAttenuatorSaysSo(@TempDir Path folder) {
    List<Visibility> rows = rows(Rhessi.simulate(SCENE).visibilities(0.01, 1));
    List<Visibilities.Slot> slots = List.of(slot(0, 6, 12), slot(1, 6, 12), slot(2, 6, 12));
    Visibilities data =
        new Visibilities(
            Map.of(slots.get(0), rows, slots.get(1), rows, slots.get(2), rows),
            Set.of(),
            true,
            Map.of(slots.get(0).time(), 1, slots.get(1).time(), 1, slots.get(2).time(), 3),
            new Point(-300, 420),
            "",
            true);
    Rhessi.write(new Observation(data), folder.resolve("v.fits"));
    Observation flare = Rhessi.read(folder.resolve("v.fits"));
    Solver once = Solver.isra().maxIterations(1);
    assertFound(Kind.ATTENUATOR, once.solve(flare.time("00:00:00", "00:03:00")).findings());
    assertNotFound(Kind.ATTENUATOR, once.solve(flare.time("00:00:00", "00:02:00")).findings());
  }

  @Test
  void theArchivesRawEventListIsRefusedAsSuch(@TempDir Path folder) throws Exception {
    Path file = folder.resolve("events.fits");
    try (Fits fits = new Fits()) {
      fits.addHDU(
          FitsTable.create(
              "EVENTLIST",
              Map.of(
                  "TIME",
                  new int[] {1, 2},
                  "A2D_INDEX",
                  new int[] {3, 4},
                  "CHANNEL",
                  new int[] {50, 60})));
      fits.write(file.toFile());
    }
    assertRefused(() -> Rhessi.read(file), "raw list of photons", "visibilities");
  }
}
