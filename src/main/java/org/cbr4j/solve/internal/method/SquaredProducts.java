package org.cbr4j.solve.internal.method;

import org.cbr4j.internal.Probes;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Workspace;
import org.jspecify.annotations.Nullable;

/** E = Σ x²·(H∘H)ᵀ(1/μ), by the cheapest way that the operator allows. */
final class SquaredProducts {
  /** Probes are averaged over about the last k/8 iterations, during which μ changes little. */
  private static final double WINDOWS = 8;

  private static final int LEAST_PROBES = 4;
  private static final int PROBES_A_WINDOW = 32;

  private final Workspace workspace;
  private final @Nullable Probes probes;

  /** (H∘H)x², where a sweep fills it. That of a blur never does. */
  private final double @Nullable [] squares;

  private double[] variance = {};
  private int probedAt;

  SquaredProducts(Operator operator, Workspace workspace) {
    this.workspace = workspace;
    squares = operator.isLocal() ? null : new double[operator.rows()];
    probes =
        operator.knowsSquare()
            ? null
            : new Probes(workspace::adjoint, operator.rows(), operator.columns());
  }

  double @Nullable [] squares() {
    return squares;
  }

  double fromSquares(double[] inverseMean) {
    return Simd.ROW.dot(java.util.Objects.requireNonNull(squares), inverseMean, 0);
  }

  double fromAdjoint(double[] x, double[] inverseMean, int k) {
    double direct = workspace.weighSquares(x, inverseMean);
    if (!Double.isNaN(direct)) {
      return direct;
    }
    variance = variance.length == 0 ? new double[x.length] : variance;
    if (probes == null) {
      workspace.adjointSquared(inverseMean, variance);
    } else {
      double share = k == 0 ? 1 : Math.min(1, WINDOWS * (k - probedAt) / k);
      probes.blend(
          inverseMean, Math.max(LEAST_PROBES, (int) (PROBES_A_WINDOW * share)), share, variance);
      probedAt = k;
    }
    return Simd.STEP.weightedSquares(x, variance, 0);
  }
}
