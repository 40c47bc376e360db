package org.cbr4j.solve;

import static org.cbr4j.Fixtures.assertClose;
import static org.cbr4j.Fixtures.assertRefused;
import static org.cbr4j.Fixtures.flat;
import static org.cbr4j.Found.assertFound;
import static org.cbr4j.Found.assertKinds;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.function.BiFunction;
import org.cbr4j.Fixtures;
import org.cbr4j.Textbook;
import org.cbr4j.internal.Vectors;
import org.cbr4j.io.Columns;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.solve.problem.Origin;
import org.cbr4j.solve.problem.ProblemParts;
import org.cbr4j.stop.Stop;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SolverTest {
  private static final double[][] MATRIX = Fixtures.blur(12, 1.5);
  private static final Operator H = Operators.dense(MATRIX);
  private static final Textbook PLAIN = new Textbook(MATRIX);
  private static final double[] Y = Vectors.scaled(Fixtures.positives(24, 1), 40);
  private static final double[] START = Fixtures.positives(12, 2);
  private static final Solver TEN = Solver.byNoise().maxIterations(10);

  @Test
  void emFollowsTheFormulasWithABackground() {
    double[] b = Fixtures.positives(24, 3), x = START;
    Run run = Solver.em().startAt(x).start(Problem.poisson(H, Y).background(b));
    for (int k = 1; k <= 5; k++) {
      x = PLAIN.em(x, Y, b);
      double[] hx = PLAIN.apply(x), mean = Vectors.of(24, i -> hx[i] + b[i]);
      Iterate iterate = run.step();
      assertEquals(k, iterate.k());
      assertClose(x, flat(iterate.solution()), 1e-13);
      assertClose(mean, flat(iterate.prediction()), 1e-13);
      assertClose(
          PLAIN.residual(x, Vectors.of(24, i -> 1 - Y[i] / mean[i])), iterate.cbrResidual(), 1e-10);
      assertClose(
          PLAIN.expectation(x, Vectors.of(24, i -> 1 / mean[i])), iterate.cbrExpectation(), 1e-13);
    }
  }

  @Test
  void israFollowsTheFormulas() {
    double[] x = PLAIN.isra(PLAIN.isra(START, Y), Y), mean = PLAIN.apply(x);
    Result result =
        Solver.isra()
            .startAt(START)
            .watch(Stop.cbr().paperTau(), Stop.morozov().tau(2))
            .maxIterations(2)
            .solve(Problem.gaussian(H, Y, 3));
    assertClose(x, result.toArray(), 1e-13);
    double[] expected = {
      PLAIN.residual(x, Vectors.of(24, i -> mean[i] - Y[i])),
      PLAIN.expectation(x, Vectors.filled(24, 9)) / 9,
      Vectors.sum(Vectors.of(24, i -> Math.pow(mean[i] - Y[i], 2))),
      2 * 24 * 9
    };
    for (int c = 0; c < 4; c++) {
      assertClose(expected[c], result.trace().doubleColumn(c + 1).getDouble(1), 1e-10);
    }
  }

  @Test
  void aSigmaForEachDatumIsWhitening() {
    double[] sigma = Fixtures.positives(24, 4), inverse = Vectors.of(24, i -> 1 / sigma[i]);
    Solver solver = Solver.isra().stopWhen(Stop.cbr()).watch(Stop.morozov());
    Result weighted = solver.solve(Problem.gaussian(H, Y, sigma).background(1.5));
    Result white =
        solver.solve(
            Problem.gaussian(
                    Operators.scaleRows(H, inverse), Vectors.of(24, i -> Y[i] / sigma[i]), 1)
                .background(Vectors.scaled(inverse, 1.5)));
    assertEquals(white.iterations(), weighted.iterations());
    assertClose(white.toArray(), weighted.toArray(), 1e-11);
  }

  @Test
  void theGaussianDefaultDoesNotDependOnUnits() {
    Solver solver = Solver.isra().stopWhen(Stop.cbr());
    Result result = solver.solve(Problem.gaussian(H, Y, 3));
    assertClose(24 * 9 / Arrays.stream(Y).map(y -> y * y).sum(), result.tau(), 1e-13);
    for (double unit : new double[] {1e-30, 1e30}) {
      assertEquals(
          result.iterations(),
          solver.solve(Problem.gaussian(H, Vectors.scaled(Y, unit), 3 * unit)).iterations());
    }
  }

  @Test
  void israReachesTheConstrainedOptimumWhenTheBackProjectionIsNegative() {
    Operator h = Operators.dense(new double[][] {{1, 0}, {0, 1}, {1, 1}});
    // With x₀ = 0, (x₁ − 3)² + (x₁ − 1)² is least at 2.
    assertClose(
        new double[] {0, 2},
        TEN.solve(Problem.gaussian(h, new double[] {-5, 3, 1}, 1)).toArray(),
        1e-12);
    Result dark = TEN.solve(Problem.gaussian(h, new double[] {-1, -1, -1}, 1));
    assertArrayEquals(new double[2], dark.toArray());
    assertKinds(dark.findings(), Kind.NO_SIGNAL);
  }

  @ParameterizedTest
  @EnumSource(Noise.class)
  void aMaskIsTheSameAsRemovingRows(Noise noise) {
    BiFunction<Operator, double[], Problem> pose =
        (h, y) -> noise == Noise.POISSON ? Problem.poisson(h, y) : Problem.gaussian(h, y, 2);
    double[] spoiled = Y.clone();
    spoiled[22] = -7;
    spoiled[23] = Double.NaN;
    Solver solver =
        Solver.byNoise()
            .stopWhen(Stop.cbr())
            .watch(Stop.classical(noise))
            .watch(Stop.auto(), Stop.crossValidation());
    Result masked =
        solver.solve(pose.apply(H, spoiled).maskNaN().mask(Vectors.of(24, i -> i == 22 ? 0 : 1)));
    Result removed =
        solver.solve(pose.apply(Operators.dense(Arrays.copyOf(MATRIX, 22)), Arrays.copyOf(Y, 22)));
    assertClose(removed.toArray(), masked.toArray(), 1e-12);
    for (String column : removed.trace().columnNames()) {
      assertClose(
          Columns.vector(removed.trace(), column), Columns.vector(masked.trace(), column), 1e-8);
    }
  }

  @Test
  void emptyRowsAndColumnsAreHandled() {
    Operator h = Operators.dense(new double[][] {{2, 0}, {0, 0}, {0, 0}, {1, 0}});
    Result result = TEN.solve(Problem.poisson(h, new double[] {8, 0, 5, 4}));
    assertClose(new double[] {4, 0}, result.toArray(), 1e-14);
    assertEquals(2, result.problem().size());
    String emptyRow = assertFound(Kind.EMPTY_ROWS, result.findings().subList(0, 1));
    assertTrue(emptyRow.contains("row 2 of H") && emptyRow.contains("= 5"), emptyRow);
    Result emptyColumn = TEN.solve(Problem.poisson(h, new double[] {8, 0, 0, 4}));
    assertKinds(emptyColumn.findings(), Kind.EMPTY_COLUMNS);
    assertTrue(emptyColumn.warnings().get(0).contains(" 1 of the unknowns"));
  }

  @Test
  void aGainKeepsTheSolutionsUnits() {
    Solver solver = Solver.em().stopWhen(Stop.cbr());
    Result counts = solver.solve(Problem.poisson(H, Y).background(3));
    Result scaled =
        solver.solve(Problem.poisson(H, Vectors.scaled(Y, 1e-3)).gain(1000).background(3e-3));
    assertEquals(counts.iterations(), scaled.iterations());
    assertClose(Vectors.scaled(counts.toArray(), 1e-3), scaled.toArray(), 1e-11);
  }

  @Test
  void anInterruptReturnsTheCurrentIterate() {
    Result result =
        Solver.em()
            .maxIterations(100)
            .observe(
                iterate -> {
                  if (iterate.k() == 10) {
                    Thread.currentThread().interrupt();
                  }
                })
            .solve(Problem.poisson(H, Y));
    assertTrue(Thread.interrupted());
    assertEquals(StopReason.INTERRUPTED, result.stopReason());
    assertArrayEquals(TEN.solve(Problem.poisson(H, Y)).toArray(), result.toArray());
  }

  @Test
  void theLimitSaysWhatToTry() {
    Result result = TEN.stopWhen(Stop.pearson()).solve(Problem.poisson(H, Y).gain(1000));
    assertEquals(StopReason.ITERATION_LIMIT, result.stopReason());
    assertTrue(
        assertFound(Kind.LIMIT, result.findings()).contains("limit of 10")
            && result.toString().matches("(?s).*Stop.auto.*cbr.*"),
        result.toString());
  }

  @Test
  void nothingSharesStateWithItsCaller() {
    double[] y = Y.clone();
    Problem problem = Problem.poisson(H, y);
    Arrays.fill(y, 1);
    assertEquals(3, TEN.maxIterations(3).solve(problem.background(5)).iterations());
    Result result = TEN.solve(problem);
    result.solution().assign(0);
    assertArrayEquals(TEN.solve(Problem.poisson(H, Y)).toArray(), flat(result.solution()));
    assertEquals(10, result.iterations());
  }

  @Test
  void longRunsLeaveNoSubnormalSquares() {
    Result result = Solver.em().maxIterations(40_000).solve(Problem.poisson(H, Y));
    assertTrue(Arrays.stream(result.toArray()).anyMatch(x -> x == 0));
    assertTrue(Arrays.stream(result.toArray()).allMatch(x -> x == 0 || x * x > 1e-200));
  }

  @Test
  void badProblemsNameTheCauseAndTheValue() {
    Operator h = Operators.dense(new double[][] {{1, 0}, {1, 1}, {0, 1}});
    double[] y = {3, 1, 2};
    assertRefused(
        () -> TEN.solve(Problem.poisson(h, new double[] {3, -1, 2})),
        "y[1]",
        "-1",
        "background",
        "sigma");
    assertRefused(
        () -> TEN.solve(Problem.poisson(h, new double[] {3, 1, Double.NaN})),
        "y[2]",
        "NaN",
        "mask");
    assertRefused(
        () -> TEN.solve(Problem.gaussian(h, new double[] {Double.POSITIVE_INFINITY, 1, 2}, 1)),
        "y[0]",
        "Infinity");
    assertRefused(() -> TEN.solve(Problem.poisson(h, new double[3])), "all 3 data", "zero");
    assertRefused(
        () -> TEN.solve(Problem.poisson(h, new double[] {1e200, 1, 1})), "1e+200", "units");
    assertRefused(
        () -> TEN.solve(Problem.poisson(Operators.dense(new double[3][2]), y)), "all zero");
    assertRefused(() -> Problem.poisson(h, new double[2]), "2 values", "3 rows", "transposed");
    assertRefused(() -> Problem.gaussian(h, y, 0), "sigma", "0");
    assertRefused(() -> Problem.gaussian(h, y, Double.NaN), "sigma", "NaN");
    assertRefused(
        () -> TEN.solve(Problem.gaussian(h, y, new double[] {1, -2, 1})), "sigma[1]", "-2");
    assertRefused(() -> TEN.solve(Problem.poisson(h, y).background(-1)), "background[0]", "-1");
    assertRefused(() -> TEN.solve(Problem.poisson(h, y).mask(new boolean[3])), "leaves out all");
    assertRefused(
        () -> TEN.startAt(new double[] {0, 1}).solve(Problem.poisson(h, y)),
        "start predicts 0",
        "y[0]");
    assertRefused(() -> TEN.startAt(new double[] {1, -1}), "start[1]", "-1");
    assertRefused(() -> TEN.maxIterations(0), "limit", "0");
    assertRefused(
        () -> Solver.isra().maxIterations(1).solve(Problem.poisson(h, y)),
        "ISRA is for Gaussian",
        "Solver.em()");
    assertRefused(() -> Solver.em().solve(Problem.poisson(h, y)), "Stop.cbr()");
    assertRefused(
        () ->
            TEN.solve(
                Problem.poisson(
                    Operators.of(1, 1, x -> new double[] {-x[0]}, v -> new double[] {-v[0]}),
                    new double[] {1})),
        "-1");
  }

  @Test
  void aWatchedChoiceTooLargeToKeepIsReachedAgain() {
    int size = (1 << 22) + 8;
    Operator copy = Operators.of(size, size, x -> x.clone(), y -> y.clone());
    // With H = 1 and a background b, a step takes x to xy/(x + b): from 1 to 2, 3 and 3.6.
    Problem problem =
        new ProblemParts(copy, Vectors.filled(size, 6))
            .with(
                new Origin.Frame(
                    i -> "", new BitSet(), new BitSet(), Optional.empty(), Double.NaN, false, 1))
            .toProblem()
            .background(2);
    Result result = Solver.em().watch(Stop.after(2)).maxIterations(3).solve(problem);
    assertEquals(3, result.at(Stop.after(2)).toArray()[size - 1], 1e-12);
    assertEquals(3.6, result.toArray()[0], 1e-12);
  }
}
