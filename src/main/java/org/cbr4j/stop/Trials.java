package org.cbr4j.stop;

import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.function.LongFunction;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Tables;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Jobs;
import org.cbr4j.internal.threads.StoppedCell;
import org.cbr4j.internal.threads.TableStart;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.Solvable;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.StopReason;
import org.cbr4j.solve.StoppingRule;
import org.cbr4j.solve.step.SolverSettings;
import org.nd4j.linalg.api.ndarray.INDArray;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/**
 * Many draws of the noise on a known truth, to compare rules by. It is immutable.
 *
 * @param <R> the kind of result that the data give
 */
public final class Trials<R extends Result> {
  private final double[] truth;
  private final int draws;
  private final LongFunction<? extends Solvable<R>> data;
  private final Map<String, ToDoubleFunction<R>> measures;

  /** One rule on one draw. The stop is infinite if the rule did not fire. */
  private record Outcome(double stop, double error, List<Double> measured) {}

  private Trials(
      double[] truth,
      int draws,
      LongFunction<? extends Solvable<R>> data,
      Map<String, ToDoubleFunction<R>> measures) {
    this.truth = truth;
    this.draws = draws;
    this.data = data;
    this.measures = measures;
  }

  /** So many draws, which {@code data} simulates from the seeds 1, 2, and so on. */
  public static <R extends Result> Trials<R> of(
      INDArray truth, int draws, LongFunction<? extends Solvable<R>> data) {
    return new Trials<>(
        Nd.values(truth), Checks.between("the number of draws", draws, 1, 100_000), data, Map.of());
  }

  /** With a column of the table for the median of your own measure of a result. */
  public Trials<R> measure(String name, ToDoubleFunction<R> measure) {
    Map<String, ToDoubleFunction<R>> more = new LinkedHashMap<>(measures);
    more.put(name, measure);
    return new Trials<>(truth, draws, data, more);
  }

  /**
   * A row for each rule, after one for the iterate that is closest to the truth. It says how often
   * the rule fired, its median stop, and the median of its error over the closest iterate's. A run
   * that reaches the solver's limit has not stopped, and is judged by its last iterate; if half of
   * them do, there is no median stop. An interrupt keeps the finished draws, and adds a column that
   * says so.
   */
  public Table compare(Solver solver, StoppingRule... rules) {
    return StoppedCell.keepResultOf(() -> table(SolverSettings.forParts(solver), rules));
  }

  private Table table(Solver solver, StoppingRule... rules) {
    List<StoppingRule> all =
        Stream.concat(Stream.of(Stop.closestTo(truth)), Stream.of(rules)).toList();
    List<List<Outcome>> runs =
        Jobs.atLeast(
            1,
            "Draws",
            draws,
            n -> {
              Solvable<R> draw = data.apply(n + 1L);
              return Lists.map(all, rule -> outcome(solver.stopWhen(rule).solve(draw)));
            });
    IntUnaryOperator fired =
        r -> (int) runs.stream().filter(run -> Double.isFinite(run.get(r).stop)).count();
    Table table =
        TableStart.create(
            "Medians of " + runs.size() + " draws (simulated)",
            StringColumn.create("rule", all.stream().map(StoppingRule::name)),
            IntColumn.create("times fired", IntStream.range(0, all.size()).map(fired)),
            medians("stop", runs, (run, r) -> run.get(r).stop),
            medians("error / least error", runs, (run, r) -> run.get(r).error / run.get(0).error));
    List<String> names = List.copyOf(measures.keySet());
    names.forEach(
        name ->
            table.addColumns(
                medians(name, runs, (run, r) -> run.get(r).measured.get(names.indexOf(name)))));
    if (runs.size() < draws) {
      String mark = Text.format("after %d of %d draws", runs.size(), draws);
      table.addColumns(StringColumn.create("interrupted", Collections.nCopies(all.size(), mark)));
    }
    return table;
  }

  private Outcome outcome(R result) {
    Jobs.checkInterrupt();
    double[] x = result.toArray();
    return new Outcome(
        result.stopReason() == StopReason.RULE_MET ? result.iterations() : Double.POSITIVE_INFINITY,
        Math.sqrt(Vectors.sum(x.length, j -> Math.pow(x[j] - truth[j], 2))),
        Lists.map(measures.values(), measure -> measure.applyAsDouble(result)));
  }

  private static DoubleColumn medians(
      String name, List<List<Outcome>> runs, ToDoubleBiFunction<List<Outcome>, Integer> value) {
    return Tables.numbers(
        name,
        Vectors.of(
            runs.get(0).size(),
            r -> {
              double[] sorted = Vectors.of(runs, run -> value.applyAsDouble(run, r));
              Arrays.sort(sorted);
              double median = (sorted[sorted.length / 2] + sorted[(sorted.length - 1) / 2]) / 2;
              return Double.isFinite(median) ? median : Double.NaN;
            }));
  }

  @Override
  public String toString() {
    return draws + " simulated draws; compare(solver, rules) gives their table";
  }
}
