package org.cbr4j.image;

import static org.cbr4j.Fixtures.assertClose;
import static org.cbr4j.Fixtures.assertRefused;
import static org.cbr4j.Fixtures.flat;
import static org.cbr4j.Found.assertFound;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.Boundary;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.StopReason;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.stop.Stop;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.indexing.NDArrayIndex;

/** The faults that users of other Richardson–Lucy tools report. */
class DeconvolutionTest {
  private static final Image BOX = Image.of(Vectors.filled(25, 1), 5, 5);
  private static final Image GAUSSIAN =
      Scene.on(Grid.ofPixels(11, 11)).gaussian(5, 5, 1.5, 1).image();
  private static final Solver HUNDRED = Solver.byNoise().maxIterations(100);
  private static final Solver CBR = Solver.byNoise().stopWhen(Stop.cbr());

  private static Image frame(int height, int width, DoubleBinaryOperator atColumnAndRow) {
    return Image.of(
        Vectors.of(
            height * width,
            at -> atColumnAndRow.applyAsDouble(at % width, Math.floorDiv(at, width))),
        height,
        width);
  }

  private static Image blurred(Image truth, Image psf) {
    return truth.with(
        Arrays.stream(
                Deconvolution.of(truth, psf)
                    .boundary(Boundary.ZERO)
                    .problem()
                    .operator()
                    .apply(truth.toArray()))
            .map(value -> value < 1e-9 ? 0 : value)
            .toArray());
  }

  @ParameterizedTest
  @EnumSource(Boundary.class)
  void aBlockOfZerosGivesNoNaN(Boundary boundary) {
    Deconvolution job =
        Deconvolution.of(
                frame(40, 50, (x, y) -> x > 10 && x < 35 && y > 8 && y < 30 ? 0 : 100), BOX)
            .boundary(boundary);
    for (Deconvolution each : List.of(job, job.sigma(5))) {
      Reconstruction result = HUNDRED.watch(Stop.cbr(), Stop.auto()).solve(each);
      assertTrue(Arrays.stream(result.toArray()).allMatch(x -> x >= 0 && x < 5000));
      assertEquals(0, result.image().get(22, 19), 1e-9);
      assertTrue(
          result.trace().stream()
              .allMatch(
                  row -> Double.isFinite(row.getDouble(1) + row.getDouble(2) + row.getDouble(3))));
    }
  }

  @Test
  void aCountOverANearZeroPredictionDoesNotBlowUp() {
    Image data = frame(32, 32, (x, y) -> x == 25 && y == 24 ? 1 : x < 8 && y < 8 ? 1e6 : 0);
    double[] start = frame(32, 32, (x, y) -> x < 10 && y < 10 ? 1e6 : 1e-8).toArray();
    Image result =
        HUNDRED
            .startAt(start)
            .solve(Deconvolution.of(data, BOX).boundary(Boundary.PERIODIC))
            .image();
    assertEquals(1, result.flux(Region.circle(25, 24, 5)), 1e-3);
    assertClose(data.flux(), result.flux(), 1e-9);
  }

  @Test
  void aConstantStaysConstantToItsEdges() {
    for (Image psf : List.of(BOX, Scene.on(Grid.ofPixels(31, 31)).gaussian(15, 15, 2, 1).image())) {
      assertClose(
          Vectors.filled(33 * 47, 70),
          HUNDRED.solve(Deconvolution.of(frame(33, 47, (x, y) -> 70), psf)).toArray(),
          1e-7);
    }
  }

  @ParameterizedTest
  @CsvSource({"4,EXTEND", "5,EXTEND", "4,ZERO", "5,PERIODIC"})
  void aPointStaysOnItsPixelAndThePsfsScaleDoesNotMatter(int side, Boundary boundary) {
    Image psf = frame(side, side, (x, y) -> 1 + x * x + 3 * y);
    int center = side / 2;
    Image data =
        frame(
            21,
            30,
            (x, y) ->
                x - 17 + center >= 0
                        && x - 17 + center < side
                        && y - 8 + center >= 0
                        && y - 8 + center < side
                    ? 40 * psf.get((int) x - 17 + center, (int) y - 8 + center)
                    : 0);
    Image result = HUNDRED.solve(Deconvolution.of(data, psf).boundary(boundary)).image();
    assertEquals(new Point(17, 8), result.peak());
    assertClose(data.flux(), result.get(17, 8), 0.01);
    assertClose(
        result.toArray(),
        HUNDRED
            .solve(
                Deconvolution.of(data, psf.with(Vectors.scaled(psf.toArray(), 1000)))
                    .boundary(boundary))
            .toArray(),
        1e-9);
    assertEquals(
        new Point(17 - center, 9 - center),
        HUNDRED
            .solve(Deconvolution.of(data, psf).boundary(boundary).psfCenter(1, 0))
            .image()
            .peak());
  }

  @Test
  void signalsAndVolumesKeepTheirShape() {
    Reconstruction signal =
        HUNDRED.solve(
            Deconvolution.of(
                Nd4j.createFromArray(0.0, 0, 250, 1000, 500, 0, 0),
                Nd4j.createFromArray(1.0, 4, 2)));
    assertClose(new double[] {0, 0, 0, 1750, 0, 0, 0}, flat(signal.solution()), 1e-3);
    INDArray volume = Nd4j.zeros(6, 7, 8);
    volume
        .get(NDArrayIndex.interval(2, 5), NDArrayIndex.interval(1, 4), NDArrayIndex.interval(4, 7))
        .assign(10);
    INDArray sharp = HUNDRED.solve(Deconvolution.of(volume, Nd4j.ones(3, 3, 3))).solution();
    assertArrayEquals(new long[] {6, 7, 8}, sharp.shape());
    assertEquals(270, sharp.getDouble(3, 2, 5), 0.1);
  }

  @Test
  void nanPixelsCanBeMasked() {
    Image data = frame(20, 20, (x, y) -> x == 3 && y == 11 ? Double.NaN : 9);
    String said =
        assertFound(Kind.NOT_A_NUMBER, HUNDRED.solve(Deconvolution.of(data, BOX)).findings());
    assertTrue(
        said.startsWith("1 pixel") && said.contains("(3, 11)") && said.contains("maskNaN()"), said);
    assertClose(
        Vectors.filled(400, 9),
        HUNDRED.solve(Deconvolution.of(data, BOX).maskNaN()).toArray(),
        1e-9);
  }

  @ParameterizedTest
  @CsvSource({"0,60", "0.02,60", "0.3,100", "0,300"})
  void aMostlyDarkFrameIsSharpened(double sky, double star) {
    Image truth = frame(96, 96, (x, y) -> sky + (x % 30 == 20 && y % 40 == 25 ? star : 0));
    Draws draws = new Draws(1);
    Image data =
        truth.with(Arrays.stream(blurred(truth, GAUSSIAN).toArray()).map(draws::poisson).toArray());
    assertTrue(data.flux() < 96 * 96);
    Reconstruction result = CBR.solve(Deconvolution.of(data, GAUSSIAN));
    assertEquals(StopReason.RULE_MET, result.stopReason());
    assertTrue(result.iterations() >= 5, result.toString());
    Region core = Region.box(20, 25, 3, 3);
    assertTrue(result.image().flux(core) > 1.2 * data.flux(core));
  }

  @Test
  void dataScaledToOneGetAWarningAndAGain() {
    Image counts =
        blurred(Scene.on(Grid.ofPixels(40, 40)).gaussian(18, 22, 2, 1000).image(), GAUSSIAN);
    Deconvolution scaled =
        Deconvolution.of(counts.with(Vectors.scaled(counts.toArray(), 1e-3)), GAUSSIAN);
    String said = assertFound(Kind.NOT_COUNTS, CBR.solve(scaled).findings());
    assertTrue(said.contains("gain("), said);
    Reconstruction mended = CBR.solve(scaled.gain(1000));
    assertEquals(List.of(), mended.warnings());
    assertClose(
        Vectors.scaled(CBR.solve(Deconvolution.of(counts, GAUSSIAN)).toArray(), 1e-3),
        mended.toArray(),
        1e-8);
  }

  @Test
  void badInputNamesTheCause() {
    Image data = frame(6, 8, (x, y) -> 5);
    assertRefused(
        () -> CBR.solve(Deconvolution.of(Nd4j.createFromArray(3.0, -1, 2), Nd4j.ones(1))),
        "-1",
        "background",
        "sigma");
    assertRefused(
        () -> CBR.solve(Deconvolution.of(data, Image.of(new double[4], 2, 2))),
        "sum of the PSF",
        "0");
    assertRefused(
        () -> CBR.solve(Deconvolution.of(data, Image.of(new double[] {1, -2, 1, 4}, 2, 2))),
        "PSF[1]",
        "-2");
    assertRefused(
        () -> CBR.solve(Deconvolution.of(Image.of(data.toArray(), 48), BOX)), "48", "dimensions");
    assertRefused(() -> CBR.solve(Deconvolution.of(data, BOX).psfCenter(2, 5)), "centre", "5");
    assertRefused(
        () -> Deconvolution.of(data, BOX).mask(frame(8, 6, (x, y) -> 1)), "8 x 6", "6 x 8");
  }
}
