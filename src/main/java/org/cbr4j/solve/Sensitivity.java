package org.cbr4j.solve;

import org.cbr4j.solve.error.Tangent;

/**
 * How a run responds to noise, from its derivative along seeded random signs, each times its
 * datum's standard deviation. It doubles the cost of a step.
 *
 * @hidden It is public for the rules in another package.
 */
public final class Sensitivity {

  private final Tangent tangent;

  /** Joins a run that has taken no step yet. */
  public Sensitivity(Run run, long seed) {
    tangent = new Tangent(run.plain(), seed);
  }

  /**
   * Follows the run's latest step, and estimates the degrees of freedom that the fit has used: Σ
   * ∂μᵢ/∂yᵢ for Gaussian data, and Σ yᵢ ∂log μᵢ/∂yᵢ for counts. Call it once after every step.
   */
  public double advance() {
    tangent.advance();
    return tangent.freedom();
  }
}
