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
  public int width(int lines) {
    return lines <= 2 ? lines : (lines + 7) / 8 * 8;
  }

  @Override
  public void stage(int radix, int m, int s, double[] twiddles, Panel<double[]> panel) {
    for (int p = 0; p < m; p++) {
      switch (radix) {
        case 4 -> four(s * p, s * m, s, twiddles, 6 * p, panel);
        case 3 -> three(s * p, s * m, s, twiddles, 6 * p, panel);
        default -> two(s * p, s * m, s, twiddles, 6 * p, panel);
      }
    }
  }

  private static void put(
      double re, double im, double[] w, int t, double[] yr, double[] yi, int at) {
    yr[at] = re * w[t] - im * w[t + 1];
    yi[at] = re * w[t + 1] + im * w[t];
  }

  private static void two(int in, int gap, int s, double[] w, int t, Panel<double[]> panel) {
    double[] xr = panel.re, xi = panel.im, yr = panel.spareRe, yi = panel.spareIm;
    for (int a = in, o = 2 * in; a < in + s; a++, o++) {
      yr[o] = xr[a] + xr[a + gap];
      yi[o] = xi[a] + xi[a + gap];
      put(xr[a] - xr[a + gap], xi[a] - xi[a + gap], w, t, yr, yi, o + s);
    }
  }

  private static void three(int in, int gap, int s, double[] w, int t, Panel<double[]> panel) {
    double[] xr = panel.re, xi = panel.im, yr = panel.spareRe, yi = panel.spareIm;
    for (int a = in, o = 3 * in; a < in + s; a++, o++) {
      double sumR = xr[a + gap] + xr[a + 2 * gap], sumI = xi[a + gap] + xi[a + 2 * gap];
      double turnR = SIN_60 * (xi[a + gap] - xi[a + 2 * gap]),
          turnI = SIN_60 * (xr[a + 2 * gap] - xr[a + gap]);
      double midR = xr[a] - sumR / 2, midI = xi[a] - sumI / 2;
      yr[o] = xr[a] + sumR;
      yi[o] = xi[a] + sumI;
      put(midR + turnR, midI + turnI, w, t, yr, yi, o + s);
      put(midR - turnR, midI - turnI, w, t + 2, yr, yi, o + 2 * s);
    }
  }

  private static void four(int in, int gap, int s, double[] w, int t, Panel<double[]> panel) {
    double[] xr = panel.re, xi = panel.im, yr = panel.spareRe, yi = panel.spareIm;
    for (int a = in, o = 4 * in; a < in + s; a++, o++) {
      double evenR = xr[a] + xr[a + 2 * gap], evenI = xi[a] + xi[a + 2 * gap];
      double diffR = xr[a] - xr[a + 2 * gap], diffI = xi[a] - xi[a + 2 * gap];
      double oddR = xr[a + gap] + xr[a + 3 * gap], oddI = xi[a + gap] + xi[a + 3 * gap];
      double turnR = xi[a + gap] - xi[a + 3 * gap], turnI = xr[a + 3 * gap] - xr[a + gap];
      yr[o] = evenR + oddR;
      yi[o] = evenI + oddI;
      put(diffR + turnR, diffI + turnI, w, t, yr, yi, o + s);
      put(evenR - oddR, evenI - oddI, w, t + 2, yr, yi, o + 2 * s);
      put(diffR - turnR, diffI - turnI, w, t + 4, yr, yi, o + 3 * s);
    }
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
  public double weighSquares(double[] weights, int from, double[] x, int at, int count) {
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
      double[] array, int at, int pitch, int lines, Span rows, double[] panel, int width) {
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
      double[] array, int at, int pitch, int lines, Span rows, double[] panel, int width) {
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
  public void load(double[] source, int from, double[] target, int to, int count) {
    System.arraycopy(source, from, target, to, count);
  }

  @Override
  public void store(double[] source, int from, double[] target, int to, int count) {
    System.arraycopy(source, from, target, to, count);
  }

  @Override
  public void copy(
      double[] source,
      int from,
      int sourcePitch,
      double[] target,
      int to,
      int targetPitch,
      int rows,
      int width) {
    for (int row = 0; row < rows; row++) {
      System.arraycopy(source, from + row * sourcePitch, target, to + row * targetPitch, width);
    }
  }

  @Override
  public void multiply(
      double[] re, double[] im, double[] byRe, double[] byIm, int sign, int count) {
    for (int i = 0; i < count; i++) {
      double turn = sign * byIm[i], real = re[i] * byRe[i] - im[i] * turn;
      im[i] = re[i] * turn + im[i] * byRe[i];
      re[i] = real;
    }
  }

  @Override
  public void untangle(
      Panel<double[]> z, int k, int minusK, int width, double[] re, double[] im, int at) {
    double[] zr = z.re, zi = z.im;
    for (int i = 0; i < width; i++) {
      double a = zr[k + i], b = zi[k + i], c = zr[minusK + i], d = zi[minusK + i];
      re[at + i] = a + c;
      im[at + i] = b - d;
      re[at + width + i] = b + d;
      im[at + width + i] = c - a;
    }
  }

  @Override
  public void tangle(
      Panel<double[]> z, int k, int minusK, int width, double[] re, double[] im, int at) {
    double[] zr = z.re, zi = z.im;
    for (int i = 0; i < width; i++) {
      double a = re[at + i], b = im[at + i], c = re[at + width + i], d = im[at + width + i];
      zr[k + i] = a - d;
      zi[k + i] = b + c;
      zr[minusK + i] = a + d;
      zi[minusK + i] = c - b;
    }
  }

  @Override
  public void load(float[] source, int from, double[] target, int to, int count) {
    for (int i = 0; i < count; i++) {
      target[to + i] = source[from + i];
    }
  }

  @Override
  public void store(double[] source, int from, float[] target, int to, int count) {
    for (int i = 0; i < count; i++) {
      target[to + i] = (float) source[from + i];
    }
  }

  @Override
  public double weighSquares(double[] weights, int from, float[] x, int at, int count) {
    double sum = 0;
    for (int i = 0; i < count; i++) {
      sum += (double) x[at + i] * x[at + i] * weights[from + i];
    }
    return sum;
  }
}
