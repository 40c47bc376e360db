package org.cbr4j.image.deconvolve;

import static org.cbr4j.Fixtures.assertClose;
import static org.cbr4j.Fixtures.assertRefused;
import static org.cbr4j.Found.assertKinds;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import org.cbr4j.image.Deconvolution;
import org.cbr4j.image.Deconvolved;
import org.cbr4j.image.Image;
import org.cbr4j.image.Provenance;
import org.cbr4j.image.Psf;
import org.cbr4j.image.Reconstruction;
import org.cbr4j.image.SimulatedFrames;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.Boundary;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.StopReason;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.stop.Stop;
import org.cbr4j.study.StarScene;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TilingTest {
  private static final int[] SHAPE = {150, 170};
  private static final Image STARS = SimulatedFrames.field(SHAPE, 3000, 20, 1);
  private static final Deconvolution JOB = Deconvolution.ofFwhm(STARS, 4);

  private static Deconvolution job(String kind) {
    return switch (kind) {
      case "plain" -> JOB;
      case "background" ->
          JOB.background(STARS.with(Vectors.of(150 * 170, i -> 15 + i % 170 / 40.0))).gain(2);
      case "masked" ->
          JOB.bad(
                  STARS.with(
                      Vectors.of(
                          150 * 170, i -> i % 97 == 0 || (i % 170 > 150 && i / 170 > 70) ? 1 : 0)))
              .saturation(2000);
      // Only one corner is negative, but all of it must be taken as Gaussian.
      case "negative" ->
          Deconvolution.ofFwhm(
              STARS.with(Vectors.of(150 * 170, i -> i == 3 ? -1 : STARS.get(i % 170, i / 170))), 4);
      case "dark" ->
          Deconvolution.ofFwhm(
              STARS.with(
                  Vectors.of(150 * 170, i -> i % 170 < 60 ? STARS.get(i % 170, i / 170) : 0)),
              4);
      default ->
          Deconvolution.ofFwhm(
              SimulatedFrames.field(new int[] {6, 80, 130}, 300, 20, 5), 1.5, 3, 3);
    };
  }

  @ParameterizedTest
  @ValueSource(strings = {"plain", "background", "masked", "negative", "dark", "volume"})
  void thereIsNoSeam(String kind) {
    Solver solver = Solver.byNoise().maxIterations(150);
    Reconstruction whole = solver.solve(job(kind));
    Deconvolved tiled = job(kind).tile(60).solveAll(solver);
    assertClose(whole.toArray(), tiled.image().toArray(), 1e-3);
    Part.Fit fit = SolvedSlices.OF.apply(tiled).fits().get(0);
    assertEquals(kind.equals("volume") ? 6 : 9, fit.tiles());
    assertEquals(whole.problem().size(), fit.data());
    assertEquals(whole.unseen(), fit.unseen());
  }

  @Test
  void allTilesTakeOneStopNearTheWholeFrames() {
    Solver auto = Solver.em().stopWhen(Stop.auto());
    Deconvolved tiled = JOB.tile(60).solveAll(auto);
    Provenance stop = tiled.image().metadata().provenance().orElseThrow();
    assertEquals(List.of("auto", StopReason.RULE_MET), List.of(stop.rule(), stop.stopReason()));
    assertClose(
        Solver.em().maxIterations(stop.iterations()).solve(JOB).toArray(),
        tiled.image().toArray(),
        1e-3);
    assertEquals(
        0, Math.log((double) stop.iterations() / auto.solve(JOB).iterations()), Math.log(2));
  }

  /** The sky rises fiftyfold, so that no one tile shows the frame's noise. */
  @Test
  void tilesOnAnUnevenSkyMatchTheWhole() {
    double[] mean = Vectors.of(192 * 192, i -> 100 + 5000 * Math.pow(i % 192 / 191.0, 2));
    Draws draws = new Draws(1);
    for (int n = 0; n < 40; n++) {
      StarScene.addStar(
          mean,
          192,
          new StarScene.Point(192 * draws.uniform(), 192 * draws.uniform(), 4e4, 0),
          3.5,
          4);
    }
    Deconvolution job =
        Deconvolution.of(
            Image.of(Vectors.map(mean, draws::poisson), 192, 192), StarScene.moffat(3.5, 4));
    Solver solver = Solver.adaptive().noStars();
    double[] whole = solver.solve(job).toArray();
    assertArrayEquals(
        whole, job.tile(64).solveAll(solver).image().toArray(), 0.02 * Vectors.max(whole));
  }

  @Test
  void anInterruptKeepsTheFinishedTiles() {
    Solver solver = Solver.em().maxIterations(10);
    DeconvolutionSettings job =
        new DeconvolutionSettings(STARS, List.of(Psf.gaussian(4, 4))).with(s -> s.tile = 60);
    List<GuardedTile> kept = new ArrayList<>();
    Part part =
        new TiledSolver(new FrameProblem(job), new TilePlan(job))
            .solve(
                "",
                solver,
                (tile, core) -> {
                  kept.add(tile);
                  if (kept.size() == 4) {
                    Thread.currentThread().interrupt();
                  }
                });
    assertTrue(Thread.interrupted());
    assertEquals(4, kept.size());
    assertKinds(part.findings(), Kind.INTERRUPTED);
    String said = part.findings().get(0).message();
    assertTrue(said.contains("4 of its 9"), said);
  }

  @Test
  void badInputIsRefusedBeforeAnyStep() {
    Solver never =
        Solver.em()
            .maxIterations(5)
            .observe(
                iterate -> {
                  throw new AssertionError();
                });

    double[] levels = Vectors.filled(STARS.toArray().length, 1);
    levels[levels.length - 2] = -1;
    assertRefused(() -> JOB.sigma(STARS.with(levels)).tile(60).solveAll(never), "sigma[149, 168]");
    assertRefused(
        () -> JOB.background(STARS.with(levels)).tile(60).solveAll(never), "background[149, 168]");
    assertRefused(() -> JOB.boundary(Boundary.ZERO).tile(60).solveAll(never), "extend");
    assertRefused(() -> never.solve(JOB.tile(60)), "solveAll");
  }

  @Test
  void anObserverSeesTheStepsOfEveryTile() {
    int[] seen = {0};
    JOB.tile(60).solveAll(Solver.em().maxIterations(5).observe(iterate -> seen[0]++));
    // Nine tiles, and the box on which the stop was tried.
    assertEquals(10 * 5, seen[0]);
  }

  @Test
  void onlyAcceleratedTilesMayShowTheirSeams() {
    Solver plain = Solver.em().maxIterations(5);
    assertKinds(JOB.tile(60).solveAll(plain.accelerated()).findings(), Kind.SEAMS);
    assertKinds(JOB.tile(60).solveAll(plain).findings());
    assertKinds(JOB.solveAll(plain.accelerated()).findings());
  }
}
