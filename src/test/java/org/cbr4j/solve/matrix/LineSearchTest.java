package org.cbr4j.solve.matrix;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Map;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;
import org.cbr4j.solve.Problem;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.outcome.Outcome;
import org.junit.jupiter.api.Test;

class LineSearchTest {
  private static Operator blur(int count, double width) {
    double[][] rows = new double[count][];
    for (int i = 0; i < count; i++) {
      int row = i;
      double[] bell = Vectors.of(count, j -> Math.exp(-Math.pow((j - row) / width, 2) / 2));
      rows[i] = Vectors.scaled(bell, 1 / Vectors.sum(bell));
    }
    return Operators.dense(rows);
  }

  private static void assertCovered(double truth, Result result, int unknown) {
    double[] covariance = Outcome.of(result).posterior().orElseThrow().covariance();
    double error = Math.sqrt(covariance[unknown * result.toArray().length + unknown]);
    assertEquals(truth, result.toArray()[unknown], 4 * error);
    assertTrue(error < 0.3 * truth, "" + error);
  }

  @Test
  void aLineOnAContinuumIsKeptAndIsNoOutlier() {
    for (int seed = 0; seed < 12; seed++) {
      double width = 0.1 + seed % 4 * 0.6;
      Operator h = blur(80, width);
      double[] truth = Vectors.of(80, j -> 1000 + 5 * j);
      int line = 10 + 5 * seed;
      truth[line] += 500 + 1500 * width;
      double[] y = Vectors.map(h.apply(truth), new Draws(seed)::poisson);
      Result result = Solver.adaptive().solve(Problem.poisson(h, y));
      assertCovered(truth[line], result, line);
      assertEquals(List.of(), result.warnings());
    }
  }

  @Test
  void aPeakInTheTailOfASteepSpectrumIsKeptWithNoSigma() {
    for (int seed = 0; seed < 5; seed++) {
      Operator h = blur(30, 0.6);
      double[] truth = Vectors.of(30, j -> 1e7 * Math.pow(1e-6, j / 29.0) * (j == 24 ? 20 : 1));
      Draws draws = new Draws(seed);
      double[] y = Vectors.map(h.apply(truth), mean -> mean * (1 + 0.02 * draws.normal()));
      assertCovered(truth[24], Solver.adaptive().solve(Problem.gaussian(h, y)), 24);
    }
  }

  @Test
  void residualsThatNeighboursShareWidenTheErrors() {
    Draws draws = new Draws(1);
    double[] white = Vectors.of(20_004, i -> draws.normal());
    Posterior unit = new Posterior(new double[] {1}, new double[] {1}, 1, Map.of());
    assertEquals(1, unit.allowingFor(white).covariance()[0]);
    // A running sum of five values has a correlation length of 5.
    double[] shared = Vectors.of(20_000, i -> Vectors.sum(5, k -> white[i + k]));
    assertEquals(5, unit.allowingFor(shared).covariance()[0], 0.5);
  }
}
