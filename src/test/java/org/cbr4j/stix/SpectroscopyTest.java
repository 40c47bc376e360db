package org.cbr4j.stix;

import static org.cbr4j.Found.assertKinds;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.cbr4j.flare.Bin;
import org.cbr4j.image.Cube;
import org.cbr4j.image.EnergyBand;
import org.cbr4j.image.Image;
import org.cbr4j.image.Observer;
import org.cbr4j.image.Point;
import org.cbr4j.image.Sources;
import org.cbr4j.image.TimeRange;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Peaks;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Jobs;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.stop.Stop;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Simulated flares through STIX's real grids, whose sources are known. */
class SpectroscopyTest {
  private static final Solver CBR = Solver.em().stopWhen(Stop.cbr());
  private static final Pointing POINTING = new Pointing(-1.5, -5, 93, 0, List.of());

  /** A Gaussian, with its FWHM along each axis and its flux at 6 to 10 and at 15 to 28 keV. */
  private record Blob(double x, double y, double wide, double high, double soft, double hard) {}

  private static final List<Blob> LOOP =
      List.of(
          new Blob(765, 147, 24, 38, 130, 0.4),
          new Blob(750, 170, 10, 10, 4, 1.2),
          new Blob(748, 124, 12, 12, 3, 1));

  /** One minute, with STIX's usual background. */
  private static StixObservation flare(List<Blob> blobs, Pointing pointing, long seed) {
    List<EnergyBand> bands = List.of(new EnergyBand(6, 10), new EnergyBand(15, 28));
    Instant start = Instant.parse("2022-11-11T04:35:00Z");
    Draws draws = new Draws(seed);
    double[][][] counts = new double[32][8][2];
    for (Subcollimator grids : Subcollimator.ALL) {
      for (int pixel = 0; pixel < 8; pixel++) {
        for (int b = 0; b < 2; b++) {
          double mean = 60 * Background.TYPICAL.rate(grids, pixel, List.of(bands.get(b)), start);
          for (Blob blob : blobs) {
            Bin row =
                new ColumnCounts(
                        grids,
                        pixel % 4,
                        0,
                        0,
                        60 * ColumnCounts.PIXEL_AREA * PixelData.width(bands.get(b)))
                    .row(POINTING, new Point(blob.x, blob.y));
            double left =
                Math.exp(
                    -(Math.pow(row.kx() * blob.wide, 2) + Math.pow(row.ky() * blob.high, 2))
                        / (16 * Math.log(2)));
            mean +=
                (b == 0 ? blob.soft : blob.hard)
                    * row.weight()
                    * (1
                        + row.amplitude()
                            * left
                            * Math.cos(row.kx() * blob.x + row.ky() * blob.y + row.phase()));
          }
          counts[grids.index()][pixel][b] = draws.poisson(mean);
        }
      }
    }
    PixelData pixels =
        new PixelData(
            "the simulation",
            List.of(
                new PixelData.Frame(
                    new TimeRange(start, start.plusSeconds(60)),
                    60,
                    new PixelData.State(0, (1L << 32) - 1, 0xff),
                    Collections.nCopies(16, 0.0))),
            bands,
            (frame, detector, pixel, channel) -> counts[detector][pixel][channel],
            PixelData.Counts.NONE,
            new Observer(Stix.TELESCOPE, -21.5, 7.9, 9.31e10),
            true,
            false);
    return StixObservation.of(
        new StixData(pixels, time -> pointing).with(Background.TYPICAL), null);
  }

  private static Cube cube(long seed) {
    return flare(LOOP, POINTING, seed)
        .grid(65, 2)
        .center(755, 147)
        .bands(6, 10, 15, 28)
        .solveAll(CBR);
  }

  @Test
  void aLoopsAndItsFootpointsSpectraAreWithinTheirErrors() {
    List<Sources> draws =
        Jobs.all(
            "",
            100,
            seed ->
                cube(seed).sources(new Point(763, 145), new Point(752, 168), new Point(750, 126)));
    for (int row = 0; row < 6; row++) {
      Blob blob = LOOP.get(row % 3);
      double truth = row < 3 ? blob.soft : blob.hard;
      int at = row;
      long covered =
          draws.stream()
              .filter(
                  fit ->
                      Math.abs(fit.doubleColumn("flux").getDouble(at) - truth)
                          < 2 * fit.doubleColumn("flux_error").getDouble(at))
              .count();
      assertTrue(covered >= 88, covered + " in row " + row);
    }
  }

  @Test
  void sourcesStartFromEveryBandsPeaksAndEndWhereTheyAreNoise() {
    Sources found = cube(1).sources(20);
    assertEquals(3 * 2, found.rowCount(), found::toString);
    for (Blob blob : LOOP) {
      assertTrue(
          IntStream.range(0, 3)
              .anyMatch(
                  s ->
                      Math.hypot(
                              found.row(s).getDouble("x") - blob.x,
                              found.row(s).getDouble("y") - blob.y)
                          < 4),
          found::toString);
    }
    assertEquals(2, CBR.solve(flare(LOOP.subList(1, 3), POINTING, 1)).sources(20).rowCount());
  }

  @Test
  void heldShapesStayAsTheyAre() {
    Sources feet = CBR.solve(flare(LOOP, POINTING, 2).energy(15, 28)).sources(2),
        all = cube(2).sources(feet, new Point(763, 145));
    for (String column : List.of("x", "y_error", "major")) {
      assertEquals(feet.doubleColumn(column).asList(), all.first(2).doubleColumn(column).asList());
    }
    assertEquals(130, all.row(2).getDouble("flux"), 15);
  }

  @Test
  void aFaintBroadSourceHasOnePeak() {
    int single = 0;
    for (int seed = 0; seed < 20; seed++) {
      Image image =
          CBR.solve(flare(List.of(new Blob(1300, 500, 80, 80, 2.5, 0)), POINTING, seed)).image();
      double[] x = image.toArray();
      double half = Vectors.max(x) / 2;
      single +=
          new Peaks(at -> x[at], 1, image.grid().height(), image.grid().width())
                      .highest(9, at -> x[at] > half)
                      .count()
                  == 1
              ? 1
              : 0;
    }
    assertTrue(single >= 18, single + " of 20");
  }

  @Test
  void aFaintRiseIsFoundBesideItsFlareAndNotOnASideLobe() {
    StixObservation flare = Stix.read(StixTest.file(StixTest.M1));
    Point peak = flare.position();
    // This bin's highest peak is a side lobe, 2400″ away and beyond the limb.
    assertTrue(flare.time("11:15:33").position().distanceTo(peak.x(), peak.y()) < 120);
  }

  @Test
  void faintFootpointsKeepTheirFineGrids() {
    List<Blob> feet = List.of(new Blob(617, 159, 8, 8, 0, 0.45), new Blob(637, 115, 8, 8, 0, 0.45));
    for (int seed = 0; seed < 5; seed++) {
      assertEquals(96, flare(feet, POINTING, seed).energy(15, 28).problem().size(), "seed " + seed);
    }
  }

  @Test
  void aSourceMayStartOnTheFieldsLastEdge() {
    assertEquals(4, cube(1).sources(new Point(763, 145), new Point(819.99, 211.99)).rowCount());
  }

  @ParameterizedTest
  @CsvSource({"110, -340, 80", "-900, 700, 50", "1100, 420, 30"})
  void aSecondFlareIsNamedAndLeavesTheFirstItsFlux(double x, double y, double flux) {
    StixObservation both =
        flare(
            List.of(new Blob(828, 142, 20, 30, 100, 0), new Blob(x, y, 25, 18, flux, 0)),
            POINTING,
            1);
    Image first = CBR.solve(both).image();
    assertKinds(first.metadata().findings(), Kind.SECOND_FLARE);
    assertEquals(100, first.flux(), 5);
    assertEquals(flux, CBR.solve(both.center(x, y)).image().flux(), 0.1 * flux);
  }

  @Test
  void theErrorOfThePointingGoesIntoThePlaces() {
    Sources sources =
        CBR.solve(flare(LOOP.subList(0, 1), new Pointing(-1.5, -5, 93, 7, List.of()), 1))
            .sources(1);
    assertEquals(7, sources.row(0).getDouble("x_error"), 0.05);
  }

  @Test
  void lightThatNoGridModulatesGoesIntoTheFluxsError() {
    Sources sources =
        CBR.solve(
                flare(List.of(LOOP.get(0), new Blob(765, 147, 900, 900, 26, 0)), POINTING, 1)
                    .grid(65, 2))
            .sources(1);
    assertEquals(130, sources.row(0).getDouble("flux"), 3);
    assertEquals(26, sources.row(0).getDouble("flux_error"), 3);
    assertTrue(sources.row(0).getDouble("significance") > 50);
  }
}
