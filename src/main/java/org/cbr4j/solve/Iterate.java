package org.cbr4j.solve;

import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.solve.internal.PerDatum;
import org.cbr4j.solve.internal.ReportedBox;
import org.cbr4j.solve.internal.method.Iteration;
import org.cbr4j.solve.internal.method.Likelihood;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * x⁽ᵏ⁾, the estimate after k steps, and the statistics that rules are made of. It is a live view:
 * the next step changes it. The arrays that it returns are copies. Below, μ is Hx + b, and sums run
 * over the data in use.
 */
public final class Iterate {
  final double[] x;
  private final Iteration iteration;
  private final Likelihood likelihood;
  private final Problem problem;

  Iterate(Iteration iteration) {
    this.iteration = iteration;
    likelihood = iteration.likelihood;
    x = iteration.x;
    problem = new Problem(likelihood.problem);
  }

  /** The number of steps taken. */
  public int k() {
    return iteration.k();
  }

  /** The problem, with rows that nothing can explain masked. */
  public Problem problem() {
    return problem;
  }

  /** x. */
  public INDArray solution() {
    return Nd.array(problem.parts.window.cut(x), problem.solutionShape());
  }

  /** μ. */
  public INDArray prediction() {
    return Nd.array(likelihood.mean, problem.operator().dataShape());
  }

  /** r = ‖x·Hᵀ(1 − y/μ)‖² for counts, and ‖x·Hᵀ(μ − y)‖² for Gaussian data. */
  public double cbrResidual() {
    return iteration.residual();
  }

  /** E = Σ x²·(H∘H)ᵀ(1/μ) for counts, and Σ x²·(H∘H)ᵀσ² for Gaussian data. */
  public double cbrExpectation() {
    return iteration.expectation();
  }

  /** ‖μ − y‖². With a σ for each datum, each term has the weight mean(σ²)/σ², as in r and E. */
  public double squaredResidual() {
    return likelihood.squaredResidual();
  }

  /** Σ (μ − y)²/variance, where the variance of a count is μ. */
  public double chiSquared() {
    return likelihood.chiSquared();
  }

  /** 2 Σ (y log(y/μ) + μ − y) for counts, and χ² for Gaussian data. No step raises it. */
  public double deviance() {
    return iteration.deviance();
  }

  /** Σμ. */
  public double predictedTotal() {
    PerDatum used = problem.parts.used;
    return used.sum() == likelihood.mean.length
        ? Vectors.sum(likelihood.mean)
        : Simd.ROW.dot(likelihood.mean, used.array(), 0);
  }

  /** ‖x − other‖, with the other's values in row-major order. */
  public double distanceTo(double[] other) {
    ReportedBox window = problem.parts.window;
    return Math.sqrt(window.squaredDistance(x, Checks.length("the truth", other, window.size())));
  }

  @Override
  public String toString() {
    return Text.format(
        "Iterate %d: r = %s, E = %s",
        k(), Text.number(cbrResidual()), Text.number(cbrExpectation()));
  }
}
