package org.cbr4j.cli;

import org.cbr4j.solve.Iterate;
import org.cbr4j.solve.Monitor;
import org.cbr4j.solve.Run;
import org.cbr4j.solve.StoppingRule;

/**
 * Fills CBR's columns of trace.csv at the first step and every tenth, since each costs half a step.
 */
final class SparseCbr extends StoppingRule {
  private static final int EVERY = 10;

  SparseCbr() {
    super("cbr");
  }

  @Override
  protected Monitor monitor(Run run) {
    double tau = run.current().problem().defaultTau();
    return new Monitor() {
      @Override
      protected boolean isMet(Iterate iterate) {
        boolean due = iterate.k() == 1 || iterate.k() % EVERY == 0;
        return due
            ? compare(iterate.cbrResidual(), tau * iterate.cbrExpectation())
            : compare(Double.NaN, Double.NaN);
      }
    };
  }
}
