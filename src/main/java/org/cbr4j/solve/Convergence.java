package org.cbr4j.solve;

import org.cbr4j.solve.noise.NoiseReading;
import org.cbr4j.solve.step.Snapshot;
import org.jspecify.annotations.Nullable;

/**
 * The adaptive solver's own rule, which is met when a step no longer moves the image, or a matrix's
 * variances.
 */
final class Convergence extends StoppingRule {
  static final Convergence RULE = new Convergence();

  private Convergence() {
    super("convergence");
  }

  @Override
  protected String adviceAtLimit() {
    return "The image had not yet settled. " + super.adviceAtLimit();
  }

  @Override
  protected Monitor monitor(Run run) {

    return new Monitor() {
      @Override
      protected boolean isMet(Iterate iterate) {
        return run.stepper.hasSettled(this::compare);
      }

      @Override
      @Nullable Snapshot marked() {
        return run.stepper.earlyStop();
      }

      @Override
      @Nullable NoiseReading noise() {
        return run.stepper.reading();
      }
    };
  }
}
