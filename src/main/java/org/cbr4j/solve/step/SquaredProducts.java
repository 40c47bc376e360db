package org.cbr4j.solve.step;

import org.cbr4j.internal.Lazy;
import org.cbr4j.internal.Probes;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Workspace;
import org.jspecify.annotations.Nullable;

/** EM's products, with Σ x²·(H∘H)ᵀv by the cheapest way that the operator allows. */
public final class SquaredProducts {
  /** Probes are averaged over about the last k/8 iterations, during which v changes little. */
  private static final double WINDOWS = 8;

  private static final int LEAST_PROBES = 4;
  private static final int PROBES_A_WINDOW = 32;

  private final Operator operator;
  private final Workspace workspace;
  private final Lazy<Probes> probes;

  /** (H∘H)x², which a stored matrix gives with its sweep, from when it is first wanted. */
  private double @Nullable [] squares;

  private boolean haveSquares;
  private double[] variance = {};
  private int probedAt;

  public SquaredProducts(Operator operator, Workspace workspace) {
    this.operator = operator;
    this.workspace = workspace;
    probes = new Lazy<>(() -> new Probes(workspace::adjoint, operator.rows(), operator.columns()));
  }

  public void sweep(
      double[] x,
      double[] product,
      Workspace.Weigher weigher,
      double[] weights,
      double[] backProjection) {
    haveSquares = workspace.sweep(x, product, weigher, weights, backProjection, squares);
  }

  /** x is iterate k, and was the last to be swept. */
  public double weighSquares(double[] x, double[] v, int k) {
    if (haveSquares && squares != null) {
      return Simd.ROW.dot(squares, v, 0);
    }
    squares = squares == null && !operator.isLocal() ? new double[v.length] : squares;
    double direct = workspace.weighSquares(x, v);
    if (!Double.isNaN(direct)) {
      return direct;
    }
    variance = variance.length == 0 ? new double[x.length] : variance;
    if (operator.knowsSquare()) {
      workspace.adjointSquared(v, variance);
    } else {
      double share = k == 0 ? 1 : Math.min(1, WINDOWS * (k - probedAt) / k);
      probes
          .get()
          .blend(v, Math.max(LEAST_PROBES, (int) (PROBES_A_WINDOW * share)), share, variance);
      probedAt = k;
    }
    return Simd.STEP.weightedSquares(x, variance, 0);
  }
}
