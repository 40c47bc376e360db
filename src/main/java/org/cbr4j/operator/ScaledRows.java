package org.cbr4j.operator;

import org.cbr4j.internal.Checks;
import org.jspecify.annotations.Nullable;

/** The product diag(s)·H. */
final class ScaledRows extends Operator {
  private final Operator inner;
  private final double[] scale;

  ScaledRows(Operator inner, double[] scale) {
    super(inner.dataShape(), inner.solutionShape());
    this.inner = inner;
    this.scale =
        Checks.nonNegative("scale", Checks.length("the scale", scale.clone(), inner.rows()));
  }

  @Override
  public boolean knowsSquare() {
    return inner.knowsSquare();
  }

  @Override
  public boolean isLocal() {
    return inner.isLocal();
  }

  @Override
  public Precision precision() {
    return inner.precision();
  }

  @Override
  public double noiseFloor() {
    return inner.noiseFloor();
  }

  @Override
  public Workspace workspace() {
    Workspace h = inner.workspace();
    double[] scaled = new double[rows()];
    return new Workspace() {
      @Override
      public void apply(double[] x, double[] out) {
        h.apply(x, out);
        scale(out, out, 0, out.length);
      }

      @Override
      public void adjoint(double[] y, double[] out) {
        scale(y, scaled, 0, y.length);
        h.adjoint(scaled, out);
      }

      @Override
      public void adjointSquared(double[] v, double[] out) {
        scaleTwice(v, scaled);
        h.adjointSquared(scaled, out);
      }

      @Override
      public double weighSquares(double[] x, double[] v) {
        scaleTwice(v, scaled);
        return h.weighSquares(x, scaled);
      }

      @Override
      public boolean sweep(
          double[] x,
          double[] product,
          Weigher weigher,
          double[] weights,
          double[] backProjection,
          double @Nullable [] squares) {
        Weigher outer =
            (from, to) -> {
              scale(product, product, from, to);
              weigher.weigh(from, to);
              scale(weights, scaled, from, to);
            };
        if (!h.sweep(x, product, outer, scaled, backProjection, squares) || squares == null) {
          return false;
        }
        scaleTwice(squares, squares);
        return true;
      }
    };
  }

  private void scale(double[] values, double[] out, int from, int to) {
    for (int i = from; i < to; i++) {
      out[i] = scale[i] * values[i];
    }
  }

  private void scaleTwice(double[] values, double[] out) {
    scale(values, out, 0, out.length);
    scale(out, out, 0, out.length);
  }
}
