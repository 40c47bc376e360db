package org.cbr4j.solve;

import java.util.Arrays;
import org.cbr4j.internal.Lazy;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.internal.threads.Parallel;
import org.cbr4j.operator.Workspace;
import org.cbr4j.solve.problem.Screened;
import org.cbr4j.solve.step.Update;

/**
 * The image space reconstruction algorithm (ISRA): the paper's method for Gaussian noise.
 *
 * <pre>
 * the step         x ← x·HᵀW(y − b) / HᵀWHx
 * CBR's residual   r = ‖x·(HᵀWHx − HᵀW(y − b))‖²
 * its expectation  E = Σ x²·(H∘H)ᵀ(Wσ)²
 * </pre>
 *
 * <p>W weighs datum i by mean(σ²)/σᵢ². The paper has one σ and no background, so that W = 1 and b =
 * 0. The rule r ≤ τE is {@code stop.Cbr}. The numerator is HᵀW(y − b), and the denominator HᵀWHx.
 */
final class Isra extends Update {
  private final double floor;
  private final Workspace.Weigher weigher = this::weigh;
  private final Parallel.Range finishing = this::finishDenominator;
  private final Lazy<double[]> gradientVariance = new Lazy<>(this::gradientVariance);

  Isra(Screened problem) {
    super(problem);
    Arrays.setAll(scratch, i -> weight.at(i) * (problem.data[i] - problem.background.at(i)));
    workspace.adjoint(scratch, numerator);
    floor = rounding * Vectors.max(numerator);
    if (isFloat32) {
      // Rounding must not make a numerator 0, which would end that unknown for good.
      Arrays.setAll(numerator, j -> Math.abs(numerator[j]) < floor ? floor : numerator[j]);
    }
  }

  /** Computes Hx, then WHx, and then its back-projection, which is the denominator. */
  @Override
  public void evaluate(double[] x) {
    workspace.sweep(x, mean, weigher, scratch, denominator, null);
    if (floor > 0) {
      Parallel.ranges(denominator.length, finishing);
    }
  }

  /**
   * x ← x·HᵀW(y − b) / HᵀWHx. Where noise makes the numerator negative, the gradient is positive
   * for every x ≥ 0, so the clamp to 0 is that unknown's exact optimum.
   */
  @Override
  public void step(double[] x, double least, int from, int to) {
    Simd.STEP.step(x, numerator, 0, denominator, least, from, to);
  }

  /** r = ‖x·(HᵀWHx − HᵀW(y − b))‖². */
  @Override
  public double residual(double[] x, int from, int to) {
    return Simd.STEP.squaredGap(x, 1, denominator, numerator, from, to);
  }

  /** E = Σ x²·(H∘H)ᵀ(Wσ)². */
  @Override
  public double expectation(double[] x, int k) {
    return Simd.STEP.weightedSquares(x, gradientVariance.get(), 0);
  }

  @Override
  public double deviance() {
    return chiSquared();
  }

  @Override
  public double variance(int i) {
    return problem.spread(i) * problem.spread(i);
  }

  /**
   * Turns Hx into μ = Hx + b, and puts WHx in the scratch space. In float32 it puts W(μ − y) there,
   * which is small, and so loses less to rounding.
   */
  private void weigh(int from, int to) {
    for (int i = from; i < to; i++) {
      double product = mean[i];
      mean[i] += problem.background.at(i);
      scratch[i] = weight.at(i) * (isFloat32 ? mean[i] - problem.data[i] : product);
    }
  }

  /** Adds back what float32 left out, and keeps an FFT's rounding noise from being a divisor. */
  private void finishDenominator(int from, int to) {
    double share = isFloat32 ? 1 : 0, least = isFloat32 ? floor / 2 : floor;
    for (int j = from; j < to; j++) {
      denominator[j] = Math.max(denominator[j] + share * numerator[j], least);
    }
  }

  /** Returns (H∘H)ᵀ(Wσ)². A visibility's two rows share one error, which changes that sum. */
  private double[] gradientVariance() {
    double[] v = Vectors.of(mean.length, i -> Math.pow(weight.at(i) * problem.spread(i), 2));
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
}
