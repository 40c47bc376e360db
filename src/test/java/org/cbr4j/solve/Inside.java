package org.cbr4j.solve;

import org.cbr4j.solve.step.Iteration;

/** What the tests of the solver's machinery need from a run. */
public final class Inside {
  private Inside() {}

  public static Iteration of(Run run) {
    return run.stepper.plain();
  }
}
