package org.cbr4j.stop;

import static org.cbr4j.internal.Checks.bad;

import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Wording;
import org.cbr4j.solve.Iterate;
import org.cbr4j.solve.Monitor;
import org.cbr4j.solve.Noise;
import org.cbr4j.solve.Problem;
import org.cbr4j.solve.Run;
import org.cbr4j.solve.StoppingRule;

/**
 * A classical rule: stop at the first k at which a measure of misfit is at most τ times its
 * expectation, with τ = 1 unless set. If no non-negative x fits the data that well, it never fires.
 */
public final class Discrepancy extends StoppingRule {
  /** The two sides of a rule at τ = 1. The right one is prepared once for each problem. */
  record Formula(
      String name,
      Noise noise,
      ToDoubleFunction<Iterate> left,
      Function<Problem, ToDoubleFunction<Iterate>> right) {}

  private final Formula formula;
  private final double tau;

  Discrepancy(Formula formula, double tau) {
    super(formula.name() + (tau == 1 ? "" : "(tau=" + Text.number(tau) + ")"));
    this.formula = formula;
    this.tau = tau;
  }

  /** With your own τ. A smaller one stops later. */
  public Discrepancy tau(double value) {
    return new Discrepancy(formula, Checks.positive("tau", value));
  }

  @Override
  protected boolean trustsNoise() {
    return true;
  }

  @Override
  protected String adviceAtLimit() {
    return Wording.of(
        "Try {Stop.auto()}, which measures the noise, or {Stop.cbr()}, which also fires when no solution fits the data; or raise the limit ({maxIterations(n)})");
  }

  @Override
  protected Monitor monitor(Run run) {
    Problem problem = run.current().problem();
    if (problem.noise() != formula.noise()) {
      throw bad(
          "the rule %s is for %s noise, but this problem's noise is %s: use %s",
          name(),
          formula.noise(),
          problem.noise(),
          problem.noise() == Noise.POISSON
              ? "cbr, adaptedMorozov, pearson or poissonDiscrepancy"
              : "cbr or morozov");
    }
    ToDoubleFunction<Iterate> right = formula.right().apply(problem);
    return new Monitor() {
      @Override
      protected boolean isMet(Iterate iterate) {
        return compare(formula.left().applyAsDouble(iterate), tau * right.applyAsDouble(iterate));
      }

      @Override
      protected double tau() {
        return tau;
      }
    };
  }
}
