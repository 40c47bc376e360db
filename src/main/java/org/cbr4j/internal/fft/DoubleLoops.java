package org.cbr4j.internal.fft;

import java.util.Arrays;
import org.cbr4j.internal.simd.Simd;

/** The plain loops, in float64. */
class DoubleLoops implements Loops<double[]> {
  static final double SIN_60 = Math.sqrt(3) / 2;

  static Loops<double[]> create() {
    return Simd.ENABLED ? new VectorDoubleLoops() : new DoubleLoops();
  }

  @Override
  public int width(int columns) {
    return columns <= 2 ? columns : (columns + 7) / 8 * 8;
  }

  @Override
  public void stage(
      Fft.Stage<double[]> stage, double[] re, double[] im, int at, int pitch, int width) {
    int radix = stage.radix(), gap = stage.span() * pitch;
    double[] w = stage.twiddles();
    for (int block = 0; block < stage.blocks(); block++) {
      for (int row = 0; row < stage.span(); row++) {
        int t = 6 * (stage.byBlock() ? block : row), first = at + radix * gap * block + row * pitch;
        for (int a = first; a < first + width; a++) {
          switch (radix) {
            case 4 -> four(re, im, a, a + gap, a + 2 * gap, a + 3 * gap, w, t);
            case 3 -> three(re, im, a, a + gap, a + 2 * gap, w, t);
            case 2 -> two(re, im, a, a + gap, w, t);
            default -> twiddle(re, im, a, w, t);
          }
        }
      }
    }
  }

  private static void twiddle(double[] re, double[] im, int a, double[] w, int t) {
    double real = re[a] * w[t] - im[a] * w[t + 1];
    im[a] = re[a] * w[t + 1] + im[a] * w[t];
    re[a] = real;
  }

  private static void two(double[] re, double[] im, int a, int b, double[] w, int t) {
    double br = re[b] * w[t] - im[b] * w[t + 1], bi = re[b] * w[t + 1] + im[b] * w[t];
    re[b] = re[a] - br;
    im[b] = im[a] - bi;
    re[a] += br;
    im[a] += bi;
  }

  private static void three(double[] re, double[] im, int a, int b, int c, double[] w, int t) {
    double br = re[b] * w[t] - im[b] * w[t + 1], bi = re[b] * w[t + 1] + im[b] * w[t];
    double cr = re[c] * w[t + 2] - im[c] * w[t + 3], ci = re[c] * w[t + 3] + im[c] * w[t + 2];
    double turnR = SIN_60 * (bi - ci), turnI = SIN_60 * (cr - br);
    double midR = re[a] - (br + cr) / 2, midI = im[a] - (bi + ci) / 2;
    re[a] += br + cr;
    im[a] += bi + ci;
    re[b] = midR + turnR;
    im[b] = midI + turnI;
    re[c] = midR - turnR;
    im[c] = midI - turnI;
  }

  private static void four(
      double[] re, double[] im, int a, int b, int c, int d, double[] w, int t) {
    double br = re[b] * w[t] - im[b] * w[t + 1], bi = re[b] * w[t + 1] + im[b] * w[t];
    double cr = re[c] * w[t + 2] - im[c] * w[t + 3], ci = re[c] * w[t + 3] + im[c] * w[t + 2];
    double dr = re[d] * w[t + 4] - im[d] * w[t + 5], di = re[d] * w[t + 5] + im[d] * w[t + 4];
    double evenR = re[a] + cr, evenI = im[a] + ci, diffR = re[a] - cr, diffI = im[a] - ci;
    double oddR = br + dr, oddI = bi + di, turnR = bi - di, turnI = dr - br;
    re[a] = evenR + oddR;
    im[a] = evenI + oddI;
    re[b] = diffR + turnR;
    im[b] = diffI + turnI;
    re[c] = evenR - oddR;
    im[c] = evenI - oddI;
    re[d] = diffR - turnR;
    im[d] = diffI - turnI;
  }

  @Override
  public double[] array(int length) {
    return new double[length];
  }

  @Override
  public void clear(double[] array, int from, int to) {
    Arrays.fill(array, from, to, 0);
  }

  @Override
  public void interleave(
      double[] array, int at, int pitch, int lines, int count, double[] panel, int to, int width) {
    int line = 0;
    for (; line + 4 <= lines; line += 4) {
      for (int a = at + line * pitch, end = a + count, p = to + line; a < end; a++, p += width) {
        panel[p] = array[a];
        panel[p + 1] = array[a + pitch];
        panel[p + 2] = array[a + 2 * pitch];
        panel[p + 3] = array[a + 3 * pitch];
      }
    }
    for (; line < lines; line++) {
      for (int j = 0; j < count; j++) {
        panel[to + j * width + line] = array[at + line * pitch + j];
      }
    }
  }

  @Override
  public void separate(
      double[] array, int at, int pitch, int lines, int count, double[] panel, int to, int width) {
    int line = 0;
    for (; line + 4 <= lines; line += 4) {
      for (int a = at + line * pitch, end = a + count, p = to + line; a < end; a++, p += width) {
        array[a] = panel[p];
        array[a + pitch] = panel[p + 1];
        array[a + 2 * pitch] = panel[p + 2];
        array[a + 3 * pitch] = panel[p + 3];
      }
    }
    for (; line < lines; line++) {
      for (int j = 0; j < count; j++) {
        array[at + line * pitch + j] = panel[to + j * width + line];
      }
    }
  }

  @Override
  public void multiply(Parts<double[]> z, Parts<double[]> by, int at, int sign, int count) {
    double[] re = z.re(), im = z.im(), byRe = by.re(), byIm = by.im();
    for (int i = 0; i < count; i++) {
      double turn = sign * byIm[at + i], real = re[i] * byRe[at + i] - im[i] * turn;
      im[i] = re[i] * turn + im[i] * byRe[at + i];
      re[i] = real;
    }
  }

  @Override
  public void untangle(
      Parts<double[]> z, int k, int minusK, int width, Parts<double[]> row, int at) {
    double[] zr = z.re(), zi = z.im(), re = row.re(), im = row.im();
    for (int i = 0; i < width; i++) {
      double a = zr[k + i], b = zi[k + i], c = zr[minusK + i], d = zi[minusK + i];
      re[at + i] = a + c;
      im[at + i] = b - d;
      re[at + width + i] = b + d;
      im[at + width + i] = c - a;
    }
  }

  @Override
  public void tangle(Parts<double[]> z, int k, int minusK, int width, Parts<double[]> row, int at) {
    double[] zr = z.re(), zi = z.im(), re = row.re(), im = row.im();
    for (int i = 0; i < width; i++) {
      double a = re[at + i], b = im[at + i], c = re[at + width + i], d = im[at + width + i];
      zr[k + i] = a - d;
      zi[k + i] = b + c;
      zr[minusK + i] = a + d;
      zi[minusK + i] = c - b;
    }
  }

  @Override
  public double weighSquares(double[] weights, int from, Object x, int at, int count) {
    double sum = 0;
    for (int i = 0; i < count; i++) {
      double value = x instanceof double[] wide ? wide[at + i] : ((float[]) x)[at + i];
      sum += value * value * weights[from + i];
    }
    return sum;
  }
}
