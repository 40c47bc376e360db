package org.cbr4j.solve;

import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.Workspace;

/**
 * A noise model's part of the loop: it splits the gradient of the negative log-likelihood into
 * {@code loss − gain}. The step x ← x·gain/loss is then EM for one model and ISRA for the other.
 */
abstract class Likelihood {
  final ProblemParts problem;
  final Workspace workspace;
  final double[] mean;
  final double[] gain;
  final double[] loss;

  /** Each datum's weight in {@link #squaredResidual}. */
  final double[] weight;

  Likelihood(Problem screened) {
    problem = screened.parts;
    workspace = problem.operator.workspace();
    mean = new double[problem.operator.rows()];
    gain = new double[problem.operator.columns()];
    loss = new double[gain.length];
    double[] sigma = problem.sigma;
    // Relative to the mean variance, so that one σ gives the paper's unweighted sums.
    double variance = screened.meanVariance();
    weight =
        sigma == null
            ? problem.used
            : Vectors.of(mean.length, i -> problem.used[i] * variance / (sigma[i] * sigma[i]));
  }

  static Likelihood of(Problem screened) {
    return screened.noise() == Noise.POISSON
        ? new PoissonLikelihood(screened)
        : new GaussianLikelihood(screened);
  }

  /** Brings {@code mean}, {@code gain} and {@code loss} up to date with x. */
  abstract void evaluate(double[] x);

  /** The expectation of CBR's residual at x, which is iterate k and was the last evaluated. */
  abstract double expectation(double[] x, int k);

  /** Twice the negative log-likelihood, less its value for a perfect fit. */
  abstract double deviance();

  abstract double variance(int i);

  /** A plain step, differentiated along one change of the data. */
  interface Derivative {
    /** From x, which was the last evaluated, and its change δx, fills δμ and the next δx. */
    void step(double[] x, double[] change, double[] next);
  }

  /** The derivative along {@code errors}, which keeps δμ in {@code meanChange}. */
  abstract Derivative derivative(double[] errors, double[] meanChange);

  final double squaredResidual() {
    double sum = 0;
    for (int i = 0; i < mean.length; i++) {
      double gap = mean[i] - problem.data[i];
      sum += weight[i] * gap * gap;
    }
    return sum;
  }

  final double chiSquared() {
    double sum = 0;
    for (int i = 0; i < mean.length; i++) {
      double gap = mean[i] - problem.data[i];
      sum += problem.used[i] * gap * gap / variance(i);
    }
    return sum;
  }
}
