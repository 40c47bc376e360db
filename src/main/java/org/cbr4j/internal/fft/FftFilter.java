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

  /** The side of the grid that holds at least so many values. */
  public static int side(int least) {
    return Fft.goodLength(least);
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

  /** Which product to take, of an array that lies at some spans, and where its result lies. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  public record Product(Span[] from, Span[] to, boolean correlate, boolean square) {}

  /** The products, on arrays of either precision. */
  public final class Scratch {
    private final FftGrid<A> grid = new FftGrid<>(loops, axes);

    private Scratch() {}

    public void take(Product product, double[] in, double[] out) {
      filter(
          product,
          source(in),
          (source, at, first, count) -> {
            loops.store(source, at, out, first, count);
            return 0;
          });
    }

    public void take(Product product, float[] in, float[] out) {
      filter(
          product,
          source(in),
          (source, at, first, count) -> {
            loops.store(source, at, out, first, count);
            return 0;
          });
    }

    /** Σ x² times the product, which is never stored. */
    public double weighSquares(Product product, double[] in, double[] x) {
      return filter(
          product,
          source(in),
          (source, at, first, count) -> loops.weighSquares(source, at, x, first, count));
    }

    public double weighSquares(Product product, float[] in, float[] x) {
      return filter(
          product,
          source(in),
          (source, at, first, count) -> loops.weighSquares(source, at, x, first, count));
    }

    private FftGrid.Source<A> source(double[] in) {
      return (from, target, to, count) -> loops.load(in, from, target, to, count);
    }

    private FftGrid.Source<A> source(float[] in) {
      return (from, target, to, count) -> loops.load(in, from, target, to, count);
    }

    private double filter(Product product, FftGrid.Source<A> in, FftGrid.Sink<A> sink) {
      return grid.filter(
          in,
          inThree(product.from),
          spectrum(grid, product.square),
          product.correlate ? -1 : 1,
          inThree(product.to),
          sink);
    }
  }
}
