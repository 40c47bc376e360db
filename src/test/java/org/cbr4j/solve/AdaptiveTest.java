package org.cbr4j.solve;

import static org.cbr4j.Fixtures.assertClose;
import static org.cbr4j.Fixtures.assertRefused;
import static org.cbr4j.Found.assertKinds;
import static org.cbr4j.image.SimulatedFrames.PSF;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.cbr4j.image.Deconvolution;
import org.cbr4j.image.Deconvolved;
import org.cbr4j.image.Image;
import org.cbr4j.image.Reconstruction;
import org.cbr4j.image.SimulatedFrames;
import org.cbr4j.image.deconvolve.SolvedSlices;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Jobs;
import org.cbr4j.operator.Boundary;
import org.cbr4j.operator.Precision;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.stop.Stop;
import org.cbr4j.study.Field;
import org.cbr4j.study.Setting;
import org.cbr4j.study.Trial;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * On a simulated star and galaxy over a sky, whose blur is known since Gaussians' variances add.
 */
class AdaptiveTest {
  private static final Solver ADAPTIVE = Solver.adaptive();
  private static final int SIDE = 96;
  private static final double SKY = 50;
  private static final Image TRUTH = scene(0), MEAN = scene(SimulatedFrames.SIGMA);
  private static final Image COUNTS = noisy(1);

  private static Image scene(double blur) {
    double[] star = SimulatedFrames.spot(SIDE, 25, 30, Math.hypot(1, blur)).toArray(),
        galaxy = SimulatedFrames.spot(SIDE, 60, 55, Math.hypot(9, blur)).toArray();
    return Image.of(
        Vectors.of(star.length, i -> SKY + 3e4 * star[i] + 3e5 * galaxy[i]), SIDE, SIDE);
  }

  private static Image noisy(long seed) {
    return mapped(MEAN, new Draws(seed)::poisson);
  }

  private static Image mapped(Image image, DoubleUnaryOperator map) {
    return image.with(Arrays.stream(image.toArray()).map(map).toArray());
  }

  private static Reconstruction solve(Image data) {
    return ADAPTIVE.solve(Deconvolution.of(data, PSF));
  }

  private static double distance(Image a, Image b) {
    return Math.sqrt(Arrays.stream(a.minus(b).toArray()).map(gap -> gap * gap).sum());
  }

  /** The blur's own error is the measure. */
  private static void assertRestored(Image result) {
    double ratio = distance(result, TRUTH) / distance(MEAN, TRUTH);
    assertTrue(ratio < 0.25, "error over the blur's: " + ratio);
  }

  @ParameterizedTest
  @EnumSource(Precision.class)
  void itSharpensTheStarKeepsTheFluxAndLeavesTheSkySmooth(Precision precision) {
    Reconstruction result = ADAPTIVE.solve(Deconvolution.of(COUNTS, PSF).precision(precision));
    assertEquals(StopReason.RULE_MET, result.stopReason());
    assertEquals(List.of(), result.warnings());
    assertRestored(result.image());
    assertClose(COUNTS.flux(), result.image().flux(), 0.003);
    double[] sky = Arrays.copyOfRange(result.toArray(), 4 * SIDE, 14 * SIDE);
    double scatter =
        Math.sqrt(Arrays.stream(sky).map(v -> Math.pow(v - SKY, 2)).average().orElseThrow());
    assertTrue(scatter < Math.sqrt(SKY) / 5, "the sky's scatter is " + scatter);
  }

  /** Each sample shares a quarter of its noise with the next, as after resampling. */
  @Test
  void aSmoothSpectrumWithSharedNoiseGetsNoFalseLines() {
    Draws draws = new Draws(1);
    double[] noise = Vectors.of(2001, i -> 14 * draws.normal()),
        truth = Vectors.of(2000, i -> 1000 + 500 * Math.sin(i / 150.0));
    Image spectrum =
        Image.of(Vectors.of(2000, i -> truth[i] + 0.75 * noise[i] + 0.25 * noise[i + 1]), 2000);
    Result result = Solver.adaptive().solve(Deconvolution.ofFwhm(spectrum, 5));
    assertTrue(result.noise().orElseThrow().isCorrelated());
    double[] x = result.toArray();
    // The input's own variance is 14² × (0.75² + 0.25²).
    assertTrue(Vectors.sum(Vectors.of(2000, i -> Math.pow(x[i] - truth[i], 2))) / 2000 < 122.5);
  }

  @Test
  void itBeatsEveryIterateOfPlainEm() {
    Trial trial = Setting.CAMERA.observe(Field.DEEP_FIELD, 1e6, 1001);
    Run plain = Solver.em().start(trial.data());
    double least =
        IntStream.range(0, 600)
            .mapToDouble(k -> trial.rootError(plain.step().solution().ravel().toDoubleVector()))
            .min()
            .orElseThrow();
    assertTrue(trial.rootError(ADAPTIVE.solve(trial.data()).toArray()) < 0.85 * least);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-40, 1e-3, 7e5, 1e40})
  void scalingTheDataScalesTheResult(double factor) {
    assertClose(
        Vectors.scaled(solve(COUNTS).toArray(), factor),
        solve(mapped(COUNTS, y -> factor * y)).toArray(),
        1e-3);
  }

  @ParameterizedTest
  @ValueSource(doubles = {-1e4, -SKY, 1500, 1e7})
  void offsettingTheDataOffsetsTheResult(double offset) {
    assertClose(
        solve(COUNTS).toArray(),
        mapped(solve(mapped(COUNTS, y -> y + offset)).image(), x -> x - offset).toArray(),
        1e-3);
  }

  @Test
  void aBackgroundIsTakenOffWhetherEvenOrNot() {
    Deconvolution job = Deconvolution.of(COUNTS, PSF);
    assertRestored(mapped(ADAPTIVE.solve(job.background(SKY)).image(), x -> x + SKY));
    Image stripes = COUNTS.with(Vectors.of(SIDE * SIDE, i -> 100 + 80 * (i % 2)));
    Image striped = mapped(MEAN.minus(mapped(stripes, b -> -b)), new Draws(2)::poisson);
    assertRestored(ADAPTIVE.solve(Deconvolution.of(striped, PSF).background(stripes)).image());
  }

  @Test
  void theComparisonTakesTheBackgroundOffTheInput() {
    Deconvolution job = Deconvolution.of(COUNTS, PSF).background(SKY).gain(1.1);
    Reconstruction result = ADAPTIVE.solve(job);
    List<Image> three = result.comparison();
    assertArrayEquals(mapped(COUNTS, y -> y - SKY).toArray(), three.get(0).toArray());
    assertArrayEquals(result.toArray(), three.get(1).toArray());
    Image predicted = COUNTS.with(result.prediction());
    assertClose(COUNTS.minus(predicted).toArray(), three.get(2).toArray(), 1e-9);
    assertArrayEquals(
        three.get(2).toArray(),
        SolvedSlices.OF.apply(job.solveAll(ADAPTIVE)).comparison().get(2).toArray());
  }

  @Test
  void onlyASubtractedSkyGivesNegativeValues() {
    Image dark = mapped(MEAN, mean -> Math.max(0, mean - SKY));
    assertTrue(
        Arrays.stream(solve(mapped(dark, new Draws(3)::poisson)).toArray()).allMatch(x -> x >= 0));
    Image subtracted = solve(mapped(COUNTS, y -> y - SKY)).image();
    assertTrue(Arrays.stream(subtracted.toArray()).anyMatch(x -> x < 0));
    assertClose(3.3e5, subtracted.flux(), 0.01);
  }

  @ParameterizedTest
  @EnumSource(Boundary.class)
  void everyBoundaryRestoresItsOwnBlur(Boundary boundary) {
    Boundary blur = boundary == Boundary.ZERO ? boundary : Boundary.PERIODIC;
    double[] mean =
        Deconvolution.of(TRUTH, PSF).boundary(blur).problem().operator().apply(TRUTH.toArray());
    Image data = mapped(TRUTH.with(mean), new Draws(4)::poisson);
    assertRestored(ADAPTIVE.solve(Deconvolution.of(data, PSF).boundary(boundary)).image());
  }

  @Test
  void maskedNanAndSaturatedPixelsPlayNoPart() {
    double[] y = COUNTS.toArray();
    Image keep = COUNTS.with(Vectors.of(y.length, i -> i % 41 == 0 ? 0 : 1));
    Image spoilt = COUNTS.with(Vectors.of(y.length, i -> i % 41 == 0 ? 1e9 : y[i])),
        holed = mapped(spoilt, value -> value == 1e9 ? Double.NaN : value);
    Reconstruction masked = ADAPTIVE.solve(Deconvolution.of(spoilt, PSF).mask(keep));
    assertRestored(masked.image());
    assertArrayEquals(
        masked.toArray(), ADAPTIVE.solve(Deconvolution.of(holed, PSF).maskNaN()).toArray());
    Reconstruction clipped = ADAPTIVE.solve(Deconvolution.of(spoilt, PSF).saturation(1e6));
    assertRestored(clipped.image());
    assertArrayEquals(
        clipped.toArray(),
        ADAPTIVE
            .solve(
                Deconvolution.of(mapped(spoilt, value -> Math.min(value, 1e6)), PSF)
                    .saturation(1e6))
            .toArray());
    assertTrue(Double.isNaN(masked.residuals()[41]) && Double.isFinite(masked.residuals()[42]));
  }

  @Test
  void aSigmaMapTellsWhichPixelsToTrust() {
    double[] mean = MEAN.toArray(), sigma = Vectors.of(mean.length, i -> i % 7 == 0 ? 2000 : 8);
    Draws draws = new Draws(5);
    Image data = MEAN.with(Vectors.of(mean.length, i -> mean[i] + sigma[i] * draws.normal()));
    assertRestored(ADAPTIVE.solve(Deconvolution.of(data, PSF).sigma(data.with(sigma))).image());
  }

  @Test
  void aGainMayBeGivenForDataThatHaveLostTheirSky() {
    Reconstruction result =
        ADAPTIVE.solve(Deconvolution.of(mapped(COUNTS, y -> (y - SKY) / 4), PSF).gain(4));
    assertRestored(mapped(result.image(), x -> 4 * x + SKY));
    assertEquals(1, result.noise().orElseThrow().varianceRatio(), 0.15);
    assertEquals(4, result.noise().orElseThrow().gain(), 0.6);
  }

  @Test
  void itFindsTheGainTheOffsetAndTheSky() {
    MeasuredNoise camera = solve(mapped(COUNTS, y -> 16 * y + 1500)).noise().orElseThrow();
    assertClose(1 / 16.0, camera.gain(), 0.15);
    assertEquals(1500, camera.offset(), 150);
    assertClose(16 * Math.sqrt(SKY), camera.sigma(), 0.05);
    assertFalse(camera.isCorrelated());
    assertTrue(camera.toString().contains("an offset of"), camera.toString());
    MeasuredNoise sky = solve(mapped(COUNTS, y -> y - SKY)).noise().orElseThrow();
    assertEquals(-SKY, sky.offset(), 10);
    assertTrue(sky.toString().contains("a subtracted sky"), sky.toString());
    assertTrue(solve(COUNTS).toString().contains("no offset"));
  }

  @Test
  void itTellsEvenNoiseAndCorrelatedNoise() {
    Draws draws = new Draws(6);
    double[] mean = MEAN.toArray(),
        white = Vectors.of(mean.length + SIDE + 1, i -> 5 * draws.normal());
    MeasuredNoise even =
        solve(MEAN.with(Vectors.of(mean.length, i -> mean[i] + 2 * white[i])))
            .noise()
            .orElseThrow();
    assertEquals(Noise.GAUSSIAN, even.model());
    assertClose(10, even.sigma(), 0.05);
    Reconstruction shared =
        solve(
            MEAN.with(
                Vectors.of(
                    mean.length,
                    i ->
                        mean[i]
                            + white[i]
                            + white[i + 1]
                            + white[i + SIDE]
                            + white[i + SIDE + 1])));
    assertTrue(shared.noise().orElseThrow().isCorrelated());
    // The fit takes up some of the noise that is shared.
    assertClose(10, shared.noise().orElseThrow().sigma(), 0.15);
    assertRestored(shared.image());
  }

  @Test
  void aConstantFrameStaysAsItIs() {
    Reconstruction result = solve(mapped(COUNTS, y -> 7));
    assertClose(Vectors.filled(SIDE * SIDE, 7), result.toArray(), 1e-5);
    assertEquals(StopReason.RULE_MET, result.stopReason());
  }

  @Test
  void moreSmoothingLeavesLessNoise() {
    double[] roughness =
        Arrays.stream(new double[] {0.01, 0.1, 1})
            .map(
                factor -> {
                  double[] x =
                      ADAPTIVE.smoothing(factor).solve(Deconvolution.of(COUNTS, PSF)).toArray();
                  return IntStream.range(4 * SIDE, 14 * SIDE)
                      .mapToDouble(i -> Math.abs(x[i] - x[i + 1]))
                      .sum();
                })
            .toArray();
    assertTrue(roughness[0] > 1.5 * roughness[1] && roughness[1] > 1.5 * roughness[2]);
  }

  private static Image ball(int[] shape, double sigma, double flux, double sky) {
    return Image.of(
        Vectors.of(
            shape[0] * shape[1] * shape[2],
            i -> {
              int[] at = org.cbr4j.internal.Boxes.indices(i, shape);
              double square =
                  IntStream.range(0, 3)
                      .mapToDouble(d -> Math.pow(at[d] - Math.floorDiv(shape[d], 2), 2))
                      .sum();
              return sky
                  + flux
                      * Math.exp(-square / (2 * sigma * sigma))
                      / Math.pow(2 * Math.PI * sigma * sigma, 1.5);
            }),
        shape);
  }

  @Test
  void aVolumeIsRestoredAlikeOnOneThreadOrMany() {
    int[] shape = {30, 50, 60};
    Image truth = ball(shape, 1.5, 1e6, 20), mean = ball(shape, Math.hypot(1.5, 1.5), 1e6, 20);
    Deconvolution job =
        Deconvolution.of(
            mapped(mean, new Draws(7)::poisson), ball(new int[] {13, 13, 13}, 1.5, 1, 0));
    Image result = ADAPTIVE.solve(job).image();
    assertTrue(distance(result, truth) < 0.15 * distance(mean, truth));
    assertClose(truth.flux(), result.flux(), 0.003);
    assertArrayEquals(
        result.toArray(), Jobs.all("alone", 2, n -> ADAPTIVE.solve(job).toArray()).get(0));
  }

  @Test
  void tilesLeaveNoSeamsAboveTheNoise() {
    Image data = SimulatedFrames.field(new int[] {200, 200}, 2000, 30, 8);
    Deconvolved tiled = Deconvolution.of(data, PSF).tile(100).solveAll(ADAPTIVE);
    assertEquals(4, SolvedSlices.OF.apply(tiled).fits().get(0).tiles());
    double[] whole = solve(data).toArray(), pieces = tiled.image().toArray();
    for (int i = 0; i < whole.length; i++) {
      assertEquals(whole[i], pieces[i], Math.sqrt(whole[i]));
    }
  }

  @Test
  void theBootstrapGivesTheScatterOfFreshData() {
    double[] fresh =
        Vectors.standardDeviations(
            IntStream.range(0, 12)
                .mapToObj(seed -> solve(mapped(noisy(10 + seed), y -> 3 * (y - SKY))).toArray())
                .toList());
    double[] redrawn = solve(mapped(COUNTS, y -> 3 * (y - SKY))).standardErrors(12, 1);
    assertClose(Vectors.sum(fresh), Vectors.sum(redrawn), 0.2);
  }

  @Test
  void anInterruptOrTheLimitEndsItWithTheImageSoFar() {
    Deconvolution job = Deconvolution.of(COUNTS, PSF);
    Reconstruction cut =
        ADAPTIVE
            .observe(
                iterate -> {
                  if (iterate.k() == 12) {
                    Thread.currentThread().interrupt();
                  }
                })
            .solve(job);
    assertTrue(Thread.interrupted());
    assertEquals(StopReason.INTERRUPTED, cut.stopReason());
    Reconstruction limited = ADAPTIVE.maxIterations(12).solve(job);
    assertArrayEquals(cut.toArray(), limited.toArray());
    assertArrayEquals(cut.toArray(), solve(COUNTS).at(12).toArray());
    assertKinds(limited.findings(), Kind.LIMIT);
  }

  /** The residuals of a good fit to counts have a χ² of about 1 each, and CBR's r falls under E. */
  @Test
  void anIteratesStatisticsRestOnTheMeasuredNoise() {
    Iterate settled =
        ADAPTIVE.start(Deconvolution.of(mapped(COUNTS, y -> 16 * y + 1500), PSF)).step(50);
    assertClose(SIDE * SIDE, settled.chiSquared(), 0.1);
    assertClose(SIDE * SIDE, settled.deviance(), 0.1);
    assertClose(256 * COUNTS.flux(), settled.squaredResidual(), 0.1);
    assertClose(16 * COUNTS.flux() + 1500.0 * SIDE * SIDE, settled.predictedTotal(), 1e-3);
    assertEquals(0.55, settled.cbrResidual() / settled.cbrExpectation(), 0.45);
  }

  @Test
  void whatItCannotDoIsRefused() {
    assertRefused(() -> Solver.em().smoothing(2), "Solver.adaptive()");
    assertRefused(() -> ADAPTIVE.smoothing(0), "0.01 to 100");
    assertRefused(() -> ADAPTIVE.smoothing(Double.NaN), "0.01 to 100");
    assertRefused(
        () -> ADAPTIVE.stopWhen(Stop.auto()).solve(Deconvolution.of(COUNTS, PSF)), "plain EM");
  }
}
