package org.cbr4j.internal.fft;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;

/**
 * An FFT in place, for lengths 2ᵃ3ᵇ, down the columns of an array. Every butterfly is then a vector
 * operation, which no Java FFT library offers. The frequencies come out in digit-reversed order,
 * which a convolution need not undo.
 */
final class Fft<A> {
  final int length;

  /** Frequency k lies in row {@code rowOf[k]}. */
  final int[] rowOf;

  private final Loops<A> loops;
  private final List<Stage<A>> forward = new ArrayList<>();
  private final List<Stage<A>> inverse = new ArrayList<>();

  /**
   * A pass of butterflies that join rows {@code span} apart, in blocks of radix × span rows. Each
   * butterfly multiplies all rows but its first by twiddle factors, of which six values are stored
   * for each block, or else for each row of a span. A stage of radix 1 only applies the twiddles.
   */
  record Stage<A>(int radix, int blocks, int span, A twiddles, boolean byBlock) {
    /**
     * Returns how many runs a span's rows form. Contiguous rows with the same twiddles form one.
     */
    int rows(int pitch, int width) {
      return byBlock && pitch == width ? 1 : span;
    }
  }

  /**
   * A folded transform takes 2 × length real rows, with the second half as the imaginary part. It
   * works modulo zⁿ − i, so the convolution is negacyclic: values that wrap round change sign.
   */
  Fft(Loops<A> loops, int length, boolean folded) {
    double shift = folded ? -0.25 : 0;
    this.loops = loops;
    this.length = length;
    // The frequencies in a block share one residue, modulo the number of blocks.
    int[] residues = {0};
    for (int size = length; size > 1; size /= radix(size)) {
      int radix = radix(size), blocks = length / size, span = size / radix;
      int[] parentResidues = residues;
      forward.add(
          new Stage<>(
              radix,
              blocks,
              span,
              twiddles(blocks, b -> parentResidues[b] + shift, blocks * radix),
              true));
      inverse.add(0, new Stage<>(radix, blocks, span, twiddles(span, row -> row, size), false));
      residues = new int[blocks * radix];
      Arrays.setAll(residues, b -> parentResidues[b / radix] + b % radix * blocks);
    }
    if (folded) {
      inverse.add(new Stage<>(1, 1, length, twiddles(length, row -> row * shift, length), false));
    }
    rowOf = new int[length];
    for (int row = 0; row < length; row++) {
      rowOf[residues[row]] = row;
    }
  }

  /** Returns the cosines and sines of 1, 2 and 3 times each angle, whose unit is −2π/parts. */
  private A twiddles(int count, IntToDoubleFunction angles, int parts) {
    double[] exact = new double[6 * count];
    for (int i = 0; i < 3 * count; i++) {
      double angle = -2 * Math.PI / parts * angles.applyAsDouble(i / 3) * (i % 3 + 1);
      exact[2 * i] = Math.cos(angle);
      exact[2 * i + 1] = Math.sin(angle);
    }
    A twiddles = loops.array(exact.length);
    Loops.copy(exact, 0, twiddles, 0, exact.length);
    return twiddles;
  }

  private static int radix(int n) {
    return n % 3 == 0 ? 3 : n % 4 == 0 ? 4 : 2;
  }

  static int stages(int length) {
    return length == 1 ? 0 : 1 + stages(length / radix(length));
  }

  /** Returns the shortest length 2ᵃ3ᵇ that holds {@code least} values. */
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

  /** Transforms {@code width} columns from {@code at} on, in rows that lie a pitch apart. */
  void forward(Parts<A> z, int at, int pitch, int width) {
    for (int s = 0; s < forward.size(); s++) {
      loops.stage(forward.get(s), z.re(), z.im(), at, pitch, width);
    }
  }

  /**
   * Transforms back, without dividing by the length. Swapping the real and imaginary parts inverts
   * an FFT.
   */
  void inverse(Parts<A> z, int at, int pitch, int width) {
    for (int s = 0; s < inverse.size(); s++) {
      loops.stage(inverse.get(s), z.im(), z.re(), at, pitch, width);
    }
  }
}
