package org.cbr4j.solve;

import java.util.List;
import org.cbr4j.internal.Wording;
import org.cbr4j.solve.error.ErrorEstimate;
import org.cbr4j.solve.noise.NoiseReading;
import org.cbr4j.solve.step.Iteration;
import org.cbr4j.solve.step.Snapshot;
import org.jspecify.annotations.Nullable;

/**
 * The monitor behind {@code Stop.auto()}. The trace shows on the left how far the run must go to
 * trust its choice, and on the right how far it has gone.
 */
final class LeastError extends Monitor {
  /** The rule as the adaptive solver uses it on a large matrix. */
  static final StoppingRule RULE =
      new StoppingRule("auto") {
        @Override
        protected Monitor monitor(Run run) {
          return new LeastError(new ErrorEstimate(Iteration.OF.apply(run), 1));
        }
      };

  private final ErrorEstimate estimate;

  LeastError(ErrorEstimate estimate) {
    this.estimate = estimate;
  }

  @Override
  protected boolean isMet(Iterate iterate) {
    return compare(estimate.advance(), estimate.reached());
  }

  @Override
  @Nullable Snapshot marked() {
    return estimate.choice();
  }

  @Override
  @Nullable NoiseReading noise() {
    return estimate.noise();
  }

  @Override
  protected List<String> warnings(int k) {
    return left > right
        ? List.of(
            Wording.of(
                "the limit came before auto was sure of its choice, so a later iterate may be better: raise the limit ({maxIterations(n)}), or accelerate if you have not ({accelerated()})"))
        : List.of();
  }
}
