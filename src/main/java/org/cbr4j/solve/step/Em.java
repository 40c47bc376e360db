package org.cbr4j.solve.step;

import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Parallel;
import org.cbr4j.operator.Workspace;
import org.cbr4j.solve.problem.Screened;

/** EM, for counts: x ← x·Hᵀ(y/μ)/Hᵀ1. */
class Em extends Update {
  /** The least μ, over the largest count, for an operator with no rounding noise of its own. */
  private static final double LEAST_MEAN = 1e-100;

  final double floor;

  private final SquaredProducts h;
  private final Workspace.Weigher ratios = this::ratios;
  private final Parallel.Range inverses = this::inverses;

  Em(Screened screened) {
    super(screened);
    floor = Math.max(LEAST_MEAN, rounding) * Vectors.max(problem.data);
    h = new SquaredProducts(problem.operator, workspace);
  }

  /** mean ← Hx; then the ratios; then numerator ← Hᵀ ratios. */
  @Override
  void evaluate(double[] x) {
    h.sweep(x, mean, ratios, scratch, numerator);
  }

  /** μ = Hx + b, and y/μ. */
  void ratios(int from, int to) {
    for (int i = from; i < to; i++) {
      mean[i] = Math.max(mean[i] + problem.background.at(i), floor);
      scratch[i] = weight.at(i) * (problem.data[i] / mean[i]);
    }
  }

  /** E = Σ x²·(H∘H)ᵀ(1/μ). */
  @Override
  double expectation(double[] x, int k) {
    Parallel.ranges(mean.length, inverses);
    return h.weighSquares(x, scratch, k);
  }

  /** 1/μ. */
  void inverses(int from, int to) {
    for (int i = from; i < to; i++) {
      scratch[i] = weight.at(i) / mean[i];
    }
  }

  /** 2 Σ (μ − y + y log(y/μ)). */
  @Override
  double deviance() {
    return 2
        * Parallel.sum(
            mean.length,
            (from, to) -> {
              double sum = 0;
              for (int i = from; i < to; i++) {
                sum += halfDeviance(problem.data[i], mean[i], weight.at(i));
              }
              return sum;
            });
  }

  static double halfDeviance(double y, double mean, double used) {
    return used * mean - y + (y > 0 ? y * Math.log(y / mean) : 0);
  }

  @Override
  public double variance(int i) {
    return mean[i];
  }
}
