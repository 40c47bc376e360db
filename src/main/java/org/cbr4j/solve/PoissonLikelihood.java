package org.cbr4j.solve;

import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.operator.Workspace;
import org.jspecify.annotations.Nullable;

/** Counts: gain = Hᵀ(y/μ) and loss = Hᵀ1, with μ = Hx + b. */
final class PoissonLikelihood extends Likelihood {
  /** The least μ, over the largest count, for an operator with no rounding noise of its own. */
  private static final double LEAST_MEAN = 1e-100;

  private final double[] ratio = new double[mean.length];
  private final double[] inverse = new double[mean.length];
  private final Workspace.Weigher weigher;
  private @Nullable PoissonExpectation expectation;
  private boolean haveSquares;

  PoissonLikelihood(Problem screened) {
    super(screened);
    workspace.adjoint(problem.used, loss);
    double floor = Math.max(LEAST_MEAN, problem.operator.noiseFloor()) * Vectors.max(problem.data);
    weigher =
        (from, to) ->
            Simd.STEP.ratios(
                mean,
                problem.background,
                floor,
                problem.used,
                problem.data,
                inverse,
                ratio,
                from,
                to);
  }

  @Override
  void evaluate(double[] x) {
    haveSquares =
        workspace.sweep(
            x, mean, weigher, ratio, gain, expectation == null ? null : expectation.squares);
  }

  @Override
  double expectation(double[] x, int k) {
    if (expectation == null) {
      expectation = new PoissonExpectation(problem.operator, workspace);
    }
    return haveSquares ? expectation.fromSquares(inverse) : expectation.fromAdjoint(x, inverse, k);
  }

  @Override
  double deviance() {
    double sum = 0;
    for (int i = 0; i < mean.length; i++) {
      double y = problem.data[i];
      sum += problem.used[i] * mean[i] - y + (y > 0 ? y * Math.log(ratio[i]) : 0);
    }
    return 2 * sum;
  }

  @Override
  double variance(int i) {
    return mean[i];
  }

  @Override
  Derivative derivative(double[] errors, double[] meanChange) {
    double[] ratioChange = new double[mean.length];
    Workspace.Weigher linear =
        (from, to) -> {
          for (int i = from; i < to; i++) {
            ratioChange[i] = (errors[i] - ratio[i] * meanChange[i]) * inverse[i];
          }
        };
    return (x, change, next) -> {
      workspace.sweep(change, meanChange, linear, ratioChange, next, null);
      for (int j = 0; j < x.length; j++) {
        next[j] = x[j] > 0 && gain[j] > 0 ? (change[j] * gain[j] + x[j] * next[j]) / loss[j] : 0;
      }
    };
  }
}
