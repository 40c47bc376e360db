package org.cbr4j.internal.fft;

import static jdk.incubator.vector.FloatVector.broadcast;
import static jdk.incubator.vector.FloatVector.fromArray;

import java.util.Arrays;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The loops in float32, which Java makes us write a second time. They have no plain form, since
 * without vectors float32 is no faster.
 */
final class FloatLoops implements Loops<float[]> {
  private static final VectorSpecies<Float> SPECIES = FloatVector.SPECIES_PREFERRED;
  private static final int WIDTH = SPECIES.length();
  private static final float SIN_60 = (float) DoubleLoops.SIN_60;

  private FloatLoops() {}

  static Loops<float[]> create() {
    return new FloatLoops();
  }

  @Override
  public int width(int lines) {
    return (lines + WIDTH - 1) / WIDTH * WIDTH;
  }

  @Override
  public void stage(int radix, int m, int s, float[] twiddles, Panel<float[]> panel) {
    float[] xr = panel.re, xi = panel.im, yr = panel.spareRe, yi = panel.spareIm;
    if (radix == 4) {
      four(m, s, twiddles, xr, xi, yr, yi);
    } else if (radix == 3) {
      three(m, s, twiddles, xr, xi, yr, yi);
    } else {
      two(s, xr, yr);
      two(s, xi, yi);
    }
  }

  /** Radix 2 comes only as the last stage, where m is 1 and there is no twiddle. */
  private static void two(int s, float[] x, float[] y) {
    for (int a = 0; a < s; a += WIDTH) {
      FloatVector first = fromArray(SPECIES, x, a), second = fromArray(SPECIES, x, a + s);
      first.add(second).intoArray(y, a);
      first.sub(second).intoArray(y, a + s);
    }
  }

  private static void three(
      int m, int s, float[] w, float[] xr, float[] xi, float[] yr, float[] yi) {
    int gap = m * s;
    for (int p = 0; p < m; p++) {
      FloatVector c1 = broadcast(SPECIES, w[6 * p]),
          s1 = broadcast(SPECIES, w[6 * p + 1]),
          c2 = broadcast(SPECIES, w[6 * p + 2]),
          s2 = broadcast(SPECIES, w[6 * p + 3]);
      for (int a = s * p, o = 3 * a, end = a + s; a < end; a += WIDTH, o += WIDTH) {
        FloatVector ar = fromArray(SPECIES, xr, a),
            br = fromArray(SPECIES, xr, a + gap),
            cr = fromArray(SPECIES, xr, a + 2 * gap);
        FloatVector ai = fromArray(SPECIES, xi, a),
            bi = fromArray(SPECIES, xi, a + gap),
            ci = fromArray(SPECIES, xi, a + 2 * gap);
        FloatVector sumR = br.add(cr), sumI = bi.add(ci);
        FloatVector turnR = bi.sub(ci).mul(broadcast(SPECIES, SIN_60)),
            turnI = cr.sub(br).mul(broadcast(SPECIES, SIN_60));
        FloatVector midR = sumR.fma(broadcast(SPECIES, -0.5f), ar),
            midI = sumI.fma(broadcast(SPECIES, -0.5f), ai);
        ar.add(sumR).intoArray(yr, o);
        ai.add(sumI).intoArray(yi, o);
        FloatVector re = midR.add(turnR), im = midI.add(turnI);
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
      int m, int s, float[] w, float[] xr, float[] xi, float[] yr, float[] yi) {
    int gap = m * s;
    for (int p = 0; p < m; p++) {
      FloatVector c1 = broadcast(SPECIES, w[6 * p]),
          s1 = broadcast(SPECIES, w[6 * p + 1]),
          c2 = broadcast(SPECIES, w[6 * p + 2]),
          s2 = broadcast(SPECIES, w[6 * p + 3]),
          c3 = broadcast(SPECIES, w[6 * p + 4]),
          s3 = broadcast(SPECIES, w[6 * p + 5]);
      for (int a = s * p, o = 4 * a, end = a + s; a < end; a += WIDTH, o += WIDTH) {
        FloatVector ar = fromArray(SPECIES, xr, a),
            br = fromArray(SPECIES, xr, a + gap),
            cr = fromArray(SPECIES, xr, a + 2 * gap),
            dr = fromArray(SPECIES, xr, a + 3 * gap);
        FloatVector ai = fromArray(SPECIES, xi, a),
            bi = fromArray(SPECIES, xi, a + gap),
            ci = fromArray(SPECIES, xi, a + 2 * gap),
            di = fromArray(SPECIES, xi, a + 3 * gap);
        FloatVector evenR = ar.add(cr), evenI = ai.add(ci), diffR = ar.sub(cr), diffI = ai.sub(ci);
        FloatVector oddR = br.add(dr), oddI = bi.add(di), turnR = bi.sub(di), turnI = dr.sub(br);
        evenR.add(oddR).intoArray(yr, o);
        evenI.add(oddI).intoArray(yi, o);
        FloatVector re = diffR.add(turnR), im = diffI.add(turnI);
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
  public void multiply(float[] re, float[] im, float[] byRe, float[] byIm, int sign, int count) {
    for (int i = 0; i < count; i += WIDTH) {
      FloatVector a = fromArray(SPECIES, re, i),
          b = fromArray(SPECIES, im, i),
          c = fromArray(SPECIES, byRe, i),
          d = fromArray(SPECIES, byIm, i).mul(broadcast(SPECIES, (float) sign));
      a.mul(c).sub(b.mul(d)).intoArray(re, i);
      a.fma(d, b.mul(c)).intoArray(im, i);
    }
  }

  @Override
  public void untangle(
      Panel<float[]> z, int k, int minusK, int width, float[] re, float[] im, int at) {
    float[] zr = z.re, zi = z.im;
    for (int i = 0; i < width; i += WIDTH) {
      FloatVector a = fromArray(SPECIES, zr, k + i),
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
      Panel<float[]> z, int k, int minusK, int width, float[] re, float[] im, int at) {
    float[] zr = z.re, zi = z.im;
    for (int i = 0; i < width; i += WIDTH) {
      FloatVector a = fromArray(SPECIES, re, at + i),
          b = fromArray(SPECIES, im, at + i),
          c = fromArray(SPECIES, re, at + width + i),
          d = fromArray(SPECIES, im, at + width + i);
      a.sub(d).intoArray(zr, k + i);
      b.add(c).intoArray(zi, k + i);
      a.add(d).intoArray(zr, minusK + i);
      c.sub(b).intoArray(zi, minusK + i);
    }
  }

  @Override
  public float[] array(int length) {
    return new float[length];
  }

  @Override
  public void clear(float[] array, int from, int to) {
    Arrays.fill(array, from, to, 0);
  }

  @Override
  public double weighSquares(float[] weights, int from, double[] x, int at, int count) {
    double even = 0, odd = 0;
    int i = 0;
    for (; i + 1 < count; i += 2) {
      even += x[at + i] * x[at + i] * weights[from + i];
      odd += x[at + i + 1] * x[at + i + 1] * weights[from + i + 1];
    }
    return even + odd + (i < count ? x[at + i] * x[at + i] * weights[from + i] : 0);
  }

  @Override
  public void interleave(
      float[] array, int at, int pitch, int lines, Span rows, float[] panel, int width) {
    int line = 0, first = rows.start(), length = rows.count();
    for (; line + 4 <= lines; line += 4) {
      for (int a = at + line * pitch, end = a + length, p = first * width + line;
          a < end;
          a++, p += width) {
        panel[p] = array[a];
        panel[p + 1] = array[a + pitch];
        panel[p + 2] = array[a + 2 * pitch];
        panel[p + 3] = array[a + 3 * pitch];
      }
    }
    for (; line < lines; line++) {
      for (int j = 0; j < length; j++) {
        panel[(first + j) * width + line] = array[at + line * pitch + j];
      }
    }
  }

  @Override
  public void separate(
      float[] array, int at, int pitch, int lines, Span rows, float[] panel, int width) {
    int line = 0, first = rows.start(), length = rows.count();
    for (; line + 4 <= lines; line += 4) {
      for (int a = at + line * pitch, end = a + length, p = first * width + line;
          a < end;
          a++, p += width) {
        array[a] = panel[p];
        array[a + pitch] = panel[p + 1];
        array[a + 2 * pitch] = panel[p + 2];
        array[a + 3 * pitch] = panel[p + 3];
      }
    }
    for (; line < lines; line++) {
      for (int j = 0; j < length; j++) {
        array[at + line * pitch + j] = panel[(first + j) * width + line];
      }
    }
  }

  @Override
  public void load(double[] source, int from, float[] target, int to, int count) {
    for (int i = 0; i < count; i++) {
      target[to + i] = (float) source[from + i];
    }
  }

  @Override
  public void store(float[] source, int from, double[] target, int to, int count) {
    for (int i = 0; i < count; i++) {
      target[to + i] = source[from + i];
    }
  }

  @Override
  public void copy(
      float[] source,
      int from,
      int sourcePitch,
      float[] target,
      int to,
      int targetPitch,
      int rows,
      int width) {
    for (int i = 0; i < width; i += WIDTH) {
      for (int row = 0; row < rows; row++) {
        fromArray(SPECIES, source, from + row * sourcePitch + i)
            .intoArray(target, to + row * targetPitch + i);
      }
    }
  }

  @Override
  public void load(float[] source, int from, float[] target, int to, int count) {
    System.arraycopy(source, from, target, to, count);
  }

  @Override
  public void store(float[] source, int from, float[] target, int to, int count) {
    System.arraycopy(source, from, target, to, count);
  }

  @Override
  public double weighSquares(float[] weights, int from, float[] x, int at, int count) {
    double sum = 0;
    for (int i = 0; i < count; i++) {
      sum += (double) x[at + i] * x[at + i] * weights[from + i];
    }
    return sum;
  }
}
