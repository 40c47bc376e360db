package org.cbr4j.internal.simd;

/** The loops over the rows of a dense matrix. Each starts at column {@code from}. */
public class RowLoops {
  /** The rows that one pass takes together. */
  public static final int BLOCK = 4;

  RowLoops() {}

  public double dot(double[] row, double[] x, int from) {
    double sum = 0;
    for (int j = from; j < x.length; j++) {
      sum += row[j] * x[j];
    }
    return sum;
  }

  /**
   * Adds Σ hx and Σ (hx)² of each {@code next} row to {@code sums}, while it adds the weighted
   * {@code last} rows to {@code back}. The last rows are still in the cache, so their work hides in
   * the wait for memory.
   */
  public void pass(
      double[][] next,
      double[] x,
      double[] sums,
      double[][] last,
      double[] weights,
      double[] back,
      int from) {
    for (int r = 0; r < BLOCK; r += 2) {
      double[] h0 = next[r], h1 = next[r + 1], g0 = last[r], g1 = last[r + 1];
      double w0 = weights[r], w1 = weights[r + 1], s0 = 0, s1 = 0, q0 = 0, q1 = 0;
      for (int j = from; j < x.length; j++) {
        double p0 = h0[j] * x[j], p1 = h1[j] * x[j];
        s0 += p0;
        s1 += p1;
        q0 += p0 * p0;
        q1 += p1 * p1;
        back[j] += w0 * g0[j] + w1 * g1[j];
      }
      sums[r] += s0;
      sums[r + 1] += s1;
      sums[BLOCK + r] += q0;
      sums[BLOCK + r + 1] += q1;
    }
  }
}
