package org.cbr4j.solve.internal.method;

import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.internal.threads.Parallel;
import org.cbr4j.operator.Workspace;
import org.cbr4j.solve.internal.PerDatum;
import org.cbr4j.solve.internal.Screened;
import org.jspecify.annotations.Nullable;

/** Counts: numerator = Hᵀ(y/μ) and denominator = Hᵀ1, with μ = Hx + b. */
final class Em extends Update {
  /** The least μ, over the largest count, for an operator with no rounding noise of its own. */
  private static final double LEAST_MEAN = 1e-100;

  private final Workspace.Weigher weigher;
  private final Parallel.Range inverter;
  private @Nullable SquaredProducts expectation;
  private boolean haveSquares;

  Em(Screened screened) {
    super(screened);
    PerDatum used = problem.used, background = problem.background;
    double floor =
        (coarse ? COARSE_FLOOR : Math.max(LEAST_MEAN, problem.operator.noiseFloor()))
            * Vectors.max(problem.data);
    inverter =
        (from, to) -> {
          for (int i = from; i < to; i += PerDatum.BLOCK) {
            Simd.STEP.divide(
                used.values,
                used.offset(i) - i,
                mean,
                scratch,
                i,
                Math.min(to, i + PerDatum.BLOCK));
          }
        };
    weigher =
        (from, to) -> {
          for (int i = from; i < to; i += PerDatum.BLOCK) {
            Simd.STEP.ratios(
                mean,
                background.values,
                background.offset(i) - i,
                floor,
                used.values,
                used.offset(i) - i,
                problem.data,
                missing,
                scratch,
                i,
                Math.min(to, i + PerDatum.BLOCK));
          }
        };
  }

  @Override
  void evaluate(double[] x) {
    haveSquares =
        workspace.sweep(
            x,
            mean,
            weigher,
            scratch,
            numerator,
            expectation == null ? null : expectation.squares());
  }

  @Override
  double expectation(double[] x, int k) {
    if (expectation == null) {
      expectation = new SquaredProducts(problem.operator, workspace);
    }
    Parallel.ranges(mean.length, inverter);
    return haveSquares ? expectation.fromSquares(scratch) : expectation.fromAdjoint(x, scratch, k);
  }

  @Override
  double deviance() {
    return 2
        * Parallel.sum(
            mean.length,
            (from, to) -> {
              double sum = 0;
              for (int i = from; i < to; i++) {
                double y = problem.data[i];
                sum += problem.used.at(i) * mean[i] - y + (y > 0 ? y * Math.log(y / mean[i]) : 0);
              }
              return sum;
            });
  }

  @Override
  public double variance(int i) {
    return mean[i];
  }

  @Override
  public double standardise(double[] a, double[] b, int from, int to) {
    double sum = 0;
    for (int i = from; i < to; i += PerDatum.BLOCK) {
      sum +=
          Simd.STEP.standardise(
              a,
              b,
              mean,
              problem.used.values,
              problem.used.offset(i) - i,
              scratch,
              i,
              Math.min(to, i + PerDatum.BLOCK));
    }
    return sum;
  }

  @Override
  public Derivative derivative(double[] errors, double[] meanChange) {
    // Data that are out of use, and their errors, are 0.
    Workspace.Weigher linear =
        (from, to) ->
            Simd.STEP.ratioChanges(errors, problem.data, mean, meanChange, scratch, from, to);
    return (x, change, next) -> {
      workspace.sweep(change, meanChange, linear, scratch, next, null);
      Parallel.ranges(
          x.length,
          (from, to) ->
              Simd.STEP.stepChanges(x, change, numerator, missing, denominator, next, from, to));
    };
  }
}
