package org.cbr4j.solve.step;

import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.operator.Precision;
import org.cbr4j.operator.Workspace;
import org.cbr4j.solve.problem.PerDatum;
import org.cbr4j.solve.problem.Screened;

/**
 * The paper's step and CBR's r, which are the same for {@link Em} and {@link Isra}. Each of those
 * splits the gradient of its negative log-likelihood L, as ∇L = denominator − numerator.
 */
public abstract class Update {
  /**
   * The least divisor in float32, over the peak. More would hide a faint sky beside a bright star.
   */
  static final double FLOAT32_FLOOR = 1e-8;

  public final Screened problem;
  public final Workspace workspace;

  /** μ = Hx + b. */
  public final double[] mean;

  public final double[] numerator;
  public final double[] denominator;

  /** For the weights of a product, and free between products. */
  public final double[] scratch;

  /** W, which is 0 for data out of use. With one σ it is otherwise 1, as in the paper. */
  public final PerDatum weight;

  final boolean isFloat32;

  /** The share of a product's peak under which a divisor is only rounding. */
  final double rounding;

  /** It leaves Hᵀ1, over the data in use, in {@code denominator}. */
  Update(Screened screened) {
    problem = screened;
    isFloat32 = problem.operator.precision() == Precision.FLOAT32;
    rounding = isFloat32 ? FLOAT32_FLOOR : problem.operator.noiseFloor();
    workspace = problem.operator.workspace();
    mean = new double[problem.operator.rows()];
    numerator = new double[problem.operator.columns()];
    denominator = new double[numerator.length];
    scratch = Vectors.of(mean.length, problem.used::at);
    workspace.adjoint(scratch, denominator);
    PerDatum sigma = problem.sigma();
    double variance = sigma == null ? 1 : screened.meanVariance();
    weight =
        sigma == null
            ? problem.used
            : PerDatum.of(
                mean.length, i -> problem.used.at(i) * variance / (sigma.at(i) * sigma.at(i)));
  }

  static Update of(Screened screened) {
    boolean fast = Simd.ENABLED || screened.operator.precision() == Precision.FLOAT32;
    if (screened.isPoisson()) {
      return fast ? new FastEm(screened) : new Em(screened);
    }
    return fast ? new FastIsra(screened) : new Isra(screened);
  }

  /**
   * Brings the mean, the numerator and the denominator up to date with x. All else is of that x.
   */
  abstract void evaluate(double[] x);

  /** x ← x·numerator/denominator, over a range. What falls under {@code least} becomes 0. */
  void step(double[] x, double least, int from, int to) {
    for (int j = from; j < to; j++) {
      double next = x[j] * (numerator[j] / denominator[j]);
      x[j] = next > least && denominator[j] > 0 ? next : 0;
    }
  }

  /** r = ‖x·∇L‖², over a range. */
  double residual(double[] x, int from, int to) {
    double r = 0;
    for (int j = from; j < to; j++) {
      double term = x[j] * (denominator[j] - numerator[j]);
      r += term * term;
    }
    return r;
  }

  /** E, the expectation of r, at iterate k. */
  abstract double expectation(double[] x, int k);

  /** Twice L, less its value for a perfect fit. */
  abstract double deviance();

  public abstract double variance(int i);

  /** How many denominators a fast path leaves out of {@code numerator}. */
  public double leftOut() {
    return 0;
  }

  /** Σ W(μ − y)². */
  final double squaredResidual() {
    double sum = 0;
    for (int i = 0; i < mean.length; i++) {
      double gap = mean[i] - problem.data[i];
      sum += weight.at(i) * gap * gap;
    }
    return sum;
  }

  /** Σ (μ − y)²/variance. */
  final double chiSquared() {
    double sum = 0;
    for (int i = 0; i < mean.length; i++) {
      double gap = mean[i] - problem.data[i];
      sum += problem.used.at(i) * gap * gap / variance(i);
    }
    return sum;
  }
}
