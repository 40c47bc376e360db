package org.cbr4j.internal.simd;

import static org.cbr4j.internal.simd.Lanes.WIDTH;
import static org.cbr4j.internal.simd.Lanes.all;
import static org.cbr4j.internal.simd.Lanes.load;
import static org.cbr4j.internal.simd.Lanes.total;

import jdk.incubator.vector.DoubleVector;

final class VectorWaveLoops extends WaveLoops {
  @Override
  public void multiply(
      int m, int n, int k, double[] a, int at, int down, int across, double[] b, double[] c) {
    for (int j = 0; j < n; j += 2 * WIDTH) {
      for (int i = 0; i < m; i += ROWS) {
        tile(n, k, a, at + i * down, down, across, b, j, c, i * n + j);
      }
    }
  }

  /** Eight accumulators hide the latency of a multiply-add and still fit AVX2's registers. */
  private static void tile(
      int n,
      int k,
      double[] a,
      int at,
      int down,
      int across,
      double[] b,
      int column,
      double[] c,
      int out) {
    DoubleVector c00 = load(c, out), c01 = load(c, out + WIDTH);
    DoubleVector c10 = load(c, out + n), c11 = load(c, out + n + WIDTH);
    DoubleVector c20 = load(c, out + 2 * n), c21 = load(c, out + 2 * n + WIDTH);
    DoubleVector c30 = load(c, out + 3 * n), c31 = load(c, out + 3 * n + WIDTH);
    for (int p = 0; p < k; p++, at += across, column += n) {
      DoubleVector b0 = load(b, column), b1 = load(b, column + WIDTH);
      DoubleVector factor = all(a[at]);
      c00 = factor.fma(b0, c00);
      c01 = factor.fma(b1, c01);
      factor = all(a[at + down]);
      c10 = factor.fma(b0, c10);
      c11 = factor.fma(b1, c11);
      factor = all(a[at + 2 * down]);
      c20 = factor.fma(b0, c20);
      c21 = factor.fma(b1, c21);
      factor = all(a[at + 3 * down]);
      c30 = factor.fma(b0, c30);
      c31 = factor.fma(b1, c31);
    }
    c00.intoArray(c, out);
    c01.intoArray(c, out + WIDTH);
    c10.intoArray(c, out + n);
    c11.intoArray(c, out + n + WIDTH);
    c20.intoArray(c, out + 2 * n);
    c21.intoArray(c, out + 2 * n + WIDTH);
    c30.intoArray(c, out + 3 * n);
    c31.intoArray(c, out + 3 * n + WIDTH);
  }

  @Override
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
      DoubleVector c = all(0), s = all(0);
      for (int j = 0; j < half; j += WIDTH) {
        DoubleVector cosX = load(table, entry + j), sinX = load(table, entry + half + j);
        c = c.add(load(even, line + j).mul(cosX).sub(load(odd, line + half + j).mul(sinX)));
        s = s.add(load(even, line + half + j).fma(sinX, load(odd, line + j).mul(cosX)));
      }
      cos[first + w] = total(c);
      sin[first + w] = total(s);
    }
  }

  @Override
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
      DoubleVector c = all(cos[first + w]), s = all(sin[first + w]), minusC = all(-cos[first + w]);
      for (int j = 0; j < half; j += WIDTH) {
        DoubleVector cosX = load(table, entry + j), sinX = load(table, entry + half + j);
        c.mul(cosX).intoArray(even, line + j);
        s.mul(sinX).intoArray(even, line + half + j);
        s.mul(cosX).intoArray(odd, line + j);
        minusC.mul(sinX).intoArray(odd, line + half + j);
      }
    }
  }
}
