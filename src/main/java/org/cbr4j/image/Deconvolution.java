package org.cbr4j.image;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.Boundary;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;
import org.cbr4j.solve.Noise;
import org.cbr4j.solve.Problem;
import org.cbr4j.solve.Solver;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * A blurred image and its PSF, in one to three dimensions. It is immutable. Unless you say
 * otherwise, the noise is Poisson, or Gaussian of unknown level if a value in use is negative; the
 * PSF's centre is index floor(n/2) along each axis; and a margin beyond the frame is solved for and
 * cropped. The PSF's scale does not matter, and the solution is in the image's own units.
 *
 * <p>Each time and channel is a job of its own, and so is each frame of a stack under a flat PSF:
 * {@link #solveAll} does them all. A mask, σ or background that lacks such an axis holds for all.
 */
public final class Deconvolution implements Imaging {
  private static final double DARK_TAU = 0.1;

  // These change only between a copy's making and its return.
  private Image data;
  private List<Image> psfs;
  private int @Nullable [] center;
  private boolean clean;
  private Boundary boundary = Boundary.EXTEND;
  private @Nullable Level sigma;
  private @Nullable Level background;
  private @Nullable Double gain;
  private List<Image> masks = List.of();
  private boolean maskNaN;
  private double saturation = Double.POSITIVE_INFINITY;

  /** One value for every pixel, or an image of them. */
  private record Level(double constant, @Nullable Image image) {
    Level in(Part part) {
      return image == null ? this : new Level(constant, part.in(image));
    }

    double[] over(Image frame) {
      return image == null ? Vectors.filled(frame.raw().length, constant) : repeated(image, frame);
    }
  }

  private Deconvolution(Image data, List<Image> psfs) {
    this.data = data;
    this.psfs = psfs;
  }

  private Deconvolution with(Consumer<Deconvolution> change) {
    Deconvolution copy = new Deconvolution(data, psfs);
    copy.center = center;
    copy.clean = clean;
    copy.boundary = boundary;
    copy.sigma = sigma;
    copy.background = background;
    copy.gain = gain;
    copy.masks = masks;
    copy.maskNaN = maskNaN;
    copy.saturation = saturation;
    change.accept(copy);
    return copy;
  }

  /**
   * The PSF's indices must run the same way as the image's. The image's WCS carries over. A PSF
   * with channels has one for each of the image's.
   */
  public static Deconvolution of(Image image, Image psf) {
    return of(image, IntStream.range(0, psf.count('C')).mapToObj(c -> psf.slice('C', c)).toList());
  }

  /** With one PSF, or one for each channel. */
  public static Deconvolution of(Image image, List<Image> psfs) {
    if (psfs.size() != 1 && psfs.size() != image.count('C')) {
      throw Checks.bad(
          "there are %d PSFs for an image of %d channel(s): give one, or one for each",
          psfs.size(), image.count('C'));
    }
    for (Image psf : psfs) {
      if (psf.count('C') * psf.count('T') > 1) {
        throw Checks.bad(
            "a PSF has the axes %s, but may have no channels or times of its own. If they are depths, save it as slices",
            psf.order());
      }
    }
    return new Deconvolution(image, List.copyOf(psfs));
  }

  /** See {@link #of(Image, Image)}. */
  public static Deconvolution of(INDArray image, INDArray psf) {
    return of(Image.of(image), Image.of(psf));
  }

  /**
   * With a Gaussian PSF of this full width at half maximum, in pixels: one value for every axis of
   * space, or one an axis, slowest first. Two values take a stack frame by frame.
   */
  public static Deconvolution ofFwhm(Image image, double... fwhm) {
    int axes =
        Math.max(
            1,
            Nd.squeeze(new int[] {image.count('Z'), image.grid().height(), image.grid().width()})
                .length);
    if (fwhm.length != 1 && fwhm.length != axes && !(fwhm.length == 2 && axes == 3)) {
      throw Checks.bad(
          "there are %d values of the FWHM for an image of %d dimension(s): give one, or one an axis",
          fwhm.length, axes);
    }
    return of(image, Psf.gaussian(fwhm.length == 1 ? Vectors.filled(axes, fwhm[0]) : fwhm));
  }

  /** With another assumption on what lies beyond the frame. */
  public Deconvolution boundary(Boundary other) {
    return with(d -> d.boundary = other);
  }

  /** With the PSF's centre at this index, from 0 and slowest axis first: row, then column. */
  public Deconvolution psfCenter(int... index) {
    return with(d -> d.center = index.clone());
  }

  /**
   * Takes a measured PSF off its pedestal and out of its noise, centres it to a fraction of a
   * pixel, and rebins it to the image's pixels where both files give their size.
   */
  public Deconvolution cleanPsf() {
    return with(d -> d.clean = true);
  }

  /** With Gaussian noise of one standard deviation, for ISRA. */
  public Deconvolution sigma(double value) {
    return with(d -> d.sigma = new Level(Checks.positive("sigma", value), null));
  }

  /** With Gaussian noise of a standard deviation for each pixel, for ISRA. */
  public Deconvolution sigma(Image values) {
    return with(d -> d.sigma = new Level(0, matching("sigma", values)));
  }

  /** With a known background, in the image's units. Do not subtract it from the image. */
  public Deconvolution background(double level) {
    return with(d -> d.background = new Level(Checks.finite("the background", level), null));
  }

  /** With a known background for each pixel. Do not subtract it from the image. */
  public Deconvolution background(Image levels) {
    return with(d -> d.background = new Level(0, matching("the background", levels)));
  }

  /** For an image that is not in counts: this many counts make one of its units. */
  public Deconvolution gain(double counts) {
    return with(d -> d.gain = Checks.positive("the gain", counts) * (gain == null ? 1 : gain));
  }

  /** Uses only the pixels where {@code keep} is 1. Masks add up. */
  public Deconvolution mask(Image keep) {
    return keeping(Part.matching("the mask", keep, data));
  }

  /** Leaves out the pixels where {@code flags} is not 0, as in a file of data quality. */
  public Deconvolution bad(Image flags) {
    Image matched = matching("the mask of bad pixels", flags);
    return keeping(
        matched.owning(Arrays.stream(matched.raw()).map(flag -> flag == 0 ? 1 : 0).toArray()));
  }

  private Deconvolution keeping(Image keep) {
    return with(d -> d.masks = Stream.concat(masks.stream(), Stream.of(keep)).toList());
  }

  /** Leaves out the pixels that are NaN. */
  public Deconvolution maskNaN() {
    return with(d -> d.maskNaN = true);
  }

  /** Leaves out the pixels at or above this level. Their sources are fitted from their wings. */
  public Deconvolution saturation(double level) {
    return with(d -> d.saturation = Checks.finite("the saturation level", level));
  }

  private Image matching(String name, Image other) {
    if (other.raw() != data.raw()
        && Arrays.equals(other.raw(), data.raw())
        && Arrays.stream(data.raw()).anyMatch(v -> v != data.raw()[0])) {
      throw Checks.bad(
          "%s is the image itself. Of a file with several parts, name the right one, as in 'file.fits[ERR]' or 'file.fits[DQ]'",
          name);
    }
    return Part.matching(name, other, data);
  }

  /** The values, once for each plane of a volume if they are a single plane. */
  private static double[] repeated(Image values, Image frame) {
    double[] once = values.raw();
    return once.length == frame.raw().length
        ? once
        : Vectors.of(frame.raw().length, i -> once[i % once.length]);
  }

  List<Part> parts() {
    boolean flat =
        psfs.stream().allMatch(psf -> Nd.squeeze(psf.shape()).length == 2 && psf.count('Z') == 1);
    return Part.of(data, flat && data.grid().height() > 1 && data.grid().width() > 1);
  }

  /** The jobs that are solved one by one: by time, then frame, then channel. */
  public List<Deconvolution> split() {
    List<Part> parts = parts();
    return parts.size() == 1 ? List.of(this) : parts.stream().map(this::only).toList();
  }

  Deconvolution only(Part part) {
    return with(
        d -> {
          d.data = part.in(data);
          d.psfs = List.of(psfs.get(psfs.size() == 1 ? 0 : part.channel()));
          d.sigma = sigma == null ? null : sigma.in(part);
          d.background = background == null ? null : background.in(part);
          d.masks = masks.stream().map(part::in).toList();
        });
  }

  /** How many jobs {@link #split} gives. */
  public int size() {
    return parts().size();
  }

  /**
   * Solves each job of {@link #split} with a stop of its own. An interrupt keeps what is finished.
   */
  public Deconvolved solveAll(Solver solver) {
    return new Deconvolved(this, data, solver);
  }

  /** Whether the pixels in use hold nothing, as in an unused channel. */
  boolean isEmpty() {
    IntPredicate used = used();
    return IntStream.range(0, data.raw().length).noneMatch(i -> used.test(i) && data.raw()[i] != 0);
  }

  private IntPredicate used() {
    double[] y = data.raw();
    IntPredicate used =
        i ->
            !(y[i] >= saturation && saturation < Double.POSITIVE_INFINITY)
                && !(maskNaN && Double.isNaN(y[i]));
    for (Image mask : masks) {
      double[] keep = mask.raw();
      used = used.and(i -> keep[i % keep.length] != 0);
    }
    return used;
  }

  /**
   * On a frame of under one count a pixel, the paper's τ = N/Σy exceeds 1 and stops at once. There,
   * N counts only the pixels that hold anything, and τ is at most 0.1.
   */
  @Override
  public Problem problem() {
    if (size() > 1) {
      throw Checks.bad(
          "the image has %d channels, times or frames, which are deconvolved one by one: use solveAll(solver)",
          size());
    }
    Psf psf = new Psf(psfs.get(0), data, center, clean);
    Operator h = Operators.convolution(psf.values, psf.shape, psf.center, data.shape(), boundary);
    double[] y = data.raw();
    IntPredicate used = used();
    Problem problem = described(h, used);
    if (boundary == Boundary.EXTEND) {
      problem =
          problem.crop(
              IntStream.range(0, psf.shape.length)
                  .map(d -> psf.shape[d] - 1 - psf.center[d])
                  .toArray(),
              data.shape());
    }
    double total = problem.total();
    if (problem.noise() == Noise.POISSON && total > 0 && total < problem.size()) {
      long lit = IntStream.range(0, y.length).filter(i -> used.test(i) && y[i] > 0).count();
      problem = problem.defaultTau(Math.min(DARK_TAU, lit / total));
    }
    // An earlier result's warnings were about that run, not about its values.
    List<String> fromFile =
        data.metadata().provenance().isEmpty() ? data.metadata().warnings() : List.of();
    for (String warning :
        Stream.of(fromFile, psf.warnings, Blemishes.warnings(data, used, psf))
            .flatMap(List::stream)
            .toList()) {
      problem = problem.warn(warning);
    }
    return data.metadata().simulated() ? problem.simulated() : problem;
  }

  private Problem described(Operator h, IntPredicate used) {
    double[] y = data.raw();
    boolean negative =
        gain == null && IntStream.range(0, y.length).anyMatch(i -> y[i] < 0 && used.test(i));
    Problem problem =
        sigma != null
            ? Problem.gaussian(h, y, sigma.over(data))
            : negative ? Problem.gaussian(h, y) : Problem.poisson(h, y);
    problem = saturation < Double.POSITIVE_INFINITY ? problem.saturation(saturation) : problem;
    problem = background == null ? problem : problem.background(background.over(data));
    problem = gain == null ? problem : problem.gain(gain);
    for (Image mask : masks) {
      problem = problem.mask(repeated(mask, data));
    }
    return maskNaN ? problem.maskNaN() : problem;
  }

  @Override
  public Image image(double[] solution) {
    return data.with(solution).title("");
  }

  @Override
  public Optional<Image> observed() {
    return Optional.of(data);
  }

  @Override
  public String toString() {
    return Text.format(
        "Deconvolution of %s%s%s with a PSF of %s, %s boundary",
        data.metadata().simulated() ? "simulated " : "",
        Text.shape(data.shape()),
        size() > 1 ? " in " + size() + " parts" : "",
        Text.shape(psfs.get(0).shape()),
        boundary.name().toLowerCase(Locale.ROOT));
  }
}
