package org.cbr4j.solve;

import org.cbr4j.solve.internal.adaptive.AdaptiveIteration;

/** The adaptive solver's own rule, which is met when a step no longer moves the image. */
final class Convergence extends StoppingRule {
  static final Convergence RULE = new Convergence();

  private Convergence() {
    super("convergence");
  }

  @Override
  protected Monitor monitor(Run run) {
    AdaptiveIteration iteration = (AdaptiveIteration) run.stepper;
    return new Monitor() {
      @Override
      protected boolean isMet(Iterate iterate) {
        return compare(iteration.moved(), iteration.settled) && iteration.mayEnd();
      }
    };
  }
}
