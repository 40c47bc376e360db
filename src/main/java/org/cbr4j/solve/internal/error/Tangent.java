package org.cbr4j.solve.internal.error;

import org.cbr4j.internal.Draws;
import org.cbr4j.solve.internal.method.Iteration;
import org.cbr4j.solve.internal.method.Update;
import org.jspecify.annotations.Nullable;

/**
 * The derivative of a run along one draw of noise: how x and μ would change if y became y + e,
 * where e is seeded random signs times the data's standard deviations. It is exact, so it needs no
 * step size and does not depend on the data's units. It costs as much as the run.
 */
public final class Tangent {
  /** e. */
  public final double[] errors;

  /** δx. */
  public double[] x;

  /** δμ. */
  public final double[] mean;

  private final Iteration run;
  private final Update.Derivative derivative;

  /** δx after the next plain step. It is made early, since that step overwrites what it needs. */
  private double[] next;

  /** δx after the last plain step, in an accelerated run. */
  private final double @Nullable [] plain;

  private int k;

  public Tangent(Iteration run, long seed) {
    run.checkUnstarted();
    this.run = run;

    errors = run.update.problem.errors(new Draws(seed)::sign);
    x = new double[run.x.length];
    next = new double[x.length];
    plain = run.extrapolation == null ? null : new double[x.length];
    mean = new double[errors.length];
    derivative = run.update.derivative(errors, mean);
    derivative.step(run.x, x, next);
  }

  /** Takes the step that the run has just taken. */
  public void advance() {
    run.checkOneAhead(k++);
    double[] spare = x;
    x = next;
    next = spare;
    if (run.extrapolation != null && plain != null) {
      run.extrapolation.differentiate(x, plain);
    }
    derivative.step(run.x, x, next);
  }
}
