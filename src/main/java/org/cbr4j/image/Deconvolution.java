package org.cbr4j.image;

import java.util.Arrays;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.Boundary;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;
import org.cbr4j.solve.Noise;
import org.cbr4j.solve.Problem;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * A blurred image and its PSF, in one to three dimensions. It is immutable. Unless you say
 * otherwise, the noise is Poisson, or Gaussian of unknown level if a value in use is negative; the
 * PSF's centre is index floor(n/2) along each axis; and a margin beyond the frame is solved for and
 * cropped. The PSF's scale does not matter, and the solution is in the image's own units.
 */
public final class Deconvolution implements Imaging {
  private static final double DARK_TAU = 0.1;

  private final Image data;
  private final Image psf;

  // These change only between a copy's making and its return.
  private int[] center;
  private Boundary boundary = Boundary.EXTEND;
  private double @Nullable [] sigma;
  private boolean counts;
  private UnaryOperator<Problem> options = problem -> problem;

  private Deconvolution(Image data, Image psf) {
    this.data = data;
    this.psf = psf;
    center = Arrays.stream(psf.shape()).map(side -> side / 2).toArray();
  }

  private Deconvolution with(Consumer<Deconvolution> change) {
    Deconvolution copy = new Deconvolution(data, psf);
    copy.center = center;
    copy.boundary = boundary;
    copy.sigma = sigma;
    copy.counts = counts;
    copy.options = options;
    change.accept(copy);
    return copy;
  }

  /** The PSF's indices must run the same way as the image's. The image's WCS carries over. */
  public static Deconvolution of(Image image, Image psf) {
    int[] shape = image.shape();
    // A signal and its PSF may each have been saved as a row or as a column.
    boolean signals = Nd.squeeze(shape).length == 1 && Nd.squeeze(psf.shape()).length <= 1;
    Image kernel =
        signals
            ? Image.of(
                psf.toArray(),
                Arrays.stream(shape).map(side -> side == 1 ? 1 : psf.toArray().length).toArray())
            : psf;
    return new Deconvolution(image, kernel);
  }

  /** See {@link #of(Image, Image)}. */
  public static Deconvolution of(INDArray image, INDArray psf) {
    return of(Image.of(image), Image.of(psf));
  }

  private Deconvolution then(UnaryOperator<Problem> option) {
    return with(d -> d.options = problem -> option.apply(options.apply(problem)));
  }

  /** With another assumption on what lies beyond the frame. */
  public Deconvolution boundary(Boundary other) {
    return with(d -> d.boundary = other);
  }

  /** With the PSF's centre at this index, from 0 and slowest axis first: row, then column. */
  public Deconvolution psfCenter(int... index) {
    return with(d -> d.center = index.clone());
  }

  /** With Gaussian noise of one standard deviation, for ISRA. */
  public Deconvolution sigma(double value) {
    return sigma(data.with(Vectors.filled(data.toArray().length, Checks.positive("sigma", value))));
  }

  /** With Gaussian noise of a standard deviation for each pixel, for ISRA. */
  public Deconvolution sigma(Image values) {
    return with(d -> d.sigma = matching("sigma", values));
  }

  /** With a known background, in the image's units. Do not subtract it from the image. */
  public Deconvolution background(double level) {
    return then(problem -> problem.background(level));
  }

  /** With a known background for each pixel. Do not subtract it from the image. */
  public Deconvolution background(Image levels) {
    double[] values = matching("the background", levels);
    return then(problem -> problem.background(values));
  }

  /** For an image that is not in counts: this many counts make one of its units. */
  public Deconvolution gain(double counts) {
    Checks.positive("the gain", counts);
    return then(problem -> problem.gain(counts)).with(d -> d.counts = true);
  }

  /** Uses only the pixels where {@code keep} is 1. */
  public Deconvolution mask(Image keep) {
    double[] values = matching("the mask", keep);
    return then(problem -> problem.mask(values));
  }

  /** Leaves out the pixels that are NaN. */
  public Deconvolution maskNaN() {
    return then(Problem::maskNaN);
  }

  private double[] matching(String name, Image other) {
    Nd.checkShape(name, other.shape(), data.shape());
    return Checks.length(name, other.toArray(), data.toArray().length);
  }

  /**
   * On a frame of under one count a pixel, the paper's τ = N/Σy exceeds 1 and stops at once. There,
   * N counts only the pixels that hold anything, and τ is at most 0.1.
   */
  @Override
  public Problem problem() {
    double[] kernel = Checks.nonNegative("PSF", psf.toArray());
    int[] psfShape = psf.shape();
    Operator h =
        Operators.convolution(
            Vectors.scaled(kernel, 1 / Checks.positive("the sum of the PSF", Vectors.sum(kernel))),
            psfShape,
            center,
            data.shape(),
            boundary);
    double[] y = data.toArray();
    Problem problem =
        options.apply(sigma == null ? Problem.poisson(h, y) : Problem.gaussian(h, y, sigma));
    if (sigma == null
        && !counts
        && problem.mask(Vectors.of(y.length, i -> y[i] < 0 ? 1 : 0)).size() > 0) {
      problem = options.apply(Problem.gaussian(h, y));
    }
    if (boundary == Boundary.EXTEND) {
      problem =
          problem.crop(
              IntStream.range(0, center.length).map(d -> psfShape[d] - 1 - center[d]).toArray(),
              data.shape());
    }
    double total = problem.total();
    if (problem.noise() == Noise.POISSON && total > 0 && total < problem.size()) {
      int lit = problem.mask(Vectors.of(y.length, i -> y[i] > 0 ? 1 : 0)).size();
      problem = problem.defaultTau(Math.min(DARK_TAU, lit / total));
    }
    return data.metadata().simulated() ? problem.simulated() : problem;
  }

  @Override
  public Image image(double[] solution) {
    return data.with(solution).title("");
  }

  @Override
  public String toString() {
    return Text.format(
        "Deconvolution of %s%s with a PSF of %s, %s boundary",
        data.metadata().simulated() ? "simulated " : "",
        Text.shape(data.shape()),
        Text.shape(psf.shape()),
        boundary.name().toLowerCase(Locale.ROOT));
  }
}
