package org.cbr4j.solve;

import static org.cbr4j.Found.assertFound;
import static org.cbr4j.Found.assertKinds;
import static org.cbr4j.Found.assertNotFound;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import org.cbr4j.Fixtures;
import org.cbr4j.image.Axes;
import org.cbr4j.image.Deconvolution;
import org.cbr4j.image.Deconvolved;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Psf;
import org.cbr4j.image.Scene;
import org.cbr4j.image.deconvolve.SolvedSlices;
import org.cbr4j.io.ImageFiles;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;
import org.cbr4j.rhessi.Rhessi;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.stop.Stop;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.nd4j.linalg.factory.Nd4j;

/**
 * What any run can find, on a simulated spectrometer whose lines have a tail to the low channels.
 */
class RunFindingsTest {
  private static final int SIZE = 90;
  private static final Solver CBR = Solver.em().stopWhen(Stop.cbr());
  private static final Solver AUTO = Solver.byNoise().stopWhen(Stop.auto());
  private static final Operator H = matrix(RunFindingsTest::response);
  private static final double[] Y = counts(H, values(SIZE, j -> j % 25 == 7 ? 1e5 : 200));
  private static final Problem SOUND = Problem.poisson(H, Y);

  /** Three decays, each in 200 data. */
  private static final Operator DECAYS = Operators.dense(200, 3, i -> values(3, j -> decay(i, j)));

  private static double response(int channel, int energy) {
    return Math.exp(-Math.pow(channel - energy, 2) / 4)
        + (channel < energy ? 2.0 / (energy + 1) : 0);
  }

  private static double decay(int time, int component) {
    return Math.exp(-time / (10 * Math.pow(3, component)));
  }

  private static double[] values(int count, IntToDoubleFunction value) {
    return IntStream.range(0, count).mapToDouble(value).toArray();
  }

  private static Operator matrix(ToDoubleBiFunction<Integer, Integer> entry) {
    return Operators.dense(SIZE, SIZE, i -> values(SIZE, j -> entry.applyAsDouble(i, j)));
  }

  private static double[] counts(Operator h, double[] truth) {
    return Fixtures.flat(Problem.poisson(h).simulate(Nd4j.createFromArray(truth), 1).data());
  }

  /** One of each decay, with Gaussian noise of 0.01. */
  private static double[] decays() {
    return Fixtures.flat(
        Problem.gaussian(DECAYS, 0.01).simulate(Nd4j.createFromArray(1.0, 1, 1), 1).data());
  }

  private static List<Finding> findings(Operator h, double[] y) {
    return CBR.solve(Problem.poisson(h, y)).findings();
  }

  private static void assertGives(String fact, String message) {
    assertTrue(message.contains(fact), message);
  }

  @Test
  void soundDataGetNoFinding() {
    assertKinds(CBR.solve(SOUND).findings());

    assertKinds(AUTO.solve(Problem.gaussian(DECAYS, decays(), 0.01)).findings());
  }

  @Test
  void aRuleThatIsCutShortNamesTheLimit() {
    assertGives(
        "3 iterations", assertFound(Kind.LIMIT, CBR.maxIterations(3).solve(SOUND).findings()));
    assertKinds(Solver.em().fixed(3).solve(SOUND).findings());
  }

  @Test
  void aHugeTauStopsAtTheFirstStep() {
    Result result = Solver.em().stopWhen(Stop.cbr().tau(1e12)).solve(SOUND);
    assertEquals(1, result.iterations());
    assertFound(Kind.FIRST_STEP, result.findings());
  }

  @Test
  void aRuleThatRemembersAnEarlierRunDoubtsItsStop() {
    int[] calls = {0};
    Solver solver = Solver.em().stopWhen(iterate -> ++calls[0] >= 3);
    assertKinds(solver.solve(SOUND).findings());
    assertKinds(solver.solve(SOUND).findings(), Kind.RULE);
  }

  @Test
  void aSourceOnABrightSkyIsDrownedUntilItHasGrown() {
    Image psf = Psf.gaussian(3),
        frame = Scene.on(Grid.ofPixels(64, 64)).gaussian(30, 30, 1, 5000).observe(psf, 1e4, 1);
    Deconvolution job = Deconvolution.of(frame, psf).background(1e4);
    assertFound(
        Kind.DROWNED, Solver.em().stopWhen(iterate -> iterate.k() == 5).solve(job).findings());
    assertNotFound(Kind.DROWNED, Solver.adaptive().solve(job).findings());
  }

  @Test
  void dataUnderTheirBackgroundHoldNoSignal() {
    Result result =
        Solver.isra().fixed(20).solve(Problem.gaussian(H, values(SIZE, i -> 5), 1).background(10));
    assertArrayEquals(new double[SIZE], result.toArray());
    assertFound(Kind.NO_SIGNAL, result.findings());
  }

  @Test
  void oneDatumThirtySigmasOutIsAnOutlier() {
    double[] y = decays();
    y[120] += 0.3;
    assertGives(
        "y[120]",
        assertFound(Kind.OUTLIERS, AUTO.solve(Problem.gaussian(DECAYS, y, 0.01)).findings()));
  }

  /** A fixed count of steps does not rest on the noise, so there the misfit is all that is said. */
  @Test
  void aSigmaTenTimesTooSmallIsWrongNoiseOrAMisfit() {
    Problem problem = Problem.gaussian(DECAYS, decays(), 0.001);
    assertFound(Kind.WRONG_NOISE, Solver.isra().stopWhen(Stop.cbr()).solve(problem).findings());
    assertKinds(Solver.isra().fixed(500).solve(problem).findings(), Kind.MISFIT);
  }

  @Test
  void decaysCannotMakeABump() {
    double[] bump =
        values(200, i -> Math.rint(50 + 5000 * Math.exp(-Math.pow((i - 100) / 10.0, 2))));
    assertFound(Kind.WRONG_MODEL, findings(DECAYS, bump));
  }

  @Test
  void aTransposedMatrixIsNamed() {
    assertKinds(findings(matrix((i, j) -> response(j, i)), Y), Kind.TRANSPOSED);
  }

  @Test
  void dataThatFitColumnByColumnAreNamedUntilTheyAreReadSo() {
    Problem problem = Problem.poisson(H, Nd4j.createFromArray(Y).reshape(10, 9).transpose());
    assertKinds(CBR.solve(problem).findings(), Kind.COLUMN_MAJOR);
    assertKinds(CBR.solve(problem.columnMajor()).findings());
  }

  @Test
  void deadChannelsAreNamed() {
    assertGives(
        "y[3]",
        assertFound(Kind.DEAD_DATA, findings(H, values(SIZE, i -> i % 20 == 3 ? 0 : Y[i]))));
  }

  @Test
  void wildRowsAreNamed() {
    Operator spoilt = matrix((i, j) -> i < 3 && j == 7 ? 1e20 : response(i, j));
    assertGives("row 0 to row 2", assertFound(Kind.WILD_ROWS, findings(spoilt, Y)));
  }

  @Test
  void wavelengthsInTheFirstColumnAreAnAxis() {
    Operator h = Operators.dense(200, 4, i -> values(4, j -> j == 0 ? 400 + i : decay(i, j - 1)));
    assertGives(
        "400 to 599",
        assertFound(Kind.AXIS_COLUMN, AUTO.solve(Problem.gaussian(h, decays(), 0.01)).findings()));
  }

  @Test
  void dataThatAreAllOneAreAListOfEvents() {
    assertKinds(findings(H, values(SIZE, i -> 1)), Kind.LIST_MODE);
  }

  @Test
  void sharesAreNoCountsUntilTheyHaveTheirGain() {
    Problem shares = Problem.poisson(H, values(SIZE, i -> Y[i] / 1e6));
    assertFound(Kind.NOT_COUNTS, CBR.solve(shares).findings());
    assertKinds(CBR.solve(shares.gain(1e6)).findings());
  }

  @Test
  void aMaskThatKeepsUnderHalfMayBeInverted() {
    Problem problem = Problem.gaussian(DECAYS, decays(), 0.01);
    double[] flags = values(200, i -> i % 10 == 0 ? 1 : 0);
    assertGives(
        "20 of the 200", assertFound(Kind.THIN_MASK, AUTO.solve(problem.mask(flags)).findings()));
    assertKinds(AUTO.solve(problem.bad(flags)).findings());
  }

  @Test
  void aRowOfZerosCannotGiveItsDatum() {
    assertGives(
        "y[40]",
        assertFound(Kind.EMPTY_ROWS, findings(matrix((i, j) -> i == 40 ? 0 : response(i, j)), Y)));
  }

  @Test
  void aColumnOfZerosIsNotSeen() {
    assertGives(
        "x[40]",
        assertFound(
            Kind.EMPTY_COLUMNS, findings(matrix((i, j) -> j == 40 ? 0 : response(i, j)), Y)));
  }

  /** Of the fastest decay, e⁻⁶ is left after 60 data, and of the next e⁻². */
  @Test
  void anUnknownWhoseDataAreLeftOutIsUnseen() {
    Result result =
        AUTO.solve(Problem.gaussian(DECAYS, decays(), 0.01).bad(values(200, i -> i < 60 ? 1 : 0)));
    assertGives("1 of the 3", assertFound(Kind.UNSEEN, result.findings()));
    assertEquals(0, result.toArray()[0]);
  }

  @Test
  void aColumnFarUnderTheNoiseIsBarelySeen() {
    Operator h = Operators.dense(200, 4, i -> values(4, j -> j < 3 ? decay(i, j) : 1e-9 * (i % 2)));
    assertGives(
        "x[3]",
        assertFound(Kind.BARELY_SEEN, AUTO.solve(Problem.gaussian(h, decays(), 0.01)).findings()));
  }

  @Test
  void aChannelOfZerosIsEmpty() {
    Image channels =
        Image.of(values(2 * 256, i -> i < 256 ? 50 : 0), Axes.NONE.order("CYX"), 2, 16, 16);
    Deconvolved result = Deconvolution.ofFwhm(channels, 2).solveAll(Solver.em().fixed(1));
    assertKinds(SolvedSlices.OF.apply(result).parts.get(0).findings());
    assertKinds(SolvedSlices.OF.apply(result).parts.get(1).findings(), Kind.EMPTY);
  }

  @Test
  void aFileKeepsAWarningButNotItsKind(@TempDir Path folder) {
    Image cut = CBR.maxIterations(3).solve(Rhessi.simulate(Scene.paper()).poisson(1)).image();
    ImageFiles.write(cut, folder.resolve("cut.fits"));
    assertEquals(
        assertFound(Kind.LIMIT, cut.metadata().findings()),
        assertFound(Kind.OTHER, ImageFiles.read(folder.resolve("cut.fits")).metadata().findings()));
  }
}
