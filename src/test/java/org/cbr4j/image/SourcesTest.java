package org.cbr4j.image;

import static org.cbr4j.Fixtures.assertClose;
import static org.cbr4j.Fixtures.assertRefused;
import static org.cbr4j.Found.assertFound;
import static org.cbr4j.Found.assertKinds;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.LongFunction;
import org.cbr4j.Fixtures;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Jobs;
import org.cbr4j.operator.Boundary;
import org.cbr4j.operator.Operators;
import org.cbr4j.rhessi.Observation;
import org.cbr4j.rhessi.Rhessi;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.Problem;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.stop.Stop;
import org.junit.jupiter.api.Test;
import tech.tablesaw.api.Table;

/** Fitted sources. All data but those of the February flare are simulated. */
class SourcesTest {
  private static final Solver CBR = Solver.byNoise().stopWhen(Stop.cbr());
  private static final Grid GRID = new Grid(64, 64, 1.25, 0, 0);
  private static final double FWHM = Math.sqrt(8 * Math.log(2));
  private static final Image PAIR =
      Scene.on(GRID).gaussian(26, 22, 2, 1).gaussian(36, 42, 2, 0.6).image();

  private static double at(Table table, String column, int row) {
    return table.doubleColumn(column).getDouble(row);
  }

  @Test
  void anEllipseAndAPointOnFlatLightAreFoundAsTheyAre() {
    double cos = Math.cos(Math.toRadians(-30)), sin = Math.sin(Math.toRadians(-30));
    Image scene =
        Image.of(
            Vectors.of(
                64 * 64,
                j -> {
                  double x = GRID.x(j % 64) - 8, y = GRID.y(Math.floorDiv(j, 64)) + 5;
                  return 0.01
                      + (j == 50 * 64 + 12 ? 20 : 0)
                      + Math.exp(
                          -Math.pow((cos * x + sin * y) / 6, 2) / 2
                              - Math.pow((cos * y - sin * x) / 2.5, 2) / 2);
                }),
            GRID);
    Sources sources = CBR.solve(Rhessi.simulate(scene).counts(1e6).noiseless()).sources(2);
    assertArrayEquals(
        new double[] {8, -5, 2 * Math.PI * 15, 6 * FWHM, 2.5 * FWHM, -30},
        Vectors.of(
            List.of("x", "y", "flux", "major", "minor", "angle"), name -> at(sources, name, 0)),
        0.01);
    assertArrayEquals(
        new double[] {GRID.x(12), GRID.y(50), 20 * 1.25 * 1.25},
        Vectors.of(List.of("x", "y", "flux"), name -> at(sources, name, 1)),
        0.01);
    assertEquals(List.of("", "both"), sources.stringColumn("upper_limit").asList());
    assertTrue(
        at(sources, "major", 1) < 2
            && sources.column("major_error").isMissing(1)
            && sources.column("angle").isMissing(1));
    assertEquals(0.01 * 80 * 80, at(sources.fit(), "flat", 0), 0.05);
    assertEquals(List.of(), sources.warnings());
    assertTrue(sources.name().contains("simulated") && sources.toString().contains("simulated"));
  }

  /**
   * The root mean square of the brighter source's misses, in its own standard errors, must be about
   * 1.
   */
  private static void assertErrorsAreTheScatter(Grid grid, LongFunction<Reconstruction> draw) {
    List<Sources> fits = Jobs.all("", 40, seed -> draw.apply(seed).sources(2));
    double side = grid.pixelSize();
    Map.of(
            "flux",
            8 * Math.PI * side * side,
            "x",
            grid.x(26),
            "y",
            grid.y(22),
            "major",
            2 * FWHM * side)
        .forEach(
            (name, truth) ->
                assertEquals(
                    1,
                    Math.sqrt(
                        Vectors.sum(
                                Vectors.of(
                                    fits,
                                    fit ->
                                        Math.pow(
                                            (at(fit, name, 0) - truth)
                                                / at(fit, name + "_error", 0),
                                            2)))
                            / fits.size()),
                    0.33,
                    name));
  }

  @Test
  void errorsHoldForCountsThoughTheyAreNoisierThanStated() {
    Observation flare = Rhessi.simulate(PAIR).counts(1e5).noiseless();
    assertErrorsAreTheScatter(
        GRID, seed -> CBR.solve(Rhessi.simulate(PAIR).counts(1e5).poisson(seed)));
    assertErrorsAreTheScatter(
        GRID,
        seed -> {
          Draws draws = new Draws(seed);
          double[] y =
              Vectors.map(
                  Fixtures.flat(flare.problem().data()), mean -> 4 * draws.poisson(mean / 4));
          return flare.present(
              Solver.em().fixed(200).solve(Problem.poisson(flare.problem().operator(), y)));
        });
  }

  @Test
  void errorsHoldForVisibilitiesWhoseRowsComeInPairs() {
    assertErrorsAreTheScatter(
        GRID, seed -> CBR.solve(Rhessi.simulate(PAIR).visibilities(0.05, seed)));
  }

  @Test
  void errorsHoldForADeconvolutionOfUnknownGain() {
    Grid pixels = Grid.ofPixels(64, 64);
    Scene scene = Scene.on(pixels).gaussian(26, 22, 2, 400).gaussian(36, 42, 2, 240);
    Image psf = Psf.gaussian(4);
    assertErrorsAreTheScatter(
        pixels,
        seed -> {
          Image counts = scene.observe(psf, 30, seed);
          return Solver.adaptive()
              .solve(
                  Deconvolution.of(counts.with(Vectors.scaled(counts.toArray(), 1.0 / 400)), psf));
        });
  }

  @Test
  void tooFewSourcesAndTooManyAreNamed() {
    Reconstruction result = CBR.solve(Rhessi.simulate(PAIR).counts(1e5).poisson(1));
    assertKinds(result.sources(2).findings());
    List<Finding> ofOne = result.sources(1).findings();
    assertKinds(ofOne, Kind.TOO_FEW_SOURCES);
    String said = assertFound(Kind.TOO_FEW_SOURCES, ofOne);
    assertTrue(said.contains("sources(2)"), said);
    assertKinds(result.sources(4).findings(), Kind.TOO_MANY_SOURCES);
    Reconstruction flat =
        CBR.solve(Rhessi.simulate(PAIR.with(Vectors.filled(64 * 64, 1))).poisson(1));
    assertKinds(flat.sources(1).findings(), Kind.NO_SOURCE);
  }

  /** No source makes a shadow, but the image can. */
  @Test
  void aDarkCloudBesideASourceIsPoorlyFitted() {
    Image psf = Psf.gaussian(2);
    Image lit = Scene.on(Grid.ofPixels(64, 64)).gaussian(20, 20, 1.5, 2000).image().plus(100),
        cloud = Scene.on(lit.grid()).disc(44, 44, 6, 90).image();
    Function<Image, List<Finding>> fitted =
        truth -> {
          Problem model =
              Problem.poisson(
                  Deconvolution.of(truth, psf).boundary(Boundary.PERIODIC).problem().operator());
          Image frame = truth.with(Fixtures.flat(model.simulate(truth.values(), 1).data()));
          return Solver.em().fixed(30).solve(Deconvolution.of(frame, psf)).sources(1).findings();
        };
    assertKinds(fitted.apply(lit.minus(cloud)), Kind.POOR_SOURCES);
    assertKinds(fitted.apply(lit));
  }

  @Test
  void aSourceBeyondTheFieldDoesNotSettle() {
    Image one = Scene.on(GRID).gaussian(32, 32, 2, 1).image();
    Reconstruction aside = CBR.solve(Rhessi.simulate(one).poisson(1).grid(32, 1.25).center(23, 0));
    assertFound(Kind.UNSETTLED_SOURCES, aside.sources(1).findings());
  }

  @Test
  void sourcesFromPlacesKeepTheirOrder() {
    Reconstruction result = CBR.solve(Rhessi.simulate(PAIR).counts(1e5).poisson(1));
    Sources placed = result.sources(new Point(3, 16), new Point(-10, -10));
    assertClose(at(result.sources(2), "flux", 1), at(placed, "flux", 0), 1e-3);
    assertEquals(GRID.y(22), at(placed, "y", 1), 0.3);
    assertRefused(() -> result.sources(new Point(900, 0)), "cannot start at", "runs from");
    assertRefused(() -> result.sources(0), "number of sources");
    assertRefused(
        () ->
            CBR.solve(
                    Imaging.of(
                        Problem.poisson(
                            Operators.dense(Fixtures.blur(5, 1)), Fixtures.positives(10, 1))))
                .sources(1),
        "flat image");
  }

  /**
   * The values are those of an independent fit in NumPy, in counts a second a detector and in
   * pixels.
   */
  @Test
  void theFebruaryFlareHasItsReferenceValues() {
    Reconstruction result = CBR.solve(Rhessi.read(Fixtures.real(Fixtures.EVENTS)));
    Sources sources = result.sources(2);
    Grid grid = result.image().grid();
    double counts = Vectors.sum(result.toArray()) / result.image().flux();
    double[][] reference = {{315, 13, 29.4, 26.0, 6.6}, {256, 11, 25.8, 44.7, 3.6}};
    for (int s = 0; s < 2; s++) {
      assertEquals(reference[s][0], counts * at(sources, "flux", s), 1.5);
      assertEquals(
          reference[s][1],
          counts
              * at(sources, "flux_error", s)
              / Math.sqrt(at(sources.fit(), "variance_factor", 0)),
          1);
      assertEquals(grid.x(reference[s][2]), at(sources, "x", s), 0.1);
      assertEquals(grid.y(reference[s][3]), at(sources, "y", s), 0.1);
      assertEquals(reference[s][4], at(sources, "major", s), 0.1);
    }
    assertEquals(126, counts * at(sources.fit(), "flat", 0), 1.5);
    assertEquals(1.296, at(sources.fit(), "deviance", 0), 0.001);
    assertEquals(1.255, at(sources.fit(), "image_deviance", 0), 0.001);
    assertEquals("ph / (cm2 s)", sources.stringColumn("flux_unit").get(0));
  }

  @Test
  void aSkyThatWasOverSubtractedIsNegativeFlatLight() {
    Image psf = Psf.gaussian(3),
        frame =
            Scene.on(Grid.ofPixels(32, 32))
                .gaussian(22, 20, 2, 200)
                .observe(psf, 100, 1)
                .minus(110);
    Sources sources = Solver.adaptive().solve(Deconvolution.of(frame, psf)).sources(1);
    assertEquals(2 * Math.PI * 4 * 200, at(sources, "flux", 0), 3 * at(sources, "flux_error", 0));
    assertEquals(List.of(), sources.warnings());
  }
}
