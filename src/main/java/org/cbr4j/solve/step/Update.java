package org.cbr4j.solve.step;

import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.Precision;
import org.cbr4j.operator.Workspace;
import org.cbr4j.solve.problem.PerDatum;
import org.cbr4j.solve.problem.Screened;

/**
 * What the paper's two methods, {@code solve.Em} and {@code solve.Isra}, share. Each splits the
 * gradient of its negative log-likelihood L as ∇L = denominator − numerator.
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

  /** Holds the weights of a product, and is free between products. */
  public final double[] scratch;

  /** W, which is 0 for data out of use. With one σ it is otherwise 1, as in the paper. */
  public final PerDatum weight;

  protected final boolean isFloat32;

  /** The share of a product's peak under which a divisor is only rounding. */
  protected final double rounding;

  /** Leaves the sensitivity Hᵀ1, over the data in use, in {@code denominator}. */
  protected Update(Screened screened) {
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

  /**
   * Brings the mean, the numerator and the denominator up to date with x. The other methods read
   * them.
   */
  public abstract void evaluate(double[] x);

  /** x ← x·numerator/denominator, over a range. What falls under {@code least} becomes 0. */
  public abstract void step(double[] x, double least, int from, int to);

  /** r = ‖x·∇L‖², over a range. */
  public abstract double residual(double[] x, int from, int to);

  /** E, the expectation of r, at iterate k. */
  public abstract double expectation(double[] x, int k);

  /** Twice L, less its value for a perfect fit. */
  public abstract double deviance();

  public abstract double variance(int i);

  /** The true numerator is {@code numerator + share·denominator}. */
  public double share() {
    return 0;
  }

  /** The deviance of a count y whose mean is μ. */
  public static double countDeviance(double y, double mean) {
    return 2 * (mean - y + (y > 0 ? y * Math.log(y / mean) : 0));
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
  protected final double chiSquared() {
    double sum = 0;
    for (int i = 0; i < mean.length; i++) {
      double gap = mean[i] - problem.data[i];
      sum += problem.used.at(i) * gap * gap / variance(i);
    }
    return sum;
  }
}
