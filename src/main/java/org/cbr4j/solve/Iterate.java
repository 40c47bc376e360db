package org.cbr4j.solve;

import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.solve.problem.PerDatum;
import org.cbr4j.solve.problem.ReportedBox;
import org.cbr4j.solve.step.Stepper;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * x⁽ᵏ⁾, the estimate after k steps, and the statistics that rules are made of. It is a live view:
 * the next step changes it. The arrays that it returns are copies. Below, μ is Hx + b, and sums run
 * over the data in use.
 */
public final class Iterate {
  final Stepper stepper;
  private final Problem problem;

  Iterate(Stepper stepper) {
    this.stepper = stepper;
    problem = new Problem(stepper.problem());
  }

  /** The number of steps taken. */
  public int k() {
    return stepper.k();
  }

  /** The problem, with rows that nothing can explain masked. */
  public Problem problem() {
    return problem;
  }

  /** A copy of the estimate x, in the problem's shape. */
  public INDArray solution() {
    return Nd.array(toArray(), problem.solutionShape());
  }

  /** A copy of the estimate x, in row-major order. */
  public double[] toArray() {
    return problem.parts.window.cut(stepper.x());
  }

  /** The predicted data μ = Hx + b, times any gain. */
  public INDArray prediction() {
    return Nd.array(stepper.mean(), problem.operator().dataShape());
  }

  /** CBR's residual: r = ‖x·Hᵀ(1 − y/μ)‖² for counts, and ‖x·Hᵀ(μ − y)‖² for Gaussian data. */
  public double cbrResidual() {
    return stepper.residual();
  }

  /**
   * What noise alone makes of CBR's residual: E = Σ x²·(H∘H)ᵀ(1/μ) for counts, and Σ x²·(H∘H)ᵀσ²
   * for Gaussian data.
   */
  public double cbrExpectation() {
    return stepper.expectation();
  }

  /**
   * The squared residual ‖μ − y‖². With a σ for each datum, each term has the weight mean(σ²)/σ²,
   * as in r and E.
   */
  public double squaredResidual() {
    return stepper.squaredResidual();
  }

  /**
   * Pearson's statistic: the sum of (μ − y)²/variance, where the variance of a count is μ. {@link
   * Result#chiSquare} is the mean instead, and takes no count's variance as under 1.
   */
  public double chiSquared() {
    return stepper.chiSquared();
  }

  /**
   * The deviance: 2 Σ (y log(y/μ) + μ − y) for counts, and χ² for Gaussian data. No step raises it.
   */
  public double deviance() {
    return stepper.deviance();
  }

  /** The sum of the predicted data, Σμ. */
  public double predictedTotal() {
    PerDatum used = problem.parts.used;
    double[] mean = stepper.mean();
    return used.sum() == mean.length ? Vectors.sum(mean) : Simd.ROW.dot(mean, used.array(), 0);
  }

  /** The distance ‖x − other‖, with the other's values in row-major order. */
  public double distanceTo(double[] other) {
    ReportedBox window = problem.parts.window;
    return Math.sqrt(
        window.squaredDistance(stepper.x(), Checks.length("the truth", other, window.size())));
  }

  @Override
  public String toString() {
    return Text.format(
        "Iterate %d: r = %s, E = %s",
        k(), Text.number(cbrResidual()), Text.number(cbrExpectation()));
  }
}
