package org.cbr4j.solve;

import static org.cbr4j.internal.Checks.bad;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Supplier;
import org.cbr4j.internal.Lazy;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.StoppedCell;
import org.cbr4j.solve.batch.Scatter;
import org.cbr4j.solve.check.Checklist;
import org.cbr4j.solve.finding.Findings;
import org.cbr4j.solve.outcome.History;
import org.cbr4j.solve.outcome.Outcome;
import org.cbr4j.solve.outcome.ResultTables;
import org.cbr4j.solve.outcome.Verdict;
import org.cbr4j.solve.problem.ProblemParts;
import org.cbr4j.solve.step.Snapshot;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;
import tech.tablesaw.api.Table;

/**
 * A solution, why the run stopped there, and what every rule made of the run.
 *
 * <pre>{@code
 * var flare = Rhessi.simulate(Scene.paper()).poisson(1);
 * Result result = Solver.em().stopWhen(Stop.cbr()).solve(flare);
 * INDArray x = result.solution();
 * result.warnings().forEach(System.out::println);
 * }</pre>
 *
 * <p>It is immutable, and was checked when its run ended. Read its {@link #warnings} before you
 * trust it. Predictions and residuals are in the unit in which the data were given, and iterations
 * count from 1.
 */
public class Result {
  static {
    Outcome.OF.define(result -> result.outcome);
  }

  final Outcome outcome;
  private final Problem problem;
  private final Lazy<List<Finding>> findings;

  private Result(Outcome outcome, Supplier<List<Finding>> checks) {
    this.outcome = outcome;
    problem = new Problem(outcome.problem());
    findings = new Lazy<>(checks);
  }

  /**
   * The result of a rule's choice, or else of the last iterate. A choice that was not kept is
   * reached again.
   */
  static Result of(History run, @Nullable Verdict verdict) {
    Snapshot chosen = verdict == null || verdict.choice() == null ? run.last() : verdict.choice();
    Outcome outcome =
        new Outcome(
            run, verdict, chosen.isKept() ? chosen : repeat(run, chosen.k()).outcome.iterate());
    return new Result(outcome, () -> Checklist.of(outcome)).checked(run);
  }

  private static Result repeat(History run, int steps) {
    return run.solver().fixed(steps).with(s -> s.isPart = true).solve(new Problem(run.problem()));
  }

  /** Does now all that needs a product with H, so that reading a result never has to. */
  private Result checked(History run) {
    if (!run.settings().isPart) {
      findings.get();
      outcome.measure();
    }
    return this;
  }

  /** Shows the same run as another result, for a subclass that adds a meaning to the solution. */
  protected Result(Result other) {
    outcome = other.outcome;
    problem = other.problem;
    findings = other.findings;
  }

  /** A copy of the solution x, in the problem's shape. */
  public INDArray solution() {
    return Nd.array(toArray(), problem.solutionShape());
  }

  /** A copy of the solution x, in row-major order. */
  public double[] toArray() {
    return outcome.solution();
  }

  /** Hx + b: the data as the solution predicts them, in their shape and their own units. */
  public INDArray prediction() {
    return Nd.array(outcome.prediction(), problem.operator().dataShape());
  }

  /**
   * The residuals y − (Hx + b), in row-major order and in the data's own units. They are NaN for
   * data out of use.
   */
  public double[] residuals() {
    ProblemParts parts = problem.parts;
    double[] mean = outcome.mean();
    return Vectors.of(
        mean.length,
        i -> parts.used.at(i) > 0 ? (parts.data[i] - mean[i]) / parts.gain() : Double.NaN);
  }

  /**
   * The goodness of fit: the mean of (y − Hx − b)²/σ² over the data in use, which noise alone makes
   * about 1. A count's σ² is its prediction, or 1 if that is less. If no σ was given, it is the one
   * that {@code Stop.auto()} measured, and under other rules χ² is NaN. {@link Iterate#chiSquared},
   * which Pearson's rule tests, is the sum, and so about N times as large.
   */
  public double chiSquare() {
    return outcome.chiSquare();
  }

  /**
   * The goodness of a deconvolution's fit: the mean squared residual over the variance of the
   * noise, as it was stated by a σ or else measured in the residual's finest detail. Noise alone
   * gives about 1, and a PSF's errors at bright sources give more. Unlike {@link #chiSquare}, it
   * needs no gain. It is NaN if H is no blur.
   */
  public double goodnessOfFit() {
    return problem.operator().isLocal() ? outcome.fit().chiSquare() : Double.NaN;
  }

  /**
   * One row for each datum in use: its {@code index}, the {@code data}, the {@code model} Hx + b,
   * and the {@code residual} in standard deviations.
   */
  public Table fit() {
    return ResultTables.fit(outcome);
  }

  /** The number of steps that led to the solution. */
  public int iterations() {
    return outcome.iterate().k();
  }

  /** Why this iterate is the solution. */
  public StopReason stopReason() {
    return outcome.reason();
  }

  /**
   * The name of the method: "EM" or "ISRA", after "accelerated" if it was; "adaptive EM"; or for a
   * small matrix, "adaptive fit".
   */
  public String method() {
    return outcome.run().method();
  }

  /** The name of the stopping rule, or "none". */
  public String rule() {
    return outcome.rule();
  }

  /** The rule's τ, or NaN if it has none. */
  public double tau() {
    return outcome.verdict() == null ? Double.NaN : outcome.verdict().tau();
  }

  /** The problem that was solved. */
  public Problem problem() {
    return problem;
  }

  /**
   * How many unknowns H or a mask left all but unseen, with any that were {@linkplain
   * Problem#dropBarelySeen dropped}. They are given as 0, which is no measurement.
   */
  public int unseen() {
    return problem.parts.window.hiddenCount() + outcome.dropped().cardinality();
  }

  /**
   * The row-major indices of the unknowns whose values are no measurement. They are the {@link
   * #unseen} ones, and those whose columns of your own H are so weak that together they add under
   * five standard deviations to the prediction.
   */
  public int[] unmeasured() {
    return outcome.unmeasured().stream().toArray();
  }

  /**
   * One row for each unknown: its row-major {@code index}, its {@code name} if H came from a table
   * with a header, its {@code value}, and whether it is {@code measured}.
   *
   * @see #unmeasured
   */
  public Table unknowns() {
    return ResultTables.unknowns(outcome);
  }

  /** The {@link #warnings}, each with a kind that a program can test. */
  public List<Finding> findings() {
    return findings.get();
  }

  /** What you should know before trusting the solution. */
  public List<String> warnings() {
    return Findings.messages(findings());
  }

  /**
   * The noise as the adaptive solver or {@code Stop.auto()} measured it, or CBR on STIX data. It is
   * empty under other rules, and if the fit left no residual to measure it by.
   */
  public Optional<MeasuredNoise> noise() {
    return outcome.noise();
  }

  /** One row an iteration, with both sides of each rule: {@code cbr_lhs}, {@code cbr_rhs}, …. */
  public Table trace() {
    return outcome.run().trace().table(problem.isSimulated());
  }

  /** The iteration at which each rule fired, if it did, by the rule's name. */
  public Map<String, OptionalInt> stops() {
    Map<String, OptionalInt> stops = new LinkedHashMap<>();
    for (Verdict each : outcome.run().verdicts()) {
      stops.putIfAbsent(
          each.rule().name(),
          each.choice() == null ? OptionalInt.empty() : OptionalInt.of(each.choice().k()));
    }
    return stops;
  }

  /** One row a rule, with its τ and the iteration at which it fired, if it did. */
  public Table rules() {
    return ResultTables.rules(outcome.run());
  }

  /**
   * Whether a rule that stopped or watched the run fired.
   *
   * @throws IllegalArgumentException if the run had no such rule
   */
  public boolean fired(StoppingRule rule) {
    return find(rule).choice() != null;
  }

  /**
   * The result that a watched rule chose. It must have {@linkplain #fired fired}.
   *
   * @throws IllegalArgumentException if the run had no such rule, or it did not fire
   */
  public Result at(StoppingRule rule) {
    if (!fired(rule)) {
      throw bad(
          "the rule %s did not fire in the %d iterations that were run: %s. fired(rule) tells whether it did, and last() gives the last iterate",
          rule,
          outcome.run().last().k(),
          switch (outcome.run().end()) {
            case RULE_MET -> "keepGoing() runs on past the stop";
            case ITERATION_LIMIT -> "maxIterations(n) raises the limit";
            case INTERRUPTED -> "the run was interrupted";
          });
    }
    return viewOf(find(rule));
  }

  /** The iterate after this many steps, for which the run is repeated. */
  public Result at(int iteration) {
    Result other = repeat(outcome.run(), iteration);
    // What was found to be wrong with the model holds for every iterate.
    return new Result(other.outcome, () -> Checklist.inherit(other.findings(), findings.get()))
        .checked(outcome.run());
  }

  /**
   * Each unknown's standard error, in row-major order. The {@linkplain Solver#adaptive adaptive}
   * fit of a small matrix gives its own, which include what the data cannot tell. Any other result
   * gets a bootstrap of 100 resamples.
   */
  public double[] standardErrors() {
    return standardErrors(Scatter.RESAMPLES, 1);
  }

  /**
   * The covariance of the unknowns, whose diagonal holds the squares of the {@link
   * #standardErrors()}.
   */
  public INDArray covariance() {
    return covariance(Scatter.RESAMPLES, 1);
  }

  /**
   * Each unknown's standard deviation over a parametric bootstrap, in row-major order, unless the
   * result has {@linkplain #standardErrors() errors of its own}. The same seed gives the same
   * result. It shows what noise does, not what stopping early blurs away. The error of an {@link
   * #unmeasured} unknown of your own H is at least its value, and is infinite if its column is all
   * zero. If the thread is interrupted, the finished resamples are used, with a warning on standard
   * error.
   *
   * @throws java.util.concurrent.CancellationException if an interrupt left under two resamples
   */
  public double[] standardErrors(int resamples, long seed) {
    return StoppedCell.keepResultOf(() -> scatter(resamples, seed).errors());
  }

  /**
   * The covariance of the unknowns, in row-major order, over the same bootstrap as {@link
   * #standardErrors(int, long)}, whose squares are its diagonal. Neighbouring unknowns are seldom
   * independent, so the error of their sum needs it.
   *
   * @throws IllegalArgumentException if there are over 2000 unknowns
   */
  public INDArray covariance(int resamples, long seed) {
    int size = problem.parts.window.size();
    Scatter.checkSize(size);
    return StoppedCell.keepResultOf(
        () -> Nd.array(scatter(resamples, seed).covariance(), size, size));
  }

  /** An array cannot say that it is partial, so that is printed. */
  private Scatter scatter(int resamples, long seed) {
    Scatter scatter = new Scatter(outcome, resamples, seed);
    scatter.findings.forEach(each -> System.err.println("Warning: " + each.message()));
    return scatter;
  }

  /** The last iterate of the run, which lies past the solution after {@link Solver#keepGoing}. */
  public Result last() {
    History run = outcome.run();
    Verdict stopper = run.end() == StopReason.RULE_MET ? run.verdicts().get(0) : null;
    boolean chosen =
        stopper != null && stopper.choice() != null && stopper.choice().k() == run.last().k();
    return viewOf(chosen ? stopper : null);
  }

  @SuppressWarnings("ReferenceEquality") // A run has one verdict for each rule.
  private Result viewOf(@Nullable Verdict verdict) {
    return verdict == outcome.verdict() ? this : of(outcome.run(), verdict);
  }

  private Verdict find(StoppingRule rule) {
    List<Verdict> all = outcome.run().verdicts();
    List<Verdict> same = all.stream().filter(each -> each.rule().equals(rule)).limit(1).toList();
    List<Verdict> named =
        same.isEmpty() ? Lists.filter(all, each -> each.rule().name().equals(rule.name())) : same;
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
              outcome.posterior().isPresent()
                  ? "settled in " + iterations() + " round(s)"
                  : outcome.verdict() == null
                      ? "ended at iteration " + iterations() + ", past the one that its rule chose"
                      : Text.format(
                          "stopped by %s at iteration %d%s",
                          rule(),
                          iterations(),
                          Double.isNaN(tau()) ? "" : " (tau = " + Text.number(tau(), 4) + ")");
          case ITERATION_LIMIT -> "ran to the limit of " + iterations() + " iterations";
          case INTERRUPTED -> "was interrupted at iteration " + iterations();
        };
    return method()
        + (problem.isSimulated() ? " on simulated data " : " ")
        + why
        + noise().map(measured -> "; the " + measured).orElse("")
        + Findings.lines(warnings());
  }
}
