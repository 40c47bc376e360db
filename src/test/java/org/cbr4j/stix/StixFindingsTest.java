package org.cbr4j.stix;

import static org.cbr4j.Found.assertFound;
import static org.cbr4j.Found.assertKinds;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import nom.tam.fits.Fits;
import org.cbr4j.io.fits.FitsTable;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.finding.Kind;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A real flare, with changed headers and simulated pointing. */
class StixFindingsTest {
  private static final String DAY = "2022-11-11";

  @TempDir Path folder;

  private static List<Finding> findings(StixObservation flare) {
    return Solver.em().fixed(1).solve(flare).findings();
  }

  /** The flare's minute from a copy of its file, in which a pattern is overwritten. */
  private StixObservation changed(String pattern, String replacement) throws IOException {
    String file = Files.readString(StixTest.file(StixTest.M1), StandardCharsets.ISO_8859_1);
    return minute(
        Files.writeString(
            folder.resolve("flare.fits"),
            file.replaceAll(pattern, replacement),
            StandardCharsets.ISO_8859_1));
  }

  private static StixObservation minute(Path file) {
    return Stix.read(file).time("11:36:00").grid(33, 4);
  }

  /** A row every 10 s about that minute, with a yaw that grows by so many arcseconds a second. */
  private Path ephemeris(String day, double rate) throws IOException {
    Instant start = Instant.parse(day + "T11:30:00Z");
    Path file = folder.resolve(day + "-" + rate + ".fits");
    try (Fits fits = new Fits()) {
      fits.addHDU(
          FitsTable.create(
              "AUX",
              Map.of(
                  "time_utc",
                  IntStream.range(0, 70)
                      .mapToObj(i -> start.plusSeconds(10L * i).toString())
                      .toArray(String[]::new),
                  "y_srf",
                  new double[70],
                  "z_srf",
                  new double[70],
                  "roll_angle_rpy",
                  IntStream.range(0, 70)
                      .mapToObj(i -> new double[] {0, 0, rate * 10 * i / 3600})
                      .toArray(double[][]::new))));
      fits.write(file.toFile());
    }
    return file;
  }

  @Test
  void aTurnWithinTheIntervalIsNamed() throws IOException {
    StixObservation flare = minute(StixTest.file(StixTest.M1));
    assertTrue(
        assertFound(Kind.POINTING, findings(flare.ephemeris(ephemeris(DAY, 1))))
            .contains("turned by 50"));
    assertKinds(findings(flare.ephemeris(ephemeris(DAY, 0.1))));
  }

  @Test
  void theWeeksOfShiftedEnergiesAreNamed() throws IOException {
    String within = "2020-11-20", after = "2020-12-05";
    assertKinds(findings(changed(DAY, within).ephemeris(ephemeris(within, 0))), Kind.ENERGY_SHIFT);
    assertKinds(findings(changed(DAY, after).ephemeris(ephemeris(after, 0))));
  }

  @Test
  void aFileThatDoubtsItsTriggersIsNamed() throws IOException {
    Path steady = ephemeris(DAY, 0);
    String spare = "CHECKSUM=.{71}", card = "%-80s";
    assertKinds(
        findings(changed(spare, card.formatted("DATAWARN= 1")).ephemeris(steady)), Kind.TRIGGERS);
    assertKinds(findings(changed(spare, card.formatted("DATAWARN= 0")).ephemeris(steady)));
  }

  @Test
  void theDefaultFieldHoldsASourceFarFromTheChosenCentre() {
    StixObservation flare =
        Stix.read(StixTest.file(StixTest.M1)).time("11:36:00").center(824 - 180, 148);
    assertKinds(findings(flare));
    assertTrue(flare.grid().width() * flare.grid().pixelSize() / 2 > 1.4 * 180);
  }
}
