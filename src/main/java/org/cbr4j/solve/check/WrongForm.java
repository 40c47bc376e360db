package org.cbr4j.solve.check;

import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.solve.outcome.Outcome;
import org.cbr4j.solve.problem.Screened;

/**
 * Finds a user's own H or data that are not what the solver takes them for, however well they fit.
 */
final class WrongForm {
  private static final Pattern AXIS_NAME =
      Pattern.compile(
          "(?i)(wave ?(length|number)|lambda|energy|time|freq(uency)?|channel|bin|band|angle|index|[te]|nm|[km]?ev|cm-1)([\\W_].*)?");

  /** Fewer values than these can run one way, or all be 1, by chance. */
  private static final int LEAST_ROWS = 5;

  private static final int LEAST_EVENTS = 20;

  private WrongForm() {}

  /**
   * A first column that runs one way is an axis if it is named like one; or if it rises, and either
   * dwarfs the other columns or takes even steps. Beside a constant column, even steps are a
   * baseline's slope.
   */
  static Optional<Finding> axisColumn(Outcome outcome) {
    Screened p = outcome.problem();
    int rows = p.operator.rows(), columns = p.operator.columns();
    if (!p.isOwn() || columns < 2 || rows < LEAST_ROWS) {
      return Optional.empty();
    }
    List<String> names = p.reportedNames();
    double[] first = p.operator.apply(Vectors.of(columns, j -> j == 0 ? 1 / p.gain() : 0));
    double step = (first[rows - 1] - first[0]) / (rows - 1);
    if (!IntStream.range(1, rows).allMatch(i -> (first[i] - first[i - 1]) * step > 0)) {
      return Optional.empty();
    }
    double[] ones = Vectors.filled(rows, 1),
        sums = p.operator.adjoint(ones),
        squares = p.operator.adjointSquared(ones);
    boolean named = !names.isEmpty() && AXIS_NAME.matcher(names.get(0).strip()).matches(),
        even =
            IntStream.range(1, rows)
                .allMatch(i -> Math.abs(first[i] - first[i - 1] - step) < 0.02 * Math.abs(step)),
        dwarfs = IntStream.range(1, columns).allMatch(j -> 10 * sums[j] < sums[0]),
        baseline =
            IntStream.range(1, columns)
                .anyMatch(j -> sums[j] > 0 && sums[j] * sums[j] > (1 - 1e-9) * rows * squares[j]);
    return named
            || (dwarfs && (even || step > 0) && !(even && baseline))
            || (even && step > 0 && !baseline)
        ? Optional.of(
            Kind.AXIS_COLUMN.finding(
                "the first column of H%s runs from %s to %s, so it looks like an axis, but it was solved for as an unknown. If it is one, leave it out: after a text file's name, [2:] takes the columns from the second on, as in 'H.csv[2:]'",
                names.isEmpty() ? "" : ", " + Text.quote(names.get(0)) + ",",
                Text.number(first[0]),
                Text.number(first[rows - 1])))
        : Optional.empty();
  }

  static Optional<Finding> listMode(Outcome outcome) {
    Screened p = outcome.problem();
    return p.isOwn()
            && p.isPoisson()
            && p.size() >= LEAST_EVENTS
            && p.sumOverUsed(i -> Math.abs(p.data[i] - p.gain())) == 0
        ? Optional.of(
            Kind.LIST_MODE.finding(
                "every datum is 1, as in a list of events, and the result is then wrong, since H lacks the rows in which nothing was counted. Bin the events into counts. Or multiply H by 1e-6, add a last row with each unknown's sensitivity (its chance of being detected) and the datum 0, and use {Stop.auto()}"))
        : Optional.empty();
  }
}
