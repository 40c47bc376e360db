package org.cbr4j.solve;

/** The adaptive solver's own rule, which is met when a step no longer moves the image. */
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
    };
  }
}
