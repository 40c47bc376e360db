package org.cbr4j.operator;

import static org.cbr4j.internal.simd.RowLoops.BLOCK;

import java.util.Arrays;
import java.util.function.IntFunction;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.simd.Simd;

/** A matrix stored once, in blocks of rows. Neither its transpose nor its square is ever formed. */
final class DenseOperator extends Operator {
  /** One array holds this many values: enough to stream, and few enough to find room in a heap. */
  private static final int CHUNK = (1 << 22) - 8;

  /**
   * A large array's values begin 16 bytes into a cache line; this many more reach the next line.
   */
  private static final int ALIGN = 6;

  private final double[][] chunks;
  private final int blocksPerChunk;

  /** Asks for each row once, in order. The last block is filled up with rows of zeros. */
  DenseOperator(int rows, int columns, IntFunction<double[]> row) {
    super(new int[] {rows}, new int[] {columns});
    Checks.memory("H", 8.0 * Checks.size("H", Checks.MAX_ENTRIES, rows, columns));
    int blocks = (rows + BLOCK - 1) / BLOCK;
    blocksPerChunk = Math.max(1, CHUNK / BLOCK / columns);
    chunks = new double[(blocks + blocksPerChunk - 1) / blocksPerChunk][];
    for (int i = 0; i < rows; i++) {
      double[] values = Checks.length("row " + i + " of H", row.apply(i), columns);
      if (i % (BLOCK * blocksPerChunk) == 0) {
        chunks[i / BLOCK / blocksPerChunk] =
            new double[ALIGN + Math.min(blocksPerChunk, blocks - i / BLOCK) * BLOCK * columns];
      }
      double[] chunk = chunk(i);
      for (int j = 0, at = start(i); j < columns; j++) {
        Checks.entry(i, j, values[j]);
        chunk[at + Simd.ROW.place(i % BLOCK, j, columns)] = values[j];
      }
    }
  }

  private double[] chunk(int row) {
    return chunks[row / BLOCK / blocksPerChunk];
  }

  private int start(int row) {
    return ALIGN + row / BLOCK % blocksPerChunk * BLOCK * columns();
  }

  @Override
  public boolean knowsSquare() {
    return true;
  }

  @Override
  public Workspace workspace() {
    return new RowWorkspace(this, (long) rows() * columns(), BLOCK) {
      @Override
      void multiply(int from, int to, double[] x, double[] out, double[] scratch) {
        Arrays.fill(scratch, 0);
        Simd.ROW.dots(chunk(from), start(from), x, scratch, 0);
        System.arraycopy(scratch, 0, out, from, to - from);
      }

      @Override
      void add(
          int from, int to, double[] weights, boolean squared, double[] partial, double[] scratch) {
        System.arraycopy(weights, from, scratch, 0, to - from);
        if (squared) {
          Simd.ROW.addSquares(chunk(from), start(from), scratch, partial, 0);
        } else {
          Simd.ROW.add(chunk(from), start(from), scratch, partial, 0);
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
        double[] sums = new double[BLOCK];
        System.arraycopy(weights, from, scratch, 0, to - from);
        Simd.ROW.addAndSquare(chunk(from), start(from), scratch, partial, x, sums, 0);
        System.arraycopy(sums, 0, squares, from, to - from);
      }
    };
  }
}
