package org.cbr4j.solve.internal.method;

import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.internal.threads.Parallel;
import org.cbr4j.operator.Precision;
import org.cbr4j.operator.Workspace;
import org.cbr4j.solve.internal.PerDatum;
import org.cbr4j.solve.internal.Screened;

/**
 * A noise model's part of the loop: it splits the gradient of the negative log-likelihood into
 * {@code denominator − numerator}. The step x ← x·numerator/denominator is then EM for one model
 * and ISRA for the other.
 */
public abstract class Update {
  /**
   * The least divisor in float32, over the peak. More would hide a faint sky beside a bright star.
   */
  static final double COARSE_FLOOR = 1e-8;

  public final Screened problem;
  public final Workspace workspace;
  public final double[] mean;
  public final double[] numerator;
  final double[] denominator;

  /** For the weights of a product, and free between products. */
  public final double[] scratch;

  /** Each datum's weight in {@link #squaredResidual}. */
  final PerDatum weight;

  /**
   * Whether the products are float32. Where the data barely see an unknown, numerator and
   * denominator would then be mostly rounding. So the gradient itself is back-projected, and is
   * small where they are.
   */
  final boolean coarse;

  /** 1 if {@code numerator} holds the numerator less the denominator, and else 0. */
  final double missing;

  /** It leaves Hᵀ1, over the data in use, in {@code denominator}. */
  public Update(Screened screened) {
    problem = screened;
    coarse = problem.operator.precision() == Precision.FLOAT32;
    missing = coarse && problem.sigma == null ? 1 : 0;
    workspace = problem.operator.workspace();
    mean = new double[problem.operator.rows()];
    numerator = new double[problem.operator.columns()];
    denominator = new double[numerator.length];
    scratch = Vectors.of(mean.length, problem.used::at);
    workspace.adjoint(scratch, denominator);
    PerDatum sigma = problem.sigma;
    // Relative to the mean variance, so that one σ gives the paper's unweighted sums.
    double variance = sigma == null ? 1 : screened.meanVariance();
    weight =
        sigma == null
            ? problem.used
            : PerDatum.of(
                mean.length, i -> problem.used.at(i) * variance / (sigma.at(i) * sigma.at(i)));
  }

  static Update of(Screened screened) {
    return screened.sigma == null ? new Em(screened) : new Isra(screened);
  }

  /** Brings {@code mean}, {@code numerator} and {@code denominator} up to date with x. */
  abstract void evaluate(double[] x);

  /** Steps from x, which was the last evaluated. What falls under {@code least} becomes 0. */
  final void step(double[] x, double least) {
    // A short run allocates nothing, not even a lambda.
    if (Parallel.isShort(x.length)) {
      Simd.STEP.step(x, numerator, missing, denominator, least, 0, x.length);
    } else {
      Parallel.ranges(
          x.length,
          (from, to) -> Simd.STEP.step(x, numerator, missing, denominator, least, from, to));
    }
  }

  /** CBR's residual ‖x·(denominator − numerator)‖². */
  final double residual(double[] x) {
    return Parallel.isShort(x.length)
        ? Simd.STEP.squaredGap(x, 1 - missing, denominator, numerator, 0, x.length)
        : Parallel.sum(
            x.length,
            (from, to) -> Simd.STEP.squaredGap(x, 1 - missing, denominator, numerator, from, to));
  }

  /** The expectation of CBR's residual at x, which is iterate k and was the last evaluated. */
  abstract double expectation(double[] x, int k);

  /** Twice the negative log-likelihood, less its value for a perfect fit. */
  abstract double deviance();

  public abstract double variance(int i);

  /** Puts (a − b)/σ, for a range of the data in use, in {@code scratch}, and gives its power. */
  public double standardise(double[] a, double[] b, int from, int to) {
    double sum = 0;
    for (int i = from; i < to; i++) {
      scratch[i] = problem.used.at(i) * (a[i] - b[i]) / Math.sqrt(variance(i));
      sum += scratch[i] * scratch[i];
    }
    return sum;
  }

  /** A plain step, differentiated along one change of the data. */
  public interface Derivative {
    /** From x, which was the last evaluated, and its change δx, fills δμ and the next δx. */
    void step(double[] x, double[] change, double[] next);
  }

  /** The derivative along {@code errors}, which keeps δμ in {@code meanChange}. */
  public abstract Derivative derivative(double[] errors, double[] meanChange);

  public final double squaredResidual() {
    double sum = 0;
    for (int i = 0; i < mean.length; i++) {
      double gap = mean[i] - problem.data[i];
      sum += weight.at(i) * gap * gap;
    }
    return sum;
  }

  public final double chiSquared() {
    double sum = 0;
    for (int i = 0; i < mean.length; i++) {
      double gap = mean[i] - problem.data[i];
      sum += problem.used.at(i) * gap * gap / variance(i);
    }
    return sum;
  }
}
