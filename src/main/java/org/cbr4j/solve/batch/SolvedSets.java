package org.cbr4j.solve.batch;

import java.util.BitSet;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Parallel;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.StopReason;
import org.cbr4j.solve.check.Checklist;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.solve.outcome.Outcome;
import org.cbr4j.solve.step.SolverSettings;
import org.jspecify.annotations.Nullable;

/** Solves each set by itself, on all cores, and keeps of it only the solution and a few figures. */
public final class SolvedSets {
  /** A second opinion costs many times the run, so at most this many sets get one. */
  private static final int CHECKED = 32;

  private static final int MOST_IN_A_JOB = 256;

  /**
   * What is kept of one set beside its solution.
   *
   * @param reason null if it could not be solved
   * @param unmeasured among its own unknowns
   * @param kinds of its warnings
   */
  public record Summary(
      int iterations,
      @Nullable StopReason reason,
      double chiSquare,
      double total,
      BitSet unmeasured,
      List<String> kinds) {}

  public final DataSets sets;

  /** The solutions, laid out as the data are. */
  public final double[] values;

  public final List<Summary> summaries;
  public final List<Finding> findings;

  /** That of the first set that was solved, which speaks for the method and the rule. */
  public final Result example;

  private final Solver solver;

  public SolvedSets(DataSets sets, Solver solver) {
    this.sets = sets;
    this.solver = solver;
    int count = sets.layout.count();
    values = new double[count * sets.like.window.size()];
    Summary[] all = new Summary[count];
    WarningTally tally = new WarningTally();

    forEachSet("Sets", set -> all[set] = solve(set, getsSecondOpinion(set), tally));
    summaries = List.of(all);
    // If no set could be solved, this throws the first one's reason.
    example =
        result(
            IntStream.range(0, count).filter(set -> all[set].reason != null).findFirst().orElse(0));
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

  private Summary solve(int set, boolean withSecondOpinion, WarningTally tally) {
    Outcome outcome;
    try {
      outcome = unchecked(set);
    } catch (IllegalArgumentException e) {
      BitSet all = new BitSet();
      all.set(0, sets.like.window.size());
      return new Summary(
          0,
          null,
          Double.NaN,
          0,
          all,
          tally.add(
              set, List.of(Kind.UNSOLVED.finding("%s. Such sets are given as 0", e.getMessage()))));
    }
    double[] x = outcome.solution();
    sets.layout.put(x, set, values);
    return new Summary(
        outcome.iterate().k(),
        outcome.reason(),
        outcome.chiSquare(),
        Vectors.sum(x),
        outcome.unmeasured(),
        tally.add(set, Checklist.of(outcome, withSecondOpinion)));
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
    return Vectors.median(Lists.filter(summaries, each -> each.reason != null), figure);
  }

  public String describe() {
    IntSummaryStatistics stops =
        summaries.stream()
            .filter(each -> each.reason != null)
            .mapToInt(Summary::iterations)
            .summaryStatistics();
    return Text.format(
        "%s%s solved %d of %d sets, under the rule %s, in %d to %d iterations (median %.0f)",
        example.method(),
        sets.like.notes.isSimulated() ? " on simulated data" : "",
        stops.getCount(),
        summaries.size(),
        example.rule(),
        stops.getMin(),
        stops.getMax(),
        median(Summary::iterations));
  }

  /** Laid out as the solutions are. Those of a set that was not solved are infinite. */
  public double[] standardErrors(int resamples, long seed) {
    Checks.between("the number of resamples", resamples, 2, 100_000);
    double[] errors = Vectors.filled(values.length, Double.POSITIVE_INFINITY);
    forEachSet(
        "Sets' errors",
        set -> {
          if (summaries.get(set).reason != null) {
            sets.layout.put(result(set).standardErrors(resamples, seed + set), set, errors);
          }
        });
    return errors;
  }

  private void forEachSet(String label, IntConsumer job) {
    int count = sets.layout.count(), jobs = Math.max(Math.min(count, 100), count / MOST_IN_A_JOB);
    Parallel.map(
        label + ", in " + jobs + " lots",
        jobs,
        lot -> {
          for (int set = Parallel.edge(count, lot, jobs);
              set < Parallel.edge(count, lot + 1, jobs) && !Thread.currentThread().isInterrupted();
              set++) {
            job.accept(set);
          }
          return lot;
        });
  }
}
