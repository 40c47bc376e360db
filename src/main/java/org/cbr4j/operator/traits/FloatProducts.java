package org.cbr4j.operator.traits;

import java.util.Arrays;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Workspace;

/**
 * An operator's products on float32 arrays, for one thread. The arrays may be longer than need be.
 */
public interface FloatProducts {
  /** Sets out ← Hx. */
  void apply(float[] x, float[] out);

  /** Sets out ← Hᵀy. */
  void adjoint(float[] y, float[] out);

  /** Returns Σ x²·(H∘H)ᵀv. */
  double weighSquares(float[] x, float[] v);

  /** Returns a blur's own float32 products. Any other operator works on float64 copies. */
  static FloatProducts of(Operator h) {
    if (h instanceof Blur blur) {
      return blur.floatProducts();
    }
    Workspace workspace = h.workspace();
    double[] data = new double[h.rows()], unknowns = new double[h.columns()];
    return new FloatProducts() {
      @Override
      public void apply(float[] x, float[] out) {
        workspace.apply(widen(x, unknowns), data);
        narrow(data, out);
      }

      @Override
      public void adjoint(float[] y, float[] out) {
        workspace.adjoint(widen(y, data), unknowns);
        narrow(unknowns, out);
      }

      @Override
      public double weighSquares(float[] x, float[] v) {
        workspace.adjointSquared(widen(v, data), unknowns);
        return Vectors.sum(unknowns.length, j -> unknowns[j] * x[j] * x[j]);
      }
    };
  }

  private static double[] widen(float[] values, double[] out) {
    Arrays.setAll(out, i -> values[i]);
    return out;
  }

  private static void narrow(double[] values, float[] out) {
    for (int i = 0; i < values.length; i++) {
      out[i] = (float) values[i];
    }
  }
}
