package org.cbr4j.stix;

import static org.cbr4j.Fixtures.assertClose;
import static org.cbr4j.Found.assertFound;
import static org.cbr4j.Found.assertKinds;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import nom.tam.fits.BinaryTableHDU;
import nom.tam.fits.Fits;
import org.cbr4j.Fixtures;
import org.cbr4j.image.Cube;
import org.cbr4j.image.EnergyBand;
import org.cbr4j.image.Image;
import org.cbr4j.image.Point;
import org.cbr4j.image.TimeRange;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.stop.Stop;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Real flares whose flux is wrong unless the background, a shadow or the attenuator is seen to. */
class HardFlaresTest {
  private static final Solver CBR = Solver.em().stopWhen(Stop.cbr());

  private static Path file(String folder, String rest) {
    return Fixtures.real("../stix/" + folder + "solo_L1_stix-sci-xray-cpd_" + rest + ".fits");
  }

  private static Image image(StixObservation flare) {
    return CBR.solve(flare).image();
  }

  @ParameterizedTest
  @CsvSource({
    "20221109T101108-20221109T101659_V01_2211091673-54684",
    "20221109T182034-20221109T183000_V01_2211096527-54690"
  })
  void aWeakFlareHasTheFluxThatItsBackgroundFileGives(String name) {
    StixObservation flare = Stix.read(file("hard/", name));
    Image usual = image(flare),
        measured = image(flare.background(StixTest.file(StixTest.M1_QUIET)));
    assertClose(measured.flux(), usual.flux(), 0.02);
    assertTrue(flare.toString().matches("(?s).*a typical one.*5\\d% of the counts.*"));
    assertKinds(usual.metadata().findings(), Kind.POINTING, Kind.BACKGROUND);
    String said = assertFound(Kind.BACKGROUND, usual.metadata().findings());
    assertTrue(said.matches(".* 5\\d% .*background\\(file\\).*"), said);
    assertKinds(measured.metadata().findings(), Kind.POINTING);
    assertTrue(image(flare.noBackground()).flux() > 1.8 * measured.flux());
  }

  /** Neither of these files went into the table. */
  @Test
  void theTypicalBackgroundMeetsOtherDatesInEveryBand() {
    for (String name : List.of(StixTest.B6_QUIET, StixTest.V02_QUIET)) {
      PixelData quiet = PixelFile.read(StixTest.file(name));
      for (EnergyBand band :
          List.of(
              new EnergyBand(4, 6),
              new EnergyBand(6, 10),
              new EnergyBand(10, 15),
              new EnergyBand(15, 28))) {
        List<ColumnCounts> columns =
            ColumnCounts.of(
                quiet, Background.TYPICAL, PixelRows.BOTH, new int[] {0}, List.of(band));
        assertClose(
            ColumnCounts.sum(columns, ColumnCounts::counts),
            ColumnCounts.sum(columns, ColumnCounts::background),
            0.07);
      }
    }
  }

  @Test
  void aShadowedRowIsLeftOutAlsoWhereTheFlareIsFaint() {
    StixObservation flare =
        Stix.read(file("hard/", "20221112T000334-20221112T010230_V01_2211125869-55148"));
    Image lit = image(flare), both = image(flare.rows(PixelRows.BOTH));
    assertClose(1796, lit.flux(), 0.01);
    assertKinds(lit.metadata().findings(), Kind.POINTING);
    assertTrue(flare.toString().contains("bottom row of pixels is in shadow, with 58%"));
    assertClose(1420, both.flux(), 0.01);
    String said = assertFound(Kind.SHADOW, both.metadata().findings());
    assertTrue(said.contains("rows(PixelRows.TOP)"), said);
    StixObservation late = flare.time("00:58", "01:02").every(60).grid(lit.grid());
    Cube top = late.rows(PixelRows.TOP).solveAll(CBR), usual = late.solveAll(CBR);
    for (int t = 0; t < top.times(); t++) {
      assertClose(top.image(t, 0).flux(), usual.image(t, 0).flux(), 1e-12);
    }
  }

  /** The M1.2 flare, as if some minutes had been seen through 0.6 mm of aluminium. */
  private static StixObservation attenuated(int first, int last) {
    PixelData real = PixelFile.read(StixTest.file(StixTest.M1));
    List<PixelData.Frame> frames =
        IntStream.range(0, real.frames().size())
            .mapToObj(
                f -> {
                  PixelData.Frame own = real.frames().get(f);
                  return new PixelData.Frame(
                      own.time(),
                      own.seconds(),
                      new PixelData.State(
                          f >= first && f <= last ? 1 : 0,
                          own.state().detectors(),
                          own.state().pixels()),
                      own.triggers());
                })
            .toList();
    PixelData.Counts counts =
        (f, detector, pixel, channel) ->
            real.counts().at(f, detector, pixel, channel)
                // NIST gives 26.2 cm²/g at 10 keV, and about the inverse cube elsewhere.
                * (frames.get(f).isAttenuated()
                    ? Math.exp(
                        -0.162 * 26.2 * Math.pow(10 / real.channels().get(channel).high(), 3))
                    : 1);
    return StixObservation.of(
        new StixData(
            new PixelData(
                "changed",
                frames,
                real.channels(),
                counts,
                real.rounding(),
                real.observer(),
                true,
                false),
            new Ephemeris(StixTest.file("solo_L2_stix-aux-ephemeris_20221111_V01.fits"))::during),
        null);
  }

  @Test
  void thePeakIsFoundBehindTheAttenuator() {
    StixObservation plain = Stix.read(StixTest.file(StixTest.M1)), hidden = attenuated(22, 30);
    assertEquals(plain.energy(15, 25).time(), hidden.time());
    assertEquals(new EnergyBand(15, 25), hidden.energy());
    assertTrue(hidden.toString().contains("15-25 keV, which gets through the attenuator"));
    assertEquals(List.of(), image(hidden).metadata().warnings());
    assertEquals(plain.time(), hidden.energy(6, 10).time());
    assertFound(Kind.ATTENUATOR, image(hidden.energy(6, 10)).metadata().findings());
    // A test of its motor, at a quiet time, hides nothing.
    assertEquals(
        plain.time() + " " + plain.energy(),
        attenuated(2, 4).time() + " " + attenuated(2, 4).energy());
  }

  @Test
  void aBackgroundFromBeforeARetuningIsNamed() {
    PixelData real = PixelFile.read(StixTest.file(StixTest.M1_QUIET));
    Instant before = Instant.parse("2022-09-17T12:00:00Z");
    PixelData.Frame own = real.frames().get(0);
    PixelData moved =
        new PixelData(
            "moved",
            List.of(
                new PixelData.Frame(
                    new TimeRange(before, before.plus(Duration.ofHours(1))),
                    own.seconds(),
                    own.state(),
                    own.triggers())),
            real.channels(),
            real.counts(),
            real.rounding(),
            real.observer(),
            true,
            false);
    StixData data = new StixData(PixelFile.read(StixTest.file(StixTest.M1)), time -> Pointing.NONE);
    Image image = image(StixObservation.of(data.with(new Background(moved, false)), null));
    String said = assertFound(Kind.BACKGROUND, image.metadata().findings());
    assertTrue(said.matches(".*ELUT.*2022-09-18.*"), said);
  }

  @Test
  void aRealSecondFlareIsNamedInsteadOfPilingUpInACorner() {
    StixObservation flare =
        Stix.read(file("measure/", "20221109T194523-20221109T202415_V01_2211092397-54645"));
    Image first = image(flare);
    assertKinds(first.metadata().findings(), Kind.SECOND_FLARE, Kind.POINTING);
    assertTrue(first.peak().distanceTo(flare.position().x(), flare.position().y()) < 10);
    assertTrue(
        first
            .metadata()
            .origin()
            .orElseThrow()
            .notes()
            .toString()
            .contains("attitude, to about 6 arcsec"));
  }

  /** The day's ephemeris with two hours of its aspect solution blanked, beside the whole one. */
  @Test
  void theNearestAspectSolutionStandsInForAMissingOne(@TempDir Path folder) throws IOException {
    Path whole = Fixtures.real("../stix/solo_L2_stix-aux-ephemeris_20221111_V01.fits"),
        blanked = folder.resolve("blanked.fits");
    // Given a file, the library would change it in place.
    try (Fits fits = new Fits(new ByteArrayInputStream(Files.readAllBytes(whole)))) {
      BinaryTableHDU table = (BinaryTableHDU) fits.getHDU("DATA");
      for (int row = 600; row < 710; row++) {
        table.getData().set(row, table.findColumn("y_srf"), Double.NaN);
      }
      fits.write(blanked.toFile());
    }
    StixObservation flare = Stix.read(StixTest.file(StixTest.M1));
    Point truth = flare.ephemeris(whole).position();
    assertEquals(0, flare.ephemeris(blanked).position().distanceTo(truth.x(), truth.y()), 3);
    assertKinds(image(flare.ephemeris(blanked)).metadata().findings(), Kind.POINTING);
  }

  @Test
  void aFaintHardSourceIsFoundBesideItsThermalOneOrSaidToBeMissing() {
    StixObservation hard =
        Stix.read(file("hard/", "20221111T085618-20221111T092155_V01_2211118567-54712"))
            .energy(25, 50);
    assertTrue(hard.fullSun().peak().distanceTo(823, 234) > 1000);
    assertTrue(image(hard).peak().distanceTo(823, 234) < 10);
    assertKinds(CBR.solve(hard.center(829, 218)).findings(), Kind.BACKGROUND);
    String said =
        assertFound(Kind.BEYOND_FIELD, image(hard.center(-169, 1611)).metadata().findings());
    assertTrue(said.contains("at (82"), said);
    StixObservation later = hard.time(hard.energy(6, 10).time());
    assertTrue(later.position().distanceTo(823, 234) < 40);
    assertFound(Kind.NO_FLARE, image(later).metadata().findings());
  }

  /** The share is that of the file's two columns, as astropy sums them. */
  @Test
  void theCompressionOfBrightCountsIsReported() {
    assertTrue(
        Stix.read(StixTest.file(StixTest.M1))
            .toString()
            .matches("(?s).*compressed on board, which adds 57% to.*"));
  }

  @Test
  void aFittedFluxDoesNotDependOnTheField() {
    StixObservation flare = Stix.read(StixTest.file(StixTest.M1));
    double[] fluxes =
        Vectors.of(
            List.of(65, 193),
            side -> CBR.solve(flare.grid(side, 2)).sources(1).doubleColumn("flux").getDouble(0));
    assertClose(fluxes[0], fluxes[1], 0.002);
  }
}
