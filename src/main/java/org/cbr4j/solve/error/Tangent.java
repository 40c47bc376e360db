package org.cbr4j.solve.error;

import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.internal.threads.Parallel;
import org.cbr4j.operator.Workspace;
import org.cbr4j.solve.step.Iteration;
import org.cbr4j.solve.step.Update;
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
  private final Update update;
  private final Workspace.Weigher linear;

  /** The change of ISRA's numerator. It is null for EM, whose denominator does not change. */
  private final double @Nullable [] numeratorChange;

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
    update = run.update;
    double[] scratch = update.scratch;
    if (update.problem.isPoisson()) {
      numeratorChange = null;
      // Data that are out of use, and their errors, are 0.
      linear =
          (from, to) ->
              Simd.STEP.ratioChanges(
                  errors, update.problem.data, update.mean, mean, scratch, from, to);
    } else {
      numeratorChange = new double[x.length];
      update.workspace.adjoint(
          Vectors.of(mean.length, i -> update.weight.at(i) * errors[i]), numeratorChange);
      linear =
          (from, to) -> {
            for (int i = from; i < to; i++) {
              scratch[i] = update.weight.at(i) * mean[i];
            }
          };
    }
    differentiate();
  }

  /** From δx, fills δμ and the δx of the next plain step. */
  private void differentiate() {
    update.workspace.sweep(x, mean, linear, update.scratch, next, null);
    Parallel.ranges(x.length, this::stepChanges);
  }

  private void stepChanges(int from, int to) {
    double[] above = update.numerator, below = update.denominator;
    if (numeratorChange == null) {
      Simd.STEP.stepChanges(run.x, x, above, update.share(), below, next, from, to);
      return;
    }
    for (int j = from; j < to; j++) {
      double inverse = 1 / below[j], factor = above[j] * inverse;
      next[j] =
          run.x[j] > 0 && above[j] > 0 && below[j] > 0
              ? x[j] * factor + run.x[j] * inverse * (numeratorChange[j] - factor * next[j])
              : 0;
    }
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
    differentiate();
  }

  /** This draw's estimate of the degrees of freedom that the fit has used. */
  public double freedom() {
    double sum = 0;
    for (int i = 0; i < errors.length; i++) {
      sum += update.problem.used.at(i) * errors[i] * mean[i] / update.variance(i);
    }
    return sum;
  }
}
