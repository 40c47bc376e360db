package org.cbr4j.internal.fft;

import java.util.Arrays;
import java.util.List;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.Simd;
import org.jspecify.annotations.Nullable;

/**
 * Circular convolution and correlation with a kernel, or with its square, in one to three
 * dimensions. One spectrum serves both ways, and each is made when first needed.
 *
 * @param <A> the type of the arrays in which it works
 */
public final class FftFilter<A> {
  private final Loops<A> loops;
  private final List<Fft<A>> axes;
  private final double[] kernel;
  private final Span[] kernelSpans;
  private FftGrid.@Nullable Spectrum<A> plain;
  private FftGrid.@Nullable Spectrum<A> squared;

  private FftFilter(Loops<A> loops, double[] kernel, int[] kernelShape, int[] least) {
    this.loops = loops;
    this.kernel = kernel;
    kernelSpans =
        inThree(Arrays.stream(kernelShape).mapToObj(side -> Span.of(0, side)).toArray(Span[]::new));
    axes =
        Arrays.stream(
                inThree(
                    Arrays.stream(least).mapToObj(side -> Span.of(0, side)).toArray(Span[]::new)))
            .map(span -> new Fft<>(loops, Fft.goodLength(span.count())))
            .toList();
  }

  /** On a grid of at least these sides. Float32 needs {@link Simd#ENABLED}. */
  public static FftFilter<?> of(double[] kernel, int[] kernelShape, int[] least, boolean float32) {
    return float32
        ? new FftFilter<>(FloatLoops.create(), kernel, kernelShape, least)
        : new FftFilter<>(DoubleLoops.create(), kernel, kernelShape, least);
  }

  /** An image is planes of one row each. */
  private static Span[] inThree(Span[] spans) {
    int rank = spans.length;
    return new Span[] {
      rank > 1 ? spans[0] : Span.UNIT, rank > 2 ? spans[1] : Span.UNIT, spans[rank - 1]
    };
  }

  private synchronized FftGrid.Spectrum<A> spectrum(FftGrid<A> grid, boolean square) {
    if (square) {
      squared =
          squared != null
              ? squared
              : grid.spectrum(Vectors.of(kernel.length, t -> kernel[t] * kernel[t]), kernelSpans);
      return squared;
    }
    plain = plain != null ? plain : grid.spectrum(kernel, kernelSpans);
    return plain;
  }

  /** Space for one thread's products. */
  public Scratch scratch() {
    return new Scratch();
  }

  /** The products. Each reads an array that lies at some spans, and gives the one at others. */
  public final class Scratch {
    private final FftGrid<A> grid = new FftGrid<>(loops, axes);

    private Scratch() {}

    public void convolve(double[] in, Span[] from, double[] out, Span[] to) {
      filter(in, from, spectrum(grid, false), 1, out, to);
    }

    public void correlate(double[] in, Span[] from, double[] out, Span[] to, boolean square) {
      filter(in, from, spectrum(grid, square), -1, out, to);
    }

    private void filter(
        double[] in, Span[] from, FftGrid.Spectrum<A> spectrum, int sign, double[] out, Span[] to) {
      grid.filter(
          in,
          inThree(from),
          spectrum,
          sign,
          inThree(to),
          (source, at, first, count) -> {
            loops.store(source, at, out, first, count);
            return 0;
          });
    }

    /** Σ x² times the correlation with the kernel's square, which is never stored. */
    public double weighSquares(double[] in, Span[] from, double[] x, Span[] to) {
      return grid.filter(
          in,
          inThree(from),
          spectrum(grid, true),
          -1,
          inThree(to),
          (source, at, first, count) -> loops.weighSquares(source, at, x, first, count));
    }
  }
}
