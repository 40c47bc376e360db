package org.cbr4j.operator;

import static org.cbr4j.internal.simd.RowLoops.BLOCK;

import java.util.Arrays;
import java.util.function.IntFunction;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.simd.Simd;
import org.jspecify.annotations.Nullable;

/** A matrix stored once, by rows. Neither its transpose nor its square is ever formed. */
final class DenseOperator extends Operator {
  private final double[][] matrix;

  /** Asks for each row once, in order, and keeps it. */
  DenseOperator(int rows, int columns, IntFunction<double[]> row) {
    super(new int[] {rows}, new int[] {columns});
    Checks.memory("H", 8.0 * Checks.size("H", Checks.MAX_ENTRIES, rows, columns));
    matrix = new double[rows][];
    for (int i = 0; i < rows; i++) {
      matrix[i] = Checks.length("row " + i + " of H", row.apply(i), columns);
      Checks.nonNegative("H[" + i + "]", matrix[i]);
    }
  }

  @Override
  public boolean knowsSquare() {
    return true;
  }

  @Override
  public Workspace workspace() {
    return new Rows();
  }

  private final class Rows extends RowWorkspace {
    private boolean backwards;

    Rows() {
      super(DenseOperator.this, (long) rows() * columns());
    }

    @Override
    double dot(int row, double[] x) {
      return Simd.ROW.dot(matrix[row], x, 0);
    }

    @Override
    void add(int row, double weight, boolean squared, double[] back) {
      double[] h = matrix[row];
      if (squared) {
        for (int j = 0; j < back.length; j++) {
          back[j] += weight * h[j] * h[j];
        }
      } else {
        for (int j = 0; j < back.length; j++) {
          back[j] += weight * h[j];
        }
      }
    }

    @Override
    public boolean sweep(
        double[] x,
        double[] product,
        Weigher weigher,
        double[] weights,
        double[] out,
        double @Nullable [] squares) {
      // Turning round each time starts on the rows that the last sweep left in the cache.
      backwards = !backwards;
      accumulate(
          out,
          (from, to, back) -> {
            double[][] next = new double[BLOCK][];
            double[][] last = new double[BLOCK][];
            double[] lastWeights = new double[BLOCK];
            double[] sums = new double[2 * BLOCK];
            Arrays.fill(last, matrix[from]);
            int blocks = (to - from + BLOCK - 1) / BLOCK;
            for (int b = 0; b < blocks; b++) {
              int first = from + BLOCK * (backwards ? blocks - 1 - b : b);
              int count = Math.min(BLOCK, to - first);
              for (int r = 0; r < BLOCK; r++) {
                next[r] = matrix[first + Math.min(r, count - 1)];
              }
              Arrays.fill(sums, 0);
              Simd.ROW.pass(next, x, sums, last, lastWeights, back, 0);
              System.arraycopy(sums, 0, product, first, count);
              if (squares != null) {
                System.arraycopy(sums, BLOCK, squares, first, count);
              }
              weigher.weigh(first, first + count);
              Arrays.fill(lastWeights, 0);
              System.arraycopy(weights, first, lastWeights, 0, count);
              System.arraycopy(next, 0, last, 0, BLOCK);
            }
            Simd.ROW.pass(last, x, sums, last, lastWeights, back, 0);
          });
      return squares != null;
    }
  }
}
