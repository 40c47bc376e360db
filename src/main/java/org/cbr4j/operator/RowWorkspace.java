package org.cbr4j.operator;

import java.util.Arrays;
import org.cbr4j.internal.threads.Parallel;
import org.jspecify.annotations.Nullable;

/**
 * The products of a stored matrix, a block of rows at a time. Threads take slices of the blocks,
 * each slice with its own back-projection, so the sums do not depend on which thread took which.
 */
abstract class RowWorkspace extends Workspace {
  private final int rows;
  private final int block;
  private final double[][] partials;
  private final double[] ownScratch;
  private boolean backwards;

  private interface Job {
    void run(int from, int to, double[] partial, double[] scratch);
  }

  RowWorkspace(Operator operator, long entries, int block) {
    rows = operator.rows();
    this.block = block;
    ownScratch = new double[block];
    // A slice's back-projection must be small beside its share of the matrix. With one slice per
    // thread it may be half as large; further slices only balance the load.
    long entriesPerColumn = entries / operator.columns();
    long perThread = Math.min(Parallel.parts(entries), entriesPerColumn / 2),
        spare = Math.min(Parallel.slices(entries), entriesPerColumn / 64);
    partials = new double[(int) Math.max(1, Math.max(perThread, spare))][0];
  }

  /** Fills a block's part of Hx. The scratch space holds one value for each of its rows. */
  abstract void multiply(int from, int to, double[] x, double[] out, double[] scratch);

  /** Adds a block's weighted rows, or their squares. */
  abstract void add(
      int from, int to, double[] weights, boolean squared, double[] partial, double[] scratch);

  /**
   * Adds a block's weighted rows, and fills its part of (H∘H)x². It must follow {@link #multiply}.
   */
  abstract void addAndSquare(
      int from,
      int to,
      double[] weights,
      double[] partial,
      double[] x,
      double[] squares,
      double[] scratch);

  @Override
  public final void apply(double[] x, double[] out) {
    forEachBlock((from, to, partial, scratch) -> multiply(from, to, x, out, scratch));
  }

  @Override
  public final void adjoint(double[] y, double[] out) {
    accumulate(out, (from, to, partial, scratch) -> add(from, to, y, false, partial, scratch));
  }

  @Override
  public final void adjointSquared(double[] v, double[] out) {
    accumulate(out, (from, to, partial, scratch) -> add(from, to, v, true, partial, scratch));
  }

  /** A block comes from memory once; its second use finds it in the cache. */
  @Override
  public final boolean sweep(
      double[] x,
      double[] product,
      Weigher weigher,
      double[] weights,
      double[] out,
      double @Nullable [] squares) {
    accumulate(
        out,
        (from, to, partial, scratch) -> {
          multiply(from, to, x, product, scratch);
          weigher.weigh(from, to);
          if (squares == null) {
            add(from, to, weights, false, partial, scratch);
          } else {
            addAndSquare(from, to, weights, partial, x, squares, scratch);
          }
        });
    return squares != null;
  }

  private void accumulate(double[] out, Job job) {
    if (partials.length == 1) {
      Arrays.fill(out, 0);
      runBlocks(job, 0, rows, out, ownScratch);
      return;
    }
    if (partials[0].length == 0) {
      Arrays.setAll(partials, slice -> new double[out.length]);
    }
    forEachBlock(job);
    Arrays.fill(out, 0);
    for (double[] partial : partials) {
      for (int j = 0; j < out.length; j++) {
        out[j] += partial[j];
      }
      Arrays.fill(partial, 0);
    }
  }

  private void forEachBlock(Job job) {
    int slices = partials.length, blocks = (rows + block - 1) / block;
    // Each pass reverses direction, to start on the slices that the last one left in the cache.
    backwards = !backwards;
    Parallel.run(
        slices,
        turn -> {
          int slice = backwards ? slices - 1 - turn : turn;
          runBlocks(
              job,
              Parallel.edge(blocks, slice, slices) * block,
              Math.min(rows, Parallel.edge(blocks, slice + 1, slices) * block),
              partials[slice],
              new double[block]);
        });
  }

  private void runBlocks(Job job, int from, int to, double[] partial, double[] scratch) {
    for (int row = from; row < to; row += block) {
      job.run(row, Math.min(to, row + block), partial, scratch);
    }
  }
}
