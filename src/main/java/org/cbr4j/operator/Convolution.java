package org.cbr4j.operator;

import static org.cbr4j.internal.Checks.bad;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.fft.FftFilter;
import org.cbr4j.internal.fft.Span;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.internal.threads.Parallel;
import org.jspecify.annotations.Nullable;

/** y[i] = Σ psf[t]·x[i − t + centre], in up to three dimensions. H∘H is the same with psf². */
final class Convolution extends Operator {
  /** Float32 can weigh squares only by variances whose range is under this. */
  private static final double FLOAT_RANGE = 1e4;

  private final Precision precision;
  private final FftFilter<?> filter;
  private final FftFilter<?> exact;

  /** Where each product's input and output lie on the padded grid. */
  private final Span[] forwardIn;

  private final Span[] forwardOut;
  private final Span[] backwardIn;
  private final Span[] backwardOut;

  Convolution(
      double[] psf,
      int[] psfShape,
      int[] center,
      int[] shape,
      Boundary boundary,
      Precision wanted) {
    super(shape, unknowns(psfShape, center, shape, boundary));
    Checks.nonNegative("PSF", Checks.length("the PSF", psf, Checks.size("the PSF", psfShape)));
    Checks.positive("the sum of the PSF", Vectors.sum(psf));
    int rank = shape.length;
    precision = Simd.ENABLED && rank > 1 ? wanted : Precision.FLOAT64;
    boolean wrap = boundary == Boundary.PERIODIC;
    forwardIn = new Span[rank];
    forwardOut = new Span[rank];
    backwardIn = new Span[rank];
    backwardOut = new Span[rank];
    int[] least = new int[rank];
    for (int d = 0; d < rank; d++) {
      int side = shape[d], reach = psfShape[d] - 1, c = center[d];
      least[d] =
          boundary == Boundary.ZERO
              ? Math.max(reach + 1, side + Math.max(c, reach - c))
              : side + reach;
      forwardOut[d] = Span.of(boundary == Boundary.ZERO ? c : reach, side);
      backwardOut[d] = Span.of(0, solutionShape()[d]);
      forwardIn[d] =
          wrap ? new Span(0, least[d], side, Math.floorMod(c - reach, side)) : backwardOut[d];
      backwardIn[d] = wrap ? new Span(0, least[d], side, Math.floorMod(-c, side)) : forwardOut[d];
    }
    double[] taps = wrap ? wrapped(psf, psfShape, shape) : psf.clone();
    exact = FftFilter.of(taps, psfShape, least, false);
    filter = precision == Precision.FLOAT32 ? FftFilter.of(taps, psfShape, least, true) : exact;
  }

  /**
   * In a periodic frame smaller than the PSF, taps that meet must be added before they are squared.
   */
  private static double[] wrapped(double[] psf, int[] psfShape, int[] shape) {
    double[] taps = new double[psf.length];
    for (int t = 0; t < psf.length; t++) {
      int to = 0;
      for (int d = shape.length - 1, rest = t, stride = 1;
          d >= 0;
          stride *= psfShape[d], rest /= psfShape[d], d--) {
        to += rest % psfShape[d] % shape[d] * stride;
      }
      taps[to] += psf[t];
    }
    return taps;
  }

  private static int[] unknowns(int[] psfShape, int[] center, int[] shape, Boundary boundary) {
    Checks.between("a convolution's number of dimensions", shape.length, 1, 3);
    if (psfShape.length != shape.length || center.length != shape.length) {
      throw bad(
          "the data are %s, the PSF is %s and its centre is %s: all need the same number of dimensions",
          Text.shape(shape), Text.shape(psfShape), Arrays.toString(center));
    }
    Checks.size("the data", shape);
    Checks.size("the PSF", psfShape);
    for (int d = 0; d < shape.length; d++) {
      Checks.between("the PSF's centre along axis " + d, center[d], 0, psfShape[d] - 1);
    }
    int[] padded = IntStream.range(0, shape.length).map(d -> shape[d] + psfShape[d] - 1).toArray();
    Checks.memory(
        "a convolution of " + Text.shape(shape),
        32.0 * Checks.size("the data with the PSF's margin", padded)
            + 24.0 * Checks.size("the data", shape));
    return boundary == Boundary.EXTEND ? padded : shape;
  }

  @Override
  public boolean knowsSquare() {
    return true;
  }

  @Override
  public boolean isLocal() {
    return true;
  }

  @Override
  public Precision precision() {
    return precision;
  }

  @Override
  public double noiseFloor() {
    return precision == Precision.FLOAT32 ? 1e-6 : 1e-12;
  }

  @Override
  public Workspace workspace() {
    return new Products();
  }

  private final class Products extends Workspace {
    private final FftFilter<?>.Scratch scratch = filter.scratch();
    private FftFilter<?>.@Nullable Scratch exactScratch;

    @Override
    public void apply(double[] x, double[] out) {
      scratch.convolve(x, forwardIn, out, forwardOut);
    }

    @Override
    public void adjoint(double[] y, double[] out) {
      scratch.correlate(y, backwardIn, out, backwardOut, false);
    }

    @Override
    public void adjointSquared(double[] v, double[] out) {
      forVariances(v).correlate(v, backwardIn, out, backwardOut, true);
    }

    @Override
    public double weighSquares(double[] x, double[] v) {
      return forVariances(v).weighSquares(v, backwardIn, x, backwardOut);
    }

    /** The variances 1/μ of a dark region would drown those of a bright one, which count most. */
    private FftFilter<?>.Scratch forVariances(double[] v) {
      if (precision == Precision.FLOAT64 || isNarrow(v)) {
        return scratch;
      }
      exactScratch = exactScratch != null ? exactScratch : exact.scratch();
      return exactScratch;
    }

    /**
     * Rounding goes with the mean, and matters beside the least. A sample of the values will do.
     */
    private static boolean isNarrow(double[] v) {
      double sum = 0, least = Double.POSITIVE_INFINITY, count = 0;
      for (int i = 0; i < v.length; i += 7, count++) {
        sum += v[i];
        least = v[i] > 0 && v[i] < least ? v[i] : least;
      }
      return sum / count < FLOAT_RANGE * least;
    }

    @Override
    public boolean sweep(
        double[] x,
        double[] product,
        Weigher weigher,
        double[] weights,
        double[] back,
        double @Nullable [] squares) {
      apply(x, product);
      Parallel.ranges(product.length, weigher::weigh);
      adjoint(weights, back);
      return false;
    }
  }
}
