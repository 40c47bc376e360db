package org.cbr4j.rhessi;

import static org.cbr4j.Fixtures.assertClose;
import static org.cbr4j.Fixtures.assertRefused;
import static org.cbr4j.Found.assertFound;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.cbr4j.Fixtures;
import org.cbr4j.image.Image;
import org.cbr4j.image.Reconstruction;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.Iterate;
import org.cbr4j.solve.Noise;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.StopReason;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.stop.Stop;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The expected values come from an independent dense NumPy implementation. */
class RealFlareTest {
  private static Observation flare() {
    return Rhessi.read(Fixtures.real(Fixtures.EVENTS));
  }

  @Test
  void cbrStopsWhereNoClassicalRuleDoes() {
    Reconstruction result =
        Solver.em()
            .stopWhen(Stop.cbr())
            .watch(Stop.cbr().tau(1), Stop.cbr().tau(0.1))
            .watch(Stop.classical(Noise.POISSON))
            .keepGoing()
            .maxIterations(2000)
            .solve(flare().detectors(3, 8).grid(64, 1.25));
    assertEquals(236, result.iterations());
    assertEquals(119, result.at(Stop.cbr().tau(1)).iterations());
    assertEquals(196, result.at(Stop.cbr().tau(0.1)).iterations());
    Stream.of(Stop.classical(Noise.POISSON)).forEach(rule -> assertFalse(result.fired(rule)));
    assertEquals(1270, result.problem().size());
    assertEquals(0.0432975, result.tau(), 1e-7);
    assertEquals(697.442, Vectors.sum(result.toArray()), 1e-3);
    assertClose(697.442 / 39.59 / 0.538123, result.image().flux(), 1e-5);
    assertTrue(result.image().peak().distanceTo(904.0, 272.6) < 0.1);
    assertTrue(result.image().peak((x, y) -> y < 260).distanceTo(909.0, 247.6) < 0.1);
  }

  @ParameterizedTest
  @CsvSource({
    "1,100.54447156,9.0709287793,89195.281846,3256.6951756,3365.1561376",
    "236,9.3890393032,217.03043685,37539.634814,1528.4454308,1593.8736570",
    "2000,0.13564664636,394.38816688,36821.996234,1485.3266031,1546.6548369"
  })
  void theTraceMatches(int k, double r, double e, double squared, double pearson, double deviance) {
    Iterate iterate = Solver.em().start(flare()).step(k);
    assertClose(r, iterate.cbrResidual(), 1e-5);
    assertClose(e, iterate.cbrExpectation(), 1e-5);
    assertClose(squared, iterate.squaredResidual(), 1e-6);
    assertClose(pearson, iterate.chiSquared(), 1e-6);
    assertClose(deviance, iterate.deviance(), 1e-6);
  }

  @Test
  void aRecentredGridSeesTheSameSun() {
    Image image =
        Solver.em()
            .stopWhen(Stop.cbr())
            .solve(flare().detectors(List.of(3, 4, 5, 6, 8)).grid(45, 71, 1).center(900, 262))
            .image();
    assertTrue(image.peak((x, y) -> y > 260).distanceTo(904.0, 272.6) < 1.5);
    assertTrue(flare().backProjection().peak((x, y) -> y > 260).distanceTo(904.0, 272.6) < 2);
  }

  @Test
  void autoStopsNearCbrsImage() {
    Reconstruction result = Solver.em().stopWhen(Stop.auto()).solve(flare());
    assertEquals(StopReason.RULE_MET, result.stopReason());
    assertTrue(result.iterations() > 119 && result.iterations() < 900, result.toString());
    // The reference has a Pearson statistic of 1485 at 2000 steps, and H has a rank of about 107.
    assertClose(1485.0 / (1270 - 107 / 2.0), result.noise().orElseThrow().varianceRatio(), 0.06);
    assertTrue(result.image().peak().distanceTo(904.0, 272.6) < 1.5);
  }

  @Test
  void theStatedNoiseIsNotContradicted() {
    assertEquals(List.of(), Solver.em().stopWhen(Stop.cbr()).solve(flare()).warnings());
    assertTrue(
        flare().toString().contains("In 251 rows, the modulation amplitude (MODAMP) was cut to 1"));
  }

  @Test
  void everyCutOfTheFileIsNoticed(@TempDir Path folder) throws IOException {
    byte[] whole = Files.readAllBytes(Fixtures.real(Fixtures.EVENTS));
    Path cut = folder.resolve("cut.fits");
    int read = 0;
    for (int length = 960; length < whole.length - 2880; length += 960) {
      Files.write(cut, Arrays.copyOf(whole, length));
      try {
        assertFound(
            Kind.MISSING_DETECTORS,
            Solver.em().maxIterations(1).solve(Rhessi.read(cut)).findings());
        read++;
      } catch (IllegalArgumentException e) {
        assertTrue(e.getMessage().contains("truncated"), length + ": " + e.getMessage());
      }
    }
    assertTrue(read > 0, "a cut between two detectors' tables leaves a file that can be read");
  }

  @Test
  void badChoicesNameWhatThereIs() {
    assertRefused(() -> flare().detectors(3, 9), "[9]", "[1, 2, 3, 4, 5, 6, 7, 8]");
    assertRefused(() -> flare().time("12:00"), "11:06:00 to 11:06:43");
    assertRefused(() -> flare().energy(6, 12), "25-40 keV");
    assertRefused(() -> flare().grid(64, 0), "pixel size", "0");
    assertRefused(() -> flare().grid(5000, 1), "4096", "5000");
  }
}
