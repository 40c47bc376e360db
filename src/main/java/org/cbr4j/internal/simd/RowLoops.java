package org.cbr4j.internal.simd;

/**
 * The loops over a dense matrix. Four rows are stored interleaved, as one block at index {@code
 * at}, so that memory is read as a single stream, which processors prefetch best. Each loop starts
 * at column {@code from}.
 */
public class RowLoops {
  /** A block has this many rows. */
  public static final int BLOCK = 4;

  RowLoops() {}

  /** Returns an entry's offset in a block of this many columns. */
  public int place(int row, int column, int columns) {
    return BLOCK * column + row;
  }

  public double dot(double[] a, double[] b, int from) {
    double sum = 0;
    for (int j = from; j < b.length; j++) {
      sum += a[j] * b[j];
    }
    return sum;
  }

  /** Adds each row's Σ hx to {@code sums}. */
  public void dots(double[] h, int at, double[] x, double[] sums, int from) {
    double s0 = 0, s1 = 0, s2 = 0, s3 = 0;
    for (int j = from, e = at + BLOCK * from; j < x.length; j++, e += BLOCK) {
      s0 += h[e] * x[j];
      s1 += h[e + 1] * x[j];
      s2 += h[e + 2] * x[j];
      s3 += h[e + 3] * x[j];
    }
    addTo(sums, s0, s1, s2, s3);
  }

  /** Adds the weighted rows to {@code out}. */
  public void add(double[] h, int at, double[] w, double[] out, int from) {
    for (int j = from, e = at + BLOCK * from; j < out.length; j++, e += BLOCK) {
      out[j] += w[0] * h[e] + w[1] * h[e + 1] + (w[2] * h[e + 2] + w[3] * h[e + 3]);
    }
  }

  /** Adds the weighted squares of the rows to {@code out}. */
  public void addSquares(double[] h, int at, double[] w, double[] out, int from) {
    for (int j = from, e = at + BLOCK * from; j < out.length; j++, e += BLOCK) {
      out[j] +=
          w[0] * h[e] * h[e]
              + w[1] * h[e + 1] * h[e + 1]
              + (w[2] * h[e + 2] * h[e + 2] + w[3] * h[e + 3] * h[e + 3]);
    }
  }

  /** Does what {@link #add} does, and adds each row's Σ (hx)² to {@code sums}. */
  public void addAndSquare(
      double[] h, int at, double[] w, double[] out, double[] x, double[] sums, int from) {
    double q0 = 0, q1 = 0, q2 = 0, q3 = 0;
    for (int j = from, e = at + BLOCK * from; j < x.length; j++, e += BLOCK) {
      double p0 = h[e] * x[j], p1 = h[e + 1] * x[j], p2 = h[e + 2] * x[j], p3 = h[e + 3] * x[j];
      q0 += p0 * p0;
      q1 += p1 * p1;
      q2 += p2 * p2;
      q3 += p3 * p3;
      out[j] += w[0] * h[e] + w[1] * h[e + 1] + (w[2] * h[e + 2] + w[3] * h[e + 3]);
    }
    addTo(sums, q0, q1, q2, q3);
  }

  static void addTo(double[] sums, double s0, double s1, double s2, double s3) {
    sums[0] += s0;
    sums[1] += s1;
    sums[2] += s2;
    sums[3] += s3;
  }
}
