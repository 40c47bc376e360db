package org.cbr4j.internal.simd;

import static org.cbr4j.internal.simd.Lanes.WIDTH;
import static org.cbr4j.internal.simd.WaveKernels.COLUMNS;
import static org.cbr4j.internal.simd.WaveKernels.GROUP;
import static org.cbr4j.internal.simd.WaveKernels.LINES;
import static org.cbr4j.internal.simd.WaveKernels.PACK;
import static org.cbr4j.internal.simd.WaveKernels.STRIP;

import java.util.Arrays;

/**
 * The transform with the Vector API. Each direction has its own tables, in the order in which its
 * kernel reads them: a constant stride lets the compiler drop the checks of the bounds. A vector
 * holds waves in the analysis, and columns in the synthesis.
 */
final class VectorWaveTransform extends WaveTransform {
  private final int count;
  private final int columns;

  /** Each group of waves has tables indexed [column][cos, sin][wave] and [cos, sin][line][wave]. */
  private final double[][] analysisX, analysisY;

  /**
   * Each strip has a table indexed [wave][cos, sin][column], and each tile of lines one indexed
   * [wave][cos, sin][line].
   */
  private final double[][] synthesisX, synthesisY;

  VectorWaveTransform(int width, int height, double[] kx, double[] ky) {
    super(width, height);
    count = kx.length;
    columns = roundUp(width, COLUMNS);
    int groups = roundUp(count, GROUP) / GROUP;
    analysisX = new double[groups][2 * columns * GROUP];
    analysisY = new double[groups][2 * lines * GROUP];
    synthesisX = new double[roundUp(width, STRIP) / STRIP][2 * count * STRIP];
    synthesisY = new double[roundUp(lines, LINES) / LINES][2 * count * LINES];
    for (int wave = 0; wave < count; wave++) {
      tabulateX(wave, factors(kx[wave], width));
      tabulateY(wave, factors(ky[wave], height));
    }
  }

  /** Returns whether the image holds a whole tile. */
  static boolean fits(int width, int height) {
    return width >= STRIP && (height + 1) / 2 >= LINES;
  }

  private static int roundUp(int value, int step) {
    return (value + step - 1) / step * step;
  }

  /** The last strip or tile overlaps the one before it, and writes the same values there. */
  private static int start(int index, int size, int end) {
    return Math.min(index * size, end - size);
  }

  private void tabulateX(int wave, double[] factors) {
    double[] table = analysisX[wave / GROUP];
    int lane = wave % GROUP, half = factors.length / 2;
    for (int i = 0; i < half; i++) {
      int right = 2 * GROUP * (width / 2 + i) + lane, left = 2 * GROUP * (half - 1 - i) + lane;
      table[left] = factors[i];
      table[left + GROUP] = -factors[half + i];
      table[right] = factors[i];
      table[right + GROUP] = factors[half + i];
    }
    for (int strip = 0; strip < synthesisX.length; strip++) {
      for (int j = 0, from = 2 * GROUP * start(strip, STRIP, width) + lane; j < STRIP; j++) {
        synthesisX[strip][2 * STRIP * wave + j] = table[from + 2 * GROUP * j];
        synthesisX[strip][2 * STRIP * wave + STRIP + j] = table[from + 2 * GROUP * j + GROUP];
      }
    }
  }

  private void tabulateY(int wave, double[] factors) {
    for (int i = 0; i < factors.length; i++) {
      analysisY[wave / GROUP][i * GROUP + wave % GROUP] = factors[i];
    }
    for (int tile = 0; tile < synthesisY.length; tile++) {
      for (int i = 0, from = start(tile, LINES, lines); i < LINES; i++) {
        synthesisY[tile][2 * LINES * wave + i] = factors[from + i];
        synthesisY[tile][2 * LINES * wave + LINES + i] = factors[lines + from + i];
      }
    }
  }

  @Override
  public Products products() {
    return new Buffers();
  }

  private final class Buffers implements Products {
    /** These hold the image's even and odd parts in Y, indexed [pack of columns][line][column]. */
    private final double[] even = new double[roundUp(width, PACK) * lines],
        odd = new double[even.length];

    /** These hold a group's sums of each part with cos(kx·X) and with sin(kx·X). */
    private final double[] evenSums = new double[2 * GROUP], oddSums = new double[2 * GROUP];

    private final double[] strip = new double[2 * count * STRIP];

    @Override
    public double analyse(double[] image, boolean squared, int waves, double[] cos, double[] sin) {
      double total = fold(image, squared);
      for (int first = 0; first < waves; first += GROUP) {
        sum(even, first / GROUP, 0, evenSums);
        sum(odd, first / GROUP, lines * GROUP, oddSums);
        for (int w = 0; w < Math.min(GROUP, waves - first); w++) {
          cos[first + w] = evenSums[w] - oddSums[GROUP + w];
          sin[first + w] = evenSums[GROUP + w] + oddSums[w];
        }
      }
      return total;
    }

    private double fold(double[] image, boolean squared) {
      double total = 0;
      int j = 0;
      for (; j <= width - WIDTH; j += WIDTH) {
        total +=
            WaveKernels.fold(
                image, upper(0) + j, lower(0) + j, width, lines, squared, even, odd, place(j));
      }
      for (; j < width; j++) {
        for (int line = 0, at = place(j); line < lines; line++, at += PACK) {
          double a = image[upper(line) + j], b = image[lower(line) + j];
          if (squared) {
            a *= a;
            b *= b;
          }
          even[at] = upper(line) == lower(line) ? a : a + b;
          odd[at] = a - b;
          total += even[at];
        }
      }
      return total;
    }

    /** Returns the index at which a folded column begins. */
    private int place(int column) {
      return column / PACK * PACK * lines + column % PACK;
    }

    private void sum(double[] part, int group, int inY, double[] sums) {
      Arrays.fill(sums, 0);
      for (int j = 0; j < columns; j += COLUMNS) {
        WaveKernels.analyse(
            lines, part, place(j), analysisY[group], inY, analysisX[group], 2 * GROUP * j, sums);
      }
    }

    @Override
    public void synthesise(double constant, int waves, double[] cos, double[] sin, double[] image) {
      for (int s = 0; s < synthesisX.length; s++) {
        WaveKernels.spread(waves, synthesisX[s], cos, sin, strip);
        int column = start(s, STRIP, width);
        for (int tile = 0; tile < synthesisY.length; tile++) {
          int line = start(tile, LINES, lines);
          WaveKernels.synthesise(
              constant,
              waves,
              synthesisY[tile],
              strip,
              image,
              upper(line) + column,
              lower(line) + column,
              width);
        }
      }
    }
  }
}
