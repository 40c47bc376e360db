package org.cbr4j.solve.adaptive;

import java.util.Arrays;
import java.util.function.BiPredicate;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.BandLoops;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.internal.threads.Parallel;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;
import org.cbr4j.operator.traits.Blur;
import org.cbr4j.operator.traits.FloatProducts;
import org.cbr4j.solve.noise.NoiseLine;
import org.cbr4j.solve.noise.NoiseLineFit;
import org.cbr4j.solve.problem.NoiseModel;
import org.cbr4j.solve.problem.Origin;
import org.cbr4j.solve.problem.ProblemParts;
import org.cbr4j.solve.problem.ReportedBox;
import org.cbr4j.solve.problem.Screened;
import org.cbr4j.solve.problem.Screening;
import org.cbr4j.solve.stars.FittedStars;
import org.cbr4j.solve.stars.StarData;
import org.cbr4j.solve.stars.StarField;
import org.cbr4j.solve.step.Drawing;
import org.cbr4j.solve.step.Snapshot;
import org.cbr4j.solve.step.SolverSettings;
import org.cbr4j.solve.step.Stepper;
import org.jspecify.annotations.Nullable;

/**
 * The adaptive solver at its step k. Each step is EM's on the data as {@link Counts}, then the
 * {@link BandSmoother}'s, and then adds a share of its own change as momentum. It belongs to one
 * thread.
 */
public final class AdaptiveIteration implements Stepper {

  private static final BandLoops LOOPS = Simd.Bands.LOOPS;
  private static final float LEAST_SENSITIVITY = 1e-4f;
  private static final float LEAST_COUNT = 1e-6f;

  /**
   * Step k adds k/(k + ramp) of its change as momentum, up to MOST_MOMENTUM. A stack's haze clears
   * slowly, so its momentum builds sooner. That gives a smaller error in fewer steps.
   */
  private static final float FLAT_RAMP = 8, STACK_RAMP = 2;

  private static final float MOST_MOMENTUM = 0.95f;

  /**
   * The residual is measured at every tenth step: three times, and up to eight while it changes.
   */
  private static final int MEASURE_EVERY = 10;

  private static final int LATEST_MEASURE = 80;

  /**
   * Stars are sought three times, between the measures of the noise, and fitted again as often to
   * the end.
   */
  private static final int FIRST_SEARCH = 5;

  private static final int STARS_EVERY = 10;
  private static final int LAST_SEARCH = 25;

  /**
   * The model cannot fit if the second residual is so many times the noise, this share of the
   * data's spread, and this share of the first.
   */
  private static final double PLAIN = 3, LARGE = 0.12, STALLED = 0.65;

  /**
   * Later steps would then only fit the model's error. With momentum, these are worth about 20
   * plain ones.
   */
  private static final int EARLY_STOP = 12;

  /** The image has settled when a step moves its root by less than this, over its spread. */
  private final double settled;

  private final float ramp;

  private Screened problem;
  private final FloatProducts h;
  private final Counts counts;
  private final NoiseLineFit fit;
  private final boolean measures;
  private final @Nullable SharedMargin margin;
  private final BandSmoother smoother;

  /** The unknowns in counts, and the last step's before momentum was added. */
  private final float[] x;

  private final float[] last;

  /** Hᵀ of the weights, and of the weighted misfit. */
  private final float[] sensitivity;

  private final float[] backProjection;

  /**
   * Hx + b in counts, and counts/mean − 1. Within a step, both are the smoother's scratch space.
   */
  private final float[] mean;

  private final float[] misfit;

  private final Resolution resolution;

  /** The stars, if they are fitted or may yet be. */
  private @Nullable StarField stars;

  /** Each datum's weight, or null if all are 1. */
  private float @Nullable [] weights;

  private NoiseLine noise;
  private double sensitivitySum;
  private double moved = Double.NaN;
  private double unfitted;
  private boolean cannotFit;
  private int k;
  private int lastMeasure = 3 * MEASURE_EVERY;
  private @Nullable Snapshot shown;

  public static AdaptiveIteration start(ProblemParts problem, SolverSettings settings) {
    if (Nd.squeeze(problem.window.whole()).length > 3) {
      throw Checks.bad(
          "the adaptive solver takes no more than three dimensions: use Solver.byNoise()");
    }
    ProblemParts adapted = settings.start == null ? withThinMargin(problem) : problem;
    if (problem.notes.origin() instanceof Origin.Frame frame && frame.fileSigma().isPresent()) {
      adapted = adapted.with(new NoiseModel.Gaussian(frame.fileSigma().get(), false));
    }
    return new AdaptiveIteration(Screening.screen(adapted, problem, true), settings);
  }

  /** Smoothing holds a volume's margin in check, so that it can be shared between the faces. */
  private static ProblemParts withThinMargin(ProblemParts problem) {
    int[] frame = problem.window.shape();
    if (!(problem.operator instanceof Blur blur)
        || !Arrays.equals(frame, problem.operator.dataShape())
        || !Arrays.equals(problem.window.corner(), blur.frameCorner())) {
      return problem;
    }
    return blur.withSharedMargin()
        .map(
            thin ->
                problem
                    .with(thin)
                    .with(new ReportedBox(thin.solutionShape(), new int[frame.length], frame)))
        .orElse(problem);
  }

  private AdaptiveIteration(Screened screened, SolverSettings settings) {
    problem = screened;
    Operator operator = screened.operator;
    counts = new Counts(screened);
    h =
        FloatProducts.of(
            operator instanceof Blur blur
                ? blur.times(1 / counts.rowSum)
                : Operators.scaleRows(
                    operator, Vectors.filled(operator.rows(), 1 / counts.rowSum)));
    fit = new NoiseLineFit(screened);
    int[] sides = Nd.squeeze(screened.window.whole());
    double width =
        operator instanceof Blur blur
            ? Math.pow(blur.area(), 1.0 / Math.max(1, sides.length))
            : BandPrior.USUAL_WIDTH;
    smoother =
        new BandSmoother(
            sides,
            operator instanceof Blur blur && blur.wraps(),
            settings.smoothing * BandPrior.strength(width, sides.length));
    margin =
        operator instanceof Blur blur && blur.wraps() && operator.columns() > operator.rows()
            ? new SharedMargin(operator.dataShape(), operator.solutionShape())
            : null;
    resolution = new Resolution(screened, settings.resolution);
    ramp = sides.length == 3 ? STACK_RAMP : FLAT_RAMP;
    // In a frame, later steps change only detail under the stated resolution. In a stack they clear
    // haze, and a looser bound leaves a real nucleus further from its confocal view.
    settled =
        sides.length == 3
            ? 7e-3
            : resolution.isModelled && resolution.fwhm(1) > 0 ? 4.8e-3 : 1.2e-3;
    x = new float[operator.columns()];
    last = new float[x.length];
    sensitivity = new float[x.length];
    backProjection = new float[x.length];
    mean = new float[Math.max(x.length, operator.rows())];
    misfit = new float[mean.length];
    measures = settings.measured == null;
    noise = settings.measured == null ? fit.ofData(misfit) : fit.like(settings.measured);
    counts.convert(noise, null);
    boolean isAsked = Boolean.TRUE.equals(settings.fitsStars);
    stars =
        isAsked || (settings.fitsStars == null && StarField.suits(operator))
            ? new StarField(
                screened.posed(),
                settings.starScale,
                scale -> isAsked || scale.showsPoints(resolution.isModelled))
            : null;
    weights = counts.weights;
    weighUnknowns();
    begin(settings.start);
    blur();
    compare();
  }

  private void begin(double @Nullable [] given) {
    if (given == null) {
      Arrays.fill(
          x,
          problem.startLevel() > 0
              ? counts.unknownInCounts(problem.startLevel())
              : counts.flatLevel());
    } else {
      double[] whole =
          given.length == x.length
              ? given
              : problem.window.pad(Checks.length("the start", given, problem.window.size()));
      for (int j = 0; j < x.length; j++) {
        x[j] = counts.unknownInCounts(whole[j]);
      }
    }
    System.arraycopy(x, 0, last, 0, x.length);
  }

  private void weighUnknowns() {
    if (weights == null) {
      Arrays.fill(misfit, 1);
    }
    h.adjoint(weights == null ? misfit : weights, sensitivity);
    sensitivitySum =
        Parallel.sum(
            sensitivity.length,
            (from, to) -> {
              double sum = 0;
              for (int j = from; j < to; j++) {
                sensitivity[j] =
                    sensitivity[j] > LEAST_SENSITIVITY ? sensitivity[j] : LEAST_SENSITIVITY;
                sum += sensitivity[j];
              }
              return sum;
            });
  }

  /** Puts the part of the mean that is not the stars' in {@link #mean}. */
  private void blur() {
    h.apply(x, mean);
    add(counts.rest);
  }

  private void add(float @Nullable [] part) {
    if (part != null) {
      Parallel.ranges(
          part.length,
          (from, to) -> {
            for (int i = from; i < to; i++) {
              mean[i] += part[i];
            }
          });
    }
  }

  private void compare() {
    add(stars == null || k < FIRST_SEARCH ? null : stars.light);
    float floor = (float) Math.max(LEAST_COUNT, 0.1 * problem.operator.noiseFloor() * counts.peak);
    float[] each = weights;
    Parallel.ranges(
        counts.values.length,
        (from, to) -> {
          LOOPS.misfit(counts.values, mean, floor, misfit, from, to);
          for (int i = from; each != null && i < to; i++) {
            misfit[i] *= each[i];
          }
        });
    h.adjoint(misfit, backProjection);
    shown = null;
  }

  @Override
  public void step() {
    if (measures && k > 0 && k <= lastMeasure && k % MEASURE_EVERY == 0) {
      measure();
    }
    Parallel.ranges(x.length, (from, to) -> LOOPS.step(x, backProjection, sensitivity, from, to));
    smoother.smooth(backProjection, sensitivity, x, mean, misfit);
    if (margin != null) {
      margin.continueEdges(backProjection);
    }
    k++;
    moved =
        Math.sqrt(
            smoother.advance(
                    backProjection,
                    x,
                    last,
                    sensitivity,
                    Math.min(MOST_MOMENTUM, k / (k + ramp)),
                    LEAST_COUNT)
                / sensitivitySum
                / counts.spread);
    blur();
    if (stars != null && k % STARS_EVERY == FIRST_SEARCH) {
      fitStars(stars);
    }
    compare();
  }

  private void fitStars(StarField field) {
    IntToDoubleFunction variance = i -> counts.coarseVariance(i, counts.values[i], noise);
    if (k <= LAST_SEARCH
        && field.search(
            new StarData(counts.values, counts.rest, variance, false), x, backProjection)) {
      // What was filled in has no momentum.
      for (int j = 0; j < x.length; j++) {
        last[j] = backProjection[j] < 0.99f ? x[j] : last[j];
      }
      blur();
    }
    if (!field.holdsPoints()) {
      stars = field.isHopeless() || k >= LAST_SEARCH ? null : field;
      return;
    }
    if (k > FIRST_SEARCH) {
      field.refit(new StarData(counts.values, mean, variance, true));
    }
    if (k <= LAST_SEARCH && problem.window.size() == problem.data.length) {
      // A saturated star is drawn where no datum sees it.
      problem =
          new Screened(
              problem.with(problem.window.showing(problem.posed().saturated())), problem.posed());
    }
    weights = field.weigh(mean, counts.weights);
    weighUnknowns();
  }

  private void measure() {
    NoiseLine earlier = noise;
    noise = fit.ofResidual(i -> counts.datum(mean[i]), k > MEASURE_EVERY, misfit);
    if (k <= 2 * MEASURE_EVERY) {
      NoiseLineFit.Unfitted left = fit.unfitted(noise, misfit);
      cannotFit =
          k > MEASURE_EVERY
              && left.sigmas() > PLAIN
              && left.share() > Math.max(LARGE, STALLED * unfitted);
      unfitted = left.share();
    }
    if (k == lastMeasure && k < LATEST_MEASURE && !noise.isNear(earlier)) {
      lastMeasure += MEASURE_EVERY;
    }
    double slope = counts.slope();
    if (k > MEASURE_EVERY) {
      counts.findUneven(noise, mean, misfit);
    }
    DoubleUnaryOperator change = counts.convert(noise, mean);
    weights = counts.weights;
    Parallel.ranges(
        x.length,
        (from, to) -> {
          for (int j = from; j < to; j++) {
            x[j] = (float) change.applyAsDouble(x[j]);
            last[j] = (float) change.applyAsDouble(last[j]);
          }
        });
    blur();
    if (stars != null && stars.holdsPoints()) {
      stars.rescale(slope / counts.slope());
      weights = stars.weigh(mean, counts.weights);
    }
    if (weights != null) {
      weighUnknowns();
    }
    compare();
  }

  @Override
  public NoiseLine noise() {
    return noise;
  }

  /**
   * The last measure of the noise must also have had some steps to take effect. Where the model's
   * errors outweigh the noise, the last slow steps would only fit those.
   */
  @Override
  public boolean hasSettled(BiPredicate<Double, Double> compare) {
    return (compare.test(moved, settled * Math.min(4, Math.sqrt(noise.misfit())))
            && k > lastMeasure + 5)
        || cannotFit;
  }

  @Override
  public @Nullable Snapshot earlyStop() {
    return cannotFit ? Snapshot.unkept(EARLY_STOP) : null;
  }

  @Override
  public Screened problem() {
    return problem;
  }

  @Override
  public int k() {
    return k;
  }

  /**
   * Returns the iterate before momentum is added; only that one conserves flux. The statistics are
   * those of the point after it.
   */
  @Override
  public double[] x() {
    return shown().x();
  }

  private Snapshot shown() {
    if (shown == null) {
      double[] extended = Vectors.of(x.length, j -> counts.unknown(last[j]));
      StarField field = stars != null && stars.holdsPoints() ? stars : null;
      double fwhm = resolution.fwhm(field == null ? 1 : field.widthRatio());
      FittedStars fitted =
          field == null ? null : field.fitted(counts.slope(), fwhm, resolution.isGiven());
      Drawing drawing = fwhm > 0 || fitted != null ? new Drawing(extended, fwhm, fitted) : null;
      shown = new Snapshot(drawing == null ? extended : resolution.draw(drawing), k, drawing);
    }
    return shown;
  }

  @Override
  public @Nullable Drawing drawing() {
    return shown().drawing();
  }

  @Override
  public double[] mean() {
    return Vectors.of(counts.values.length, i -> counts.datum(mean[i]));
  }

  @Override
  public double residual() {
    return Parallel.sum(x.length, (from, to) -> LOOPS.squaredProducts(x, backProjection, from, to));
  }

  @Override
  public double expectation() {
    Parallel.ranges(
        counts.values.length,
        (from, to) -> {
          for (int i = from; i < to; i++) {
            float share = (weights == null ? 1 : weights[i]) / mean[i];
            misfit[i] = (float) (share * share * counts.variance(i, mean[i], noise));
          }
        });
    return h.weighSquares(x, misfit);
  }

  @Override
  public double deviance() {
    return chiSquared();
  }

  @Override
  public double chiSquared() {
    return problem.sumOverUsed(
        i -> Math.pow(counts.values[i] - mean[i], 2) / counts.variance(i, mean[i], noise));
  }

  @Override
  public double squaredResidual() {
    return problem.sumOverUsed(i -> Math.pow(problem.data[i] - counts.datum(mean[i]), 2));
  }

  @Override
  public boolean hasOverflowed() {
    return k > 0 && !Double.isFinite(moved);
  }
}
