package org.cbr4j.operator.traits;

import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.Operator;

/**
 * Tells whether a matrix's first column is the axis of its table, such as the wavelength, and no
 * unknown's.
 */
public final class AxisColumn {
  private static final Pattern NAME =
      Pattern.compile(
          "(?i)(wave ?(length|number)|lambda|energy|time|freq(uency)?|channel|bin|band|angle|index|[te]|nm|[km]?ev|cm-1)([\\W_].*)?");

  /** Fewer values than these can run one way by chance. */
  private static final int LEAST_ROWS = 5;

  private AxisColumn() {}

  /** Whether a column runs one way, and is named like an axis. */
  public static boolean isNamed(double[] first, List<String> names) {
    return names.size() > 1 && NAME.matcher(names.get(0).strip()).matches() && runsOneWay(first);
  }

  private static boolean runsOneWay(double[] first) {
    return first.length >= LEAST_ROWS && Vectors.runsOneWay(first);
  }

  /**
   * Describes a first column that looks like an axis: it is named like one; or it rises, and either
   * dwarfs the other columns or takes even steps. Beside a constant column, even steps are a
   * baseline's slope.
   */
  public static Optional<String> suspect(Operator h, double gain, List<String> names) {
    int rows = h.rows(), columns = h.columns();
    double[] first = h.apply(Vectors.of(columns, j -> j == 0 ? 1 / gain : 0));
    if (columns < 2 || !runsOneWay(first)) {
      return Optional.empty();
    }
    double step = (first[rows - 1] - first[0]) / (rows - 1);
    double[] ones = Vectors.filled(rows, 1),
        sums = h.adjoint(ones),
        squares = h.adjointSquared(ones);
    boolean
        even =
            IntStream.range(1, rows)
                .allMatch(i -> Math.abs(first[i] - first[i - 1] - step) < 0.02 * Math.abs(step)),
        dwarfs = IntStream.range(1, columns).allMatch(j -> 10 * sums[j] < sums[0]),
        baseline =
            IntStream.range(1, columns)
                .anyMatch(j -> sums[j] > 0 && sums[j] * sums[j] > (1 - 1e-9) * rows * squares[j]);
    return isNamed(first, names)
            || (dwarfs && (even || step > 0) && !(even && baseline))
            || (even && step > 0 && !baseline)
        ? Optional.of(
            Text.format(
                "the first column of H%s runs from %s to %s, so it looks like an axis",
                names.isEmpty() ? "" : ", " + Text.quote(names.get(0)) + ",",
                Text.number(first[0]),
                Text.number(first[rows - 1])))
        : Optional.empty();
  }
}
