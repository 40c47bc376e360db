package org.cbr4j.internal.simd;

import static org.cbr4j.internal.simd.Lanes.WIDTH;
import static org.cbr4j.internal.simd.Lanes.all;
import static org.cbr4j.internal.simd.Lanes.load;
import static org.cbr4j.internal.simd.Lanes.total;

import jdk.incubator.vector.DoubleVector;

final class VectorRowLoops extends RowLoops {
  @Override
  public double dot(double[] row, double[] x, int from) {
    DoubleVector sum = all(0);
    int j = from;
    for (; j <= x.length - WIDTH; j += WIDTH) {
      sum = load(row, j).fma(load(x, j), sum);
    }
    return total(sum) + super.dot(row, x, j);
  }

  @Override
  public void pass(
      double[][] next,
      double[] x,
      double[] sums,
      double[][] last,
      double[] weights,
      double[] back,
      int from) {
    double[] h0 = next[0], h1 = next[1], h2 = next[2], h3 = next[3];
    double[] g0 = last[0], g1 = last[1], g2 = last[2], g3 = last[3];
    DoubleVector w0 = all(weights[0]),
        w1 = all(weights[1]),
        w2 = all(weights[2]),
        w3 = all(weights[3]);
    DoubleVector s0 = all(0), s1 = s0, s2 = s0, s3 = s0, q0 = s0, q1 = s0, q2 = s0, q3 = s0;
    int j = from;
    for (; j <= x.length - WIDTH; j += WIDTH) {
      DoubleVector value = load(x, j);
      DoubleVector p = load(h0, j).mul(value);
      s0 = s0.add(p);
      q0 = p.fma(p, q0);
      p = load(h1, j).mul(value);
      s1 = s1.add(p);
      q1 = p.fma(p, q1);
      p = load(h2, j).mul(value);
      s2 = s2.add(p);
      q2 = p.fma(p, q2);
      p = load(h3, j).mul(value);
      s3 = s3.add(p);
      q3 = p.fma(p, q3);
      p = load(g1, j).fma(w1, load(g0, j).fma(w0, load(back, j)));
      load(g3, j).fma(w3, load(g2, j).fma(w2, p)).intoArray(back, j);
    }
    sums[0] += total(s0);
    sums[1] += total(s1);
    sums[2] += total(s2);
    sums[3] += total(s3);
    sums[4] += total(q0);
    sums[5] += total(q1);
    sums[6] += total(q2);
    sums[7] += total(q3);
    super.pass(next, x, sums, last, weights, back, j);
  }
}
