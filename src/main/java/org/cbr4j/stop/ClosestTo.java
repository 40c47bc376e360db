package org.cbr4j.stop;

import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Nd;
import org.cbr4j.solve.Monitor;
import org.cbr4j.solve.Run;
import org.cbr4j.solve.StoppingRule;

/** The paper's L2 criterion: the iterate nearest to a known truth. */
final class ClosestTo extends StoppingRule {
  private final double[] truth;
  private final int[] shape;

  ClosestTo(double[] truth, int[] shape) {
    super("closest");
    this.truth = Checks.nonNegative("truth", truth);
    this.shape = shape;
  }

  @Override
  protected Monitor monitor(Run run) {
    Nd.checkShape("the truth", shape, run.current().problem().solutionShape());
    return new Minimum(iterate -> iterate.distanceTo(truth));
  }
}
