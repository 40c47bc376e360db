package org.cbr4j.solve;

import static org.cbr4j.internal.Checks.bad;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.Wording;
import org.cbr4j.internal.threads.Parallel;
import org.cbr4j.solve.internal.Findings;
import org.cbr4j.solve.internal.ProblemParts;
import org.cbr4j.solve.internal.Snapshot;
import org.cbr4j.solve.internal.checks.Misfit;
import org.cbr4j.solve.internal.noise.NoiseLine;
import org.cbr4j.solve.internal.noise.NoiseReading;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;
import tech.tablesaw.api.BooleanColumn;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/** A solution, why the run stopped there, and what every rule made of the run. */
public class Result {
  private static final int FEW_STEPS = 20;

  private final Loop.History history;
  private final @Nullable RuleWatch watch;
  private final Snapshot snapshot;

  Result(Loop.History history, @Nullable RuleWatch watch) {
    this.history = history;
    this.watch = watch;
    Snapshot chosen = watch == null || watch.choice == null ? history.last() : watch.choice;
    snapshot = chosen.x().length > 0 ? chosen : repeat(history, chosen.k()).snapshot;
  }

  private static Result repeat(Loop.History history, int steps) {
    return history.solver().fixed(steps).solve(history.problem());
  }

  /** For results that add a meaning to the solution. */
  protected Result(Result other) {
    history = other.history;
    watch = other.watch;
    snapshot = other.snapshot;
  }

  /** A copy of x, in the problem's shape. */
  public INDArray solution() {
    return Nd.array(toArray(), problem().solutionShape());
  }

  /** A copy of x, in row-major order. */
  public double[] toArray() {
    return problem().parts.window.cut(snapshot.x());
  }

  /** Hx + b: the data as the solution predicts them. */
  public INDArray prediction() {
    return Nd.array(problem().parts.mean(snapshot.x()), problem().operator().dataShape());
  }

  /**
   * y − (Hx + b), in row-major order and in the data's own units. It is NaN for data out of use.
   */
  public double[] residuals() {
    ProblemParts parts = problem().parts;
    double[] gaps = parts.mean(snapshot.x());
    Arrays.setAll(
        gaps, i -> parts.used.at(i) > 0 ? (parts.data[i] - gaps[i]) / parts.gain : Double.NaN);
    return gaps;
  }

  /**
   * The goodness of fit: the mean of (y − Hx − b)²/σ² over the data in use, which noise alone makes
   * about 1. A count's σ² is its prediction, or 1 if that is less. It is NaN if σ is unknown.
   */
  public double chiSquare() {
    return problem().parts.levelKnown
        ? Misfit.chiSquare(problem().parts, snapshot.x())
        : Double.NaN;
  }

  /**
   * One row for each datum in use: its {@code index}, the {@code data}, the {@code model} Hx + b,
   * and the {@code residual} in standard deviations.
   */
  public Table fit() {
    ProblemParts p = problem().parts;
    double[] mean = p.mean(snapshot.x());
    int[] used = IntStream.range(0, mean.length).filter(i -> p.used.at(i) > 0).toArray();
    return Table.create(
        "Fit" + (p.simulated ? " (simulated data)" : ""),
        IntColumn.create("index", used),
        DoubleColumn.create("data", IntStream.of(used).mapToDouble(i -> p.data[i] / p.gain)),
        DoubleColumn.create("model", IntStream.of(used).mapToDouble(i -> mean[i] / p.gain)),
        DoubleColumn.create(
            "residual",
            IntStream.of(used)
                .mapToDouble(i -> (p.data[i] - mean[i]) / Misfit.spread(p, i, mean[i]))));
  }

  /** The number of steps that led to the solution. */
  public int iterations() {
    return snapshot.k();
  }

  /** Why this iterate is the solution. */
  public StopReason stopReason() {
    return watch != null && watch.choice != null ? StopReason.RULE_MET : history.end();
  }

  /** "EM" or "ISRA", after "accelerated" if it was; or "adaptive EM". */
  public String method() {
    return history.solver().method(problem());
  }

  /** The name of the stopping rule, or "none". */
  public String rule() {
    return watch == null ? "none" : watch.rule.name();
  }

  /** The rule's τ, or NaN if it has none. */
  public double tau() {
    return watch == null ? Double.NaN : watch.tau;
  }

  /** The problem that was solved. */
  public Problem problem() {
    return history.problem();
  }

  /**
   * How many unknowns H or a mask left all but unseen. They are given as 0, which is no
   * measurement.
   */
  public int unseen() {
    return problem().parts.window.hiddenCount();
  }

  /** The {@link #warnings}, each with a kind that a program can test. */
  public List<Finding> findings() {
    return Findings.of(warnings(), problem().parts.findings);
  }

  /** What you should know before trusting the solution. */
  public List<String> warnings() {
    List<String> warnings = new ArrayList<>(Findings.messages(problem().parts.findings));
    List<String> misfit = checksFit() ? history.misfit().warnings(history.check()) : List.of();
    warnings.addAll(misfit);
    if (watch != null) {
      List<String> contradiction =
          misfit.isEmpty() && checksNoise() && !isEmpirical()
              ? history.check().warnings()
              : List.of();
      warnings.addAll(contradiction);
      warnings.addAll(watch.warnings);
      if (stopReason() == StopReason.ITERATION_LIMIT) {
        warnings.add(
            Text.format(
                "the rule %s did not fire within the limit of %d iterations%s",
                rule(), iterations(), contradiction.isEmpty() ? advice(watch) : ""));
      }
    }
    if (stopReason() == StopReason.INTERRUPTED) {
      warnings.add("the run was interrupted, so this is only the iterate that it had reached");
    }

    if (stopReason() == StopReason.RULE_MET
        && iterations() == 1
        && problem().operator().isLocal()
        && watch != null
        && !watch.warnings.isEmpty()) {
      warnings.add(
          Wording.of(
              "a stop at the first step often means that the PSF is much too narrow, so that there is nothing to undo, or lacks the haze of a widefield stack. Take it from the optics or the stars ({Psf.microscope()} or {Psf.fromStars(image)})"));
    }
    if (isDrowned()) {
      warnings.add(
          "the background outweighs the sources, so "
              + method()
              + Wording.of(
                  " stopped before they had grown: use the adaptive solver ({Solver.adaptive()})"));
    }
    if (Vectors.max(snapshot.x()) == 0) {
      warnings.add("the solution is 0 everywhere: the data hold no signal above the background");
    }
    return List.copyOf(warnings);
  }

  /**
   * Whether a rule stopped a plain deconvolution with its peak far under that of the blurred data.
   */
  private boolean isDrowned() {
    ProblemParts parts = problem().parts;
    if (stopReason() != StopReason.RULE_MET
        || history.line() != null
        || iterations() > FEW_STEPS
        || !parts.operator.isLocal()
        || !(parts.background.sum() > parts.total() / 2)) {
      return false;
    }
    double peak =
        IntStream.range(0, parts.data.length)
            .mapToDouble(i -> parts.data[i] - parts.background.at(i))
            .max()
            .orElseThrow();
    return Vectors.max(toArray()) * parts.gain < peak / 5;
  }

  /** Blurs and instruments have checks of their own, and a short fixed run is not meant to fit. */
  private boolean checksFit() {
    return getClass() == Result.class
        && !problem().operator().isLocal()
        && problem().parts.levelKnown
        && !problem().parts.mirrored
        && !history.solver().settings.resampling
        && stopReason() != StopReason.INTERRUPTED
        && (watch != null || iterations() >= Misfit.STEPS);
  }

  private boolean checksNoise() {
    return watch != null
        && watch.rule.trustsNoise()
        && history.line() == null
        && problem().parts.levelKnown
        && !history.solver().settings.resampling
        && stopReason() != StopReason.INTERRUPTED;
  }

  private boolean isEmpirical() {
    return problem().parts.empirical && tau() == problem().parts.tau;
  }

  private static String advice(RuleWatch unfired) {
    String limit = Wording.of("the limit ({maxIterations(n)})");
    if (unfired.rule instanceof Convergence) {
      return ": the image had not yet settled. Raise " + limit;
    }
    if (unfired.noise != null) {
      return ": the image was still improving. Raise "
          + limit
          + Wording.of(", or accelerate ({accelerated()})");
    }
    return Wording.of(". Try {Stop.auto()}, which measures the noise")
        + (unfired.rule.name().contains("cbr")
            ? ""
            : ", or cbr, which also fires when no solution fits the data")
        + "; or raise "
        + limit;
  }

  /**
   * The noise as the adaptive solver or {@code Stop.auto()} measured it, or CBR with an {@linkplain
   * Problem#empiricalTau empirical τ}. It is empty under other rules, and if the fit left no
   * residual to measure it by.
   */
  public Optional<MeasuredNoise> noise() {
    NoiseLine line = noiseLine();
    return line != null
        ? line.describe(problem().parts)
        : reading().map(reading -> reading.describe(problem().parts));
  }

  @Nullable NoiseLine noiseLine() {
    return history.line();
  }

  private Optional<NoiseReading> reading() {
    return Optional.ofNullable(watch == null ? null : watch.noise)
        .or(
            () ->
                checksNoise() && isEmpirical()
                    ? Optional.of(NoiseReading.uniform(history.check().varianceRatio()))
                    : Optional.empty())
        .filter(reading -> reading.overall() > 0);
  }

  /** One row an iteration, with both sides of each rule: {@code cbr_lhs}, {@code cbr_rhs}, …. */
  public Table trace() {
    return history.trace().table(problem().isSimulated());
  }

  /**
   * The columns of the {@link #trace} as arrays, which spares the half second of a JVM's first
   * table.
   */
  public Map<String, double[]> traceColumns() {
    return history.trace().columns();
  }

  /** The iteration at which each rule fired, if it did, by the rule's name. */
  public Map<String, OptionalInt> stops() {
    Map<String, OptionalInt> stops = new LinkedHashMap<>();
    for (RuleWatch each : history.watches()) {
      stops.putIfAbsent(
          each.rule.name(),
          each.choice == null ? OptionalInt.empty() : OptionalInt.of(each.choice.k()));
    }
    return stops;
  }

  /** One row a rule, with its τ and the iteration at which it fired, if it did. */
  public Table rules() {
    StringColumn names = StringColumn.create("rule");
    DoubleColumn taus = DoubleColumn.create("tau");
    BooleanColumn fired = BooleanColumn.create("fired");
    IntColumn stops = IntColumn.create("iteration");
    for (RuleWatch each : history.watches()) {
      names.append(each.rule.name());
      taus.append(each.tau);
      fired.append(each.choice != null);
      if (each.choice == null) {
        stops.appendMissing();
      } else {
        stops.append(each.choice.k());
      }
    }
    return Table.create(
        Text.format(
            "Rules over %d iterations%s",
            history.last().k(), problem().isSimulated() ? " (simulated data)" : ""),
        names,
        taus,
        fired,
        stops);
  }

  /** Whether a rule that stopped or watched the run fired. */
  public boolean fired(StoppingRule rule) {
    return find(rule).choice != null;
  }

  /** The result that a watched rule chose. It must have {@linkplain #fired fired}. */
  public Result at(StoppingRule rule) {
    if (!fired(rule)) {
      throw bad(
          "the rule %s did not fire in the %d iterations that were run; keepGoing() runs on to the limit",
          rule, history.last().k());
    }
    return new Result(history, find(rule));
  }

  /** The iterate after this many steps, for which the run is repeated. */
  public Result at(int iteration) {
    return repeat(history, iteration);
  }

  /**
   * Each unknown's standard deviation over a parametric bootstrap, in row-major order. The same
   * seed gives the same result. It shows what noise does, not what stopping early blurs away.
   */
  public double[] standardErrors(int resamples, long seed) {
    int size = problem().parts.window.size();
    return Vectors.standardDeviations(
        resample(
            resamples,
            seed,
            solved -> solved.map(Result::toArray).orElseGet(() -> new double[size])));
  }

  /** What is kept of each of many {@linkplain #resample(long) resamples}, which run in parallel. */
  protected final <T> List<T> resample(int count, long seed, Function<Optional<Result>, T> keep) {
    Checks.between("the number of resamples", count, 2, 100_000);
    Checks.memory(
        "a bootstrap of " + count + " resamples", 8.0 * count * problem().parts.window.size());
    long[] seeds = LongStream.generate(new Draws(seed)::seed).limit(count).toArray();
    return Parallel.map("Resamples", count, r -> keep.apply(resample(seeds[r])));
  }

  /** The last iterate of the run, which lies past the solution after {@link Solver#keepGoing}. */
  public Result last() {
    return new Result(history, null);
  }

  /**
   * Solves data that are redrawn from this result's prediction, as this result was solved: with its
   * rule run afresh, but with no watchers or observers. The noise is the measured one, where there
   * is one. It is empty if the draw has no counts.
   */
  protected final Optional<Result> resample(long seed) {
    Problem redrawn = redraw(seed);
    Solver solver =
        history
            .solver()
            .with(
                s -> {
                  s.alone(watch == null ? null : watch.rule);
                  s.limit = watch == null ? Math.max(1, iterations()) : s.limit();
                  s.resampling = true;
                });
    return redrawn.noise() == Noise.POISSON && redrawn.total() == 0
        ? Optional.empty()
        : Optional.of(solver.solve(redrawn));
  }

  private Problem redraw(long seed) {
    double[] mean = problem().parts.mean(snapshot.x());
    NoiseLine line = noiseLine();
    if (line != null && !problem().parts.statesSigma()) {
      Draws draws = new Draws(seed);
      return new Problem(
          problem().parts.withData(Vectors.of(mean.length, i -> line.draw(mean[i], draws))));
    }
    NoiseReading measured = reading().orElse(null);
    if (measured == null) {
      problem().checkLevelKnown("a bootstrap");
    }
    return problem().redraw(mean, measured == null ? i -> 1 : measured::at, seed);
  }

  private RuleWatch find(StoppingRule rule) {
    List<RuleWatch> same =
        history.watches().stream().filter(each -> each.rule.equals(rule)).toList();
    if (!same.isEmpty()) {
      return same.get(0);
    }
    List<RuleWatch> named =
        history.watches().stream().filter(each -> each.rule.name().equals(rule.name())).toList();
    if (named.size() != 1) {
      throw bad(
          "this run has %d rules named %s: pass a rule that was given to stopWhen or watch",
          named.size(), rule);
    }
    return named.get(0);
  }

  /** One line on why the run stopped, and one for each warning. */
  @Override
  public String toString() {
    String why =
        switch (stopReason()) {
          case RULE_MET ->
              Text.format(
                  "stopped by %s at iteration %d%s",
                  rule(),
                  iterations(),
                  Double.isNaN(tau()) ? "" : " (tau = " + Text.number(tau(), 4) + ")");
          case ITERATION_LIMIT -> "ran to the limit of " + iterations() + " iterations";
          case INTERRUPTED -> "was interrupted at iteration " + iterations();
        };
    return method()
        + (problem().isSimulated() ? " on simulated data " : " ")
        + why
        + noise().map(measured -> "; the " + measured).orElse("")
        + Findings.lines(warnings());
  }
}
