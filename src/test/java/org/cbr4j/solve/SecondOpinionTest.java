package org.cbr4j.solve;

import static org.cbr4j.Found.assertFound;
import static org.cbr4j.Found.assertKinds;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.stop.Stop;
import org.cbr4j.study.Hansen;
import org.junit.jupiter.api.Test;

/** Simulated smooth problems, on which CBR's stop is far from the best. Each advice is followed. */
class SecondOpinionTest {
  private static final Solver CBR = Solver.byNoise().stopWhen(Stop.cbr());

  private static Result advised(Result result, String message) {
    int k = Integer.parseInt(message.replaceFirst(".*Iteration (\\d+).*", "$1"));
    Result better =
        (message.contains("Stop.auto()") ? CBR.stopWhen(Stop.auto()) : CBR.fixed(k))
            .solve(result.problem());
    assertEquals(k, better.iterations(), message);
    return better;
  }

  private static Problem noisy(Operator h, double[] truth, double sigma, long seed) {
    return Problem.gaussian(h, sigma).simulate(Nd.array(truth), seed);
  }

  @Test
  void aLateStopIsNamedWithABetterOneAndNoAdviceToRunOn() {
    double[] truth = Hansen.DERIV2.truth();
    for (int seed = 1; seed <= 6; seed++) {
      Result result = CBR.solve(Hansen.DERIV2.observe(0.01, seed));
      assertTrue(
          Hansen.error(
                  advised(result, assertFound(Kind.LATE_STOP, result.findings())).toArray(), truth)
              < 0.6 * Hansen.error(result.toArray(), truth),
          "seed " + seed);
      assertFalse(result.toString().contains("raise the limit"), result.toString());
    }
  }

  @Test
  void aChiSquareFarUnderOneIsCheckedHoweverLargeTheMatrix() {
    // A running sum of 1500 values has more entries than the usual check can afford at this many
    // steps.
    int size = 1500;
    Operator sum = Operators.of(size, size, x -> running(x, false), y -> running(y, true));
    double[] truth = Vectors.of(size, j -> 2 + Math.sin(j / 200.0));
    Result result = CBR.maxIterations(4000).solve(noisy(sum, truth, 1e-3, 1));
    assertTrue(result.chiSquare() < 0.25, result.toString());
    assertTrue(
        Hansen.error(
                advised(result, assertFound(Kind.LATE_STOP, result.findings())).toArray(), truth)
            < 0.7 * Hansen.error(result.toArray(), truth));
  }

  /** A sum that forgets a tenth at each step. */
  private static double[] running(double[] values, boolean backwards) {
    double[] sums = new double[values.length];
    double sum = 0;
    for (int i = 0; i < values.length; i++) {
      int at = backwards ? values.length - 1 - i : i;
      sum = 0.9 * sum + values[at];
      sums[at] = sum;
    }
    return sums;
  }

  @Test
  void aStopBeforeAColumnOfSmallUnitsHasGrownIsNamed() {
    for (double unit : new double[] {1e-4, 1e-6, 1e-9}) {
      Result result = CBR.solve(BarelySeenTest.mixture(unit, 0.1 / unit, 1));
      Result sound =
          result.findings().isEmpty()
              ? result
              : advised(result, assertFound(Kind.EARLY_STOP, result.findings()));
      assertEquals(0.1, unit * sound.toArray()[3], 0.01, unit + ": " + result + sound);
    }
  }

  @Test
  void aRunThatIsTooSlowIsToldToAccelerate() {
    Operator h =
        Operators.dense(
            120, 60, i -> Vectors.of(60, j -> Math.exp(-Math.pow(10, i / 24.0 - 1 - j / 15.0))));
    double[] truth =
        Vectors.of(
            60, j -> Math.exp(-Math.pow(j - 22, 2) / 4) + Math.exp(-Math.pow(j - 36, 2) / 4));
    Problem problem = noisy(h, truth, 0.007, 1);
    Result plain = CBR.solve(problem);
    assertKinds(plain.findings(), Kind.LIMIT);
    assertTrue(plain.toString().contains("accelerate (accelerated())"), plain.toString());
    assertTrue(
        Hansen.error(CBR.accelerated().solve(problem).toArray(), truth)
            < 0.6 * Hansen.error(plain.toArray(), truth));
  }

  @Test
  void aStopThatIsNearTheBestGetsNoWarning() {
    for (int seed = 1; seed <= 4; seed++) {
      assertEquals(List.of(), CBR.solve(Hansen.BAART.observe(0.01, seed)).warnings());
      assertEquals(List.of(), CBR.solve(BarelySeenTest.mixture(1, 0.1, seed)).warnings());
    }
  }
}
