package org.cbr4j.stop;

import static org.cbr4j.Fixtures.assertClose;
import static org.cbr4j.Fixtures.assertRefused;
import static org.cbr4j.Fixtures.flat;
import static org.cbr4j.Found.assertFound;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.cbr4j.Fixtures;
import org.cbr4j.image.Image;
import org.cbr4j.image.Scene;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Vectors;
import org.cbr4j.io.Columns;
import org.cbr4j.operator.Boundary;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;
import org.cbr4j.operator.Workspace;
import org.cbr4j.rhessi.Rhessi;
import org.cbr4j.solve.Noise;
import org.cbr4j.solve.Problem;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.StopReason;
import org.cbr4j.solve.StoppingRule;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.solve.problem.ProblemParts;
import org.cbr4j.study.Family;
import org.cbr4j.study.Setting;
import org.cbr4j.study.Trial;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.nd4j.linalg.factory.Nd4j;

class RulesTest {
  private static final Operator H = Operators.dense(Fixtures.blur(40, 2.5));
  private static final double[] TRUTH =
      Vectors.of(
          40,
          j ->
              2
                  + 60 * Math.exp(-Math.pow((j - 14) / 3.0, 2))
                  + 35 * Math.exp(-Math.pow((j - 26) / 2.0, 2)));
  private static final Problem COUNTS =
      Problem.poisson(H, new double[80]).simulate(Nd.array(TRUTH), 1);

  private static double[] after(int k) {
    return Solver.em().maxIterations(k).solve(COUNTS).toArray();
  }

  @Test
  void eachWatchedRuleKeepsTheFirstIterateThatMeetsIt() {
    StoppingRule[] rules = {
      Stop.cbr(),
      Stop.cbr().tau(1),
      Stop.adaptedMorozov().tau(1.5),
      Stop.pearson().tau(1.5),
      Stop.poissonDiscrepancy().tau(1.5)
    };
    Result result =
        Solver.em()
            .stopWhen(Stop.after(3))
            .watch(rules)
            .keepGoing()
            .maxIterations(400)
            .solve(COUNTS);
    assertArrayEquals(after(3), result.toArray());
    assertArrayEquals(after(400), result.last().toArray());
    for (StoppingRule rule : rules) {
      double[] left = Columns.vector(result.trace(), rule + "_lhs"),
          right = Columns.vector(result.trace(), rule + "_rhs");
      int first =
          IntStream.range(0, 400).filter(k -> left[k] <= right[k]).findFirst().orElseThrow() + 1;
      assertEquals(first, result.at(rule).iterations());
      assertClose(after(first), result.at(rule).toArray(), 1e-12);
    }
  }

  @Test
  void closestToReturnsTheLeastError() {
    List<Double> errors = new ArrayList<>();
    Solver.em()
        .maxIterations(2000)
        .observe(it -> errors.add(it.solution().distance2(Nd.array(TRUTH))))
        .solve(COUNTS);
    int best = errors.indexOf(Collections.min(errors)) + 1;
    for (StoppingRule rule :
        List.of(Stop.closestTo(TRUTH), Stop.after(5000).or(Stop.closestTo(TRUTH)))) {
      for (int limit : new int[] {best + 1, 2000}) {
        Result result = Solver.em().stopWhen(rule).maxIterations(limit).solve(COUNTS);
        assertEquals(StopReason.RULE_MET, result.stopReason());
        assertArrayEquals(after(best), result.toArray());
      }
    }
    assertEquals(
        StopReason.ITERATION_LIMIT,
        Solver.em()
            .stopWhen(Stop.closestTo(TRUTH))
            .maxIterations(best - 1)
            .solve(COUNTS)
            .stopReason());
  }

  @Test
  void rulesCombine() {
    StoppingRule even = Stop.when("even", it -> it.k() % 2 == 0);
    assertEquals(8, Solver.em().stopWhen(even.and(Stop.after(7))).solve(COUNTS).iterations());
    assertEquals(2, Solver.em().stopWhen(Stop.after(7).or(even)).solve(COUNTS).iterations());
    assertEquals(5, Solver.em().stopWhen(it -> it.k() == 5).solve(COUNTS).iterations());
    assertEquals(
        List.of("iteration", "cbr_lhs", "cbr_rhs", "cbr #2_lhs", "cbr #2_rhs"),
        Solver.em()
            .stopWhen(Stop.cbr().or(even))
            .watch(Stop.cbr())
            .solve(COUNTS)
            .trace()
            .columnNames());
  }

  @Test
  void misuseIsRefused() {
    assertRefused(
        () -> Solver.em().stopWhen(Stop.cbr().or(Stop.morozov())).solve(COUNTS),
        "morozov is for Gaussian",
        "adaptedMorozov");
    assertRefused(
        () ->
            Solver.isra()
                .watch(Stop.pearson())
                .solve(Problem.gaussian(H, Fixtures.positives(80, 1), 1)),
        "pearson is for Poisson");
    assertRefused(() -> Stop.cbr().tau(0), "tau", "0");
    assertRefused(() -> Stop.pearson().tau(Double.NaN), "tau", "NaN");
    assertRefused(
        () -> Solver.em().stopWhen(Stop.closestTo(new double[3])).solve(COUNTS), "3 values", "40");
    assertRefused(
        () -> Solver.em().watch(Stop.after(9)).maxIterations(2).solve(COUNTS).at(Stop.after(9)),
        "did not fire");
  }

  @Test
  void aStopAtTheFirstIterationIsFlagged() {
    Result result =
        Solver.em()
            .stopWhen(Stop.cbr())
            .solve(Rhessi.simulate(Scene.paper()).counts(100).poisson(1));
    assertEquals(1, result.iterations());
    assertFound(Kind.FIRST_STEP, result.findings().subList(0, 1));
  }

  /** With H = I one step gives μ = y, so the fit has used one degree of freedom a datum. */
  @ParameterizedTest
  @EnumSource(Noise.class)
  void aPerfectFitHasNDegreesOfFreedom(Noise noise) {
    Operator identity = Operators.convolution(Nd4j.ones(1), Boundary.ZERO, 30);
    double[] y = Vectors.scaled(Fixtures.positives(30, 1), 50);
    Result result =
        Solver.byNoise()
            .watch(Stop.predictiveRisk())
            .maxIterations(2)
            .solve(
                noise == Noise.POISSON
                    ? Problem.poisson(identity, y)
                    : Problem.gaussian(identity, y, 3));
    assertEquals(2 * 30, Columns.vector(result.trace(), "risk_lhs")[1], 1e-4);
  }

  /** Stein: E[χ² + 2·dof] = E‖μ − Hx‖²/σ² + N. */
  @Test
  void theRiskEstimateIsUnbiased() {
    double[] mean = H.apply(TRUTH);
    var gaps = new org.apache.commons.math3.stat.descriptive.SummaryStatistics();
    for (int seed = 0; seed < 300; seed++) {
      Result result =
          Solver.isra()
              .watch(Stop.predictiveRisk().seed(seed + 1000))
              .maxIterations(30)
              .solve(Problem.gaussian(H, mean, 6).simulate(Nd.array(TRUTH), seed));
      gaps.addValue(
          result.trace().doubleColumn(1).getDouble(29)
              - 80
              - result.prediction().squaredDistance(Nd.array(mean)) / 36);
    }
    assertEquals(0, gaps.getMean(), 4 * gaps.getStandardDeviation() / Math.sqrt(300));
  }

  /** With H = I the fit is the training part, and independent parts differ by σ²(1/0.8 + 1/0.2). */
  @ParameterizedTest
  @EnumSource(Noise.class)
  void theHeldOutPartIsIndependent(Noise noise) {
    Operator identity = Operators.convolution(Nd4j.ones(1), Boundary.ZERO, 20_000);
    double[] level = Vectors.filled(20_000, 150);
    Problem problem =
        (noise == Noise.POISSON
                ? Problem.poisson(identity, level)
                : Problem.gaussian(identity, level, 4))
            .simulate(Nd.array(level), 7);
    assertClose(
        0.2 * (1 / 0.8 + 1 / 0.2) * 20_000,
        Solver.byNoise()
            .watch(Stop.crossValidation())
            .maxIterations(1)
            .solve(problem)
            .trace()
            .doubleColumn(1)
            .getDouble(0),
        0.04);
  }

  @ParameterizedTest
  @EnumSource(Family.class)
  void accelerationReachesALikeImageInFarFewerSteps(Family family) {
    Image scene = family.scene(2000);
    Trial test = new Trial(Rhessi.simulate(scene).counts(1e6).poisson(1).problem(), scene);
    Solver solver = Solver.em().stopWhen(Stop.cbr());
    Result plain = solver.solve(test.data()), fast = solver.accelerated().solve(test.data());
    assertTrue(fast.iterations() * 3 < plain.iterations(), fast + " and " + plain);
    assertTrue(
        test.error(fast) < 1.05 * test.error(plain), "" + test.error(fast) / test.error(plain));
  }

  @ParameterizedTest
  @EnumSource(Noise.class)
  void probesStopCloseToTheExactSquare(Noise noise) {
    for (Setting setting :
        noise == Noise.POISSON
            ? List.of(Setting.RHESSI, Setting.COUNTS)
            : List.of(Setting.RHESSI_GAUSSIAN, Setting.GAUSSIAN)) {
      Problem exact = setting.observe(Family.FOOTPOINTS, 1e5, 1).data();
      Workspace products = exact.operator().workspace();
      Operator h = exact.operator(),
          probed =
              Operators.of(
                  h.rows(),
                  h.columns(),
                  x -> {
                    double[] out = new double[h.rows()];
                    products.apply(x, out);
                    return out;
                  },
                  y -> {
                    double[] out = new double[h.columns()];
                    products.adjoint(y, out);
                    return out;
                  });
      double[] y = flat(exact.data());
      Solver solver = Solver.byNoise().stopWhen(Stop.cbr());
      assertClose(
          solver.solve(exact).iterations(),
          solver
              .solve(
                  noise == Noise.POISSON
                      ? Problem.poisson(probed, y)
                      : Problem.gaussian(
                          probed, y, Math.sqrt(ProblemParts.of(exact).meanVariance())))
              .iterations(),
          0.1);
    }
  }
}
