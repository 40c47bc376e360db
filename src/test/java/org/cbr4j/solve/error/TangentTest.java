package org.cbr4j.solve.error;

import static org.cbr4j.Fixtures.assertClose;
import static org.cbr4j.Fixtures.assertRefused;
import static org.cbr4j.Fixtures.flat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import org.cbr4j.Fixtures;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;
import org.cbr4j.solve.Noise;
import org.cbr4j.solve.Problem;
import org.cbr4j.solve.Run;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.problem.NoiseModel;
import org.cbr4j.solve.problem.ProblemParts;
import org.cbr4j.solve.step.Iteration;
import org.cbr4j.study.Field;
import org.cbr4j.study.Setting;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The parts of {@link ErrorEstimate}, each beside its plain form. */
class TangentTest {
  private static final Operator H = Operators.dense(Fixtures.blur(30, 2));
  private static final double[] TRUTH = Vectors.of(30, j -> 5 + 90 * Math.exp(-Math.abs(j - 12.0)));

  @ParameterizedTest
  @CsvSource({
    "POISSON,false,false",
    "POISSON,true,false",
    "GAUSSIAN,false,false",
    "GAUSSIAN,true,false",
    "GAUSSIAN,true,true"
  })
  void itIsTheDifferenceOfTwoRuns(Noise noise, boolean accelerated, boolean mirrored) {
    Problem blank =
        noise == Noise.POISSON
            ? Problem.poisson(H, new double[60])
            : Problem.gaussian(
                H, new double[60], Vectors.of(60, i -> 2.0 + Math.floorDiv(i, 2) % 3));
    ProblemParts parts = ProblemParts.of(blank);
    Problem problem =
        (mirrored ? parts.with(new NoiseModel.Gaussian(parts.sigma(), true)).toProblem() : blank)
            .background(3)
            .simulate(Nd.array(TRUTH), 1)
            .mask(Vectors.of(60, i -> i == 20 || i == 21 ? 0 : 1));
    Iteration run =
        Iteration.OF.apply(
            (accelerated ? Solver.byNoise().accelerated() : Solver.byNoise()).start(problem));
    Tangent tangent = new Tangent(run, 5);
    double nudge = 1e-6;
    double[] y = run.update.problem.data;
    Iteration nudged = run.twin(Vectors.of(60, i -> y[i] + nudge * tangent.errors[i]));
    for (int k = 0; k < 80; k++) {
      run.step();
      nudged.follow(run);
      tangent.advance();
      assertClose(Vectors.of(30, j -> (nudged.x[j] - run.x[j]) / nudge), tangent.x, 1e-4);
      assertClose(
          Vectors.of(60, i -> (nudged.update.mean[i] - run.update.mean[i]) / nudge),
          tangent.mean,
          1e-4);
    }
    assertRefused(tangent::advance, "once a step");
  }

  @Test
  void aSketchKeepsDistances() {
    int side = 300;
    Operator blur =
        Operators.convolution(
            org.nd4j.linalg.factory.Nd4j.ones(3, 3), org.cbr4j.operator.Boundary.ZERO, side, side);
    Iteration start =
        Iteration.OF.apply(
            Solver.em().start(Problem.poisson(blur, Fixtures.positives(side * side, 1))));
    BrightnessZones zones = new BrightnessZones(start.update);
    double[] a = Fixtures.positives(side * side, 2), b = Fixtures.positives(side * side, 3);
    double[][] first = zones.sketch(a), second = zones.sketch(b);
    double sketched = 0;
    int kept = 0;
    for (int z = 0; z < BrightnessZones.COUNT; z++) {
      sketched +=
          Simd.STEP.squaredGap(
              Vectors.filled(first[z].length, 1), 1, first[z], second[z], 0, first[z].length);
      kept += first[z].length;
    }
    assertClose(
        Simd.STEP.squaredGap(Vectors.filled(a.length, 1), 1, a, b, 0, a.length), sketched, 0.06);
    assertEquals(0, kept / (side * side / 4));
  }

  @Test
  void aReplayLeavesTheRunAsItWas() {
    Problem problem = Setting.CAMERA.observe(Field.GALAXY, 1e6, 1).data();
    Solver solver = Solver.em().accelerated();
    Run run = solver.start(problem);
    run.step(30);
    assertClose(
        flat(solver.start(problem).step(12).solution()),
        Iteration.OF.apply(run).update.problem.window.cut(Iteration.OF.apply(run).replay(12).x()),
        0);
    assertClose(flat(solver.start(problem).step(35).solution()), flat(run.step(5).solution()), 0);
  }
}
