package org.cbr4j.solve;

import static org.cbr4j.Fixtures.assertClose;
import static org.cbr4j.Found.assertKinds;
import static org.cbr4j.solve.Bump.CBR;
import static org.cbr4j.solve.Bump.PROBLEM;
import static org.cbr4j.solve.Bump.X;
import static org.cbr4j.solve.Bump.Y;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.cbr4j.Fixtures;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.stop.Stop;
import org.junit.jupiter.api.Test;

class ResultTest {
  @Test
  void itsProblemCanBeChangedLikeTheOneThatWasPosed() {
    double[] keep = Vectors.of(200, i -> i < 130 ? 1 : 0);
    Result direct = CBR.solve(PROBLEM.mask(keep)),
        derived = CBR.solve(CBR.solve(PROBLEM).problem().mask(keep));
    // The last datum that is kept lies over unknown 64.5, and sees 1% of the light up to 2.33 sigma
    // on.
    assertEquals(28, derived.unseen());
    assertKinds(derived.findings(), Kind.UNSEEN);
    assertArrayEquals(direct.toArray(), derived.toArray());
    assertEquals(direct.findings(), CBR.solve(direct.problem()).findings());
  }

  @Test
  void aRuleThatChoosesInHindsightHoldsFromItsChoiceOn() {
    for (StoppingRule rule : List.of(Stop.auto(), Stop.closestTo(X), Stop.predictiveRisk())) {
      Result alone = Solver.em().stopWhen(rule).solve(PROBLEM);
      int k = alone.iterations();
      assertTrue(k > 2 && alone.last().iterations() > k + 3, alone.toString());
      for (int least : new int[] {2, k, k + 3, 400}) {
        for (StoppingRule both :
            List.of(rule.and(Stop.after(least)), Stop.after(least).and(rule))) {
          Result result = Solver.em().stopWhen(both).solve(PROBLEM);
          assertEquals(Math.max(k, least), result.iterations(), both.name());
          assertArrayEquals(alone.at(Math.max(k, least)).toArray(), result.toArray(), 1e-9);
        }
      }
    }
  }

  @Test
  void thePredictionIsInTheDatasOwnUnits() {
    Result result = CBR.solve(PROBLEM.gain(4));
    double[] model = Fixtures.flat(result.prediction()), gaps = result.residuals();
    // EM keeps the total.
    assertClose(Vectors.sum(Y), Vectors.sum(model), 1e-12);
    assertClose(Y, Vectors.of(200, i -> model[i] + gaps[i]), 1e-12);
    assertClose(model, result.fit().doubleColumn("model").asDoubleArray(), 1e-12);
  }

  @Test
  void theLastIterateSaysWhyTheRunEnded() {
    Result stopped = CBR.solve(PROBLEM);
    assertEquals(stopped.toString(), stopped.last().toString());
    Result past = Solver.em().stopWhen(Stop.auto()).solve(PROBLEM).last();
    assertEquals(StopReason.RULE_MET, past.stopReason());
    assertTrue(past.toString().endsWith("past the one that its rule chose"), past.toString());
    assertEquals(
        "EM ran to the limit of 99 iterations",
        CBR.keepGoing().maxIterations(99).solve(PROBLEM).last().toString());
  }
}
