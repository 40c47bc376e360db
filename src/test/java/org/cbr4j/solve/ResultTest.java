package org.cbr4j.solve;

import static org.cbr4j.solve.Bump.CBR;
import static org.cbr4j.solve.Bump.PROBLEM;
import static org.cbr4j.solve.Bump.kinds;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import org.cbr4j.internal.Vectors;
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
    assertEquals(List.of("unseen"), kinds(derived));
    assertArrayEquals(direct.toArray(), derived.toArray());
    assertEquals(direct.findings(), CBR.solve(direct.problem()).findings());
  }
}
