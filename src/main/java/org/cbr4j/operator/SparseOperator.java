package org.cbr4j.operator;

import static org.cbr4j.internal.Checks.bad;

import java.util.Arrays;
import org.cbr4j.internal.Checks;

/** A matrix in compressed sparse rows. */
final class SparseOperator extends Operator {
  /** A block has few enough rows to be still in the cache for its back-projection. */
  private static final int BLOCK = 32;

  private final int[] starts;
  private final int[] indices;
  private final double[] entries;

  SparseOperator(int rows, int columns, int[] row, int[] column, double[] value) {
    super(new int[] {rows}, new int[] {columns});
    if (row.length != value.length || column.length != value.length) {
      throw bad(
          "there are %d row indices and %d column indices for %d values",
          row.length, column.length, value.length);
    }
    Checks.memory("H", 12.0 * value.length + 8.0 * rows + 4.0 * columns);
    starts = new int[rows + 1];
    for (int e = 0; e < value.length; e++) {
      Checks.between("a column index", column[e], 0, columns - 1);
      starts[Checks.between("a row index", row[e], 0, rows - 1) + 1]++;
      Checks.entry(row[e], column[e], value[e]);
    }
    Arrays.parallelPrefix(starts, Integer::sum);
    indices = new int[value.length];
    entries = new double[value.length];
    int[] next = starts.clone();
    for (int e = 0; e < value.length; e++) {
      indices[next[row[e]]] = column[e];
      entries[next[row[e]]++] = value[e];
    }
    mergeRepeats();
  }

  /** Repeated entries must be added before they are squared. */
  private void mergeRepeats() {
    int[] placeOf = new int[columns()];
    Arrays.fill(placeOf, -1);
    int kept = 0;
    for (int i = 0; i < rows(); i++) {
      int from = starts[i];
      starts[i] = kept;
      for (int e = from; e < starts[i + 1]; e++) {
        if (placeOf[indices[e]] >= starts[i]) {
          entries[placeOf[indices[e]]] += entries[e];
        } else {
          placeOf[indices[e]] = kept;
          indices[kept] = indices[e];
          entries[kept++] = entries[e];
        }
      }
    }
    starts[rows()] = kept;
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
    Rows() {
      super(SparseOperator.this, starts[rows()], BLOCK);
    }

    /** Each row's Σ (hx)² is left in the scratch space, while its x are at hand. */
    @Override
    void multiply(int from, int to, double[] x, double[] out, double[] scratch) {
      for (int i = from; i < to; i++) {
        double sum = 0, squared = 0;
        for (int e = starts[i], end = starts[i + 1]; e < end; e++) {
          double term = entries[e] * x[indices[e]];
          sum += term;
          squared += term * term;
        }
        out[i] = sum;
        scratch[i - from] = squared;
      }
    }

    @Override
    void add(
        int from, int to, double[] weights, boolean squared, double[] partial, double[] scratch) {
      for (int i = from; i < to; i++) {
        double weight = weights[i];
        for (int e = starts[i], end = starts[i + 1]; e < end; e++) {
          partial[indices[e]] += weight * (squared ? entries[e] * entries[e] : entries[e]);
        }
      }
    }

    @Override
    void addAndSquare(
        int from,
        int to,
        double[] weights,
        double[] partial,
        double[] x,
        double[] squares,
        double[] scratch) {
      System.arraycopy(scratch, 0, squares, from, to - from);
      add(from, to, weights, false, partial, scratch);
    }
  }
}
