package org.cbr4j.image.sources;

import static org.cbr4j.Fixtures.assertClose;
import static org.junit.jupiter.api.Assertions.assertEquals;

import org.cbr4j.image.Scene;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;
import org.cbr4j.rhessi.Rhessi;
import org.cbr4j.solve.problem.ReportedBox;
import org.junit.jupiter.api.Test;

/** What a simulated RHESSI makes of a Gaussian: by its formula, and drawn on the pixels. */
class GaussianResponseTest {
  private static final int[] SHAPE = {41, 56};
  private static final Operator H =
      Rhessi.simulate(Scene.paper())
          .poisson(1)
          .grid(56, 41, 1.5)
          .center(4, -7)
          .problem()
          .operator();
  private static final GaussianResponse DRAWN =
      new DrawnResponse(H, new ReportedBox(SHAPE, new int[2], SHAPE));

  @Test
  void theFormulaForWavesIsWhatDrawingGives() {
    Gaussian source = new Gaussian(Gaussian.Form.ELLIPSE, 1, 30.3, 18.8, 7, 2, 0.6);
    double[][] fast = ((GaussianResponse) H).respond(source), plain = DRAWN.respond(source);
    for (int k = 0; k < 6; k++) {
      assertClose(plain[k], fast[k], 1e-5);
    }
  }

  @Test
  void aGaussianThatIsNarrowerThanAPixelKeepsItsFluxAndHasTrueSlopes() {
    GaussianResponse itself =
        new DrawnResponse(
            Operators.of(81, 81, x -> x, y -> y),
            new ReportedBox(new int[] {9, 9}, new int[2], new int[] {9, 9}));
    double[][] at = itself.respond(Gaussian.round(1, 4.3, 3.9, 0.15));
    assertEquals(1, Vectors.sum(at[0]), 1e-12);
    double step = 1e-7;
    double[] moved = itself.respond(Gaussian.round(1, 4.3 + step, 3.9, 0.15))[0],
        wider = itself.respond(Gaussian.round(1, 4.3, 3.9, 0.15 + step))[0];
    assertClose(Vectors.of(81, i -> (moved[i] - at[0][i]) / step), at[1], 1e-5);
    assertClose(
        Vectors.of(81, i -> (wider[i] - at[0][i]) / step),
        Vectors.of(81, i -> at[3][i] + at[5][i]),
        1e-5);
  }
}
