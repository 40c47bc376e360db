package org.cbr4j.operator;

import static org.cbr4j.internal.Checks.bad;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.cbr4j.internal.Boxes;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.fft.FftFilter;
import org.cbr4j.internal.fft.Span;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.internal.threads.Parallel;
import org.cbr4j.operator.traits.Blur;
import org.cbr4j.operator.traits.FloatProducts;
import org.jspecify.annotations.Nullable;

/**
 * The convolution y[i] = Σ psf[t]·x[i − t + centre], in up to three dimensions. H∘H is the
 * convolution with psf².
 */
final class Convolution extends Operator implements Blur {
  /** Float32 suffices for (H∘H)ᵀv only if the mean of v is under this many times its minimum. */
  private static final double FLOAT_RANGE = 1e4;

  /** This fraction of the PSF's power lies beyond its core. */
  private static final double BEYOND_CORE = 0.03;

  private final Precision precision;
  private final FftFilter<?> filter;
  private final FftFilter<?> exact;

  private final Kernel kernel;
  private final Boundary boundary;
  private final boolean sharedMargin;
  private final FftFilter.Product forward;
  private final FftFilter.Product backward;
  private final FftFilter.Product squared;

  Convolution(
      double[] psf,
      int[] psfShape,
      int[] center,
      int[] shape,
      Boundary boundary,
      Precision wanted) {
    this(
        new Kernel(psf.clone(), psfShape.clone(), center.clone()),
        shape,
        unknowns(psfShape, center, shape, boundary),
        boundary,
        false,
        wanted);
  }

  private Convolution(
      Kernel kernel,
      int[] shape,
      int[] unknowns,
      Boundary boundary,
      boolean sharedMargin,
      Precision wanted) {
    super(shape, unknowns);
    double[] psf = kernel.values();
    Checks.nonNegative(
        "PSF", Checks.length("the PSF", psf, Checks.size("the PSF", kernel.shape())));
    Checks.positive("the sum of the PSF", Vectors.sum(psf));
    this.kernel = kernel;
    this.boundary = boundary;
    this.sharedMargin = sharedMargin;
    int rank = shape.length;
    precision = Simd.ENABLED && rank > 1 ? wanted : Precision.FLOAT64;
    boolean wrap = boundary == Boundary.PERIODIC;
    // These say where each product's input and output lie on the padded grid.
    Span[] forwardIn = new Span[rank],
        forwardOut = new Span[rank],
        backwardIn = new Span[rank],
        backwardOut = new Span[rank];
    int[] least = new int[rank];
    for (int d = 0; d < rank; d++) {
      int side = shape[d], reach = kernel.shape()[d] - 1, c = kernel.center()[d];
      least[d] =
          sharedMargin
              ? unknowns[d]
              : boundary == Boundary.ZERO
                  ? Math.max(reach + 1, side + Math.max(c, reach - c))
                  : side + reach;
      forwardOut[d] = Span.of(sharedMargin || boundary == Boundary.ZERO ? c : reach, side);
      backwardOut[d] = Span.of(0, unknowns[d]);
      forwardIn[d] =
          wrap ? new Span(0, least[d], side, Math.floorMod(c - reach, side)) : backwardOut[d];
      backwardIn[d] = wrap ? new Span(0, least[d], side, Math.floorMod(-c, side)) : forwardOut[d];
    }
    forward = new FftFilter.Product(forwardIn, forwardOut, false, false);
    backward = new FftFilter.Product(backwardIn, backwardOut, true, false);
    squared = new FftFilter.Product(backwardIn, backwardOut, true, true);
    double[] taps = wrap ? wrapped(psf, kernel.shape(), shape) : psf;
    exact = FftFilter.of(taps, kernel.shape(), least, false);
    filter =
        precision == Precision.FLOAT32 ? FftFilter.of(taps, kernel.shape(), least, true) : exact;
  }

  @Override
  public Kernel kernel() {
    return kernel;
  }

  @Override
  public double rowSum() {
    return boundary == Boundary.ZERO ? Double.NaN : Vectors.sum(kernel.values());
  }

  @Override
  public double area() {
    double sum = Vectors.sum(kernel.values());
    return 1 / Arrays.stream(kernel.values()).map(h -> h / sum * (h / sum)).sum();
  }

  @Override
  public boolean wraps() {
    return sharedMargin || boundary == Boundary.PERIODIC;
  }

  @Override
  public int[] frameCorner() {
    boolean margin = boundary == Boundary.EXTEND && !sharedMargin;
    return IntStream.range(0, kernel.shape().length)
        .map(d -> margin ? kernel.shape()[d] - 1 - kernel.center()[d] : 0)
        .toArray();
  }

  @Override
  public Operator times(double factor) {
    return new Convolution(
        new Kernel(Vectors.scaled(kernel.values(), factor), kernel.shape(), kernel.center()),
        dataShape(),
        solutionShape(),
        boundary,
        sharedMargin,
        precision);
  }

  @Override
  public Optional<Operator> withSharedMargin() {
    int[] shape = dataShape();
    if (boundary != Boundary.EXTEND || sharedMargin || Nd.squeeze(shape).length < 3) {
      return Optional.empty();
    }
    int[] unknowns =
        IntStream.range(0, 3)
            .map(d -> FftFilter.side(Math.max(kernel.shape()[d], shape[d] + sharedMargin(d))))
            .toArray();
    return Optional.of(new Convolution(kernel, shape, unknowns, boundary, true, precision));
  }

  /**
   * Returns a margin wide enough that the PSF does not link opposite faces, and that each face has
   * room for the PSF's sharp core.
   */
  private int sharedMargin(int axis) {
    int side = kernel.shape()[axis],
        c = kernel.center()[axis],
        stride = Boxes.stride(kernel.shape(), axis);
    double[] power = new double[side];
    for (int t = 0; t < kernel.values().length; t++) {
      power[Math.abs(t / stride % side - c)] += kernel.values()[t] * kernel.values()[t];
    }
    int core = 0;
    for (double beyond = Vectors.sum(power), faint = BEYOND_CORE * beyond;
        beyond > faint && core < side;
        core++) {
      beyond -= power[core];
    }
    return Math.min(side - 1, Math.max(Math.max(c, side - 1 - c), 3 * core));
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

  @Override
  public FloatProducts floatProducts() {
    return new Products();
  }

  private final class Products extends Workspace implements FloatProducts {
    private final FftFilter<?>.Scratch scratch = filter.scratch();
    private FftFilter<?>.@Nullable Scratch exactScratch;

    @Override
    public void apply(double[] x, double[] out) {
      scratch.take(forward, x, out);
    }

    @Override
    public void apply(float[] x, float[] out) {
      scratch.take(forward, x, out);
    }

    @Override
    public void adjoint(double[] y, double[] out) {
      scratch.take(backward, y, out);
    }

    @Override
    public void adjoint(float[] y, float[] out) {
      scratch.take(backward, y, out);
    }

    @Override
    public void adjointSquared(double[] v, double[] out) {
      forVariances(i -> v[i]).take(squared, v, out);
    }

    @Override
    public double weighSquares(double[] x, double[] v) {
      return forVariances(i -> v[i]).weighSquares(squared, v, x);
    }

    @Override
    public double weighSquares(float[] x, float[] v) {
      return forVariances(i -> v[i]).weighSquares(squared, v, x);
    }

    /**
     * Chooses float64 if the variances range widely. In float32, the variances 1/μ of a dark region
     * would swamp those of a bright one, which matter most.
     */
    private FftFilter<?>.Scratch forVariances(IntToDoubleFunction v) {
      if (precision == Precision.FLOAT64 || fitsFloat32(v)) {
        return scratch;
      }
      exactScratch = exactScratch != null ? exactScratch : exact.scratch();
      return exactScratch;
    }

    /**
     * The rounding error scales with the mean, and must be small beside the minimum. A sample of
     * the values is enough to tell.
     */
    private boolean fitsFloat32(IntToDoubleFunction v) {
      double sum = 0, least = Double.POSITIVE_INFINITY, count = 0;
      for (int i = 0, step = Math.max(7, rows() >> 18 | 1); i < rows(); i += step, count++) {
        double value = v.applyAsDouble(i);
        sum += value;
        least = value > 0 && value < least ? value : least;
      }
      return sum / count < FLOAT_RANGE * least;
    }

    @Override
    public boolean sweep(
        double[] x,
        double[] product,
        Weigher weigher,
        double[] weights,
        double[] backProjection,
        double @Nullable [] squares) {
      apply(x, product);
      Parallel.ranges(product.length, weigher::weigh);
      adjoint(weights, backProjection);
      return false;
    }
  }
}
