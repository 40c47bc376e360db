package org.cbr4j.solve;

import static org.cbr4j.Fixtures.assertRefused;
import static org.cbr4j.Found.assertFound;
import static org.cbr4j.Found.assertKinds;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.cbr4j.Fixtures;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.stop.Stop;
import org.junit.jupiter.api.Test;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** Many simulated data sets for one H. Each must get just what it would get alone. */
class SolutionsTest {
  private static final Solver CBR = Solver.byNoise().stopWhen(Stop.cbr());
  private static final Operator H = Operators.dense(Fixtures.blur(5, 1));
  private static final int SETS = 6;

  private static double[] counts(int set) {
    return Vectors.map(
        H.apply(Vectors.of(5, j -> Math.pow(3, set) * (20 + 9 * ((j + set) % 5)))),
        new Draws(set)::poisson);
  }

  /** With the shape [set, datum]. */
  private static INDArray rows(IntFunction<double[]> set) {
    return Nd4j.createFromArray(IntStream.range(0, SETS).mapToObj(set).toArray(double[][]::new));
  }

  @Test
  void eachSetHasItsOwnStopWhereverItsAxisLies() {
    UnaryOperator<Problem> options =
        p -> p.background(2).gain(3).bad(Vectors.of(10, i -> i == 4 ? 1 : 0));
    Problem like = options.apply(Problem.poisson(H));
    List<Result> alone =
        Lists.of(SETS, set -> CBR.solve(options.apply(Problem.poisson(H, counts(set)))));
    INDArray data = rows(SolutionsTest::counts), expected = rows(set -> alone.get(set).toArray());
    Solutions last = CBR.solveAll(like, data);
    assertEquals(expected, last.solution());
    assertEquals(
        Lists.map(alone, Result::iterations), last.table().intColumn("iterations").asList());
    assertEquals(expected.transpose(), CBR.solveAll(like, data.transpose()).solution());
    assertEquals(expected.reshape(2, 3, 5), CBR.solveAll(like, data.reshape(2, 3, 10)).solution());
    assertEquals(
        expected.reshape(2, 3, 5).permute(2, 0, 1),
        CBR.solveAll(like, data.reshape(2, 3, 10).permute(2, 0, 1)).solution());
    assertArrayEquals(alone.get(4).toArray(), last.result(4).toArray());
    assertArrayEquals(
        alone.get(4).standardErrors(9, 5), Fixtures.flat(last.standardErrors(9, 1).getRow(4)));
  }

  @Test
  void eachSetHasItsOwnSigmaAndItsOwnGaps() {
    IntFunction<double[]> y = set -> Vectors.of(10, i -> i == set ? Double.NaN : counts(set)[i]),
        sigma = set -> Vectors.map(y.apply(set), Math::sqrt);
    assertEquals(
        rows(
            set ->
                CBR.solve(
                        Problem.gaussian(H, y.apply(set), sigma.apply(set))
                            .maskNaN()
                            .saturation(2e4))
                    .toArray()),
        CBR.solveAll(Problem.poisson(H).maskNaN().saturation(2e4), rows(y), rows(sigma))
            .solution());
    assertRefused(
        () -> CBR.solveAll(Problem.poisson(H), rows(y), rows(sigma).transpose()),
        "sigma has shape 10 x 6");
  }

  @Test
  void warningsAreSummedUpAndABadSetSpoilsNoOther() {
    Solutions all =
        CBR.solveAll(Problem.poisson(H), rows(set -> set % 2 == 1 ? new double[10] : counts(set)));
    assertKinds(all.findings(), Kind.UNSOLVED);
    assertTrue(
        all.warnings().get(0).startsWith("in 3 of the 6 sets, such as set 1:"), all.toString());
    assertEquals(rows(set -> Vectors.filled(5, 1 - set % 2)), all.measured());
    assertArrayEquals(Vectors.filled(5, Double.NaN), Fixtures.flat(all.solution().getRow(3)));
    assertEquals("UNSOLVED", all.table().getString(3, "stop_reason"));
  }

  @Test
  void whatCannotBeSolvedAtAllIsRefused() {
    assertRefused(() -> CBR.solveAll(Problem.poisson(H), Nd4j.zeros(10, 3)), "are zero");
    assertRefused(
        () -> CBR.solveAll(Problem.poisson(H), Nd4j.ones(3, 10, 3)), "first or last axis");
    assertRefused(
        () -> Solver.isra().stopWhen(Stop.cbr()).solveAll(Problem.poisson(H), Nd4j.ones(10, 3)),
        "Solver.em()");
  }

  @Test
  void aSquareArrayIsReadByColumnsWithAWarning() {
    INDArray data =
        Nd4j.createFromArray(
                IntStream.range(0, 10).mapToObj(set -> counts(1)).toArray(double[][]::new))
            .transpose();
    Solutions all = CBR.solveAll(Problem.poisson(H), data);
    assertFound(Kind.ASSUMED_AXES, all.findings());
    assertArrayEquals(
        CBR.solve(Problem.poisson(H, counts(1))).toArray(),
        Fixtures.flat(all.solution().getColumn(7)));
  }

  @Test
  void anInterruptEndsThemAll() {
    Thread caller = Thread.currentThread();
    INDArray data = rows(SolutionsTest::counts);
    assertThrows(
        CancellationException.class,
        () ->
            CBR.fixed(10_000_000)
                .observe(
                    iterate -> {
                      if (iterate.k() == 1) {
                        caller.interrupt();
                      }
                    })
                .solveAll(Problem.poisson(H), data));
    assertTrue(Thread.interrupted());
  }
}
