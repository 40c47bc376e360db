package org.cbr4j.internal.simd;

/**
 * The loops of a Stockham FFT. A stage of radix r has m butterflies, each on {@code s} adjacent
 * values: butterfly p reads at s(p + jm) and writes at s(rp + j), for j from 0 to r − 1.
 */
public class FftLoops {
  static final double SIN_60 = Math.sqrt(3) / 2;

  FftLoops() {}

  public void stage(
      int radix,
      int m,
      int s,
      double[] twiddles,
      double[] xr,
      double[] xi,
      double[] yr,
      double[] yi) {
    for (int p = 0; p < m; p++) {
      switch (radix) {
        case 4 -> four(s * p, s * m, 4 * s * p, s, twiddles, 6 * p, xr, xi, yr, yi);
        case 3 -> three(s * p, s * m, 3 * s * p, s, twiddles, 6 * p, xr, xi, yr, yi);
        default -> two(s * p, s * m, 2 * s * p, s, twiddles, 6 * p, xr, xi, yr, yi);
      }
    }
  }

  private static void put(
      double re, double im, double[] w, int t, double[] yr, double[] yi, int at) {
    yr[at] = re * w[t] - im * w[t + 1];
    yi[at] = re * w[t + 1] + im * w[t];
  }

  private static void two(
      int in,
      int gap,
      int out,
      int s,
      double[] w,
      int t,
      double[] xr,
      double[] xi,
      double[] yr,
      double[] yi) {
    for (int a = in, o = out; a < in + s; a++, o++) {
      yr[o] = xr[a] + xr[a + gap];
      yi[o] = xi[a] + xi[a + gap];
      put(xr[a] - xr[a + gap], xi[a] - xi[a + gap], w, t, yr, yi, o + s);
    }
  }

  private static void three(
      int in,
      int gap,
      int out,
      int s,
      double[] w,
      int t,
      double[] xr,
      double[] xi,
      double[] yr,
      double[] yi) {
    for (int a = in, o = out; a < in + s; a++, o++) {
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

  private static void four(
      int in,
      int gap,
      int out,
      int s,
      double[] w,
      int t,
      double[] xr,
      double[] xi,
      double[] yr,
      double[] yi) {
    for (int a = in, o = out; a < in + s; a++, o++) {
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

  /** (re, im) ← (re, im)·(byRe, byIm), from index {@code from} to the factor's end. */
  public void multiply(double[] re, double[] im, double[] byRe, double[] byIm, int from) {
    for (int i = from; i < byRe.length; i++) {
      double real = re[i] * byRe[i] - im[i] * byIm[i];
      im[i] = re[i] * byIm[i] + im[i] * byRe[i];
      re[i] = real;
    }
  }

  /** Copies {@code rows} runs of {@code count} values. */
  public void copy(
      double[] source,
      int from,
      int sourcePitch,
      double[] target,
      int to,
      int targetPitch,
      int rows,
      int count) {
    for (int row = 0; row < rows; row++) {
      System.arraycopy(source, from + row * sourcePitch, target, to + row * targetPitch, count);
    }
  }

  /** Interleaves {@code count} lines of an array into a panel. */
  public void interleave(double[] array, int at, int pitch, int count, int length, double[] panel) {
    int line = 0;
    for (; line + 4 <= count; line += 4) {
      for (int a = at + line * pitch, end = a + length, p = line; a < end; a++, p += count) {
        panel[p] = array[a];
        panel[p + 1] = array[a + pitch];
        panel[p + 2] = array[a + 2 * pitch];
        panel[p + 3] = array[a + 3 * pitch];
      }
    }
    for (; line < count; line++) {
      for (int j = 0; j < length; j++) {
        panel[j * count + line] = array[at + line * pitch + j];
      }
    }
  }

  /** The inverse of {@link #interleave}. */
  public void separate(double[] array, int at, int pitch, int count, int length, double[] panel) {
    int line = 0;
    for (; line + 4 <= count; line += 4) {
      for (int a = at + line * pitch, end = a + length, p = line; a < end; a++, p += count) {
        array[a] = panel[p];
        array[a + pitch] = panel[p + 1];
        array[a + 2 * pitch] = panel[p + 2];
        array[a + 3 * pitch] = panel[p + 3];
      }
    }
    for (; line < count; line++) {
      for (int j = 0; j < length; j++) {
        array[at + line * pitch + j] = panel[j * count + line];
      }
    }
  }
}
