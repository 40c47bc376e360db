package org.cbr4j.solve.outcome;

import java.util.BitSet;
import java.util.Optional;
import org.cbr4j.internal.Accessor;
import org.cbr4j.internal.Lazy;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.MeasuredNoise;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.StopReason;
import org.cbr4j.solve.matrix.Posterior;
import org.cbr4j.solve.noise.NoiseReading;
import org.cbr4j.solve.problem.Screened;
import org.cbr4j.solve.step.Snapshot;
import org.jspecify.annotations.Nullable;

/** One iterate of a finished run, which a result shows and the checks judge. */
public final class Outcome {
  public static final Accessor<Result, Outcome> OF = new Accessor<>(Result.class);

  private final History run;
  private final @Nullable Verdict verdict;
  private final Snapshot iterate;
  private final Lazy<double[]> mean;
  private final Lazy<BlurFit> fit = new Lazy<>(() -> BlurFit.of(this));
  private final Lazy<BarelySeen> barelySeen = new Lazy<>(() -> BarelySeen.of(this));

  /** {@code verdict} is that of the rule that chose the iterate, or was to. */
  public Outcome(History run, @Nullable Verdict verdict, Snapshot iterate) {
    this.run = run;
    this.verdict = verdict;
    this.iterate = iterate;
    mean = new Lazy<>(() -> iterate.mean(run.problem()));
  }

  public static Outcome of(Result result) {
    return OF.apply(result);
  }

  public History run() {
    return run;
  }

  public @Nullable Verdict verdict() {
    return verdict;
  }

  public Snapshot iterate() {
    return iterate;
  }

  /** Returns how well a deconvolution fits its data. H must be a blur. */
  public BlurFit fit() {
    return fit.get();
  }

  public BarelySeen barelySeen() {
    return barelySeen.get();
  }

  /** The variance over the stated one, as a rule measured it, and else 1. */
  double varianceFactor() {
    NoiseReading noise = verdict == null ? null : verdict.noise();
    return noise != null && noise.overall() > 0 ? noise.overall() : 1;
  }

  /** What turns the rough stand-in for an unknown variance into the measured one. */
  public double levelFactor() {
    return problem().isLevelKnown() ? 1 : varianceFactor();
  }

  /** Returns the mean χ², or NaN if σ was neither given nor measured. */
  public double chiSquare() {
    return problem().isLevelKnown() || reading().isPresent()
        ? problem().chiSquareOf(mean()) / levelFactor()
        : Double.NaN;
  }

  /** The unknowns as they are reported. */
  public double[] solution() {
    double[] x = problem().window.cut(iterate.x());
    dropped().stream().forEach(at -> x[at] = 0);
    return x;
  }

  /** The errors that the method gave this iterate, if it did. */
  public Optional<Posterior> posterior() {
    return Optional.ofNullable(iterate.k() == run.last().k() ? run.posterior() : null);
  }

  /** The sum of the measured unknowns. The others could hold any amount. */
  public double total() {
    double[] x = solution();
    unmeasured().stream().forEach(at -> x[at] = 0);
    return Vectors.sum(x);
  }

  /**
   * The barely seen unknowns that are given as 0: if the user asks for it, and under the adaptive
   * solver if they would spoil its sum.
   */
  public BitSet dropped() {
    boolean drops =
        problem().dropsBarelySeen()
            || (run.settings().isAdaptive()
                && problem().isOwn()
                && barelySeen().spoil(iterate.x()));
    return drops ? barelySeen().which() : new BitSet();
  }

  /** The reported unknowns that the data see barely or not at all. */
  public BitSet unmeasured() {
    BitSet all = problem().window.hidden();
    all.or(barelySeen.get().which());
    return all;
  }

  public Screened problem() {
    return run.problem();
  }

  /** The data as the iterate predicts them, for reading only. */
  public double[] mean() {
    return mean.get();
  }

  /** The predicted data in the user's units. */
  public double[] prediction() {
    return Vectors.scaled(mean(), 1 / problem().gain());
  }

  /** Takes every measure that needs a product with H. */
  public void measure() {
    mean.get();
    barelySeen.get();
    reading();
  }

  public String rule() {
    return verdict == null ? "none" : verdict.rule().name();
  }

  public StopReason reason() {
    return verdict != null && verdict.choice() != null ? StopReason.RULE_MET : run.end();
  }

  /** Whether the stop rests on the stated noise. */
  public boolean trustsNoise() {
    return verdict != null
        && verdict.trustsNoise()
        && run.line() == null
        && problem().isLevelKnown()
        && reason() != StopReason.INTERRUPTED;
  }

  /** Whether the rule ran with a τ that was tuned on real data, errors of calibration and all. */
  public boolean isEmpirical() {
    return verdict != null
        && problem().hasEmpiricalTau()
        && verdict.tau() == problem().notes.origin().tau();
  }

  /** The noise as the rule measured it, or as it is found under an empirical τ. */
  public Optional<NoiseReading> reading() {
    NoiseReading own = verdict == null ? null : verdict.noise();
    return Optional.ofNullable(
            own == null && trustsNoise() && isEmpirical()
                ? NoiseReading.uniform(run.varianceRatio().get())
                : own)
        .filter(reading -> reading.overall() > 0);
  }

  /** The noise as the method or the rule measured it. */
  public Optional<MeasuredNoise> noise() {
    return run.line() != null
        ? run.line().describe(problem())
        : reading().map(reading -> reading.describe(problem()));
  }

  /** Whether the residuals plainly disagree with a stated noise on which the stop rests. */
  public boolean contradictsNoise() {
    if (!trustsNoise() || isEmpirical()) {
      return false;
    }
    double ratio = run.varianceRatio().get();
    return !Double.isNaN(ratio) && !ResidualNoise.agrees(ratio);
  }
}
