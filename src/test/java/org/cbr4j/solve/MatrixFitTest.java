package org.cbr4j.solve;

import static org.cbr4j.Fixtures.assertClose;
import static org.cbr4j.Fixtures.assertRefused;
import static org.cbr4j.Found.assertFound;
import static org.cbr4j.Found.assertKinds;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.util.MathArrays;
import org.cbr4j.Fixtures;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Scene;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Vectors;
import org.cbr4j.io.DataFile;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.stop.Stop;
import org.cbr4j.study.Matrices;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.nd4j.linalg.factory.Nd4j;

/** The adaptive solver on a user's matrix. All data are simulated. */
class MatrixFitTest {
  private static final Solver ADAPTIVE = Solver.adaptive();
  private static final double[][] TALL = Fixtures.matrix(300, 4, 1);
  private static final Operator H = Operators.dense(TALL);
  private static final double[] X = {0.9, 0.2, 0.6, 0.3};

  private static double[] noisy(double[] mean, IntToDoubleFunction sigma) {
    Draws draws = new Draws(1);
    return Vectors.of(mean.length, i -> mean[i] + sigma.applyAsDouble(i) * draws.normal());
  }

  @Test
  void whereTheDataDecideItIsWeightedLeastSquares() {
    double[] sigma = Vectors.of(300, i -> 0.01 + 0.02 * (i % 3)),
        y = noisy(Vectors.map(H.apply(X), mean -> mean + 2), i -> sigma[i]);
    int[] used = IntStream.range(10, 300).toArray();
    RealMatrix a =
        MatrixUtils.createRealMatrix(
            Lists.of(290, u -> Vectors.scaled(TALL[used[u]], 1 / sigma[used[u]]))
                .toArray(double[][]::new));
    RealMatrix covariance = MatrixUtils.inverse(a.transpose().multiply(a));
    double[] expected =
        covariance.operate(a.preMultiply(Vectors.of(290, u -> (y[used[u]] - 2) / sigma[used[u]])));
    Arrays.fill(y, 0, 10, Double.NaN);
    Result result = ADAPTIVE.solve(Problem.gaussian(H, y, sigma).background(2).maskNaN());
    assertClose(expected, result.toArray(), 1e-3);
    assertClose(
        Fixtures.flat(Nd4j.createFromArray(covariance.getData())),
        Fixtures.flat(result.covariance()),
        0.02);
    assertClose(
        Vectors.of(4, j -> Math.sqrt(covariance.getEntry(j, j))), result.standardErrors(), 0.02);
    assertKinds(result.findings());
    assertTrue(result.noise().isEmpty());
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-9, 1, 1e7})
  void fractionsInAnyUnitHaveTheirNoiseMeasured(double unit) {
    double[] y = Vectors.scaled(noisy(H.apply(X), i -> 0.02), unit);
    assertTrue(Vectors.min(y) < 0);
    Result result = ADAPTIVE.solve(Problem.poisson(H, y));
    assertClose(Vectors.scaled(X, unit), result.toArray(), 0.02);
    assertClose(0.02 * unit, result.noise().orElseThrow().sigma(), 0.1);
    assertKinds(result.findings());
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.001, 0.3})
  void aSigmaThatTheDataContradictGivesWay(double stated) {
    double[] y = noisy(H.apply(X), i -> 0.02);
    Result result = ADAPTIVE.solve(Problem.gaussian(H, y, stated));
    assertClose(0.02, result.noise().orElseThrow().sigma(), 0.1);
    assertClose(
        ADAPTIVE.solve(Problem.gaussian(H, y, 0.02)).standardErrors(),
        result.standardErrors(),
        0.15);
  }

  @Test
  void aColumnMayHaveAUnitOfItsOwn() {
    double[] units = {1, 1e-4, 1, 1e3};
    Operator h = Operators.dense(300, 4, i -> MathArrays.ebeMultiply(TALL[i], units));
    assertClose(
        X,
        MathArrays.ebeMultiply(
            ADAPTIVE.solve(Problem.gaussian(h, noisy(H.apply(X), i -> 0.01), 0.01)).toArray(),
            units),
        0.02);
  }

  @Test
  void exactDataGiveTheExactAnswer() {
    assertClose(X, ADAPTIVE.solve(Problem.poisson(H, H.apply(X))).toArray(), 1e-4);
  }

  @Test
  void withNoResidualTheNoiseIsAssumed() {
    Operator square = Operators.dense(new double[][] {{1, 0.2}, {0.1, 1}});
    Result result = ADAPTIVE.solve(Problem.poisson(square, square.apply(new double[] {0.7, 0.3})));
    assertClose(new double[] {0.7, 0.3}, result.toArray(), 0.01);
    assertKinds(result.findings(), Kind.ASSUMED_NOISE);
  }

  @Test
  void itBeatsEveryPlainIterateOnTheWholeAndItsErrorsHold() {
    double logRatios = 0, held = 0, larger = 0;
    List<Matrices.Case> cases = Matrices.of(9);
    for (Matrices.Case test : cases) {
      double[] truth = test.truth(true), least = {Double.POSITIVE_INFINITY};
      Solver.byNoise()
          .maxIterations(3000)
          .observe(iterate -> least[0] = Math.min(least[0], iterate.distanceTo(truth)))
          .solve(test.problem(true, 9));
      Result result = ADAPTIVE.solve(test.problem(true, 9));
      double[] x = result.toArray(), errors = result.standardErrors();
      logRatios += Math.log(MathArrays.distance(x, truth) / least[0]);
      int[] large =
          IntStream.range(0, x.length).filter(j -> truth[j] > 0.05 * Vectors.max(truth)).toArray();
      larger += large.length;
      held += IntStream.of(large).filter(j -> Math.abs(x[j] - truth[j]) < 2 * errors[j]).count();
    }
    assertTrue(Math.exp(logRatios / cases.size()) < 0.95);
    assertTrue(held > 0.9 * larger);
  }

  @Test
  void decayTimesThatNoEchoSeesStayOutOfTheSum() {
    Operator h =
        Operators.dense(
            100,
            60,
            i -> Vectors.of(60, j -> Math.exp(-4.0 * (i + 1) / Math.pow(10, -2 + j / 12.0))));
    double[] truth =
        MathArrays.normalizeArray(
            Vectors.of(60, j -> 0.3 + Math.exp(-Math.pow((j - 44) / 4.0, 2))), 1);
    Result result = ADAPTIVE.solve(Problem.gaussian(h, noisy(h.apply(truth), i -> 0.005), 0.005));
    assertFound(Kind.BARELY_SEEN, result.findings());
    assertEquals(0, result.toArray()[5]);
    assertTrue(result.standardErrors()[5] > truth[5] / 2);
  }

  @Test
  void aLargeMatrixGetsAutoWhateverItsDataAre() {
    Operator scanner = Operators.parallelBeam(24, 30);
    double[] truth = Scene.on(Grid.ofPixels(24, 24)).gaussian(12, 10, 6, 10).image().toArray();
    double[] y = noisy(scanner.apply(truth), i -> 0.01);
    Result result = ADAPTIVE.solve(Problem.poisson(scanner, y));
    assertEquals("accelerated ISRA", result.method());
    assertArrayEquals(
        Solver.isra()
            .accelerated()
            .stopWhen(Stop.auto())
            .solve(Problem.gaussian(scanner, y))
            .toArray(),
        result.toArray());
    assertRefused(() -> ADAPTIVE.smoothing(3).solve(Problem.poisson(scanner, y)), "no blur");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aTransposedMatrixIsRefused(boolean stated) {
    Operator right = Operators.dense(40, 40, i -> Vectors.of(40, j -> j >= i ? 1 : 0));
    double[] truth = Vectors.filled(40, 1), y = noisy(right.apply(truth), i -> 0.05);
    Function<Operator, Problem> posed =
        h -> stated ? Problem.gaussian(h, y, 0.05) : Problem.poisson(h, y);
    Operator stored = Operators.transpose(right);
    assertRefused(() -> ADAPTIVE.solve(posed.apply(stored)), "Operators.transpose(h)");
    assertClose(truth, ADAPTIVE.solve(posed.apply(Operators.transpose(stored))).toArray(), 0.1);
  }

  @Test
  void aWildEntryIsNamed() {
    Operator h =
        Operators.dense(300, 4, i -> Vectors.of(4, j -> i == 3 && j == 2 ? 4e6 : TALL[i][j]));
    Problem problem = Problem.gaussian(h, noisy(H.apply(X), i -> 0.01), 0.01);
    assertRefused(() -> ADAPTIVE.solve(problem), "row 3 and column 2");
    assertClose(
        X, ADAPTIVE.solve(problem.bad(Vectors.of(300, i -> i == 3 ? 1 : 0))).toArray(), 0.02);
  }

  @Test
  void anOutlierIsNamedAndSpoilsNothing() {
    double[] y = noisy(H.apply(X), i -> 0.01);
    y[7] = 60;
    for (Problem problem : List.of(Problem.gaussian(H, y, 0.01), Problem.poisson(H, y))) {
      Result result = ADAPTIVE.solve(problem);
      assertKinds(result.findings(), Kind.OUTLIERS);
      assertTrue(result.warnings().get(0).contains("y[7]"));
      assertClose(X, result.toArray(), 0.02);
    }
  }

  @Test
  void eachSetHasItsOwnErrorsOrItsOwnCause() {
    double[] good = noisy(H.apply(X), i -> 0.02), gap = good.clone();
    gap[5] = Double.NaN;
    Solutions all =
        ADAPTIVE.solveAll(
            Problem.poisson(H), Nd4j.createFromArray(new double[][] {good, new double[300], gap}));
    assertArrayEquals(
        ADAPTIVE.solve(Problem.poisson(H, good)).standardErrors(),
        Fixtures.flat(all.standardErrors().getRow(0)));
    assertKinds(all.findings(), Kind.UNSOLVED, Kind.UNSOLVED);
    assertTrue(
        all.table().getString(1, "cause").contains("zero")
            && all.table().getString(2, "cause").contains("y[5]"));
  }

  @Test
  void aTablesAxisIsNeverSolvedFor(@TempDir Path folder) throws IOException {
    List<String> rows =
        Lists.of(300, i -> (400 + i) + "," + Arrays.toString(TALL[i]).replaceAll("[\\[\\] ]", ""));
    Path
        named =
            Files.write(
                folder.resolve("H.csv"), Lists.join(List.of("wavelength_nm,a,b,c,d"), rows)),
        bare = Files.write(folder.resolve("bare.csv"), rows);
    Result result = ADAPTIVE.solve(Problem.poisson(DataFile.at(named).matrix(), H.apply(X)));
    assertClose(X, result.toArray(), 1e-4);
    assertKinds(result.findings(), Kind.AXIS_LEFT_OUT);
    assertRefused(() -> DataFile.at(bare).matrix(), "bare.csv[2:]");
    assertEquals(5, DataFile.at(bare + "[1:]").matrix().columns());
  }
}
