package org.cbr4j.solve.internal.method;

import java.util.Arrays;
import java.util.Objects;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.internal.threads.Parallel;
import org.cbr4j.operator.Workspace;
import org.cbr4j.solve.internal.PerDatum;
import org.cbr4j.solve.internal.Screened;
import org.jspecify.annotations.Nullable;

/**
 * Weighted least squares: numerator = HᵀW(y − b) and denominator = HᵀWHx. Where noise makes the
 * numerator negative the gradient is positive for every x ≥ 0, so the step's clamp to 0 is that
 * pixel's exact optimum.
 */
final class Isra extends Update {
  private final PerDatum sigma;
  private final double floor;
  private final Workspace.Weigher weigher;
  private final Parallel.Range flooring;
  private double @Nullable [] gradientVariance;

  Isra(Screened screened) {
    super(screened);
    sigma = Objects.requireNonNull(problem.sigma);
    Arrays.setAll(scratch, i -> weight.at(i) * (problem.data[i] - problem.background.at(i)));
    workspace.adjoint(scratch, numerator);
    floor = (coarse ? COARSE_FLOOR : problem.operator.noiseFloor()) * Vectors.max(numerator);
    if (coarse) {
      // The numerator then sets only the size of a step, and rounding must not make that 0 for
      // good.
      Arrays.setAll(numerator, j -> Math.abs(numerator[j]) < floor ? floor : numerator[j]);
    }
    double share = coarse ? 1 : 0, least = coarse ? floor / 2 : floor;
    flooring =
        (from, to) -> {
          for (int j = from; j < to; j++) {
            denominator[j] = Math.max(denominator[j] + share * numerator[j], least);
          }
        };
    weigher =
        (from, to) -> {
          for (int i = from; i < to; i++) {
            double whole = mean[i] + problem.background.at(i);
            scratch[i] = weight.at(i) * (coarse ? whole - problem.data[i] : mean[i]);
            mean[i] = whole;
          }
        };
  }

  @Override
  void evaluate(double[] x) {
    workspace.sweep(x, mean, weigher, scratch, denominator, null);
    // In the dark, an FFT's rounding noise is all that there is to divide by.
    if (floor > 0) {
      Parallel.ranges(denominator.length, flooring);
    }
  }

  @Override
  double expectation(double[] x, int k) {
    if (gradientVariance == null) {
      gradientVariance = gradientVariance();
    }
    return Simd.STEP.weightedSquares(x, gradientVariance, 0);
  }

  private double[] gradientVariance() {
    double[] v = Vectors.of(mean.length, i -> Math.pow(weight.at(i) * sigma.at(i), 2));
    double[] independent = new double[numerator.length];
    workspace.adjointSquared(v, independent);
    if (!problem.mirrored) {
      return independent;
    }
    // A pair's one error enters through (h₊ − h₋)² = 2h₊² + 2h₋² − (h₊ + h₋)², the last a constant.
    double[] rowMeans =
        problem.operator.apply(Vectors.filled(numerator.length, 1.0 / numerator.length));
    double shared =
        Vectors.sum(
            Vectors.of(
                v.length / 2, m -> v[2 * m] * Math.pow(rowMeans[2 * m] + rowMeans[2 * m + 1], 2)));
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

  @Override
  public Derivative derivative(double[] errors, double[] meanChange) {
    double[] numeratorChange = new double[numerator.length];
    workspace.adjoint(Vectors.of(mean.length, i -> weight.at(i) * errors[i]), numeratorChange);
    Workspace.Weigher linear =
        (from, to) -> {
          for (int i = from; i < to; i++) {
            scratch[i] = weight.at(i) * meanChange[i];
          }
        };
    return (x, change, next) -> {
      workspace.sweep(change, meanChange, linear, scratch, next, null);
      Parallel.ranges(
          x.length,
          (from, to) -> {
            for (int j = from; j < to; j++) {
              double inverse = 1 / denominator[j], factor = numerator[j] * inverse;
              next[j] =
                  x[j] > 0 && numerator[j] > 0 && denominator[j] > 0
                      ? change[j] * factor
                          + x[j] * inverse * (numeratorChange[j] - factor * next[j])
                      : 0;
            }
          });
    };
  }
}
