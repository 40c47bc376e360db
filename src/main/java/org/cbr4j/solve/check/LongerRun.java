package org.cbr4j.solve.check;

import org.cbr4j.internal.Lazy;
import org.cbr4j.solve.outcome.History;
import org.cbr4j.solve.problem.Screened;
import org.cbr4j.solve.step.Iteration;
import org.jspecify.annotations.Nullable;

/**
 * Accelerated steps on from a run's last iterate. They show whether more steps would mend a poor
 * fit. The checks share one such run, which starts only if one of them needs it.
 */
final class LongerRun {
  /** A sound model fits within so many steps, or is still gaining. */
  static final int STEPS = 200;

  private final Lazy<Iteration> run;
  private double[] halfway = {};

  LongerRun(History history, Screened problem, double @Nullable [] start) {
    run = new Lazy<>(() -> history.another(problem, start, true));
  }

  /** Goes on until the mean χ² is at most this, or the steps run out, and tells whether it is. */
  boolean reaches(double chiSquare) {
    Iteration steps = run.get();
    while (steps.k() < STEPS
        && (steps.k() % 10 > 0 || chiSquare() > chiSquare)
        && !Thread.currentThread().isInterrupted()) {
      steps.step();
      halfway = steps.k() <= STEPS / 2 ? mean().clone() : halfway;
    }
    return chiSquare() <= chiSquare;
  }

  double chiSquare() {
    return run.get().problem().chiSquareOf(mean());
  }

  /** The prediction of its latest step. */
  double[] mean() {
    return run.get().mean();
  }

  /** The prediction after half of the steps. */
  double[] halfway() {
    return halfway.length == 0 ? mean() : halfway;
  }
}
