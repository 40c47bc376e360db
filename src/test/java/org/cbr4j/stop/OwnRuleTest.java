package org.cbr4j.stop;

import static org.cbr4j.Fixtures.assertRefused;
import static org.cbr4j.Found.assertFound;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.cbr4j.Fixtures;
import org.cbr4j.operator.Operators;
import org.cbr4j.solve.Problem;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.StoppingRule;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.solve.outcome.Outcome;
import org.junit.jupiter.api.Test;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;
import tech.tablesaw.api.Table;

class OwnRuleTest {
  private static final INDArray TRUTH = Nd4j.createFromArray(20.0, 900, 50, 300);
  private static final Problem MODEL = Problem.poisson(Operators.dense(Fixtures.blur(4, 1)));

  @Test
  void aScoreGetsFreshStateInEachRunAndIsTraced() {
    StoppingRule countdown =
        Stop.below(
            "countdown",
            2,
            () -> {
              int[] left = {6};
              return iterate -> --left[0];
            });
    for (int run = 0; run < 2; run++) {
      Result result = Solver.em().stopWhen(countdown).solve(MODEL.simulate(TRUTH, 1));
      assertArrayEquals(
          new double[] {5, 4, 3, 2},
          Outcome.of(result).run().trace().columns().get("countdown_lhs"));
      assertEquals(2, Outcome.of(result).run().trace().columns().get("countdown_rhs")[0]);
    }
  }

  @Test
  void aTestThatKeepsItsOwnStateIsNamedWhenItStopsAtOnce() {
    int[] calls = {0};
    Solver solver = Solver.em().stopWhen(iterate -> ++calls[0] >= 3);
    assertEquals(List.of(), solver.solve(MODEL.simulate(TRUTH, 1)).warnings());
    assertTrue(
        assertFound(Kind.RULE, solver.solve(MODEL.simulate(TRUTH, 1)).findings())
            .contains("Stop.below"));
    assertEquals(
        List.of(), Solver.em().stopWhen(Stop.after(1)).solve(MODEL.simulate(TRUTH, 1)).warnings());
  }

  @Test
  void aComparisonDoesNotCountTheLimitAsAStop() {
    Table table =
        Trials.of(TRUTH, 5, seed -> MODEL.simulate(TRUTH, seed))
            .measure("steps", Result::iterations)
            .compare(Solver.em().maxIterations(3000), Stop.after(2), Stop.after(5000));
    assertEquals(
        List.of("closest", "after(2)", "after(5000)"), table.stringColumn("rule").asList());
    assertEquals(List.of(5, 0), table.intColumn("times fired").asList().subList(1, 3));
    assertEquals(2, table.doubleColumn("stop").get(1));
    assertTrue(
        table.doubleColumn("stop").isMissing(2) && table.doubleColumn("steps").get(2) == 3000);
    assertTrue(
        table.doubleColumn("error / least error").get(0) == 1
            && table.doubleColumn("error / least error").get(1) > 1);
  }

  @Test
  void askingForARuleThatDidNotFireSaysWhatEndedTheRun() {
    Problem problem = Problem.poisson(Operators.dense(new double[][] {{1}}), new double[] {4});
    StoppingRule late = Stop.after(9);
    Solver solver = Solver.em().stopWhen(Stop.after(2)).watch(late).maxIterations(5);
    assertRefused(() -> solver.solve(problem).at(late), "2 iterations that were run: keepGoing()");
    assertRefused(
        () -> solver.keepGoing().solve(problem).at(late),
        "5 iterations that were run: maxIterations(n)");
  }
}
