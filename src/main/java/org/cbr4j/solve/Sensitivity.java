package org.cbr4j.solve;

import org.cbr4j.solve.internal.ReportedBox;
import org.cbr4j.solve.internal.error.Tangent;
import org.cbr4j.solve.internal.method.Iteration;

/**
 * How a run responds to noise, from its derivative along seeded random signs, each times its
 * datum's standard deviation. It doubles the cost of a step.
 *
 * @hidden It is public for the rules in another package, and for programs that already use it.
 */
public final class Sensitivity {
  private final Iteration iterate;
  private final Tangent tangent;

  /** Joins a run that has taken no step yet. */
  public Sensitivity(Run run, long seed) {
    iterate = run.plain();
    tangent = new Tangent(iterate, seed);
  }

  /**
   * Follows the run's latest step, and estimates the degrees of freedom that the fit has used: Σ
   * ∂μᵢ/∂yᵢ for Gaussian data, and Σ yᵢ ∂log μᵢ/∂yᵢ for counts. Call it once after every step.
   */
  public double advance() {
    tangent.advance();
    return tangent.freedom();
  }

  /** The noise that has reached the solution, as ‖δx‖²/‖x‖². */
  public double relativeNoise() {
    ReportedBox window = iterate.update.problem.window;
    double norm = window.squaredNorm(iterate.x);
    return norm > 0 ? window.squaredNorm(tangent.x) / norm : 0;
  }
}
