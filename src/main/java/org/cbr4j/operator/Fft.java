package org.cbr4j.operator;

import java.util.stream.IntStream;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.Simd;

/**
 * Stockham's self-sorting FFT, for lengths 2ᵃ3ᵇ, on several lines at once. The lines are
 * interleaved, so that every butterfly is a vector operation, which no Java FFT library offers.
 */
final class Fft {
  private final int length;
  private final int[] radices;

  /** For each stage and butterfly, the cosine and sine of its three twiddles. */
  private final double[][] twiddles;

  /** Interleaved lines, and the space into which a stage writes. */
  static final class Panel {
    double[] re;
    double[] im;
    private double[] spareRe;
    private double[] spareIm;

    Panel(int size) {
      re = new double[size];
      im = new double[size];
      spareRe = new double[size];
      spareIm = new double[size];
    }

    private void advance() {
      double[] oldRe = re, oldIm = im;
      re = spareRe;
      im = spareIm;
      spareRe = oldRe;
      spareIm = oldIm;
    }

    private void swapParts() {
      double[] old = re;
      re = im;
      im = old;
    }
  }

  Fft(int length) {
    this.length = length;
    radices = IntStream.iterate(length, n -> n > 1, n -> n / radix(n)).map(Fft::radix).toArray();
    twiddles = new double[radices.length][];
    for (int stage = 0, n = length; stage < radices.length; n /= radices[stage], stage++) {
      double step = -2 * Math.PI / n;
      twiddles[stage] =
          Vectors.of(
              6 * (n / radices[stage]),
              i -> {
                double angle = step * Math.floorDiv(i, 6) * (Math.floorDiv(i % 6, 2) + 1);
                return i % 2 == 0 ? Math.cos(angle) : Math.sin(angle);
              });
    }
  }

  /** A two can only be the last stage, which the vector loop relies on. */
  private static int radix(int n) {
    return n % 3 == 0 ? 3 : n % 4 == 0 ? 4 : 2;
  }

  /** The shortest length that can be transformed, of at least this many values. */
  static int goodLength(int least) {
    long best = Long.MAX_VALUE;
    for (long threes = 1; threes < 3L * least; threes *= 3) {
      long length = threes;
      while (length < least) {
        length *= 2;
      }
      best = Math.min(best, length);
    }
    return Math.toIntExact(best);
  }

  void forward(Panel panel, int lines) {
    for (int stage = 0, n = length, stride = lines;
        stage < radices.length;
        n /= radices[stage], stride *= radices[stage], stage++) {
      Simd.FFT.stage(
          radices[stage],
          n / radices[stage],
          stride,
          twiddles[stage],
          panel.re,
          panel.im,
          panel.spareRe,
          panel.spareIm);
      panel.advance();
    }
  }

  /** Not divided by the length. */
  void inverse(Panel panel, int lines) {
    panel.swapParts();
    forward(panel, lines);
    panel.swapParts();
  }
}
