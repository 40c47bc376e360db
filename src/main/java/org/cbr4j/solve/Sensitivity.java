package org.cbr4j.solve;

import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Vectors;

/**
 * How a run responds to noise, from a second run on data nudged by seeded random signs, each times
 * its datum's standard deviation. It is for writing rules, and doubles the cost of a step.
 */
public final class Sensitivity {
  /** Small enough to be a derivative, and large enough to stand clear of an FFT's rounding. */
  private static final double NUDGE = 1e-4;

  private final Run run;
  private final Run twin;
  private final double[] errors;

  /** Joins a run that has taken no step yet. */
  public Sensitivity(Run run, long seed) {
    this.run = run;
    ProblemParts parts = run.current().problem().parts;
    double[] drawn = parts.errors(new Draws(seed)::sign);
    // A count so small that the nudge would take it under zero is left alone.
    errors =
        Vectors.of(
            drawn.length,
            i ->
                parts.sigma == null && parts.data[i] <= NUDGE * Math.abs(drawn[i])
                    ? 0
                    : drawn[i] * parts.used[i]);
    twin =
        run.twin(p -> p.data = Vectors.of(errors.length, i -> parts.data[i] + NUDGE * errors[i]));
  }

  /**
   * Follows the run's latest step, and estimates the degrees of freedom that the fit has used: Σ
   * ∂μᵢ/∂yᵢ for Gaussian data, and Σ yᵢ ∂log μᵢ/∂yᵢ for counts. Call it once after every step.
   */
  public double advance() {
    Likelihood nudged = twin.follow(run).likelihood, plain = run.current().likelihood;
    double sum = 0;
    for (int i = 0; i < errors.length; i++) {
      sum += errors[i] * (nudged.mean[i] - plain.mean[i]) / plain.variance(i);
    }
    return sum / NUDGE;
  }

  /** The noise that has reached the solution, as ‖δx‖²/‖x‖². */
  public double relativeNoise() {
    return run.current()
            .problem()
            .parts
            .window
            .relativeSquaredDistance(run.current().x, twin.current().x)
        / (NUDGE * NUDGE);
  }
}
