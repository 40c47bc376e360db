package org.cbr4j.internal.simd;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;
import static jdk.incubator.vector.VectorOperators.ADD;
import static org.cbr4j.internal.simd.Lanes.SPECIES;
import static org.cbr4j.internal.simd.Lanes.WIDTH;

import jdk.incubator.vector.DoubleVector;

/**
 * The vector form of {@link RowLoops}. It interleaves rows a vector at a time, and the last few
 * columns as the plain loops do.
 */
final class VectorRowLoops extends RowLoops {
  @Override
  public int place(int row, int column, int columns) {
    int lane = column % WIDTH;
    return column - lane + WIDTH <= columns
        ? BLOCK * (column - lane) + WIDTH * row + lane
        : super.place(row, column, columns);
  }

  @Override
  public double dot(double[] a, double[] b, int from) {
    DoubleVector sum = broadcast(SPECIES, 0);
    int j = from;
    for (; j <= b.length - WIDTH; j += WIDTH) {
      sum = fromArray(SPECIES, a, j).fma(fromArray(SPECIES, b, j), sum);
    }
    return sum.reduceLanes(ADD) + super.dot(a, b, j);
  }

  @Override
  public void dots(double[] h, int at, double[] x, double[] sums, int from) {
    DoubleVector s0 = broadcast(SPECIES, 0), s1 = s0, s2 = s0, s3 = s0;
    int j = from;
    for (int e = at + BLOCK * j; j <= x.length - WIDTH; j += WIDTH, e += BLOCK * WIDTH) {
      DoubleVector value = fromArray(SPECIES, x, j);
      s0 = fromArray(SPECIES, h, e).fma(value, s0);
      s1 = fromArray(SPECIES, h, e + WIDTH).fma(value, s1);
      s2 = fromArray(SPECIES, h, e + 2 * WIDTH).fma(value, s2);
      s3 = fromArray(SPECIES, h, e + 3 * WIDTH).fma(value, s3);
    }
    addTo(sums, s0.reduceLanes(ADD), s1.reduceLanes(ADD), s2.reduceLanes(ADD), s3.reduceLanes(ADD));
    super.dots(h, at, x, sums, j);
  }

  @Override
  public void add(double[] h, int at, double[] w, double[] out, int from) {
    DoubleVector w0 = broadcast(SPECIES, w[0]),
        w1 = broadcast(SPECIES, w[1]),
        w2 = broadcast(SPECIES, w[2]),
        w3 = broadcast(SPECIES, w[3]);
    int j = from;
    for (int e = at + BLOCK * j; j <= out.length - WIDTH; j += WIDTH, e += BLOCK * WIDTH) {
      DoubleVector two =
          fromArray(SPECIES, h, e + WIDTH)
              .fma(w1, fromArray(SPECIES, h, e).fma(w0, fromArray(SPECIES, out, j)));
      fromArray(SPECIES, h, e + 3 * WIDTH)
          .fma(w3, fromArray(SPECIES, h, e + 2 * WIDTH).fma(w2, two))
          .intoArray(out, j);
    }
    super.add(h, at, w, out, j);
  }

  @Override
  public void addSquares(double[] h, int at, double[] w, double[] out, int from) {
    int j = from;
    for (int e = at + BLOCK * j; j <= out.length - WIDTH; j += WIDTH, e += BLOCK * WIDTH) {
      DoubleVector a = fromArray(SPECIES, h, e),
          b = fromArray(SPECIES, h, e + WIDTH),
          c = fromArray(SPECIES, h, e + 2 * WIDTH),
          d = fromArray(SPECIES, h, e + 3 * WIDTH);
      DoubleVector two =
          b.mul(b)
              .fma(
                  broadcast(SPECIES, w[1]),
                  a.mul(a).fma(broadcast(SPECIES, w[0]), fromArray(SPECIES, out, j)));
      d.mul(d)
          .fma(broadcast(SPECIES, w[3]), c.mul(c).fma(broadcast(SPECIES, w[2]), two))
          .intoArray(out, j);
    }
    super.addSquares(h, at, w, out, j);
  }

  @Override
  public void addAndSquare(
      double[] h, int at, double[] w, double[] out, double[] x, double[] sums, int from) {
    DoubleVector w0 = broadcast(SPECIES, w[0]),
        w1 = broadcast(SPECIES, w[1]),
        w2 = broadcast(SPECIES, w[2]),
        w3 = broadcast(SPECIES, w[3]);
    DoubleVector q0 = broadcast(SPECIES, 0), q1 = q0, q2 = q0, q3 = q0;
    int j = from;
    for (int e = at + BLOCK * j; j <= x.length - WIDTH; j += WIDTH, e += BLOCK * WIDTH) {
      DoubleVector a = fromArray(SPECIES, h, e),
          b = fromArray(SPECIES, h, e + WIDTH),
          c = fromArray(SPECIES, h, e + 2 * WIDTH),
          d = fromArray(SPECIES, h, e + 3 * WIDTH),
          value = fromArray(SPECIES, x, j);
      d.fma(w3, c.fma(w2, b.fma(w1, a.fma(w0, fromArray(SPECIES, out, j))))).intoArray(out, j);
      a = a.mul(value);
      b = b.mul(value);
      c = c.mul(value);
      d = d.mul(value);
      q0 = a.fma(a, q0);
      q1 = b.fma(b, q1);
      q2 = c.fma(c, q2);
      q3 = d.fma(d, q3);
    }
    addTo(sums, q0.reduceLanes(ADD), q1.reduceLanes(ADD), q2.reduceLanes(ADD), q3.reduceLanes(ADD));
    super.addAndSquare(h, at, w, out, x, sums, j);
  }
}
