package org.cbr4j.solve;

import java.util.List;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.threads.StoppedCell;
import org.cbr4j.solve.batch.Scatter;
import org.cbr4j.solve.batch.SetsTable;
import org.cbr4j.solve.batch.SolvedSets;
import org.cbr4j.solve.finding.Findings;
import org.nd4j.linalg.api.ndarray.INDArray;
import tech.tablesaw.api.Table;

/**
 * The solutions of many data sets for one H, each with a stop of its own.
 *
 * <pre>{@code
 * var h = Operators.dense(new double[][] {{1, 0.5}, {0.5, 1}, {1, 1}});
 * var counts = Nd4j.createFromArray(new double[][] {{410, 90}, {290, 150}, {480, 170}});
 * Solutions all = Solver.em().stopWhen(Stop.cbr()).solveAll(Problem.poisson(h), counts);
 * INDArray x = all.solution();
 * }</pre>
 *
 * <p>It is immutable. A set that cannot be solved, such as one of zeros, is NaN, with a warning. So
 * is one that an interrupt left unsolved.
 */
public final class Solutions {
  static {
    SolvedSets.OF.define(solutions -> solutions.solved);
    SolvedSets.SOLUTIONS.define(Solutions::new);
  }

  private final SolvedSets solved;

  Solutions(SolvedSets solved) {
    this.solved = solved;
  }

  /**
   * A copy of the solutions, laid out as the data were, with the unknowns in the place of the
   * data's axis.
   */
  public INDArray solution() {
    return Nd.array(solved.values, solved.shape());
  }

  /**
   * 1 for each value of the {@link #solution} that is a measurement, and 0 for each that is
   * {@linkplain Result#unmeasured not}.
   */
  public INDArray measured() {
    return Nd.array(solved.measured(), solved.shape());
  }

  /** The {@linkplain Result#standardErrors() standard errors} of the {@link #solution}. */
  public INDArray standardErrors() {
    return standardErrors(Scatter.RESAMPLES, 1);
  }

  /**
   * The standard errors from a bootstrap of each set, unless the solver gave its own. An interrupt
   * leaves NaN for the sets that it did not finish.
   */
  public INDArray standardErrors(int resamples, long seed) {
    return StoppedCell.keepResultOf(
        () -> Nd.array(solved.standardErrors(resamples, seed), solved.shape()));
  }

  /**
   * One row for each set, in row-major order: its number {@code set}, its {@code iterations} and
   * {@code stop_reason}, its {@code chi_square}, the {@code total} of its measured unknowns, how
   * many are {@code unmeasured}, the kinds of its {@code warnings}, and the {@code cause} for which
   * it was refused, if it was.
   */
  public Table table() {
    return SetsTable.of(solved);
  }

  /**
   * The whole result of the set with this number in the {@link #table}, for which it is solved
   * again.
   *
   * @throws IllegalArgumentException if there is no such set, or it cannot be solved
   */
  public Result result(int set) {
    return solved.result(Checks.between("the set's number", set, 0, solved.summaries.size() - 1));
  }

  /** The {@link #warnings}, each with a kind that a program can test. */
  public List<Finding> findings() {
    return solved.findings;
  }

  /**
   * One warning for each kind, and for each cause of a refusal, which says how many sets have it.
   */
  public List<String> warnings() {
    return Findings.messages(findings());
  }

  /** One line on the runs, and one for each warning. */
  @Override
  public String toString() {
    return solved.describe() + Findings.lines(warnings());
  }
}
