package org.cbr4j.internal.simd;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;
import static jdk.incubator.vector.VectorOperators.ADD;
import static org.cbr4j.internal.simd.Lanes.SPECIES;
import static org.cbr4j.internal.simd.Lanes.WIDTH;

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
    DoubleVector c00 = fromArray(SPECIES, c, out), c01 = fromArray(SPECIES, c, out + WIDTH);
    DoubleVector c10 = fromArray(SPECIES, c, out + n), c11 = fromArray(SPECIES, c, out + n + WIDTH);
    DoubleVector c20 = fromArray(SPECIES, c, out + 2 * n),
        c21 = fromArray(SPECIES, c, out + 2 * n + WIDTH);
    DoubleVector c30 = fromArray(SPECIES, c, out + 3 * n),
        c31 = fromArray(SPECIES, c, out + 3 * n + WIDTH);
    for (int p = 0; p < k; p++, at += across, column += n) {
      DoubleVector b0 = fromArray(SPECIES, b, column), b1 = fromArray(SPECIES, b, column + WIDTH);
      DoubleVector factor = broadcast(SPECIES, a[at]);
      c00 = factor.fma(b0, c00);
      c01 = factor.fma(b1, c01);
      factor = broadcast(SPECIES, a[at + down]);
      c10 = factor.fma(b0, c10);
      c11 = factor.fma(b1, c11);
      factor = broadcast(SPECIES, a[at + 2 * down]);
      c20 = factor.fma(b0, c20);
      c21 = factor.fma(b1, c21);
      factor = broadcast(SPECIES, a[at + 3 * down]);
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
      DoubleVector c = broadcast(SPECIES, 0), s = broadcast(SPECIES, 0);
      for (int j = 0; j < half; j += WIDTH) {
        DoubleVector cosX = fromArray(SPECIES, table, entry + j),
            sinX = fromArray(SPECIES, table, entry + half + j);
        c =
            c.add(
                fromArray(SPECIES, even, line + j)
                    .mul(cosX)
                    .sub(fromArray(SPECIES, odd, line + half + j).mul(sinX)));
        s =
            s.add(
                fromArray(SPECIES, even, line + half + j)
                    .fma(sinX, fromArray(SPECIES, odd, line + j).mul(cosX)));
      }
      cos[first + w] = c.reduceLanes(ADD);
      sin[first + w] = s.reduceLanes(ADD);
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
      DoubleVector c = broadcast(SPECIES, cos[first + w]),
          s = broadcast(SPECIES, sin[first + w]),
          minusC = broadcast(SPECIES, -cos[first + w]);
      for (int j = 0; j < half; j += WIDTH) {
        DoubleVector cosX = fromArray(SPECIES, table, entry + j),
            sinX = fromArray(SPECIES, table, entry + half + j);
        c.mul(cosX).intoArray(even, line + j);
        s.mul(sinX).intoArray(even, line + half + j);
        s.mul(cosX).intoArray(odd, line + j);
        minusC.mul(sinX).intoArray(odd, line + half + j);
      }
    }
  }
}
