package org.cbr4j.internal.simd;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;
import static jdk.incubator.vector.VectorOperators.ADD;
import static org.cbr4j.internal.simd.Lanes.SPECIES;
import static org.cbr4j.internal.simd.Lanes.WIDTH;

import jdk.incubator.vector.DoubleVector;

/** The loops of {@link VectorWaveTransform}. */
final class WaveKernels {
  /**
   * Twelve accumulators keep the multiply-adds ahead of the loads. Of AVX2's sixteen registers the
   * compiler can spare only eight, so there a tile goes without its last third.
   */
  private static final boolean THIRD = WIDTH != 4;

  /** A tile of the analysis is GROUP waves by COLUMNS columns. */
  static final int GROUP = (THIRD ? 3 : 2) * WIDTH, COLUMNS = 4;

  /** A tile of the synthesis is STRIP columns by LINES lines. */
  static final int STRIP = 2 * WIDTH, LINES = THIRD ? 3 : 2;

  /** A folded image stores this many columns side by side. */
  static final int PACK = Math.max(WIDTH, COLUMNS);

  private WaveKernels() {}

  /**
   * Packs the sums and the differences of a vector of columns, from the rows at {@code up} and
   * {@code down} outwards, and returns their total.
   */
  static double fold(
      double[] image,
      int up,
      int down,
      int width,
      int lines,
      boolean squared,
      double[] even,
      double[] odd,
      int at) {
    DoubleVector sum = broadcast(SPECIES, 0);
    for (int p = 0; p < lines; p++, up += width, down -= width) {
      DoubleVector a = fromArray(SPECIES, image, up), b = fromArray(SPECIES, image, down);
      if (squared) {
        a = a.mul(a);
        b = b.mul(b);
      }
      // The middle row must count once.
      DoubleVector both = a.add(b).mul(broadcast(SPECIES, up == down ? 0.5 : 1));
      both.intoArray(even, at + PACK * p);
      a.sub(b).intoArray(odd, at + PACK * p);
      sum = sum.add(both);
    }
    return sum.reduceLanes(ADD);
  }

  /** Sums a tile down its lines, then adds its products with the factors along X to the sums. */
  static void analyse(
      int lines,
      double[] part,
      int at,
      double[] alongY,
      int inY,
      double[] alongX,
      int inX,
      double[] sums) {
    DoubleVector s00 = broadcast(SPECIES, 0), s01 = s00, s02 = s00, s10 = s00, s11 = s00, s12 = s00;
    DoubleVector s20 = s00, s21 = s00, s22 = s00, s30 = s00, s31 = s00, s32 = s00;
    for (int p = 0; p < lines; p++) {
      int y = inY + GROUP * p;
      DoubleVector x0 = broadcast(SPECIES, part[at + PACK * p]),
          x1 = broadcast(SPECIES, part[at + PACK * p + 1]),
          x2 = broadcast(SPECIES, part[at + PACK * p + 2]),
          x3 = broadcast(SPECIES, part[at + PACK * p + 3]);
      DoubleVector factor = fromArray(SPECIES, alongY, y);
      s00 = factor.fma(x0, s00);
      s10 = factor.fma(x1, s10);
      s20 = factor.fma(x2, s20);
      s30 = factor.fma(x3, s30);
      factor = fromArray(SPECIES, alongY, y + WIDTH);
      s01 = factor.fma(x0, s01);
      s11 = factor.fma(x1, s11);
      s21 = factor.fma(x2, s21);
      s31 = factor.fma(x3, s31);
      if (THIRD) {
        factor = fromArray(SPECIES, alongY, y + 2 * WIDTH);
        s02 = factor.fma(x0, s02);
        s12 = factor.fma(x1, s12);
        s22 = factor.fma(x2, s22);
        s32 = factor.fma(x3, s32);
      }
    }
    for (int side = 0; side < 2 * GROUP; side += GROUP) {
      int x = inX + side;
      DoubleVector sum = s00.fma(fromArray(SPECIES, alongX, x), fromArray(SPECIES, sums, side));
      sum = s10.fma(fromArray(SPECIES, alongX, x + 2 * GROUP), sum);
      sum = s20.fma(fromArray(SPECIES, alongX, x + 4 * GROUP), sum);
      s30.fma(fromArray(SPECIES, alongX, x + 6 * GROUP), sum).intoArray(sums, side);
      x = inX + side + WIDTH;
      sum = s01.fma(fromArray(SPECIES, alongX, x), fromArray(SPECIES, sums, side + WIDTH));
      sum = s11.fma(fromArray(SPECIES, alongX, x + 2 * GROUP), sum);
      sum = s21.fma(fromArray(SPECIES, alongX, x + 4 * GROUP), sum);
      s31.fma(fromArray(SPECIES, alongX, x + 6 * GROUP), sum).intoArray(sums, side + WIDTH);
      if (THIRD) {
        x = inX + side + 2 * WIDTH;
        sum = s02.fma(fromArray(SPECIES, alongX, x), fromArray(SPECIES, sums, side + 2 * WIDTH));
        sum = s12.fma(fromArray(SPECIES, alongX, x + 2 * GROUP), sum);
        sum = s22.fma(fromArray(SPECIES, alongX, x + 4 * GROUP), sum);
        s32.fma(fromArray(SPECIES, alongX, x + 6 * GROUP), sum).intoArray(sums, side + 2 * WIDTH);
      }
    }
  }

  /** Fills a strip with each wave's part that is even in Y, then the part that is odd. */
  static void spread(int waves, double[] alongX, double[] cos, double[] sin, double[] strip) {
    for (int w = 0; w < waves; w++) {
      DoubleVector c = broadcast(SPECIES, cos[w]), s = broadcast(SPECIES, sin[w]);
      for (int j = 0; j < STRIP; j += WIDTH) {
        int at = 2 * STRIP * w + j;
        DoubleVector cosX = fromArray(SPECIES, alongX, at),
            sinX = fromArray(SPECIES, alongX, at + STRIP);
        c.fma(cosX, s.mul(sinX)).intoArray(strip, at);
        s.mul(cosX).sub(c.mul(sinX)).intoArray(strip, at + STRIP);
      }
    }
  }

  /** Sums a strip's waves for a tile's lines, and unfolds those into the image. */
  static void synthesise(
      double constant,
      int waves,
      double[] alongY,
      double[] strip,
      double[] image,
      int up,
      int down,
      int width) {
    DoubleVector e00 = broadcast(SPECIES, constant),
        e01 = e00,
        e10 = e00,
        e11 = e00,
        e20 = e00,
        e21 = e00;
    DoubleVector o00 = broadcast(SPECIES, 0), o01 = o00, o10 = o00, o11 = o00, o20 = o00, o21 = o00;
    for (int w = 0; w < waves; w++) {
      int x = 2 * STRIP * w, y = 2 * LINES * w;
      DoubleVector left = fromArray(SPECIES, strip, x),
          right = fromArray(SPECIES, strip, x + WIDTH);
      DoubleVector factor = broadcast(SPECIES, alongY[y]);
      e00 = factor.fma(left, e00);
      e01 = factor.fma(right, e01);
      factor = broadcast(SPECIES, alongY[y + 1]);
      e10 = factor.fma(left, e10);
      e11 = factor.fma(right, e11);
      if (THIRD) {
        factor = broadcast(SPECIES, alongY[y + 2]);
        e20 = factor.fma(left, e20);
        e21 = factor.fma(right, e21);
      }
      left = fromArray(SPECIES, strip, x + STRIP);
      right = fromArray(SPECIES, strip, x + STRIP + WIDTH);
      factor = broadcast(SPECIES, alongY[y + LINES]);
      o00 = factor.fma(left, o00);
      o01 = factor.fma(right, o01);
      factor = broadcast(SPECIES, alongY[y + LINES + 1]);
      o10 = factor.fma(left, o10);
      o11 = factor.fma(right, o11);
      if (THIRD) {
        factor = broadcast(SPECIES, alongY[y + LINES + 2]);
        o20 = factor.fma(left, o20);
        o21 = factor.fma(right, o21);
      }
    }
    e00.add(o00).intoArray(image, up);
    e00.sub(o00).intoArray(image, down);
    e01.add(o01).intoArray(image, up + WIDTH);
    e01.sub(o01).intoArray(image, down + WIDTH);
    e10.add(o10).intoArray(image, up + width);
    e10.sub(o10).intoArray(image, down - width);
    e11.add(o11).intoArray(image, up + width + WIDTH);
    e11.sub(o11).intoArray(image, down - width + WIDTH);
    if (THIRD) {
      e20.add(o20).intoArray(image, up + 2 * width);
      e20.sub(o20).intoArray(image, down - 2 * width);
      e21.add(o21).intoArray(image, up + 2 * width + WIDTH);
      e21.sub(o21).intoArray(image, down - 2 * width + WIDTH);
    }
  }
}
