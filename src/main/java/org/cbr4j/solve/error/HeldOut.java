package org.cbr4j.solve.error;

import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.problem.ProblemParts;
import org.cbr4j.solve.step.Iteration;
import org.cbr4j.solve.step.Update;

/**
 * Cross-validation by splitting every datum into two independent parts. A second run fits the
 * larger part, and the smaller one judges it. It doubles the cost of a step.
 */
public final class HeldOut {
  /** A run on fewer counts is best stopped sooner, so most of them go to the fit. */
  private static final double SHARE = 0.8;

  private final Iteration run;
  private final Iteration twin;
  private final double[] test;

  /** Joins a run that has taken no step yet. Counts are split event by event. */
  public HeldOut(Iteration run, long seed) {
    this.run = run;
    ProblemParts parts = run.problem();
    double[] y = parts.data;
    Draws draws = new Draws(seed);
    double[] train;
    if (parts.isPoisson()) {
      train = Vectors.of(y.length, i -> draws.thin(y[i], SHARE) / SHARE);
    } else {
      double[] errors = parts.errors(draws::normal);
      train =
          Vectors.of(y.length, i -> y[i] + parts.used.at(i) * errors[i] * Math.sqrt(1 / SHARE - 1));
    }
    test =
        Vectors.of(
            y.length,
            i ->
                Math.abs(y[i] - SHARE * train[i]) < 1e-12 * y[i]
                    ? 0
                    : (y[i] - SHARE * train[i]) / (1 - SHARE));
    twin = this.run.twin(train);
  }

  /**
   * Follows the run's latest step, and gives the held-out deviance. Call it once after every step.
   */
  public double advance() {
    twin.follow(run);
    Update fit = twin.update;
    double sum = 0;
    for (int i = 0; i < test.length; i++) {
      double gap = fit.mean[i] - test[i];
      sum +=
          fit.problem.used.at(i)
              * (!fit.problem.isPoisson()
                  ? gap * gap / fit.variance(i)
                  : Update.countDeviance(test[i], fit.mean[i]));
    }
    return (1 - SHARE) * sum;
  }
}
