package org.cbr4j.internal.fft;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;
import static org.cbr4j.internal.simd.Lanes.SPECIES;
import static org.cbr4j.internal.simd.Lanes.WIDTH;

import jdk.incubator.vector.DoubleVector;

final class VectorDoubleLoops extends DoubleLoops {
  @Override
  public void stage(
      Fft.Stage<double[]> stage, double[] re, double[] im, int at, int pitch, int width) {
    if (stage.span() / stage.rows(pitch, width) * width % WIDTH != 0) {
      super.stage(stage, re, im, at, pitch, width);
      return;
    }
    switch (stage.radix()) {
      case 4 -> four(stage, re, im, at, pitch, width);
      case 3 -> three(stage, re, im, at, pitch, width);
      case 2 -> two(stage, re, im, at, pitch, width);
      default -> twiddle(stage, re, im, at, pitch, width);
    }
  }

  private static void twiddle(
      Fft.Stage<double[]> stage, double[] re, double[] im, int at, int pitch, int width) {
    double[] w = stage.twiddles();
    for (int row = 0, first = at; row < stage.span(); row++, first += pitch) {
      DoubleVector c = broadcast(SPECIES, w[6 * row]), s = broadcast(SPECIES, w[6 * row + 1]);
      for (int a = first; a < first + width; a += WIDTH) {
        DoubleVector x = fromArray(SPECIES, re, a), y = fromArray(SPECIES, im, a);
        x.mul(c).sub(y.mul(s)).intoArray(re, a);
        x.fma(s, y.mul(c)).intoArray(im, a);
      }
    }
  }

  private static void two(
      Fft.Stage<double[]> stage, double[] re, double[] im, int at, int pitch, int width) {
    double[] w = stage.twiddles();
    int gap = stage.span() * pitch,
        rows = stage.rows(pitch, width),
        run = stage.span() / rows * width;
    for (int block = 0, row = 0; block < stage.blocks(); ) {
      int t = 6 * (stage.byBlock() ? block : row), first = at + 2 * gap * block + row * pitch;
      DoubleVector c1 = broadcast(SPECIES, w[t]), s1 = broadcast(SPECIES, w[t + 1]);
      for (int a = first; a < first + run; a += WIDTH) {
        DoubleVector x = fromArray(SPECIES, re, a + gap), y = fromArray(SPECIES, im, a + gap);
        DoubleVector br = x.mul(c1).sub(y.mul(s1)), bi = x.fma(s1, y.mul(c1));
        DoubleVector ar = fromArray(SPECIES, re, a), ai = fromArray(SPECIES, im, a);
        ar.add(br).intoArray(re, a);
        ai.add(bi).intoArray(im, a);
        ar.sub(br).intoArray(re, a + gap);
        ai.sub(bi).intoArray(im, a + gap);
      }
      if (++row == rows) {
        row = 0;
        block++;
      }
    }
  }

  private static void three(
      Fft.Stage<double[]> stage, double[] re, double[] im, int at, int pitch, int width) {
    double[] w = stage.twiddles();
    int gap = stage.span() * pitch,
        rows = stage.rows(pitch, width),
        run = stage.span() / rows * width;
    for (int block = 0, row = 0; block < stage.blocks(); ) {
      int t = 6 * (stage.byBlock() ? block : row), first = at + 3 * gap * block + row * pitch;
      DoubleVector c1 = broadcast(SPECIES, w[t]),
          s1 = broadcast(SPECIES, w[t + 1]),
          c2 = broadcast(SPECIES, w[t + 2]),
          s2 = broadcast(SPECIES, w[t + 3]);
      for (int a = first; a < first + run; a += WIDTH) {
        DoubleVector x = fromArray(SPECIES, re, a + gap), y = fromArray(SPECIES, im, a + gap);
        DoubleVector br = x.mul(c1).sub(y.mul(s1)), bi = x.fma(s1, y.mul(c1));
        x = fromArray(SPECIES, re, a + 2 * gap);
        y = fromArray(SPECIES, im, a + 2 * gap);
        DoubleVector cr = x.mul(c2).sub(y.mul(s2)), ci = x.fma(s2, y.mul(c2));
        DoubleVector ar = fromArray(SPECIES, re, a), ai = fromArray(SPECIES, im, a);
        DoubleVector sumR = br.add(cr), sumI = bi.add(ci);
        DoubleVector turnR = bi.sub(ci).mul(broadcast(SPECIES, SIN_60)),
            turnI = cr.sub(br).mul(broadcast(SPECIES, SIN_60));
        DoubleVector midR = sumR.fma(broadcast(SPECIES, -0.5), ar),
            midI = sumI.fma(broadcast(SPECIES, -0.5), ai);
        ar.add(sumR).intoArray(re, a);
        ai.add(sumI).intoArray(im, a);
        midR.add(turnR).intoArray(re, a + gap);
        midI.add(turnI).intoArray(im, a + gap);
        midR.sub(turnR).intoArray(re, a + 2 * gap);
        midI.sub(turnI).intoArray(im, a + 2 * gap);
      }
      if (++row == rows) {
        row = 0;
        block++;
      }
    }
  }

  private static void four(
      Fft.Stage<double[]> stage, double[] re, double[] im, int at, int pitch, int width) {
    double[] w = stage.twiddles();
    int gap = stage.span() * pitch,
        rows = stage.rows(pitch, width),
        run = stage.span() / rows * width;
    for (int block = 0, row = 0; block < stage.blocks(); ) {
      int t = 6 * (stage.byBlock() ? block : row), first = at + 4 * gap * block + row * pitch;
      DoubleVector c1 = broadcast(SPECIES, w[t]),
          s1 = broadcast(SPECIES, w[t + 1]),
          c2 = broadcast(SPECIES, w[t + 2]),
          s2 = broadcast(SPECIES, w[t + 3]),
          c3 = broadcast(SPECIES, w[t + 4]),
          s3 = broadcast(SPECIES, w[t + 5]);
      for (int a = first; a < first + run; a += WIDTH) {
        DoubleVector x = fromArray(SPECIES, re, a + gap), y = fromArray(SPECIES, im, a + gap);
        DoubleVector br = x.mul(c1).sub(y.mul(s1)), bi = x.fma(s1, y.mul(c1));
        x = fromArray(SPECIES, re, a + 2 * gap);
        y = fromArray(SPECIES, im, a + 2 * gap);
        DoubleVector cr = x.mul(c2).sub(y.mul(s2)), ci = x.fma(s2, y.mul(c2));
        x = fromArray(SPECIES, re, a + 3 * gap);
        y = fromArray(SPECIES, im, a + 3 * gap);
        DoubleVector dr = x.mul(c3).sub(y.mul(s3)), di = x.fma(s3, y.mul(c3));
        DoubleVector ar = fromArray(SPECIES, re, a), ai = fromArray(SPECIES, im, a);
        DoubleVector evenR = ar.add(cr), evenI = ai.add(ci), diffR = ar.sub(cr), diffI = ai.sub(ci);
        DoubleVector oddR = br.add(dr), oddI = bi.add(di), turnR = bi.sub(di), turnI = dr.sub(br);
        evenR.add(oddR).intoArray(re, a);
        evenI.add(oddI).intoArray(im, a);
        diffR.add(turnR).intoArray(re, a + gap);
        diffI.add(turnI).intoArray(im, a + gap);
        evenR.sub(oddR).intoArray(re, a + 2 * gap);
        evenI.sub(oddI).intoArray(im, a + 2 * gap);
        diffR.sub(turnR).intoArray(re, a + 3 * gap);
        diffI.sub(turnI).intoArray(im, a + 3 * gap);
      }
      if (++row == rows) {
        row = 0;
        block++;
      }
    }
  }

  @Override
  public void multiply(Parts<double[]> z, Parts<double[]> by, int at, int sign, int count) {
    double[] re = z.re(), im = z.im(), byRe = by.re(), byIm = by.im();
    if (count % WIDTH != 0) {
      super.multiply(z, by, at, sign, count);
      return;
    }
    for (int i = 0; i < count; i += WIDTH) {
      DoubleVector a = fromArray(SPECIES, re, i),
          b = fromArray(SPECIES, im, i),
          c = fromArray(SPECIES, byRe, at + i),
          d = fromArray(SPECIES, byIm, at + i).mul(broadcast(SPECIES, (double) sign));
      a.mul(c).sub(b.mul(d)).intoArray(re, i);
      a.fma(d, b.mul(c)).intoArray(im, i);
    }
  }

  @Override
  public void untangle(
      Parts<double[]> z, int k, int minusK, int width, Parts<double[]> row, int at) {
    double[] zr = z.re(), zi = z.im(), re = row.re(), im = row.im();
    if (width % WIDTH != 0) {
      super.untangle(z, k, minusK, width, row, at);
      return;
    }
    for (int i = 0; i < width; i += WIDTH) {
      DoubleVector a = fromArray(SPECIES, zr, k + i),
          b = fromArray(SPECIES, zi, k + i),
          c = fromArray(SPECIES, zr, minusK + i),
          d = fromArray(SPECIES, zi, minusK + i);
      a.add(c).intoArray(re, at + i);
      b.sub(d).intoArray(im, at + i);
      b.add(d).intoArray(re, at + width + i);
      c.sub(a).intoArray(im, at + width + i);
    }
  }

  @Override
  public void tangle(Parts<double[]> z, int k, int minusK, int width, Parts<double[]> row, int at) {
    double[] zr = z.re(), zi = z.im(), re = row.re(), im = row.im();
    if (width % WIDTH != 0) {
      super.tangle(z, k, minusK, width, row, at);
      return;
    }
    for (int i = 0; i < width; i += WIDTH) {
      DoubleVector a = fromArray(SPECIES, re, at + i),
          b = fromArray(SPECIES, im, at + i),
          c = fromArray(SPECIES, re, at + width + i),
          d = fromArray(SPECIES, im, at + width + i);
      a.sub(d).intoArray(zr, k + i);
      b.add(c).intoArray(zi, k + i);
      a.add(d).intoArray(zr, minusK + i);
      c.sub(b).intoArray(zi, minusK + i);
    }
  }
}
