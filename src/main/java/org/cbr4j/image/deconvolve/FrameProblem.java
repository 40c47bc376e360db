package org.cbr4j.image.deconvolve;

import static org.cbr4j.internal.Checks.bad;

import java.util.Arrays;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cbr4j.image.Axes;
import org.cbr4j.image.Image;
import org.cbr4j.image.check.Frame;
import org.cbr4j.image.check.PrecisionChoice;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.image.psf.MadePsf;
import org.cbr4j.image.psf.PreparedPsf;
import org.cbr4j.internal.Boxes;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Parallel;
import org.cbr4j.operator.Boundary;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;
import org.cbr4j.operator.Precision;
import org.cbr4j.operator.traits.Blur;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.Problem;
import org.cbr4j.solve.finding.Findings;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.solve.problem.Datum;
import org.cbr4j.solve.problem.NoiseModel;
import org.cbr4j.solve.problem.Origin;
import org.cbr4j.solve.problem.PerDatum;
import org.cbr4j.solve.problem.ProblemParts;
import org.cbr4j.solve.problem.ReportedBox;
import org.cbr4j.solve.problem.Screening;
import org.cbr4j.solve.step.Start;
import org.jspecify.annotations.Nullable;

/** One channel, time or frame, posed as a problem: whole, or tile by tile on the same terms. */
public final class FrameProblem {
  private static final double DARK_TAU = 0.1;

  final Image data;
  private final DeconvolutionSettings job;
  private final double[] y;
  private final PreparedPsf psf;
  private final Precision precision;
  private final boolean negative;
  final LeftOutPixels leftOut;
  private @Nullable Double startLevel;

  public FrameProblem(DeconvolutionSettings given) {
    y = RawImage.values(given.data);
    data = spatial(given.data);

    psf = given.prepared(given.psfs.get(0), data);
    leftOut = new LeftOutPixels(given, data, psf, this::place);
    job = given.with(d -> d.saturation = leftOut.saturation);
    precision = PrecisionChoice.of(job.precision, y, this::uses);
    if (leftOut.all.cardinality() == y.length) {
      throw bad("no pixel of the image is a finite number");
    }
    if (job.saturation < Double.POSITIVE_INFINITY
        && count(i -> y[i] < job.saturation) < y.length / 100.0) {
      throw bad(
          "nearly every pixel is at or over the level of saturation, %s: give a higher one ({saturation(..)})",
          Text.number(job.saturation));
    }
    negative = count(i -> y[i] < 0 && uses(i)) > 0;
  }

  /** Times and channels of one, as in a radio cube, are no axes of the blur. */
  static Image spatial(Image frame) {
    return frame.shape().length <= 3
        ? frame
        : RawImage.of(RawImage.values(frame), Axes.NONE, RawImage.sides(frame))
            .with(frame.metadata());
  }

  private boolean uses(int pixel) {
    return !leftOut.all.get(pixel) && job.uses(pixel);
  }

  private int count(IntPredicate test) {
    return (int)
        Parallel.sum(
            y.length,
            (from, to) -> {
              int count = 0;
              for (int i = from; i < to; i++) {
                count += test.test(i) ? 1 : 0;
              }
              return count;
            });
  }

  int usedCount() {
    return count(this::uses);
  }

  /** Returns the PSF's depth, rows and columns. */
  int[] psfSides() {
    return GuardedTile.each(
        d -> d + psf.shape.length < 3 ? 1 : psf.shape[d + psf.shape.length - 3]);
  }

  List<Finding> warnings() {
    return Findings.unexplained(
        Stream.of(
                RawImage.ownFindings(data),
                job.assumed,
                Lists.filter(
                    psf.warnings,
                    each ->
                        !(Kind.FLAT_TOPS.is(each) && job.saturation < Double.POSITIVE_INFINITY)),
                leftOut.findings,
                new Frame(data, this::uses, psf, this::place).findings())
            .flatMap(List::stream)
            .toList());
  }

  /** A signal's place is on its own axis. */
  private String place(int pixel) {
    Axes axes = data.metadata().axes();
    return axes.places().isEmpty()
        ? Datum.place(pixel, data.shape())
        : (Text.number(axes.places().get(pixel), 5) + " " + axes.unit()).strip();
  }

  Optional<Finding> maskWarning() {
    return Screening.thinMask(count(job::keeps), y.length);
  }

  public Problem problem() {
    Problem problem = posed(y, data.shape(), RawImage::values, leftOut.all);
    for (Image mask : job.masks) {
      double[] keep = RawImage.values(mask);
      problem =
          problem.mask(
              keep.length == y.length ? keep : Vectors.of(y.length, i -> keep[i % keep.length]));
    }
    problem = job.maskNaN ? problem.maskNaN() : problem;
    problem = finished(problem, this::place, pixels -> pixels, RawImage::values, Double.NaN);
    for (Finding warning : warnings()) {
      problem = problem.warn(warning);
    }
    return problem;
  }

  /** Poses a tile, unless it holds nothing. */
  public Optional<Problem> problem(GuardedTile tile) {
    double[] own = masked(tile);
    BitSet absent = in(tile, leftOut.all);
    absent.stream()
        .filter(i -> !(own[i] >= job.saturation && Double.isFinite(own[i])))
        .forEach(i -> own[i] = 0);
    if (Arrays.stream(own).noneMatch(value -> Math.abs(value) > 0 && value < job.saturation)) {
      return Optional.empty();
    }
    int[] shape = Arrays.copyOfRange(tile.sides, 3 - data.shape().length, 3);
    IntFunction<String> place = i -> place(tile.inWhole(i, RawImage.sides(data)));
    return Optional.of(
        finished(
            posed(own, shape, tile::in, absent).maskNaN(),
            place,
            pixels -> in(tile, pixels),
            tile::in,
            startLevel()));
  }

  /** A tile's data, with NaN for those that only a mask leaves out. */
  private double[] masked(GuardedTile tile) {
    double[] own = tile.in(data);
    for (Image mask : job.masks) {
      double[] keep = tile.in(mask);
      Arrays.setAll(
          own,
          i -> keep[i % keep.length] == 0 && !(own[i] >= job.saturation) ? Double.NaN : own[i]);
    }
    return own;
  }

  private BitSet in(GuardedTile tile, BitSet pixels) {
    BitSet own = new BitSet();
    int width = tile.sides[2];
    for (int line = 0; !pixels.isEmpty() && line < tile.sides[0] * tile.sides[1]; line++) {
      int from = Boxes.start(line, tile.sides, RawImage.sides(data), tile.corner),
          to = line * width;
      pixels.get(from, from + width).stream().forEach(i -> own.set(to + i));
    }
    return own;
  }

  /** The flat start of the whole frame. */
  private double startLevel() {
    if (startLevel == null) {
      DeconvolutionSettings.Level sky = job.background;
      double signal =
          IntStream.range(0, y.length)
              .filter(this::uses)
              .mapToDouble(i -> y[i] - (sky == null ? 0 : sky.at(i)))
              .sum();
      startLevel =
          Start.light(
                  signal,
                  () -> IntStream.range(0, y.length).filter(this::uses).mapToDouble(i -> y[i]))
              / usedCount();
    }
    return startLevel;
  }

  /** Σ (y − its mean)² over a tile; and a little, if that is 0 but the tile is not empty. */
  double power(GuardedTile tile) {
    double[] own = masked(tile);
    in(tile, leftOut.all).stream().forEach(i -> own[i] = Double.NaN);
    DoubleSummaryStatistics all =
        Arrays.stream(own).filter(value -> value < job.saturation).summaryStatistics();
    double level = all.getAverage() * (1 - 1e-9);
    return Arrays.stream(own)
        .filter(value -> value < job.saturation)
        .map(value -> (value - level) * (value - level))
        .sum();
  }

  /** How many pixels of a tile's core are out of use, and were given as 0. */
  int unseen(GuardedTile tile, double[] core) {
    int width = tile.coreSides[2], unseen = 0;
    for (int line = 0; line < core.length / width; line++) {
      int first = Boxes.start(line, tile.coreSides, RawImage.sides(data), tile.coreCorner);
      for (int i = 0; i < width; i++) {
        unseen += core[line * width + i] == 0 && !uses(first + i) ? 1 : 0;
      }
    }
    return unseen;
  }

  /** What the solver would refuse, but only on reaching its tile. */
  void checkValues(boolean signed) {
    job.masks.forEach(mask -> Checks.mask(RawImage.values(mask)));
    DeconvolutionSettings.Level sigma = job.sigma, sky = job.background;
    int[] shape = data.shape();
    for (int i = 0; i < y.length; i++) {
      if (uses(i)) {
        double background = sky == null ? 0 : sky.at(i);
        if (holdsCounts() && !signed) {
          Datum.checkCount(i, shape, y[i], background);
        } else {
          Datum.checkGaussian(i, shape, y[i], sigma == null ? 1 : sigma.at(i), background);
        }
      }
    }
  }

  private boolean holdsCounts() {
    return job.sigma == null && (!negative || job.gain != null);
  }

  /** {@code cut} gives the values of an image that goes with the data. */
  private Problem posed(double[] own, int[] shape, Function<Image, double[]> cut, BitSet absent) {
    Operator h =
        Operators.convolution(psf.values, psf.shape, psf.center, shape, job.boundary, precision);
    ProblemParts parts = new ProblemParts(h, own);
    parts = absent.isEmpty() ? parts : parts.keeping(i -> !absent.get(i));
    if (job.sigma != null) {
      parts = parts.with(new NoiseModel.Gaussian(job.sigma.over(own.length, cut), false));
    } else if (!holdsCounts()) {
      parts = parts.with(new NoiseModel.Unknown(PerDatum.all(own.length, 1)));
    }
    if (job.background != null) {
      parts = parts.withBackground(job.background.over(own.length, cut));
    }
    if (job.boundary == Boundary.EXTEND) {
      parts = parts.with(new ReportedBox(h.solutionShape(), ((Blur) h).frameCorner(), shape));
    }
    Problem problem = parts.toProblem();
    problem =
        job.saturation < Double.POSITIVE_INFINITY ? problem.saturation(job.saturation) : problem;

    return job.gain == null ? problem : problem.gain(job.gain);
  }

  private Problem finished(
      Problem masked,
      IntFunction<String> place,
      UnaryOperator<BitSet> cut,
      Function<Image, double[]> values,
      double start) {
    ProblemParts parts = ProblemParts.of(data.metadata().simulated() ? masked.simulated() : masked);
    double total = parts.total(), tau = Double.NaN;
    // Under one count a pixel, the paper's τ = N/Σy exceeds 1 and would stop at once.
    if (parts.isPoisson() && total > 0 && total < parts.size()) {
      tau = Math.min(DARK_TAU, parts.sumOverUsed(i -> parts.data[i] > 0 ? 1 : 0) / total);
    }
    double[] sigma =
        leftOut.sigma.length == 0
            ? leftOut.sigma
            : values.apply(RawImage.holding(data, leftOut.sigma));
    Optional<PerDatum> fileSigma =
        sigma.length == 0
            ? Optional.empty()
            : Optional.of(PerDatum.of(sigma.length, i -> sigma[i]));
    return parts
        .with(
            new Origin.Frame(
                place,
                cut.apply(leftOut.all),
                cut.apply(leftOut.flaws),
                fileSigma,
                tau,
                MadePsf.isModelled(job.psfs.get(0)),
                start))
        .toProblem();
  }
}
