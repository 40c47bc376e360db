package org.cbr4j.solve;

import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.internal.threads.Parallel;
import org.cbr4j.operator.Workspace;
import org.cbr4j.solve.problem.PerDatum;
import org.cbr4j.solve.problem.Screened;
import org.cbr4j.solve.step.SquaredProducts;
import org.cbr4j.solve.step.Update;

/**
 * Expectation maximisation (EM), or Richardson–Lucy: the paper's method for counts. With μ = Hx +
 * b:
 *
 * <pre>
 * the step         x ← x·Hᵀ(y/μ) / Hᵀ1
 * CBR's residual   r = ‖x·(Hᵀ1 − Hᵀ(y/μ))‖²
 * its expectation  E = Σ x²·(H∘H)ᵀ(1/μ)
 * </pre>
 *
 * <p>The rule r ≤ τE is {@code stop.Cbr}. The denominator is Hᵀ1, which {@link Update} computes
 * once. The numerator is Hᵀ(y/μ − s), where s is {@link #share}: 0, or 1 in float32. E is exact if
 * the operator knows its square H∘H, and is otherwise estimated from random probes.
 */
final class Em extends Update {
  /** The least μ, over the largest count, for an operator with no rounding noise of its own. */
  private static final double LEAST_MEAN = 1e-100;

  private final double floor;
  private final SquaredProducts products;
  private final Workspace.Weigher ratios = this::ratios;
  private final Parallel.Range inverses = this::inverses;

  Em(Screened problem) {
    super(problem);
    floor = Math.max(LEAST_MEAN, rounding) * Vectors.max(problem.data);
    products = new SquaredProducts(problem.operator, workspace);
  }

  /** Computes Hx, then the ratios y/μ, and then their back-projection, which is the numerator. */
  @Override
  public void evaluate(double[] x) {
    products.sweep(x, mean, ratios, scratch, numerator);
  }

  /** x ← x·Hᵀ(y/μ) / Hᵀ1. */
  @Override
  public void step(double[] x, double least, int from, int to) {
    Simd.STEP.step(x, numerator, share(), denominator, least, from, to);
  }

  /** r = ‖x·(Hᵀ1 − Hᵀ(y/μ))‖². */
  @Override
  public double residual(double[] x, int from, int to) {
    return Simd.STEP.squaredGap(x, 1 - share(), denominator, numerator, from, to);
  }

  /** E = Σ x²·(H∘H)ᵀ(1/μ). */
  @Override
  public double expectation(double[] x, int k) {
    Parallel.ranges(mean.length, inverses);
    return products.weighSquares(x, scratch, k);
  }

  /** 2 Σ (μ − y + y log(y/μ)). */
  @Override
  public double deviance() {
    return Parallel.sum(
        mean.length,
        (from, to) -> {
          double sum = 0;
          for (int i = from; i < to; i++) {
            sum += countDeviance(problem.data[i], weight.at(i) * mean[i]);
          }
          return sum;
        });
  }

  @Override
  public double variance(int i) {
    return mean[i];
  }

  /**
   * In float32, y/μ − 1 is back-projected. For an unknown that the data barely see, Hᵀ(y/μ) and Hᵀ1
   * would both be mostly rounding.
   */
  @Override
  public double share() {
    return isFloat32 ? 1 : 0;
  }

  /** Turns Hx into μ = Hx + b, and puts y/μ in the scratch space. */
  private void ratios(int from, int to) {
    PerDatum b = problem.background;
    for (int i = from; i < to; i += PerDatum.BLOCK) {
      int shiftB = b.offset(i) - i,
          shiftW = weight.offset(i) - i,
          end = Math.min(to, i + PerDatum.BLOCK);
      Simd.STEP.ratios(
          mean,
          b.values,
          shiftB,
          floor,
          weight.values,
          shiftW,
          problem.data,
          share(),
          scratch,
          i,
          end);
    }
  }

  /** Puts 1/μ in the scratch space. */
  private void inverses(int from, int to) {
    for (int i = from; i < to; i += PerDatum.BLOCK) {
      Simd.STEP.divide(
          weight.values, weight.offset(i) - i, mean, scratch, i, Math.min(to, i + PerDatum.BLOCK));
    }
  }
}
