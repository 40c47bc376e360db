package org.cbr4j.solve.batch;

import java.util.BitSet;
import java.util.IntSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import org.cbr4j.internal.Accessor;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Jobs;
import org.cbr4j.internal.threads.Parallel;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.Solutions;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.StopReason;
import org.cbr4j.solve.adaptive.MatrixFit;
import org.cbr4j.solve.check.Checklist;
import org.cbr4j.solve.finding.Findings;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.solve.matrix.Posterior;
import org.cbr4j.solve.matrix.Prior;
import org.cbr4j.solve.outcome.Outcome;
import org.cbr4j.solve.step.SolverSettings;
import org.jspecify.annotations.Nullable;

/** Solves each set by itself, on all cores, and keeps of it only the solution and a few figures. */
public final class SolvedSets {

  /**
   * What is kept of one set beside its solution.
   *
   * @param reason null if it was refused, and an interrupt if it was not reached
   * @param unmeasured among its own unknowns
   * @param total the sum of its measured unknowns
   * @param kinds of its warnings
   * @param cause why it was refused, or ""
   */
  public record Summary(
      int iterations,
      @Nullable StopReason reason,
      double chiSquare,
      double total,
      BitSet unmeasured,
      List<String> kinds,
      String cause) {
    public boolean isSolved() {
      return reason != null && reason != StopReason.INTERRUPTED;
    }
  }

  /**
   * A job is large if all the priors would take over this many operations, which is some seconds.
   */
  private static final double LARGE = 2e9;

  private static final int SAMPLE = 64;
  private static final int SHORTLIST = 3;

  public static final Accessor<Solutions, SolvedSets> OF = new Accessor<>(Solutions.class);
  public static final Accessor<SolvedSets, Solutions> SOLUTIONS = new Accessor<>(Solutions.class);

  public final DataSets sets;

  /** The solutions, laid out as the data are. */
  public final double[] values;

  /** The errors that the solver gave, laid out alike; or null if it gives none. */
  public final double @Nullable [] errors;

  public final List<Summary> summaries;
  public final List<Finding> findings;

  /** The run of a set that was solved, which names the method and the rule. */
  public final Outcome example;

  private final Solver solver;

  public SolvedSets(DataSets sets, Solver solver) {
    this.sets = sets;
    int count = sets.layout.count();
    SolverSettings settings = SolverSettings.OF.apply(solver);
    boolean fitted = settings.isAdaptive() && settings.start == null && MatrixFit.suits(sets.like);
    this.solver = fitted ? shortlisted(sets, solver) : solver;
    values = Vectors.filled(count * sets.like.window.size(), Double.NaN);
    errors = fitted ? values.clone() : null;
    WarningTally tally = new WarningTally();
    AtomicReference<@Nullable Outcome> any = new AtomicReference<>();
    List<Optional<Summary>> done = Jobs.run("Sets", count, set -> solve(set, tally, any));
    summaries =
        Lists.of(
            count,
            set ->
                done.get(set)
                    .orElseGet(
                        () ->
                            unsolved(
                                StopReason.INTERRUPTED,
                                "",
                                tally.add(set, List.of(Findings.notReached())))));
    if (any.get() == null) {
      Jobs.checkInterrupt();
      // No set could be solved, so this throws the first one's reason.
      any.set(unchecked(sets, this.solver, 0));
    }
    example = Objects.requireNonNull(any.get());

    findings = Lists.join(sets.findings, tally.summary(sets.layout));
    if (settings.isAdaptive()
        && 2 * summaries.stream().filter(each -> each.kinds.contains(Kind.TRANSPOSED.word)).count()
            > count) {
      Findings.refuseSlips(findings);
    }
  }

  /**
   * Of a large job's sets, a sample tries every prior, and the rest only those that served the
   * sample best.
   */
  private static Solver shortlisted(DataSets sets, Solver solver) {
    int count = sets.layout.count();
    if (count < 4 * SAMPLE || count * Math.pow(sets.like.window.size() + 20, 3) < LARGE) {
      return solver;
    }
    Map<Prior, Double> shares = new LinkedHashMap<>();
    IntFunction<Optional<Posterior>> sample =
        s -> {
          try {
            return unchecked(sets, solver, Parallel.edge(count, s, SAMPLE)).posterior();
          } catch (IllegalArgumentException e) {
            return Optional.empty();
          }
        };
    Jobs.all("A sample of the sets", SAMPLE, sample)
        .forEach(
            fit ->
                fit.ifPresent(
                    each ->
                        each.shares()
                            .forEach((prior, share) -> shares.merge(prior, share, Double::sum))));
    List<Prior> best =
        shares.entrySet().stream()
            .sorted(Map.Entry.<Prior, Double>comparingByValue().reversed())
            .limit(SHORTLIST)
            .map(Map.Entry::getKey)
            .toList();
    return SolverSettings.SOLVER.apply(
        SolverSettings.OF.apply(solver).with(s -> s.shortlist = best));
  }

  /** A set's whole run, for which it is solved again. */
  public Result result(int set) {
    return solver.solve(sets.problem(set).toProblem());
  }

  private static Outcome unchecked(DataSets sets, Solver solver, int set) {
    return Outcome.of(SolverSettings.forParts(solver).solve(sets.problem(set).toProblem()));
  }

  private Summary solve(int set, WarningTally tally, AtomicReference<@Nullable Outcome> any) {
    Outcome outcome;
    try {
      outcome = unchecked(sets, solver, set);
    } catch (IllegalArgumentException e) {
      return unsolved(
          null,
          String.valueOf(e.getMessage()),
          tally.add(set, List.of(Kind.UNSOLVED.finding("%s. Such sets are NaN", e.getMessage()))));
    }
    List<Finding> found = Checklist.of(outcome);
    Jobs.checkInterrupt();
    any.compareAndSet(null, outcome);
    double[] x = outcome.solution();
    sets.layout.put(x, set, values);
    if (errors != null) {
      sets.layout.put(new Scatter(outcome, 2, 0).errors(), set, errors);
    }
    return new Summary(
        outcome.iterate().k(),
        outcome.reason(),
        outcome.chiSquare(),
        outcome.total(),
        outcome.unmeasured(),
        tally.add(set, found),
        "");
  }

  private Summary unsolved(@Nullable StopReason reason, String cause, List<String> kinds) {
    BitSet all = new BitSet();
    all.set(0, sets.like.window.size());
    return new Summary(0, reason, Double.NaN, Double.NaN, all, kinds, cause);
  }

  public double value(int set, int unknown) {
    int count = summaries.size();
    return values[sets.layout.index(set, unknown, values.length / count, count)];
  }

  public int[] shape() {
    return sets.layout.shape(sets.like.window.shape());
  }

  /** 1 or 0, laid out as the solutions are. */
  public double[] measured() {
    double[] flags = new double[values.length];
    for (int set = 0; set < summaries.size(); set++) {
      BitSet unmeasured = summaries.get(set).unmeasured;
      sets.layout.put(
          Vectors.of(sets.like.window.size(), j -> unmeasured.get(j) ? 0 : 1), set, flags);
    }
    return flags;
  }

  /** The median over the sets that were solved. */
  public double median(ToDoubleFunction<Summary> figure) {
    return Vectors.median(Lists.filter(summaries, Summary::isSolved), figure);
  }

  public String describe() {
    IntSummaryStatistics stops =
        summaries.stream()
            .filter(Summary::isSolved)
            .mapToInt(Summary::iterations)
            .summaryStatistics();
    return Text.format(
        "%s%s solved %d of %d sets, under the rule %s, in %d to %d iterations (median %.0f)",
        example.run().method(),
        sets.like.notes.isSimulated() ? " on simulated data" : "",
        stops.getCount(),
        summaries.size(),
        example.rule(),
        stops.getMin(),
        stops.getMax(),
        median(Summary::iterations));
  }

  /**
   * Laid out as the solutions are. They are NaN for a set that was not solved, or that an interrupt
   * left out.
   */
  public double[] standardErrors(int resamples, long seed) {
    Checks.between("the number of resamples", resamples, 2, 100_000);
    if (this.errors != null) {
      return this.errors.clone();
    }
    double[] errors = Vectors.filled(values.length, Double.NaN);
    Jobs.atLeast(
        1,
        "Sets' errors",
        summaries.size(),
        set -> {
          if (summaries.get(set).isSolved()) {
            double[] own =
                new Scatter(unchecked(sets, solver, set), resamples, seed + set).errors();
            Jobs.checkInterrupt();
            sets.layout.put(own, set, errors);
          }
          return set;
        });
    return errors;
  }
}
