package org.cbr4j.image;

import static org.cbr4j.internal.Checks.bad;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import org.cbr4j.image.deconvolve.DeconvolutionSettings;
import org.cbr4j.image.deconvolve.FrameProblem;
import org.cbr4j.image.deconvolve.ImageSlice;
import org.cbr4j.image.deconvolve.PsfTurn;
import org.cbr4j.image.deconvolve.SliceSolver;
import org.cbr4j.image.deconvolve.TilePlan;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.image.psf.PreparedPsf;
import org.cbr4j.image.psf.PsfShapes;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lazy;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.StoppedCell;
import org.cbr4j.operator.Boundary;
import org.cbr4j.operator.Precision;
import org.cbr4j.solve.Problem;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.Solver;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * A blurred image and its PSF, to deconvolve in one to three dimensions.
 *
 * <pre>{@code
 * var job = Deconvolution.of(ImageFiles.sample(), ImageFiles.samplePsf());
 * var result = job.solveAll(Solver.adaptive());
 * ImageFiles.write(result, "sharp.fits");
 * }</pre>
 *
 * <p>Each option returns a new deconvolution. Widths and places are in pixels. Unless you say
 * otherwise, the noise is Poisson, or Gaussian of unknown level if a value in use is negative; the
 * PSF's centre is index floor(n/2) along each axis; and a margin beyond the frame is solved for and
 * cropped. The PSF's scale does not matter, and the solution is in the image's own units.
 *
 * <p>Each time and channel is a job of its own, and so is each frame of a stack under a flat PSF:
 * {@link #solveAll} does them all. A mask, σ or background that lacks such an axis holds for all.
 * Planes count as channels if a FITS header, or a PSF for each of three, says that they are no
 * depths.
 */
public final class Deconvolution implements Imaging {
  private final DeconvolutionSettings job;

  /** The job with its planes apart, if they are colours or wavelengths. */
  private final DeconvolutionSettings settled;

  private final Lazy<Boolean> isTurned;

  private Deconvolution(DeconvolutionSettings job) {
    this.job = job;
    settled = job.settled();
    isTurned = new Lazy<>(() -> PsfTurn.fitsBetter(settled));
  }

  private DeconvolutionSettings oriented(DeconvolutionSettings settings) {
    return settings.with(d -> d.isTurned = isTurned.get());
  }

  private Deconvolution with(Consumer<DeconvolutionSettings> change) {
    return new Deconvolution(job.with(change));
  }

  /**
   * Pairs an image with its PSF, whose indices must run the same way. The image's WCS carries over.
   * A PSF with channels has one for each of the image's.
   *
   * @throws IllegalArgumentException if the PSF has times, or another number of channels
   */
  public static Deconvolution of(Image image, Image psf) {
    return of(image, Lists.of(psf.count('C'), c -> psf.slice('C', c)));
  }

  /**
   * Pairs an image with one PSF, or with one for each channel.
   *
   * @throws IllegalArgumentException if their number is neither, or one has channels or times of
   *     its own
   */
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
            RawImage.order(psf));
      }
    }
    return new Deconvolution(new DeconvolutionSettings(image, List.copyOf(psfs)));
  }

  /** Pairs an ND4J array with its PSF, whose indices must run the same way. */
  public static Deconvolution of(INDArray image, INDArray psf) {
    return of(Image.of(image), Image.of(psf));
  }

  /**
   * With a Gaussian PSF of this full width at half maximum, in pixels: one value for every axis of
   * space, or one an axis, slowest first. Two values take a stack frame by frame.
   *
   * @throws IllegalArgumentException if a width is not positive or is far over the image's, or
   *     their number does not fit the axes
   */
  public static Deconvolution ofFwhm(Image image, double... fwhm) {
    int axes = Math.max(1, Nd.squeeze(RawImage.sides(image)).length);
    if (fwhm.length != 1 && fwhm.length != axes && !(fwhm.length == 2 && axes == 3)) {
      throw Checks.bad(
          "there are %d values of the FWHM for an image of %d dimension(s): give one, or one an axis",
          fwhm.length, axes);
    }
    int longest = Arrays.stream(image.shape()).max().orElse(1);
    if (Vectors.max(fwhm) > Math.max(2.0 * longest, 20) && Double.isFinite(Vectors.max(fwhm))) {
      throw Checks.bad(
          "an FWHM of %s pixels is far wider than the image, which is only %s: give the width in pixels",
          Text.number(Vectors.max(fwhm)), Text.shape(image.shape()));
    }
    return of(image, PsfShapes.gaussian(fwhm.length == 1 ? Vectors.filled(axes, fwhm[0]) : fwhm))
        .with(d -> d.oneWidth = fwhm.length == 1);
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
   * Mends even a PSF's slightest faults: any noise in its wings, and a fraction of a pixel in its
   * centre.
   */
  public Deconvolution cleanPsf() {
    return with(d -> d.mending = PreparedPsf.Mending.ALL);
  }

  /**
   * Uses the PSF as it is. By default it is taken off a pedestal and out of its noise, centred if
   * it is plainly off its centre, rebinned to the image's pixels where both files give their size,
   * and turned by 180° if it then fits far better.
   */
  public Deconvolution keepPsf() {
    return with(d -> d.mending = PreparedPsf.Mending.NONE);
  }

  /**
   * With the transforms in this precision. By default it is float32 from 512 × 512 values up,
   * unless the peak is over 10⁵ times the typical value. The problem's operator says which it is.
   */
  public Deconvolution precision(Precision value) {
    return with(d -> d.precision = value);
  }

  /** With Gaussian noise of one standard deviation, for ISRA. */
  public Deconvolution sigma(double value) {
    return with(
        d -> d.sigma = new DeconvolutionSettings.Level(Checks.positive("sigma", value), null));
  }

  /**
   * With Gaussian noise of a standard deviation for each pixel, for ISRA.
   *
   * @throws IllegalArgumentException if they do not fit the image's shape, or are the image itself
   */
  public Deconvolution sigma(Image values) {
    return with(d -> d.sigma = new DeconvolutionSettings.Level(0, matching("sigma", values)));
  }

  /** With a known background, in the image's units. Do not subtract it from the image. */
  public Deconvolution background(double level) {
    return with(
        d ->
            d.background =
                new DeconvolutionSettings.Level(Checks.finite("the background", level), null));
  }

  /**
   * With a known background for each pixel. Do not subtract it from the image.
   *
   * @throws IllegalArgumentException if they do not fit the image's shape, or are the image itself
   */
  public Deconvolution background(Image levels) {
    return with(
        d -> d.background = new DeconvolutionSettings.Level(0, matching("the background", levels)));
  }

  /** For an image that is not in counts: this many counts make one of its units. */
  public Deconvolution gain(double counts) {
    return with(
        d -> d.gain = Checks.positive("the gain", counts) * (job.gain == null ? 1 : job.gain));
  }

  /**
   * Uses only the pixels where {@code keep} is 1. Masks add up.
   *
   * @throws IllegalArgumentException if it does not fit the image's shape
   */
  public Deconvolution mask(Image keep) {
    return keeping(ImageSlice.matching("the mask", keep, job.data));
  }

  /** Uses only the pixels where {@code keep} is true, or 1. */
  public Deconvolution mask(INDArray keep) {
    return mask(shaped("the mask", keep));
  }

  /** Leaves out the pixels where {@code flags} is true, or not 0. */
  public Deconvolution bad(INDArray flags) {
    return bad(shaped("the mask of bad pixels", flags));
  }

  /** An array of the image's own shape has its axes, however many those are. */
  private Image shaped(String name, INDArray values) {
    return values.rank() > 3
        ? job.data.with(Nd.values(name, values, job.data.shape()))
        : Image.of(values);
  }

  /** Leaves out the pixels where {@code flags} is not 0, as in a file of data quality. */
  public Deconvolution bad(Image flags) {
    Image matched = matching("the mask of bad pixels", flags);
    return keeping(
        RawImage.holding(
            matched, Vectors.map(RawImage.values(matched), flag -> flag == 0 ? 1 : 0)));
  }

  private Deconvolution keeping(Image keep) {
    return with(d -> d.masks = Lists.plus(job.masks, keep));
  }

  /** Leaves out the pixels that are NaN, without the warning that they otherwise get. */
  public Deconvolution maskNaN() {
    return with(d -> d.maskNaN = true);
  }

  /**
   * Takes every zero as measured. By default, zeros that end in a step which no blur could make, as
   * in a filled border, are left out.
   */
  public Deconvolution keepZeros() {
    return with(d -> d.keepZeros = true);
  }

  /**
   * Uses every pixel that is a number. By default, hot pixels, cosmic rays, saturated pixels, the
   * overscan and unmeasured zeros are left out.
   */
  public Deconvolution keepFlaws() {
    return with(d -> d.keepFlaws = true);
  }

  /**
   * Passes over the errors and the flags that the image's FITS file holds, such as ERR, IVAR and
   * DQ.
   */
  public Deconvolution ignoreFileErrors() {
    return with(d -> d.ignoreFileErrors = true);
  }

  /** Leaves out the pixels at or above this level. Their sources are fitted from their wings. */
  public Deconvolution saturation(double level) {
    return with(d -> d.saturation = Checks.finite("the saturation level", level));
  }

  private Image matching(String name, Image other) {
    if (RawImage.values(other) != RawImage.values(job.data)) {
      Checks.notTheData(name, RawImage.values(other), RawImage.values(job.data));
    }
    return ImageSlice.matching(name, other, job.data);
  }

  /** The PSF as it is used: of unit sum, mended, and with a channel for each that has its own. */
  public Image psf() {
    return oriented(settled).psf();
  }

  /** How many channels, times and frames are solved one by one. */
  public int size() {
    return settled.slices().size();
  }

  /**
   * Works in overlapping tiles whose cores have at most this side. By default that is done only
   * where the heap is too small for the whole.
   */
  public Deconvolution tile(int side) {
    return with(d -> d.tile = Checks.between("the side of a tile", side, 16, Integer.MAX_VALUE));
  }

  /** Into how many tiles {@link #solveAll} cuts each of those; 1 if it is solved whole. */
  public int tiles() {
    return new TilePlan(settled).count();
  }

  /**
   * Solves each channel, time and frame with a stop of its own, in {@linkplain #tiles tiles} if
   * need be. An interrupt keeps what is finished.
   *
   * @throws IllegalArgumentException if the PSF does not fit the image
   */
  public Deconvolved solveAll(Solver solver) {
    SliceSolver slices = new SliceSolver(oriented(settled), solver);
    return StoppedCell.keepResultOf(
        () -> new Deconvolved(slices.solve()),
        all -> all.image().metadata().provenance().map(Provenance::iterations).orElse(0));
  }

  /**
   * The problem that one run solves. On a frame of under one count a pixel, the paper's τ = N/Σy
   * exceeds 1 and stops at once. There, N counts only the pixels that hold anything, and τ is at
   * most 0.1.
   *
   * @throws IllegalArgumentException if the image has several parts or tiles, which need {@link
   *     #solveAll}
   */
  @Override
  public Problem problem() {
    if (size() > 1) {
      throw Checks.bad(
          "the image has %d channels, times or frames, which are deconvolved one by one: use solveAll(solver). If they are depths, name the axes ZYX",
          size());
    }
    if (job.tile != null && tiles() > 1) {
      throw Checks.bad("tiles are deconvolved one by one: use solveAll(solver)");
    }
    return new FrameProblem(oriented(job)).problem();
  }

  @Override
  public Image image(double[] solution) {
    return job.data.with(solution);
  }

  @Override
  public Reconstruction present(Result result) {
    return new Reconstruction(result, this, oriented(job));
  }

  @Override
  public Optional<Image> observed() {
    return Optional.of(job.data);
  }

  @Override
  public String toString() {
    return Text.format(
        "Deconvolution of %s%s%s with a PSF of %s, %s boundary",
        job.data.metadata().simulated() ? "simulated " : "",
        Text.shape(job.data.shape()),
        size() > 1 ? " in " + size() + " parts" : "",
        Text.shape(job.psfs.get(0).shape()),
        job.boundary.name().toLowerCase(Locale.ROOT));
  }
}
