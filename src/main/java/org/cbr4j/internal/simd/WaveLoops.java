package org.cbr4j.internal.simd;

/**
 * The loops of a separable transform onto plane waves. A line of {@code 2 * half} values holds the
 * part that goes with cos(uX), then the part that goes with sin(uX).
 */
public class WaveLoops {
  /** Row counts are multiples of this. */
  public static final int ROWS = 4;

  /** Half lines are multiples of this. */
  public static final int COLUMNS = 8;

  private static final ThreadLocal<double[][]> SCRATCH =
      ThreadLocal.withInitial(() -> new double[0][]);

  WaveLoops() {}

  /**
   * c[m × n] += a[m × k] · b[k × n], where a(i, p) is {@code a[at + i * down + p * across]}. The
   * compiler vectorises only a loop whose arrays all have one index, so each row gets its own.
   */
  public void multiply(
      int m, int n, int k, double[] a, int at, int down, int across, double[] b, double[] c) {
    double[][] rows = SCRATCH.get();
    if (rows.length <= k || rows[0].length != n) {
      rows = new double[k + 1][n];
      SCRATCH.set(rows);
    }
    for (int p = 0; p < k; p++) {
      System.arraycopy(b, p * n, rows[p], 0, n);
    }
    double[] sum = rows[k];
    for (int i = 0; i < m; i++) {
      System.arraycopy(c, i * n, sum, 0, n);
      for (int p = 0, e = at + i * down; p < k; p += ROWS, e += ROWS * across) {
        add(
            sum,
            a[e],
            rows[p],
            a[e + across],
            rows[p + 1],
            a[e + 2 * across],
            rows[p + 2],
            a[e + 3 * across],
            rows[p + 3]);
      }
      System.arraycopy(sum, 0, c, i * n, n);
    }
  }

  private static void add(
      double[] sum,
      double a0,
      double[] b0,
      double a1,
      double[] b1,
      double a2,
      double[] b2,
      double a3,
      double[] b3) {
    for (int j = 0; j < sum.length; j++) {
      sum[j] += a0 * b0[j] + a1 * b1[j] + (a2 * b2[j] + a3 * b3[j]);
    }
  }

  /** Sums each wave's lines along X into its cosine and sine coefficient. */
  public void gather(
      int first,
      int count,
      int half,
      double[] table,
      double[] even,
      double[] odd,
      double[] cos,
      double[] sin) {
    for (int w = 0; w < count; w++) {
      int line = 2 * half * w, entry = 2 * half * (first + w);
      double c = 0, s = 0;
      for (int j = 0; j < half; j++) {
        double cosX = table[entry + j], sinX = table[entry + half + j];
        c += even[line + j] * cosX - odd[line + half + j] * sinX;
        s += even[line + half + j] * sinX + odd[line + j] * cosX;
      }
      cos[first + w] = c;
      sin[first + w] = s;
    }
  }

  /** The adjoint of {@link #gather}. */
  public void spread(
      int first,
      int count,
      int half,
      double[] table,
      double[] even,
      double[] odd,
      double[] cos,
      double[] sin) {
    for (int w = 0; w < count; w++) {
      int line = 2 * half * w, entry = 2 * half * (first + w);
      double c = cos[first + w], s = sin[first + w];
      for (int j = 0; j < half; j++) {
        double cosX = table[entry + j], sinX = table[entry + half + j];
        even[line + j] = c * cosX;
        even[line + half + j] = s * sinX;
        odd[line + j] = s * cosX;
        odd[line + half + j] = -c * sinX;
      }
    }
  }

  /**
   * Folds so many columns of a pair of rows. Column j of the upper row lies at right + j and left −
   * j, and the lower row {@code below} further on.
   */
  public void fold(
      double[] image,
      int right,
      int left,
      int below,
      double scale,
      double[] even,
      double[] odd,
      int at,
      int half,
      int columns) {
    for (int j = 0; j < columns; j++) {
      double a = image[right + j],
          b = image[left - j],
          c = image[right + below + j],
          d = image[left + below - j];
      even[at + j] = scale * (a + b + (c + d));
      even[at + half + j] = scale * (a - b + (c - d));
      odd[at + j] = a + b - (c + d);
      odd[at + half + j] = a - b - (c - d);
    }
  }

  /** The adjoint of {@link #fold}, plus a constant. */
  public void unfold(
      double[] image,
      int right,
      int left,
      int below,
      double constant,
      double[] even,
      double[] odd,
      int at,
      int half,
      int columns) {
    for (int j = 0; j < columns; j++) {
      double a = even[at + j] + constant,
          b = even[at + half + j],
          c = odd[at + j],
          d = odd[at + half + j];
      image[right + j] = a + c + (b + d);
      image[left - j] = a + c - (b + d);
      image[right + below + j] = a - c + (b - d);
      image[left + below - j] = a - c - (b - d);
    }
  }

  /** The sum of the first half of every line. */
  public double sumEven(double[] lines, int half) {
    double sum = 0;
    for (int at = 0; at < lines.length; at += 2 * half) {
      for (int j = at; j < at + half; j += 4) {
        sum += lines[j] + lines[j + 1] + (lines[j + 2] + lines[j + 3]);
      }
    }
    return sum;
  }
}
