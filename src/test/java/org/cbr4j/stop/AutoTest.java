package org.cbr4j.stop;

import static org.cbr4j.Fixtures.assertClose;
import static org.cbr4j.Fixtures.assertRefused;
import static org.cbr4j.Fixtures.flat;
import static org.cbr4j.Found.assertFound;
import static org.cbr4j.solve.finding.Kind.LIMIT;
import static org.cbr4j.solve.finding.Kind.RULE;
import static org.cbr4j.solve.finding.Kind.WRONG_NOISE;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;
import org.cbr4j.image.Deconvolution;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Reconstruction;
import org.cbr4j.image.Region;
import org.cbr4j.image.Scene;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Jobs;
import org.cbr4j.operator.Boundary;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;
import org.cbr4j.rhessi.Rhessi;
import org.cbr4j.solve.MeasuredNoise;
import org.cbr4j.solve.Noise;
import org.cbr4j.solve.Problem;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.Solvable;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.StopReason;
import org.cbr4j.solve.StoppingRule;
import org.cbr4j.study.Family;
import org.cbr4j.study.Field;
import org.cbr4j.study.Kind;
import org.cbr4j.study.Setting;
import org.cbr4j.study.Trial;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.nd4j.linalg.factory.Nd4j;

/** The rule that measures the noise, and the warning of those that do not. */
class AutoTest {
  private static final Solver AUTO = Solver.byNoise().stopWhen(Stop.auto());
  private static final Image PSF = psf(1.6);
  private static final Image TRUTH =
      Scene.on(Grid.ofPixels(64, 64)).gaussian(20, 20, 2.5, 2000).gaussian(44, 40, 4, 150).image();
  private static final double SKY = 30;

  private static Image psf(double sigma) {
    return Scene.on(Grid.ofPixels(15, 15)).gaussian(7, 7, sigma, 1).image();
  }

  private static double[] blurred(Image scene, Image psf) {
    return Deconvolution.of(scene, psf)
        .boundary(Boundary.PERIODIC)
        .problem()
        .operator()
        .apply(scene.toArray());
  }

  /** Counts on a sky, plus an offset, times a factor. */
  private static Image frame(double factor, double offset, long seed) {
    Draws draws = new Draws(seed);
    return TRUTH.with(
        Arrays.stream(blurred(TRUTH, PSF))
            .map(mean -> factor * (draws.poisson(mean + SKY) + offset))
            .toArray());
  }

  private static double ratio(Solver solver, Problem problem, double[] truth) {
    Result result =
        solver
            .stopWhen(Stop.auto())
            .watch(Stop.closestTo(truth))
            .maxIterations(3000)
            .solve(problem);
    var errors = result.trace().doubleColumn("closest_lhs");
    return errors.getDouble(result.iterations() - 1) / errors.min();
  }

  /** A few runs cannot pin a median down to a few percent; the study does that on thousands. */
  @ParameterizedTest
  @CsvSource({
    "CAMERA,false", "CAMERA,true", "SUBTRACTED,false", "SUBTRACTED,true", "INTERPOLATED,false",
    "NARROW,false", "GAUSSIAN,false", "TOMOGRAPHY,false", "RHESSI,false", "RHESSI_GAUSSIAN,true"
  })
  void itStopsNearTheBestIterate(Setting setting, boolean accelerated) {
    List<Kind> kinds = List.of(Family.FOOTPOINTS, Family.LOOP, Family.EXTENDED);
    Solver solver = accelerated ? Solver.byNoise().accelerated() : Solver.byNoise();
    List<Double> ratios =
        Jobs.all(
            "",
            12,
            n -> {
              Trial trial = setting.observe(kinds.get(n % 3), n < 6 ? 3e4 : 3e5, 2000 + n);
              return ratio(solver, trial.data(), trial.truth().toArray());
            });
    assertTrue(
        Vectors.quantile(ratios.stream().mapToDouble(r -> r).toArray(), 0.5) <= 1.1,
        ratios.toString());
  }

  @Test
  void itHoldsWithAMaskAndABackground() {
    double[] ratios = new double[7];
    for (int seed = 0; seed < ratios.length; seed++) {
      double[] y = frame(5, 0, seed).toArray();
      Arrays.setAll(y, i -> i % 7 == 3 || i > 3800 ? Double.NaN : y[i]);
      Deconvolution job = Deconvolution.of(TRUTH.with(y), PSF).maskNaN().background(5 * SKY);
      ratios[seed] = ratio(Solver.em(), job.problem(), Vectors.scaled(TRUTH.toArray(), 5));
      assertClose(0.2, AUTO.solve(job).noise().orElseThrow().gain(), 0.1);
    }
    assertTrue(Vectors.quantile(ratios, 0.5) < 1.1, Arrays.toString(ratios));
  }

  @Test
  void mirroredPairsMeasureTheirOwnNoise() {
    Result result = AUTO.solve(Rhessi.simulate(Family.LOOP.scene(1)).visibilities(0.02, 1));
    assertEquals(StopReason.RULE_MET, result.stopReason());
    assertClose(1, result.noise().orElseThrow().varianceRatio(), 0.3);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void scalingTheDataOrSigmaDoesNotMoveTheStop(boolean accelerated) {
    Solver solver = accelerated ? AUTO.accelerated() : AUTO;
    Operator h = Rhessi.simulate(TRUTH).poisson(1).problem().operator();
    double[] counts = flat(Rhessi.simulate(TRUTH).counts(1e4).poisson(1).problem().data());
    List<DoubleFunction<Solvable<?>>> problems =
        List.of(
            c -> Deconvolution.of(frame(c, 0, 1), PSF),
            c -> Deconvolution.of(frame(c, 0, 1), PSF).background(c * SKY),
            c -> Deconvolution.of(frame(1, 0, 1), PSF).gain(c),
            c -> Deconvolution.of(frame(c, -SKY, 1), PSF),
            c -> Deconvolution.of(frame(1, -SKY, 1), PSF).sigma(c),
            c -> Problem.poisson(h, Vectors.scaled(counts, c)));
    for (DoubleFunction<Solvable<?>> scaled : problems) {
      int stop = solver.solve(scaled.apply(1)).iterations();
      for (double factor : new double[] {3e-19, 0.07, 1.7e9}) {
        Result result = solver.solve(scaled.apply(factor));
        assertEquals(stop, result.iterations());
        assertEquals(List.of(), result.warnings());
      }
    }
  }

  @Test
  void theSolutionIsTheIterateThatItNames() {
    Deconvolution job = Deconvolution.of(frame(1, 0, 1), PSF);
    for (Solver solver : List.of(Solver.em(), Solver.em().accelerated())) {
      for (StoppingRule rule : List.of(Stop.auto(), Stop.after(900).or(Stop.auto()))) {
        Result result = solver.stopWhen(rule).keepGoing().maxIterations(200).solve(job);
        assertTrue(result.iterations() < 60);
        assertArrayEquals(
            solver.maxIterations(result.iterations()).solve(job).toArray(), result.toArray());
        assertArrayEquals(solver.maxIterations(200).solve(job).toArray(), result.last().toArray());
      }
    }
  }

  @Test
  void aLimitThatComesFirstIsSaid() {
    Deconvolution job = Deconvolution.of(frame(1, 0, 1), PSF);
    Result unsure = AUTO.maxIterations(2 * AUTO.solve(job).iterations()).solve(job);
    assertEquals(StopReason.RULE_MET, unsure.stopReason());
    assertTrue(assertFound(RULE, unsure.findings().subList(0, 1)).contains("maxIterations("));
    Result noiseless =
        AUTO.maxIterations(20).solve(Rhessi.simulate(Scene.paper()).counts(1e9).noiseless());
    assertEquals(StopReason.ITERATION_LIMIT, noiseless.stopReason());
    assertTrue(assertFound(LIMIT, noiseless.findings().subList(0, 1)).contains("maxIterations("));
  }

  @Test
  void anInterruptAtAnyStepGivesAnHonestIterate() {
    Deconvolution job = Deconvolution.of(frame(1, 0, 1), PSF);
    int end = AUTO.solve(job).last().iterations();
    // The interrupt falls just before the rule fires, so that it is the replay which meets it.
    StoppingRule interrupt =
        Stop.when(
            "interrupt",
            it -> {
              if (it.k() == end) {
                Thread.currentThread().interrupt();
              }
              return false;
            });
    Result result = Solver.em().stopWhen(interrupt.or(Stop.auto())).solve(job);
    assertTrue(Thread.interrupted());
    assertEquals(StopReason.INTERRUPTED, result.stopReason());
    assertArrayEquals(Solver.em().maxIterations(end).solve(job).toArray(), result.toArray());
  }

  @Test
  void anExactFitStopsAndMeasuresNothing() {
    double[] y = {40, 7, 0, 19};
    Result result =
        AUTO.solve(Problem.poisson(Operators.convolution(Nd4j.ones(1), Boundary.ZERO, 4), y));
    assertEquals(StopReason.RULE_MET, result.stopReason());
    assertClose(y, result.toArray(), 1e-9);
    assertTrue(result.noise().isEmpty());
  }

  @Test
  void theGainIsMeasured() {
    Result result = AUTO.solve(Deconvolution.of(frame(7.6, 0, 1), PSF));
    MeasuredNoise noise = result.noise().orElseThrow();
    assertClose(7.6, noise.varianceRatio(), 0.08);
    assertClose(1 / 7.6, noise.gain(), 0.08);
    assertTrue(result.toString().contains("as if one unit of the data were 0.13 counts"));
    MeasuredNoise told =
        AUTO.solve(Deconvolution.of(frame(7.6, 0, 1), PSF).gain(1 / 7.6)).noise().orElseThrow();
    assertClose(1, told.varianceRatio(), 0.08);
    assertClose(noise.gain(), told.gain(), 1e-6);
  }

  @Test
  void negativeValuesMeanGaussianNoiseOfUnknownLevel() {
    Draws draws = new Draws(1);
    Image data =
        TRUTH.with(Arrays.stream(blurred(TRUTH, PSF)).map(v -> v + 12 * draws.normal()).toArray());
    Deconvolution job = Deconvolution.of(data, PSF);
    Result result = AUTO.solve(job);
    assertEquals(Noise.GAUSSIAN, result.noise().orElseThrow().model());
    assertClose(12, result.noise().orElseThrow().sigma(), 0.05);
    assertTrue(result.toString().contains("Gaussian, of unknown level"));
    assertEquals(List.of(), result.warnings());
    assertRefused(() -> Solver.isra().stopWhen(Stop.cbr()).solve(job), "negative", "sigma", "auto");
    assertRefused(() -> Solver.em().maxIterations(3).solve(job), "negative", "Solver.isra()");
    assertRefused(() -> AUTO.solve(job.gain(2)), "negative", "sigma");
    assertRefused(() -> Solver.isra().maxIterations(3).solve(job).bootstrap(5, 1), "noise level");
    Image keep = data.with(Arrays.stream(data.toArray()).map(v -> v < 0 ? 0 : 1).toArray());
    assertEquals(Noise.POISSON, job.mask(keep).problem().noise());
  }

  @ParameterizedTest
  @CsvSource({"0.0625,0", "16,0", "16,100"})
  void rulesThatTrustTheNoiseWarnOfAWrongOne(double factor, double offset) {
    Deconvolution job = Deconvolution.of(frame(factor, offset, 1), PSF);
    for (Result result :
        List.of(
            Solver.em().stopWhen(Stop.cbr()).maxIterations(200).solve(job),
            Solver.em().stopWhen(Stop.pearson()).maxIterations(200).solve(job),
            Solver.em().stopWhen(Stop.predictiveRisk()).maxIterations(200).solve(job))) {
      assertTrue(
          assertFound(WRONG_NOISE, result.findings().subList(0, 1)).contains("Stop.auto"),
          result.toString());
      assertTrue(
          result.warnings().stream().noneMatch(warning -> warning.contains("aise the limit")));
    }
    assertEquals(List.of(), Solver.em().maxIterations(20).solve(job).warnings());
  }

  /** Neither a dark frame, an early stop nor a close fit may pass for wrong noise. */
  @ParameterizedTest
  @ValueSource(doubles = {0.4, 0.8, 2})
  void trueCountsGetNoSuchWarning(double width) {
    for (Kind kind : List.<Kind>of(Field.TEXTURE, Field.STARS, Family.LOOP)) {
      for (double level : new double[] {0.5, 300, 3e4}) {
        Draws draws = new Draws(1);
        double[] y =
            Arrays.stream(blurred(kind.scene(1), psf(width)))
                .map(v -> draws.poisson(level * v))
                .toArray();
        for (StoppingRule rule : List.of(Stop.cbr(), Stop.cbr().tau(100))) {
          Result result =
              Solver.em()
                  .stopWhen(rule)
                  .maxIterations(300)
                  .solve(Deconvolution.of(TRUTH.with(y), psf(width)));
          assertFalse(
              result.findings().stream().anyMatch(WRONG_NOISE::is),
              kind + " at " + level + ": " + result);
        }
      }
    }
  }

  /** With the stated noise, the error bars would be √7 to 20 times too small or too large. */
  @ParameterizedTest
  @ValueSource(doubles = {0, 2000, -SKY})
  void theBootstrapUsesTheMeasuredNoise(double offset) {
    List<Reconstruction> repeats =
        Jobs.all("", 50, seed -> AUTO.solve(Deconvolution.of(frame(7, offset, seed), PSF)));
    var errors = repeats.get(0).bootstrap(50, 1);
    for (Region region : List.of(Region.circle(20, 20, 6), Region.circle(15, 50, 8))) {
      double[] fluxes =
          IntStream.range(0, 50).mapToDouble(n -> repeats.get(n).image().flux(region)).toArray();
      assertClose(
          new DescriptiveStatistics(fluxes).getStandardDeviation(),
          errors.flux(region).standardDeviation(),
          0.4);
    }
  }
}
