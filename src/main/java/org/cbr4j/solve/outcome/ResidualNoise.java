package org.cbr4j.solve.outcome;

import java.util.Arrays;
import java.util.function.Function;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.operator.Workspace;
import org.cbr4j.solve.problem.ProblemParts;
import org.cbr4j.solve.problem.Screened;
import org.cbr4j.solve.step.Iteration;
import org.cbr4j.solve.step.Snapshot;
import org.cbr4j.solve.step.Update;

/**
 * Measures the noise without a second run. χ²/N cannot: an early stop raises it, and a dark frame
 * lowers it. So conjugate gradients take from a fit's residual what H could still explain, and the
 * same steps act on a draw of the stated noise. If the ratio of the two remainders settles, it is
 * the variance over the stated one.
 */
public final class ResidualNoise {
  private static final int MOST_STEPS = 32;

  /** The ratio has settled if doubling the number of steps changes it by less than this factor. */
  private static final double SETTLED = 1.25;

  /** With fewer degrees of freedom left, chance alone could make a contradiction. */
  private static final double LEAST_FREEDOM = 40;

  /** A variance this many times too high or too low is a contradiction. */
  private static final double PLAINLY = 2.5;

  /** A long run fits away noise too, so a low ratio is measured again after this many steps. */
  private static final int EARLY = 8;

  private final Workspace h;
  private final int size;
  private final double[] weight;
  private final double[] preconditioner;

  /** Each of these holds the residual's array, then the draw's. */
  private final double[][] left;

  private final double[][] product;
  private final double[][] gradient;
  private final double[][] direction;
  private double slope = Double.POSITIVE_INFINITY;

  /** The variance over the stated one, as the last iterate of a run shows it; or NaN. */
  public static double varianceRatio(
      Screened problem, Snapshot last, Function<Screened, Update> method) {
    if (problem.size() < LEAST_FREEDOM) {
      return Double.NaN;
    }
    double ratio = new ResidualNoise(problem, last.x()).settledRatio();
    if (ratio > 1 / PLAINLY || last.k() <= EARLY) {
      return ratio;
    }
    Iteration early = Iteration.start(method, problem, null, false);
    for (int k = 0; k < EARLY; k++) {
      early.step();
    }
    return new ResidualNoise(problem, early.x).settledRatio();
  }

  public static boolean agrees(double ratio) {
    return ratio < PLAINLY && ratio > 1 / PLAINLY;
  }

  private ResidualNoise(ProblemParts p, double[] x) {
    int rows = p.data.length;
    h = p.operator.workspace();
    size = p.size();
    product = new double[2][rows];
    gradient = new double[2][x.length];
    direction = new double[2][x.length];
    double[] fit = product[0], sums = product[1];
    h.apply(x, fit);
    // A dark datum would otherwise have a weight without bound.
    double dark = 0.01 * p.meanVariance();
    weight =
        Vectors.of(
            rows,
            i ->
                p.used.at(i)
                    / (p.isPoisson()
                        ? Math.max(dark, fit[i] + p.background.at(i))
                        : p.spread(i) * p.spread(i)));
    left =
        new double[][] {
          Vectors.of(rows, i -> p.data[i] - p.background.at(i) - fit[i]),
          p.errors(new Draws(1)::sign)
        };
    double[] curvature = gradient[0];
    h.apply(Vectors.filled(x.length, 1), sums);
    h.adjoint(Vectors.of(rows, i -> weight[i] * sums[i]), curvature);
    double unseen = 1e-9 * Vectors.max(curvature);
    preconditioner = Vectors.of(x.length, j -> curvature[j] > unseen ? 1 / curvature[j] : 0);
  }

  /**
   * Returns the ratio once it has settled, or NaN if the data cannot tell. A ratio near 1 is
   * believed at once, which keeps the check cheap on good data.
   */
  private double settledRatio() {
    double perDatum = power(left[1], weight) / size, before = Double.NaN;
    for (int steps = 1; steps <= MOST_STEPS; steps++) {
      step();
      if (steps > 1 && Integer.bitCount(steps) == 1) {
        double drawn = power(left[1], weight), ratio = power(left[0], weight) / drawn;
        // Data that H explains to the last digit are a noiseless simulation.
        if (drawn < LEAST_FREEDOM * perDatum || ratio < 1e-12) {
          return Double.NaN;
        }
        boolean settled = ratio < SETTLED * before && before < SETTLED * ratio;
        if (settled && (2 * steps >= MOST_STEPS || agrees(ratio))) {
          return ratio;
        }
        before = ratio;
      }
    }
    return Double.NaN;
  }

  /** The step is fitted to both together. Fitted to one, it could blow the other up. */
  private void step() {
    double newSlope = 0, curvature = 0;
    for (int v = 0; v < 2; v++) {
      double[] values = left[v];
      Arrays.setAll(product[v], i -> weight[i] * values[i]);
      h.adjoint(product[v], gradient[v]);
      newSlope += power(gradient[v], preconditioner);
    }
    if (!(newSlope > 1e-20 * size)) {
      return;
    }
    for (int v = 0; v < 2; v++) {
      for (int j = 0; j < preconditioner.length; j++) {
        direction[v][j] = gradient[v][j] * preconditioner[j] + newSlope / slope * direction[v][j];
      }
      h.apply(direction[v], product[v]);
      curvature += power(product[v], weight);
    }
    slope = newSlope;
    for (int v = 0; v < 2; v++) {
      for (int i = 0; i < weight.length; i++) {
        left[v][i] -= slope / curvature * product[v][i];
      }
    }
  }

  private static double power(double[] values, double[] weights) {
    return Simd.STEP.weightedSquares(values, weights, 0);
  }
}
