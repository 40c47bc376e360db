package org.cbr4j.solve.batch;

import java.util.BitSet;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.cbr4j.internal.Accessor;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Jobs;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.Solutions;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.StopReason;
import org.cbr4j.solve.check.Checklist;
import org.cbr4j.solve.finding.Findings;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.solve.outcome.Outcome;
import org.cbr4j.solve.step.SolverSettings;
import org.jspecify.annotations.Nullable;

/** Solves each set by itself, on all cores, and keeps of it only the solution and a few figures. */
public final class SolvedSets {
  /** A second opinion costs many times the run, so at most this many sets get one. */
  private static final int CHECKED = 32;

  /**
   * What is kept of one set beside its solution.
   *
   * @param reason null if it was refused, and an interrupt if it was not reached
   * @param unmeasured among its own unknowns
   * @param kinds of its warnings
   */
  public record Summary(
      int iterations,
      @Nullable StopReason reason,
      double chiSquare,
      double total,
      BitSet unmeasured,
      List<String> kinds) {
    public boolean isSolved() {
      return reason != null && reason != StopReason.INTERRUPTED;
    }
  }

  public static final Accessor<Solutions, SolvedSets> OF = new Accessor<>(Solutions.class);

  public final DataSets sets;

  /** The solutions, laid out as the data are. */
  public final double[] values;

  public final List<Summary> summaries;
  public final List<Finding> findings;

  /** The run of a set that was solved, which names the method and the rule. */
  public final Outcome example;

  private final Solver solver;

  public SolvedSets(DataSets sets, Solver solver) {
    this.sets = sets;
    this.solver = solver;
    int count = sets.layout.count();
    values = Vectors.filled(count * sets.like.window.size(), Double.NaN);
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
                                tally.add(set, List.of(Findings.notReached())))));
    if (any.get() == null) {
      Jobs.checkInterrupt();
      // No set could be solved, so this throws the first one's reason.
      any.set(unchecked(0));
    }
    example = Objects.requireNonNull(any.get());
    int checked = (int) IntStream.range(0, count).filter(this::getsSecondOpinion).count();
    findings = Lists.join(sets.findings, tally.summary(sets.layout, checked));
  }

  boolean getsSecondOpinion(int set) {
    int stride = (sets.layout.count() - 1) / CHECKED + 1;
    return set % stride == stride / 2;
  }

  /** A set's whole run, for which it is solved again. */
  public Result result(int set) {
    return solver.solve(sets.problem(set).toProblem());
  }

  private Outcome unchecked(int set) {
    return Outcome.of(SolverSettings.FOR_PARTS.apply(solver).solve(sets.problem(set).toProblem()));
  }

  private Summary solve(int set, WarningTally tally, AtomicReference<@Nullable Outcome> any) {
    Outcome outcome;
    try {
      outcome = unchecked(set);
    } catch (IllegalArgumentException e) {
      return unsolved(
          null,
          tally.add(set, List.of(Kind.UNSOLVED.finding("%s. Such sets are NaN", e.getMessage()))));
    }
    List<Finding> found = Checklist.of(outcome, getsSecondOpinion(set));
    Jobs.checkInterrupt();
    any.compareAndSet(null, outcome);
    double[] x = outcome.solution();
    sets.layout.put(x, set, values);
    return new Summary(
        outcome.iterate().k(),
        outcome.reason(),
        outcome.chiSquare(),
        Vectors.sum(x),
        outcome.unmeasured(),
        tally.add(set, found));
  }

  private Summary unsolved(@Nullable StopReason reason, List<String> kinds) {
    BitSet all = new BitSet();
    all.set(0, sets.like.window.size());
    return new Summary(0, reason, Double.NaN, Double.NaN, all, kinds);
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
    double[] errors = Vectors.filled(values.length, Double.NaN);
    Jobs.atLeast(
        1,
        "Sets' errors",
        summaries.size(),
        set -> {
          if (summaries.get(set).isSolved()) {
            double[] own = new Scatter(unchecked(set), resamples, seed + set).errors();
            Jobs.checkInterrupt();
            sets.layout.put(own, set, errors);
          }
          return set;
        });
    return errors;
  }
}
