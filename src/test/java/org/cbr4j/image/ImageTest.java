package org.cbr4j.image;

import static org.cbr4j.Fixtures.assertClose;
import static org.cbr4j.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Instant;
import org.cbr4j.internal.Sun;
import org.cbr4j.internal.Vectors;
import org.cbr4j.rhessi.Rhessi;
import org.cbr4j.solve.Solver;
import org.cbr4j.stop.Stop;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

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
    assertArrayEquals(new double[2], sun.project(0, sun.tilt()), 1e-9);
    assertNull(sun.project(100, 0));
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
    assertTrue(image.buffer().isReadOnly());
  }
}
