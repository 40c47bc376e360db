package org.cbr4j.internal.simd;

import java.util.Arrays;

/**
 * The transform without the Vector API. The compiler vectorises only a loop whose arrays all have
 * one index, so each line is an array. It leaves the sums along X scalar, so lines are folded in X
 * too: each holds the part that goes with cos(kx·X), then the part that goes with sin(kx·X).
 */
final class PlainWaveTransform extends WaveTransform {
  /** One loop adds this many lines. */
  private static final int TERMS = 4;

  /** This many waves are synthesised together, so that their lines stay in the L1 cache. */
  private static final int BLOCK = 7 * TERMS;

  private final int half;
  private final double[][] alongX;
  private final double[][] alongY;

  /** This is the transpose of {@link #alongY}. */
  private final double[][] byLine;

  PlainWaveTransform(int width, int height, double[] kx, double[] ky) {
    super(width, height);
    half = (width + 1) / 2;
    alongX = Arrays.stream(kx).mapToObj(k -> factors(k, width)).toArray(double[][]::new);
    alongY = Arrays.stream(ky).mapToObj(k -> factors(k, height)).toArray(double[][]::new);
    byLine = new double[2 * lines][ky.length];
    for (int w = 0; w < ky.length; w++) {
      for (int i = 0; i < byLine.length; i++) {
        byLine[i][w] = alongY[w][i];
      }
    }
  }

  @Override
  public Products products() {
    return new Buffers();
  }

  /**
   * Adds Σ weights[at + p] · rows[p], over {@code count} rows, to the sum, or overwrites the sum
   * with it.
   */
  private static void combine(
      double[] sum, boolean overwrite, double[] weights, int at, double[][] rows, int count) {
    int p = 0;
    if (overwrite && count >= TERMS) {
      put(sum, weights, at, rows[0], rows[1], rows[2], rows[3]);
      p = TERMS;
    } else if (overwrite) {
      Arrays.fill(sum, 0);
    }
    for (; p + TERMS <= count; p += TERMS) {
      add(sum, weights, at + p, rows[p], rows[p + 1], rows[p + 2], rows[p + 3]);
    }
    for (; p < count; p++) {
      add(sum, weights[at + p], rows[p]);
    }
  }

  private static void put(
      double[] sum, double[] weights, int at, double[] b0, double[] b1, double[] b2, double[] b3) {
    double a0 = weights[at], a1 = weights[at + 1], a2 = weights[at + 2], a3 = weights[at + 3];
    for (int j = 0; j < sum.length; j++) {
      sum[j] = a0 * b0[j] + a1 * b1[j] + (a2 * b2[j] + a3 * b3[j]);
    }
  }

  private static void add(
      double[] sum, double[] weights, int at, double[] b0, double[] b1, double[] b2, double[] b3) {
    double a0 = weights[at], a1 = weights[at + 1], a2 = weights[at + 2], a3 = weights[at + 3];
    for (int j = 0; j < sum.length; j++) {
      sum[j] += a0 * b0[j] + a1 * b1[j] + (a2 * b2[j] + a3 * b3[j]);
    }
  }

  private static void add(double[] sum, double weight, double[] row) {
    for (int j = 0; j < sum.length; j++) {
      sum[j] += weight * row[j];
    }
  }

  private final class Buffers implements Products {
    /** These hold the image's parts that are even and odd in Y. */
    private final double[][] even = new double[lines][2 * half], odd = new double[lines][2 * half];

    private final double[][] waveEven = new double[BLOCK][2 * half],
        waveOdd = new double[BLOCK][2 * half];

    @Override
    public double analyse(double[] image, boolean squared, int waves, double[] cos, double[] sin) {
      double total = 0;
      for (int line = 0; line < lines; line++) {
        total += fold(image, squared, line);
      }
      for (int w = 0; w < waves; w++) {
        combine(waveEven[0], true, alongY[w], 0, even, lines);
        combine(waveOdd[0], true, alongY[w], lines, odd, lines);
        gather(w, waveEven[0], waveOdd[0], cos, sin);
      }
      return total;
    }

    private double fold(double[] image, boolean squared, int line) {
      int up = upper(line), down = lower(line), right = width / 2, left = (width - 1) / 2;
      double[] e = even[line], o = odd[line];
      // The middle row or column of an odd side must count once.
      double scale = up == down ? 0.5 : 1, total = 0;
      for (int j = 0; j < half; j++) {
        double a = image[up + right + j], b = image[up + left - j];
        double c = image[down + right + j], d = image[down + left - j];
        if (squared) {
          a *= a;
          b *= b;
          c *= c;
          d *= d;
        }
        double all = scale * (a + b + (c + d));
        total += all;
        e[j] = all;
        e[half + j] = scale * (a - b + (c - d));
        o[j] = a + b - (c + d);
        o[half + j] = a - b - (c - d);
      }
      if (right == left) {
        e[0] /= 2;
        o[0] /= 2;
        total -= e[0];
      }
      return total;
    }

    private void gather(int wave, double[] e, double[] o, double[] cos, double[] sin) {
      double[] x = alongX[wave];
      double c = 0, s = 0;
      for (int j = 0; j < half; j++) {
        c += e[j] * x[j] - o[half + j] * x[half + j];
        s += e[half + j] * x[half + j] + o[j] * x[j];
      }
      cos[wave] = c;
      sin[wave] = s;
    }

    @Override
    public void synthesise(double constant, int waves, double[] cos, double[] sin, double[] image) {
      for (int first = 0; first < waves; first += BLOCK) {
        int count = Math.min(BLOCK, waves - first);
        for (int w = 0; w < count; w++) {
          spread(alongX[first + w], cos[first + w], sin[first + w], waveEven[w], waveOdd[w]);
        }
        for (int line = 0; line < lines; line++) {
          combine(even[line], first == 0, byLine[line], first, waveEven, count);
          combine(odd[line], first == 0, byLine[lines + line], first, waveOdd, count);
        }
      }
      for (int line = 0; line < lines; line++) {
        unfold(constant, line, image);
      }
    }

    private void spread(double[] x, double c, double s, double[] e, double[] o) {
      for (int j = 0; j < half; j++) {
        e[j] = c * x[j];
        o[j] = s * x[j];
      }
      for (int j = half; j < x.length; j++) {
        e[j] = s * x[j];
        o[j] = -c * x[j];
      }
    }

    private void unfold(double constant, int line, double[] image) {
      int up = upper(line), down = lower(line), right = width / 2, left = (width - 1) / 2;
      double[] e = even[line], o = odd[line];
      for (int j = 0; j < half; j++) {
        double a = e[j] + constant, b = e[half + j], c = o[j], d = o[half + j];
        image[up + right + j] = a + c + (b + d);
        image[up + left - j] = a + c - (b + d);
        image[down + right + j] = a - c + (b - d);
        image[down + left - j] = a - c - (b - d);
      }
    }
  }
}
