package org.cbr4j.stop;

import java.util.function.ToDoubleFunction;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Wording;
import org.cbr4j.solve.Iterate;
import org.cbr4j.solve.Monitor;
import org.cbr4j.solve.Problem;
import org.cbr4j.solve.Run;
import org.cbr4j.solve.StoppingRule;
import org.cbr4j.solve.problem.ProblemParts;

/**
 * Benvenuto and Piana's constrained backprojected residual rule: stop at the first k with r ≤ τE,
 * where r = ‖x·∇L‖² and E is its expectation. Since r tends to 0 for any data, the rule also fires
 * when no non-negative x fits them.
 *
 * @see Iterate#cbrResidual
 * @see Problem#defaultTau()
 */
public final class Cbr extends StoppingRule {
  private final ToDoubleFunction<Problem> tau;

  Cbr(String name, ToDoubleFunction<Problem> tau) {
    super(name);
    this.tau = tau;
  }

  /** With your own τ. A smaller one stops later. */
  public Cbr tau(double value) {
    Checks.positive("tau", value);
    return new Cbr("cbr(tau=" + Text.number(value) + ")", problem -> value);
  }

  /**
   * With the paper's τ: N/Σy for counts, and 1/σ² for Gaussian data. The latter depends on the
   * data's units, so it is for repeating the paper's experiment and little else.
   */
  public Cbr paperTau() {
    return new Cbr("cbr(paper tau)", problem -> 1 / ProblemParts.of(problem).meanVariance());
  }

  @Override
  protected boolean trustsNoise() {
    return true;
  }

  @Override
  protected String adviceAtLimit() {
    return Wording.of(
        "Try {Stop.auto()}, which measures the noise, or raise the limit ({maxIterations(n)})");
  }

  @Override
  protected Monitor monitor(Run run) {
    double value = tau.applyAsDouble(run.current().problem());
    return new Monitor() {
      @Override
      protected boolean isMet(Iterate iterate) {
        return compare(iterate.cbrResidual(), value * iterate.cbrExpectation());
      }

      @Override
      protected double tau() {
        return value;
      }
    };
  }
}
