package org.cbr4j.rhessi;

import static org.cbr4j.Fixtures.assertClose;
import static org.cbr4j.Fixtures.assertRefused;
import static org.cbr4j.Fixtures.flat;
import static org.cbr4j.Found.assertFound;
import static org.cbr4j.Found.assertKinds;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;
import org.cbr4j.Fixtures;
import org.cbr4j.image.EnergyBand;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Point;
import org.cbr4j.image.Region;
import org.cbr4j.image.Scene;
import org.cbr4j.internal.Vectors;
import org.cbr4j.io.ImageFiles;
import org.cbr4j.solve.Problem;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.stop.Stop;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SimulatorTest {
  private static final Simulator PAPER = Rhessi.simulate(Scene.paper());

  @Test
  void theNoiseHasItsVarianceAndItsSeed() {
    Simulator simulator = PAPER.detectors(1, 9).rollBins(50).phaseBins(20).counts(3e5);
    double[] mean = flat(simulator.noiseless().problem().data()),
        counts = flat(simulator.poisson(1).problem().data()),
        normal = flat(simulator.gaussian(10, 1).problem().data());
    assertEquals(9000, mean.length);
    assertClose(3e5, Vectors.sum(mean), 1e-12);
    assertClose(
        mean,
        simulator.noiseless().problem().operator().apply(Scene.paper().image().toArray()),
        1e-12);
    assertClose(
        9000, Vectors.sum(Vectors.of(9000, i -> Math.pow(counts[i] - mean[i], 2) / mean[i])), 0.06);
    assertClose(
        9000, Vectors.sum(Vectors.of(9000, i -> Math.pow(normal[i] - mean[i], 2) / 100)), 0.06);
    assertArrayEquals(counts, flat(simulator.poisson(1).problem().data()));
    assertFalse(Arrays.equals(counts, flat(simulator.poisson(2).problem().data())));
  }

  @Test
  void aSolarSoftMapServesAsAScene() {
    Image map = ImageFiles.read(Fixtures.real(Fixtures.SOLARSOFT_IMAGE));
    Image image =
        Solver.em()
            .stopWhen(Stop.cbr())
            .solve(Rhessi.simulate(map).detectors(3, 9).counts(1e6).poisson(1))
            .image();
    assertTrue(image.peak().distanceTo(map.peak().x(), map.peak().y()) <= 4);
    assertEquals(map.metadata().time(), image.metadata().time());
    assertTrue(image.metadata().simulated());
  }

  @ParameterizedTest
  @CsvSource({"SEPTEMBER_2002,3816,7.45e4", "NOVEMBER_2003,3168,1.38e6"})
  void aStandInHasThePapersSizeAndCounts(PaperFlare flare, int bins, double counts) {
    Problem problem = flare.standIn(1).problem();
    assertEquals(bins, problem.size());
    assertEquals(counts, problem.total(), 4 * Math.sqrt(counts));
    assertTrue(flare.standIn(1).toString().startsWith("SIMULATED"));
  }

  @Test
  void badSettingsAreRefused() {
    assertRefused(() -> PAPER.detectors(0, 3), "detector", "0");
    assertRefused(() -> PAPER.rollBins(4, 4).poisson(1), "2 numbers", "6 detectors");
    assertRefused(() -> PAPER.rollBins(1_000_000).poisson(1), "number of bins");
    assertRefused(() -> Rhessi.simulate(Scene.on(Grid.ofPixels(4, 4))), "brightest");
  }

  /** A release wrote these files, which must open in every later one. The values are astropy's. */
  @Test
  void storedSimulationsOpen() {
    Observation events = Rhessi.read("src/test/resources/layout-3-events.fits");
    assertArrayEquals(
        new double[] {
          52, 37, 41, 48, 29, 47, 40, 43, 48, 41, 35, 49, 47, 16, 50, 49, 22, 57, 60, 20, 49, 56,
          30, 56
        },
        Fixtures.flat(events.problem().data()));
    Observation visibilities = Rhessi.read("src/test/resources/layout-3-visibilities.fits");
    double[] rows = Fixtures.flat(visibilities.problem().data());
    assertEquals(8 * 4, rows.length);
    assertEquals(-2.559625877541651, (rows[0] - rows[1]) / 2, 1e-9);
    assertEquals(3.7396810952074926, Math.abs(rows[30] - rows[31]) / 2, 1e-9);
    for (Observation each : List.of(events, visibilities)) {
      assertEquals(List.of(5, 6), each.detectors());
      assertEquals(new EnergyBand(25, 50), each.energy());
      assertTrue(each.problem().isSimulated());
    }
  }

  /** A point at the data's centre gives 1 + 0.75 cos φ in the phase bin at φ. */
  private static double[] pointsCounts(double gains, double harmonic, double phases) {
    Image point = Scene.on(new Grid(3, 3, 1, 0, 0)).disc(1, 1, 0.5, 1).image();
    return flat(
        Rhessi.simulate(point)
            .rollBins(200)
            .modelErrors(gains, harmonic, phases)
            .counts(6 * 200 * 12)
            .noiseless()
            .problem()
            .data());
  }

  private static double phase(int bin) {
    return 2 * Math.PI * (bin % 12 + 0.5) / 12;
  }

  @Test
  void eachErrorOfTheModelIsWhatItsNameSays() {
    double[] ideal = Vectors.of(14_400, i -> 1 + 0.75 * Math.cos(phase(i)));
    assertArrayEquals(
        Vectors.of(14_400, i -> ideal[i] + 0.2 * Math.cos(2 * phase(i))),
        pointsCounts(0, 0.2, 0),
        1e-9);

    double[] gained = pointsCounts(0.05, 0, 0),
        gains = Vectors.of(6, d -> gained[2400 * d] / ideal[0]);
    assertArrayEquals(Vectors.of(14_400, i -> ideal[i] * gains[i / 2400]), gained, 1e-9);
    assertEquals(0.05, new DescriptiveStatistics(gains).getStandardDeviation(), 0.035);

    double[] shifted = pointsCounts(0, 0, 0.3);
    double[] shifts =
        Vectors.of(
            1200,
            roll ->
                Math.atan2(
                    -Vectors.sum(12, p -> shifted[12 * roll + p] * Math.sin(phase(p))),
                    Vectors.sum(12, p -> shifted[12 * roll + p] * Math.cos(phase(p)))));
    assertClose(0.3, new DescriptiveStatistics(shifts).getStandardDeviation(), 0.06);
    assertRefused(() -> PAPER.modelErrors(0, 2, 0), "second harmonic");
  }

  @Test
  void theModelThatComesWithWrongDataStaysIdeal() {
    double[] x = Scene.paper().image().toArray();
    double[] ideal = PAPER.poisson(1).problem().operator().apply(x),
        given = PAPER.modelErrors(0.1, 0.2, 0.3).poisson(1).problem().operator().apply(x);
    assertClose(Vectors.scaled(ideal, given[0] / ideal[0]), given, 1e-12);
  }

  @Test
  void thePapersSourcesKeepTheirPlacesInAnyField() {
    Scene wide = Scene.paper(new Grid(128, 128, 2, 100, 0));
    assertEquals(
        List.of(new Point(38, 2), new Point(102, 2), new Point(142, 54), new Point(142, -50)),
        wide.centers());
    assertEquals(0, wide.image().centroid(Region.circle(142, 54, 20)).distanceTo(142, 54), 1e-6);
  }

  @Test
  void aScenesNegativePixelsAreCounted() {
    Image scene = Scene.paper().image();
    double[] values = scene.toArray();
    Arrays.fill(values, 0, 7, -1);
    Solver once = Solver.em().fixed(1);
    String said =
        assertFound(
            Kind.NEGATIVE_SCENE,
            once.solve(Rhessi.simulate(scene.with(values)).poisson(1)).findings());
    assertTrue(said.startsWith("7 "), said);
    assertKinds(once.solve(PAPER.poisson(1)).findings());
  }
}
