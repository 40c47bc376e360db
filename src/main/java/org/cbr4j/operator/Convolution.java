package org.cbr4j.operator;

import static org.cbr4j.internal.Checks.bad;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;

/** y[i] = Σ psf[t]·x[i − t + centre], in up to three dimensions. H∘H is the same with psf². */
final class Convolution extends Operator {
  private final FftFilter forward;
  private final FftFilter backward;
  private final FftFilter squared;

  Convolution(double[] psf, int[] psfShape, int[] center, int[] shape, Boundary boundary) {
    super(shape, unknowns(psfShape, center, shape, boundary));
    Checks.nonNegative("PSF", Checks.length("the PSF", psf, Checks.size("the PSF", psfShape)));
    Checks.positive("the sum of the PSF", Vectors.sum(psf));
    boolean extend = boundary == Boundary.EXTEND, wrap = boundary == Boundary.PERIODIC;
    int[] forwardShift =
        IntStream.range(0, shape.length)
            .map(d -> extend ? 0 : psfShape[d] - 1 - center[d])
            .toArray();
    int[] backwardShift =
        IntStream.range(0, shape.length).map(d -> psfShape[d] - 1 - forwardShift[d]).toArray();
    double[] flipped = Vectors.of(psf.length, t -> psf[psf.length - 1 - t]);
    forward = new FftFilter(solutionShape(), shape, flipped, psfShape, forwardShift, wrap);
    backward = new FftFilter(shape, solutionShape(), psf, psfShape, backwardShift, wrap);
    double[] taps = wrap ? wrapped(psf, psfShape, shape) : psf;
    squared =
        new FftFilter(
            shape,
            solutionShape(),
            Vectors.of(psf.length, t -> taps[t] * taps[t]),
            psfShape,
            backwardShift,
            wrap);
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
        100.0 * Checks.size("the data with the PSF's margin", padded));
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
  public double noiseFloor() {
    return 1e-12;
  }

  @Override
  public Workspace workspace() {
    FftFilter.Scratch scratch = new FftFilter.Scratch(forward, backward);
    return new Workspace() {
      @Override
      public void apply(double[] x, double[] out) {
        forward.apply(x, out, scratch);
      }

      @Override
      public void adjoint(double[] y, double[] out) {
        backward.apply(y, out, scratch);
      }

      @Override
      public void adjointSquared(double[] v, double[] out) {
        squared.apply(v, out, scratch);
      }
    };
  }
}
