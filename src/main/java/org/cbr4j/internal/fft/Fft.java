package org.cbr4j.internal.fft;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.cbr4j.internal.Vectors;

/**
 * Stockham's self-sorting FFT, for lengths 2ᵃ3ᵇ, on several lines at once. The lines are
 * interleaved, so that every butterfly is a vector operation, which no Java FFT library offers.
 */
final class Fft<A> {
  final int length;
  private final Loops<A> loops;
  private final int[] radices;

  /** For each stage and butterfly, the cosine and sine of its three twiddles. */
  private final List<A> twiddles = new ArrayList<>();

  Fft(Loops<A> loops, int length) {
    this.loops = loops;
    this.length = length;
    radices = IntStream.iterate(length, n -> n > 1, n -> n / radix(n)).map(Fft::radix).toArray();
    for (int stage = 0, n = length; stage < radices.length; n /= radices[stage], stage++) {
      double step = -2 * Math.PI / n;
      double[] exact =
          Vectors.of(
              6 * (n / radices[stage]),
              i -> {
                double angle = step * Math.floorDiv(i, 6) * (Math.floorDiv(i % 6, 2) + 1);
                return i % 2 == 0 ? Math.cos(angle) : Math.sin(angle);
              });
      twiddles.add(loops.array(exact.length));
      loops.load(exact, 0, twiddles.get(stage), 0, exact.length);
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

  void forward(Panel<A> panel, int lines) {
    for (int stage = 0, n = length, stride = lines;
        stage < radices.length;
        n /= radices[stage], stride *= radices[stage], stage++) {
      loops.stage(radices[stage], n / radices[stage], stride, twiddles.get(stage), panel);
      panel.advance();
    }
  }

  /** Not divided by the length. */
  void inverse(Panel<A> panel, int lines) {
    panel.swapParts();
    forward(panel, lines);
    panel.swapParts();
  }
}
