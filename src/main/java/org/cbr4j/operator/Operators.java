package org.cbr4j.operator;

import static org.cbr4j.internal.Checks.bad;

import java.util.Arrays;
import java.util.function.IntFunction;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.Simd;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.indexing.NDArrayIndex;

/** Makes operators. Every entry of H must be finite and not negative; zeros are welcome. */
public final class Operators {
  private static final int BLOCK_VALUES = 1 << 18;

  private Operators() {}

  /** A copy, in float64, of a matrix of any type, order or strides. */
  public static Operator dense(INDArray h) {
    if (h.rank() != 2) {
      throw bad("H must be a matrix, but its shape is %s", Arrays.toString(h.shape()));
    }
    int rows = Nd.shape(h)[0];
    int columns = Nd.shape(h)[1];
    // A few rows at a time, so that no whole temporary copy is needed.
    int step = Math.max(1, BLOCK_VALUES / Math.max(1, columns));
    double[][] block = new double[1][];
    return new DenseOperator(
        rows,
        columns,
        i -> {
          if (i % step == 0) {
            block[0] =
                Nd.values(
                    h.get(NDArrayIndex.interval(i, Math.min(rows, i + step)), NDArrayIndex.all()));
          }
          return Arrays.copyOfRange(block[0], i % step * columns, (i % step + 1) * columns);
        });
  }

  /** A copy of a matrix given by rows. */
  public static Operator dense(double[][] h) {
    return dense(h.length, h.length == 0 ? 0 : h[0].length, i -> h[i]);
  }

  /** A matrix whose rows are asked for once each, in order, so that only one copy need exist. */
  public static Operator dense(int rows, int columns, IntFunction<double[]> row) {
    return new DenseOperator(rows, columns, i -> row.apply(i).clone());
  }

  /**
   * The dot test: |⟨Hx, y⟩ − ⟨x, Hᵀy⟩| / (‖Hx‖ ‖y‖), at its worst over a few seeded random x and y.
   * A true adjoint gives under about 10⁻¹².
   */
  public static double adjointError(Operator h) {
    Draws draws = new Draws(1);
    double worst = 0;
    for (int trial = 0; trial < 3; trial++) {
      double[] x = Vectors.of(h.columns(), j -> draws.normal());
      double[] y = Vectors.of(h.rows(), i -> draws.normal());
      double[] hx = h.apply(x);
      double gap = Math.abs(Simd.ROW.dot(hx, y, 0) - Simd.ROW.dot(x, h.adjoint(y), 0));
      worst =
          Math.max(
              worst,
              gap == 0 ? 0 : gap / Math.sqrt(Simd.ROW.dot(hx, hx, 0) * Simd.ROW.dot(y, y, 0)));
    }
    return worst;
  }
}
