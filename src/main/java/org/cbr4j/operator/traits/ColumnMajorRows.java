package org.cbr4j.operator.traits;

import java.util.Arrays;
import org.cbr4j.internal.Boxes;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Precision;
import org.cbr4j.operator.Workspace;

/**
 * A matrix that numbers an array of data column by column, as MATLAB does, with its rows put in
 * row-major order.
 */
public final class ColumnMajorRows extends Operator {
  private final Operator inner;

  /** Datum i is row {@code rowOf[i]} of the inner matrix. */
  private final int[] rowOf;

  public ColumnMajorRows(Operator inner, int[] shape) {
    super(shape, inner.solutionShape());
    this.inner = inner;
    rowOf = new int[rows()];
    for (int i = 0; i < rowOf.length; i++) {
      int[] at = Boxes.indices(i, shape);
      for (int axis = shape.length - 1; axis >= 0; axis--) {
        rowOf[i] = rowOf[i] * shape[axis] + at[axis];
      }
    }
  }

  @Override
  public boolean knowsSquare() {
    return inner.knowsSquare();
  }

  @Override
  public double noiseFloor() {
    return inner.noiseFloor();
  }

  @Override
  public Precision precision() {
    return inner.precision();
  }

  @Override
  public Workspace workspace() {
    Workspace products = inner.workspace();
    double[] stored = new double[rows()];
    return new Workspace() {
      @Override
      public void apply(double[] x, double[] out) {
        products.apply(x, stored);
        Arrays.setAll(out, i -> stored[rowOf[i]]);
      }

      @Override
      public void adjoint(double[] y, double[] out) {
        products.adjoint(asStored(y), out);
      }

      @Override
      public void adjointSquared(double[] v, double[] out) {
        products.adjointSquared(asStored(v), out);
      }

      private double[] asStored(double[] values) {
        for (int i = 0; i < values.length; i++) {
          stored[rowOf[i]] = values[i];
        }
        return stored;
      }
    };
  }
}
