package org.cbr4j.solve;

import static org.cbr4j.internal.Checks.bad;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.StoppedCell;
import org.cbr4j.solve.adaptive.AdaptiveIteration;
import org.cbr4j.solve.adaptive.MatrixFit;
import org.cbr4j.solve.batch.DataSets;
import org.cbr4j.solve.batch.SolvedSets;
import org.cbr4j.solve.error.ErrorEstimate;
import org.cbr4j.solve.finding.Findings;
import org.cbr4j.solve.outcome.History;
import org.cbr4j.solve.problem.Screened;
import org.cbr4j.solve.problem.Screening;
import org.cbr4j.solve.stars.FittedStars;
import org.cbr4j.solve.step.FloatEm;
import org.cbr4j.solve.step.Iteration;
import org.cbr4j.solve.step.SolverSettings;
import org.cbr4j.solve.step.Update;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * Runs EM, ISRA or adaptive EM on a problem, until a rule stops it.
 *
 * <pre>{@code
 * var flare = Rhessi.simulate(Scene.paper()).poisson(1);
 * var result = Solver.em().stopWhen(Stop.cbr()).watch(Stop.pearson()).solve(flare);
 * }</pre>
 *
 * <p>Each option returns a new solver, so one solver may be used again, and shared by threads. EM
 * and ISRA work in float64, unless the operator is a float32 one.
 */
public final class Solver {

  static {
    SolverSettings.OF.define(solver -> solver.settings);
    SolverSettings.SOLVER.define(Solver::new);
    ErrorEstimate.MONITOR.define(LeastError::new);
  }

  static final int MOST_ITERATIONS = 10_000_000;
  private static final String ADAPTIVE = "adaptive EM";

  final SolverSettings settings;

  private Solver(SolverSettings settings) {
    this.settings = settings;
  }

  /** Expectation maximisation, or Richardson–Lucy, for counts: x ← x·Hᵀ(y/Hx)/Hᵀ1. */
  public static Solver em() {
    return new Solver(new SolverSettings(Noise.POISSON));
  }

  /** The image space reconstruction algorithm, for Gaussian noise: x ← x·Hᵀy/HᵀHx. */
  public static Solver isra() {
    return new Solver(new SolverSettings(Noise.GAUSSIAN));
  }

  /** EM or ISRA, whichever fits the noise of the problem that it is given. */
  public static Solver byNoise() {
    return new Solver(new SolverSettings(null));
  }

  /**
   * Smooths as far as the noise calls for, and measures the noise itself. It needs no rule.
   *
   * <p>A matrix of up to 400 unknowns is fitted under many priors, from very smooth to none, which
   * are averaged by their evidence. That gives the {@linkplain Result#standardErrors() errors} too.
   * A larger matrix, or a run with a {@linkplain #startAt start}, gets accelerated steps under
   * {@code Stop.auto()}. Both take fractions and negative values as they come.
   *
   * <p>A deconvolution gets EM that smooths each place and scale, so that stars are sharpened while
   * the faint light beside them stays smooth. It fits the true points of a flat frame as {@link
   * #stars()}, and claims no more {@link #resolution} than the PSF is known to. It stops when the
   * image has settled, and keeps its image in float32.
   *
   * <p>Its result has negative values only if the data, less their background, have some. The
   * statistics of an {@link Iterate} rest on the stated σ or else the measured noise, and its
   * deviance is its χ².
   */
  public static Solver adaptive() {
    return byNoise().stopWhen(Convergence.RULE).with(s -> s.smoothing = 1);
  }

  /**
   * Scales the {@linkplain #adaptive adaptive} solver's smoothing of a deconvolution, from 0.01 to
   * 100. It is 1 unless set.
   *
   * @throws IllegalArgumentException if it is out of that range, or the solver is not adaptive
   */
  public Solver smoothing(double factor) {

    if (!(factor >= 0.01 && factor <= 100)) {
      throw bad("the smoothing must be from 0.01 to 100, but is %s", Text.number(factor));
    }
    return adapted("do not smooth", s -> s.smoothing = factor);
  }

  /**
   * Has the {@linkplain #adaptive adaptive} solver fit a flat image's stars as points beside its
   * extended light, even if it would not take them for true points. That spares them their dark
   * rings. Each is drawn as a round Gaussian of its flux, at the {@link #resolution} or about 1.5
   * pixels wide. A result's {@code sources()} lists them.
   *
   * @throws IllegalArgumentException if the solver is not adaptive
   */
  public Solver stars() {
    return adapted("fit no stars", s -> s.fitsStars = true);
  }

  /** Fits {@linkplain #stars() stars}, and draws them and the rest at this {@link #resolution}. */
  public Solver stars(double fwhm) {
    return stars().resolution(fwhm);
  }

  /** Leaves the stars in the extended light, where they get dark rings. */
  public Solver noStars() {
    return with(s -> s.fitsStars = false);
  }

  /**
   * Draws the {@linkplain #adaptive adaptive} solver's image as if through a Gaussian of this full
   * width at half maximum, in pixels; 0 leaves it as sharp as it comes. Unless set, it is 0.4 of
   * the width of a PSF that is only modelled, and 0 for a measured one that the stars bear out.
   *
   * @throws IllegalArgumentException if it is not from 0 to 50, or the solver is not adaptive
   */
  public Solver resolution(double fwhm) {
    if (!(fwhm >= 0 && fwhm <= 50)) {
      throw bad("the resolution must be from 0 to 50 pixels, but is %s", Text.number(fwhm));
    }
    return adapted("state no resolution", s -> s.resolution = fwhm);
  }

  private Solver adapted(String lack, Consumer<SolverSettings> change) {
    if (!settings.isAdaptive()) {
      throw bad("plain EM and ISRA %s: use {Solver.adaptive()}", lack);
    }
    return with(change);
  }

  Solver with(Consumer<SolverSettings> change) {
    return new Solver(settings.with(change));
  }

  /** Stops when this rule fires, and takes the iterate that it chooses as the solution. */
  public Solver stopWhen(StoppingRule rule) {
    return with(s -> s.rule = rule);
  }

  /** Stops at the first iterate that passes your own test. */
  public Solver stopWhen(Predicate<Iterate> test) {
    return stopWhen(StoppingRule.of("custom", test));
  }

  /**
   * Traces more rules, which do not stop the run. {@link Result#at(StoppingRule)} gives the iterate
   * at which each fired.
   */
  public Solver watch(StoppingRule... rules) {
    return with(s -> s.watched = Lists.join(s.watched, List.of(rules)));
  }

  /** Runs on to the limit for the sake of the watched rules. The solution is still the rule's. */
  public Solver keepGoing() {
    return with(s -> s.keepGoing = true);
  }

  /**
   * Extrapolates each step, keeping x ≥ 0 and never letting the likelihood fall. Long runs reach a
   * like image in far fewer iterations, so their count no longer compares with the paper's. The
   * adaptive solver always extrapolates.
   */
  public Solver accelerated() {
    return with(s -> s.accelerated = true);
  }

  /**
   * The most steps to take: 10,000 unless set (500 for the adaptive solver), and at most
   * 10,000,000.
   *
   * @throws IllegalArgumentException if the limit is under 1 or over that
   */
  public Solver maxIterations(int limit) {
    return with(s -> s.limit = Checks.between("the iteration limit", limit, 1, MOST_ITERATIONS));
  }

  /** Takes just so many steps, with no rule and nothing that watches. */
  public Solver fixed(int steps) {
    return maxIterations(steps).with(s -> s.alone(null));
  }

  /**
   * Takes just the steps that led to a result, and with the noise that the adaptive solver measured
   * for it. The pieces of one image are then all treated alike. Its observers stay.
   */
  public Solver fixed(Result like) {
    return fixed(Math.max(1, like.iterations()))
        .with(
            s -> {
              s.measured = like.outcome.run().line();
              FittedStars stars = like.outcome.iterate().stars();
              s.starScale = stars == null ? null : stars.scale;
              s.fitsStars = stars != null;
              s.observers = settings.observers;
            });
  }

  /**
   * Starts from x instead of a flat image. A pixel that starts at 0 stays there.
   *
   * @throws IllegalArgumentException if a value is negative or not finite, or all are 0
   */
  public Solver startAt(double[] x) {
    if (!(Vectors.max(Checks.nonNegative("start", x)) > 0)) {
      throw bad("the start is 0 everywhere, and a zero pixel never grows");
    }
    return with(
        s -> {
          s.start = x.clone();
          s.startShape = null;
        });
  }

  /** Starts from x instead of a flat image. A pixel that starts at 0 stays there. */
  public Solver startAt(INDArray x) {
    return startAt(Nd.values(x)).with(s -> s.startShape = Nd.shape(x));
  }

  /** Calls an observer after every step, on the solving thread. */
  public Solver observe(Consumer<Iterate> observer) {
    return with(s -> s.observers = Lists.plus(s.observers, observer));
  }

  /**
   * Starts a run that you step by hand. Rules, observers and the limit play no part in it.
   *
   * @throws IllegalArgumentException if the method does not fit the noise, or a value in use is
   *     NaN, infinite or a negative count
   */
  public Run start(Solvable<?> source) {
    Problem problem = new Problem(source.problem().parts.posed());
    if (settings.noise != null && settings.noise != problem.noise()) {
      throw bad(
          "%s is for %s noise, but this problem's noise is %s%s: use Solver.%s()",
          method(settings.noise),
          settings.noise,
          problem.noise(),
          problem.parts.notCounts(),
          method(problem.noise()).toLowerCase(Locale.ROOT));
    }
    if (settings.startShape != null
        && !Arrays.equals(settings.startShape, problem.operator().solutionShape())) {
      Nd.checkShape("the start", settings.startShape, problem.solutionShape());
    }
    if (settings.isAdaptive() && problem.operator().isLocal()) {
      return new Run(AdaptiveIteration.start(problem.parts, settings));
    }
    if (Boolean.TRUE.equals(settings.fitsStars)
        || settings.resolution != null
        || (settings.isAdaptive() && settings.smoothing != 1)) {
      throw bad(
          "stars, a resolution and a strength of smoothing are for a deconvolution, but this H is no blur");
    }
    Screened screened =
        settings.isAdaptive()
            ? MatrixFit.screen(problem.parts, isFitted(problem))
            : Screening.screen(problem.parts);
    if (settings.isAdaptive()) {
      return new Run(
          isFitted(problem)
              ? new MatrixFit(screened, Solver::update, settings.shortlist)
              : Iteration.start(Solver::update, screened, settings.start, true));
    }
    boolean lean =
        FloatEm.suits(screened)
            && !settings.accelerated
            && settings.rules().stream().noneMatch(StoppingRule::needsSecondRun);
    return new Run(
        lean
            ? new FloatEm(screened, settings.start)
            : Iteration.start(Solver::update, screened, settings.start, settings.accelerated));
  }

  /**
   * Iterates until the rule fires or the limit is reached, and then checks the result. If the
   * thread is interrupted, the current iterate is returned and the thread's flag stays set.
   *
   * @throws IllegalArgumentException if nothing says when to stop, the method or a rule does not
   *     fit the noise, or a value in use is NaN, infinite or a negative count
   */
  public <R extends Result> R solve(Solvable<R> source) {
    if (settings.rule == null && settings.limit == null && settings.watched.isEmpty()) {
      throw bad(
          "nothing says when to stop: add stopWhen(Stop.cbr()), or maxIterations(n) for a fixed count");
    }
    return StoppedCell.keepResultOf(
        () -> {
          // The run's scratch space is free again before the checks ask for theirs.
          History run = loop(source.problem());
          Result result = Result.of(run, settings.rule == null ? null : run.verdicts().get(0));
          if (settings.isAdaptive() && !settings.isPart) {
            Findings.refuseSlips(result.findings());
          }
          return source.present(result);
        },
        Result::iterations);
  }

  private History loop(Problem problem) {
    boolean iterated = settings.isAdaptive() && !problem.operator().isLocal() && !isFitted(problem);
    Solver solver =
        !iterated
            ? this
            : with(
                s -> {
                  s.rule = s.rule instanceof Convergence ? LeastError.RULE : s.rule;
                  s.limit = Objects.requireNonNullElse(s.limit, SolverSettings.DEFAULT_ITERATIONS);
                });
    return Loop.run(solver, solver.start(problem));
  }

  /** Whether the adaptive solver fits this problem under priors. */
  private boolean isFitted(Problem problem) {
    return settings.start == null && MatrixFit.suits(problem.parts);
  }

  /**
   * Solves many data sets for one H, such as a map of spectra, on all cores. Each has a stop of its
   * own. An interrupt keeps the sets that are finished.
   *
   * @param like the problem that they share, with its H, noise, background and masks. Its own data
   *     are not used
   * @param data with a set along the first axis, as in Y = HX, or else along the last
   * @throws IllegalArgumentException if neither axis fits H, or no set can be solved
   * @throws java.util.concurrent.CancellationException if an interrupt came before any was finished
   */
  public Solutions solveAll(Problem like, INDArray data) {
    return solveAll(new DataSets(like.parts.posed(), Nd.shape(data), Nd.values(data), null));
  }

  /** Solves many data sets with Gaussian noise, whose σ are in an array of the data's shape. */
  public Solutions solveAll(Problem like, INDArray data, INDArray sigma) {
    double[] y = Nd.values(data),
        errors = Checks.length("sigma", Nd.values("sigma", sigma, Nd.shape(data)), y.length);
    return solveAll(new DataSets(like.parts.posed(), Nd.shape(data), y, errors));
  }

  private Solutions solveAll(DataSets sets) {
    return StoppedCell.keepResultOf(() -> new Solutions(new SolvedSets(sets, this)));
  }

  /** The paper's method for a problem's noise. */
  static Update update(Screened problem) {
    return problem.isPoisson() ? new Em(problem) : new Isra(problem);
  }

  /** The name of this solver's method on a problem. */
  String method(Problem problem) {
    if (settings.isAdaptive() && (problem.operator().isLocal() || isFitted(problem))) {
      return problem.operator().isLocal() ? ADAPTIVE : "adaptive fit";
    }
    return (settings.accelerated || settings.isAdaptive() ? "accelerated " : "")
        + method(problem.noise());
  }

  private static String method(Noise noise) {
    return noise == Noise.POISSON ? "EM" : "ISRA";
  }

  @Override
  public String toString() {
    return Text.format(
        "%s, stopped by %s, at most %d iterations",
        settings.isAdaptive()
            ? ADAPTIVE
            : settings.noise == null ? "EM or ISRA" : method(settings.noise),
        settings.rule == null ? "no rule" : settings.rule,
        settings.limit());
  }
}
