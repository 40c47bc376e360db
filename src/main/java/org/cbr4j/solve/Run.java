package org.cbr4j.solve;

import org.cbr4j.internal.Checks;
import org.cbr4j.solve.step.Iteration;
import org.cbr4j.solve.step.Stepper;

/** A run that is stepped by hand, from {@link Solver#start}. It belongs to one thread. */
public final class Run {
  static {
    Iteration.OF.define(Run::iteration);
  }

  final Stepper stepper;
  private final Iterate iterate;

  Run(Stepper stepper) {
    this.stepper = stepper;
    iterate = new Iterate(stepper);
  }

  private Iteration iteration() {
    if (stepper instanceof Iteration plain) {
      return plain;
    }
    throw Checks.bad(
        "this rule follows plain EM or ISRA: use Solver.byNoise() with it, or let Solver.adaptive() stop by itself");
  }

  /** The current iterate, which is the start until a step is taken. */
  public Iterate current() {
    return iterate;
  }

  /** Takes one step. */
  public Iterate step() {
    stepper.step();
    return iterate;
  }

  /** Takes several steps, or fewer if the thread is interrupted. */
  public Iterate step(int count) {
    Checks.between("the number of steps", count, 0, Solver.MOST_ITERATIONS);
    for (int i = 0; i < count && !Thread.currentThread().isInterrupted(); i++) {
      step();
    }
    return iterate;
  }

  @Override
  public String toString() {
    return "Run at " + iterate;
  }
}
