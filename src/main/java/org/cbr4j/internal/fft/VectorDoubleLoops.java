package org.cbr4j.internal.fft;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;
import static org.cbr4j.internal.simd.Lanes.SPECIES;
import static org.cbr4j.internal.simd.Lanes.WIDTH;

import jdk.incubator.vector.DoubleVector;

final class VectorDoubleLoops extends DoubleLoops {
  @Override
  public void stage(int radix, int m, int s, double[] twiddles, Panel<double[]> panel) {
    double[] xr = panel.re, xi = panel.im, yr = panel.spareRe, yi = panel.spareIm;
    if (s % WIDTH != 0) {
      super.stage(radix, m, s, twiddles, panel);
    } else if (radix == 4) {
      four(m, s, twiddles, xr, xi, yr, yi);
    } else if (radix == 3) {
      three(m, s, twiddles, xr, xi, yr, yi);
    } else {
      two(s, xr, yr);
      two(s, xi, yi);
    }
  }

  /** Radix 2 comes only as the last stage, where m is 1 and there is no twiddle. */
  private static void two(int s, double[] x, double[] y) {
    for (int a = 0; a < s; a += WIDTH) {
      DoubleVector first = fromArray(SPECIES, x, a), second = fromArray(SPECIES, x, a + s);
      first.add(second).intoArray(y, a);
      first.sub(second).intoArray(y, a + s);
    }
  }

  private static void three(
      int m, int s, double[] w, double[] xr, double[] xi, double[] yr, double[] yi) {
    int gap = m * s;
    for (int p = 0; p < m; p++) {
      DoubleVector c1 = broadcast(SPECIES, w[6 * p]),
          s1 = broadcast(SPECIES, w[6 * p + 1]),
          c2 = broadcast(SPECIES, w[6 * p + 2]),
          s2 = broadcast(SPECIES, w[6 * p + 3]);
      for (int a = s * p, o = 3 * a, end = a + s; a < end; a += WIDTH, o += WIDTH) {
        DoubleVector ar = fromArray(SPECIES, xr, a),
            br = fromArray(SPECIES, xr, a + gap),
            cr = fromArray(SPECIES, xr, a + 2 * gap);
        DoubleVector ai = fromArray(SPECIES, xi, a),
            bi = fromArray(SPECIES, xi, a + gap),
            ci = fromArray(SPECIES, xi, a + 2 * gap);
        DoubleVector sumR = br.add(cr), sumI = bi.add(ci);
        DoubleVector turnR = bi.sub(ci).mul(broadcast(SPECIES, SIN_60)),
            turnI = cr.sub(br).mul(broadcast(SPECIES, SIN_60));
        DoubleVector midR = sumR.fma(broadcast(SPECIES, -0.5), ar),
            midI = sumI.fma(broadcast(SPECIES, -0.5), ai);
        ar.add(sumR).intoArray(yr, o);
        ai.add(sumI).intoArray(yi, o);
        DoubleVector re = midR.add(turnR), im = midI.add(turnI);
        re.mul(c1).sub(im.mul(s1)).intoArray(yr, o + s);
        re.fma(s1, im.mul(c1)).intoArray(yi, o + s);
        re = midR.sub(turnR);
        im = midI.sub(turnI);
        re.mul(c2).sub(im.mul(s2)).intoArray(yr, o + 2 * s);
        re.fma(s2, im.mul(c2)).intoArray(yi, o + 2 * s);
      }
    }
  }

  private static void four(
      int m, int s, double[] w, double[] xr, double[] xi, double[] yr, double[] yi) {
    int gap = m * s;
    for (int p = 0; p < m; p++) {
      DoubleVector c1 = broadcast(SPECIES, w[6 * p]),
          s1 = broadcast(SPECIES, w[6 * p + 1]),
          c2 = broadcast(SPECIES, w[6 * p + 2]),
          s2 = broadcast(SPECIES, w[6 * p + 3]),
          c3 = broadcast(SPECIES, w[6 * p + 4]),
          s3 = broadcast(SPECIES, w[6 * p + 5]);
      for (int a = s * p, o = 4 * a, end = a + s; a < end; a += WIDTH, o += WIDTH) {
        DoubleVector ar = fromArray(SPECIES, xr, a),
            br = fromArray(SPECIES, xr, a + gap),
            cr = fromArray(SPECIES, xr, a + 2 * gap),
            dr = fromArray(SPECIES, xr, a + 3 * gap);
        DoubleVector ai = fromArray(SPECIES, xi, a),
            bi = fromArray(SPECIES, xi, a + gap),
            ci = fromArray(SPECIES, xi, a + 2 * gap),
            di = fromArray(SPECIES, xi, a + 3 * gap);
        DoubleVector evenR = ar.add(cr), evenI = ai.add(ci), diffR = ar.sub(cr), diffI = ai.sub(ci);
        DoubleVector oddR = br.add(dr), oddI = bi.add(di), turnR = bi.sub(di), turnI = dr.sub(br);
        evenR.add(oddR).intoArray(yr, o);
        evenI.add(oddI).intoArray(yi, o);
        DoubleVector re = diffR.add(turnR), im = diffI.add(turnI);
        re.mul(c1).sub(im.mul(s1)).intoArray(yr, o + s);
        re.fma(s1, im.mul(c1)).intoArray(yi, o + s);
        re = evenR.sub(oddR);
        im = evenI.sub(oddI);
        re.mul(c2).sub(im.mul(s2)).intoArray(yr, o + 2 * s);
        re.fma(s2, im.mul(c2)).intoArray(yi, o + 2 * s);
        re = diffR.sub(turnR);
        im = diffI.sub(turnI);
        re.mul(c3).sub(im.mul(s3)).intoArray(yr, o + 3 * s);
        re.fma(s3, im.mul(c3)).intoArray(yi, o + 3 * s);
      }
    }
  }

  @Override
  public void multiply(
      double[] re, double[] im, double[] byRe, double[] byIm, int sign, int count) {
    if (count % WIDTH != 0) {
      super.multiply(re, im, byRe, byIm, sign, count);
      return;
    }
    for (int i = 0; i < count; i += WIDTH) {
      DoubleVector a = fromArray(SPECIES, re, i),
          b = fromArray(SPECIES, im, i),
          c = fromArray(SPECIES, byRe, i),
          d = fromArray(SPECIES, byIm, i).mul(broadcast(SPECIES, (double) sign));
      a.mul(c).sub(b.mul(d)).intoArray(re, i);
      a.fma(d, b.mul(c)).intoArray(im, i);
    }
  }

  @Override
  public void untangle(
      Panel<double[]> z, int k, int minusK, int width, double[] re, double[] im, int at) {
    double[] zr = z.re, zi = z.im;
    if (width % WIDTH != 0) {
      super.untangle(z, k, minusK, width, re, im, at);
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
  public void tangle(
      Panel<double[]> z, int k, int minusK, int width, double[] re, double[] im, int at) {
    double[] zr = z.re, zi = z.im;
    if (width % WIDTH != 0) {
      super.tangle(z, k, minusK, width, re, im, at);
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
