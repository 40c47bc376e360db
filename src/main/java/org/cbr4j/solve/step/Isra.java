package org.cbr4j.solve.step;

import java.util.Arrays;
import java.util.Objects;
import org.cbr4j.internal.Lazy;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.internal.threads.Parallel;
import org.cbr4j.operator.Workspace;
import org.cbr4j.solve.problem.PerDatum;
import org.cbr4j.solve.problem.Screened;

/**
 * ISRA, for Gaussian noise: x ← x·HᵀW(y − b)/HᵀWHx. Where noise makes the numerator negative, the
 * gradient is positive for every x ≥ 0, so the step's clamp to 0 is that pixel's exact optimum.
 */
class Isra extends Update {
  final double floor;

  private final PerDatum sigma;
  private final Workspace.Weigher weigher = this::weigh;
  private final Parallel.Range flooring = this::floor;
  private final Lazy<double[]> gradientVariance = new Lazy<>(this::gradientVariance);

  Isra(Screened screened) {
    super(screened);
    sigma = Objects.requireNonNull(problem.sigma());
    Arrays.setAll(scratch, i -> weight.at(i) * (problem.data[i] - problem.background.at(i)));
    workspace.adjoint(scratch, numerator);
    floor = rounding * Vectors.max(numerator);
  }

  /** mean ← Hx; then the weights; then denominator ← HᵀWHx. */
  @Override
  void evaluate(double[] x) {
    workspace.sweep(x, mean, weigher, scratch, denominator, null);
    if (floor > 0) {
      Parallel.ranges(denominator.length, flooring);
    }
  }

  /** WHx, and μ = Hx + b. */
  void weigh(int from, int to) {
    for (int i = from; i < to; i++) {
      scratch[i] = weight.at(i) * mean[i];
      mean[i] += problem.background.at(i);
    }
  }

  /** In the dark, an FFT's rounding noise is all that there is to divide by. */
  void floor(int from, int to) {
    for (int j = from; j < to; j++) {
      denominator[j] = Math.max(denominator[j], floor);
    }
  }

  /** E = Σ x²·(H∘H)ᵀ(Wσ)². */
  @Override
  double expectation(double[] x, int k) {
    return Simd.STEP.weightedSquares(x, gradientVariance.get(), 0);
  }

  private double[] gradientVariance() {
    double[] v = Vectors.of(mean.length, i -> Math.pow(weight.at(i) * sigma.at(i), 2));
    double[] independent = new double[numerator.length];
    workspace.adjointSquared(v, independent);
    if (!problem.isMirrored()) {
      return independent;
    }
    // A pair's one error enters through (h₊ − h₋)² = 2h₊² + 2h₋² − (h₊ + h₋)², the last a constant.
    double[] rowMeans =
        problem.operator.apply(Vectors.filled(numerator.length, 1.0 / numerator.length));
    double shared =
        Vectors.sum(
            v.length / 2, m -> v[2 * m] * Math.pow(rowMeans[2 * m] + rowMeans[2 * m + 1], 2));
    return Vectors.of(numerator.length, j -> 2 * independent[j] - shared);
  }

  @Override
  double deviance() {
    return chiSquared();
  }

  @Override
  public double variance(int i) {
    return sigma.at(i) * sigma.at(i);
  }
}
