package org.cbr4j.io.stored;

import static org.cbr4j.internal.Checks.bad;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.cbr4j.image.Axes;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;

/** Tells a spectrum with its axis from a narrow image. */
public final class SpectrumTables {
  /** A table of more columns than this is an image, unless it has a header. */
  private static final int MOST_COLUMNS = 8;

  private SpectrumTables() {}

  /**
   * Returns the spectrum in a table whose first or last column, or first of two rows, is an axis.
   */
  public static Optional<StoredArray> in(Path path, StoredArray table) {
    if (table.shape.length != 2) {
      return Optional.empty();
    }
    int rows = table.shape[0], columns = table.shape[1];
    if (rows == 2 && columns > MOST_COLUMNS && isAxis(table.lines[0])) {
      return Optional.of(spectrum(table.lines[1], table.lines[0], ""));
    }
    // No photograph has one long column that runs evenly beside another that does not.
    boolean hasLongAxis =
        rows >= 50
            && columns > 1
            && !table.columns.isEmpty()
            && isAxis(Vectors.of(rows, row -> table.lines[row][0]))
            && !isAxis(Vectors.of(rows, row -> table.lines[row][1]));
    if (!hasLongAxis
        && (columns < 2
            || rows <= 2 * columns
            || (columns > MOST_COLUMNS && table.names.isEmpty()))) {
      return Optional.empty();
    }
    for (int axis : new int[] {0, columns - 1}) {
      double[] places = Vectors.of(rows, row -> table.lines[row][axis]);
      if (!isAxis(places)) {
        refuseBrokenAxis(path, places, axis);
      } else if (columns > 2) {
        throw bad(
            "%s looks like a spectrum, since its column %d runs evenly, and it has %d more%s: choose one with {column(..)}, or as '%s[2]'",
            path,
            axis + 1,
            columns - 1,
            table.columns.isEmpty() ? "" : " (of " + table.columns + ")",
            path.getFileName());
      } else {
        return Optional.of(
            spectrum(
                Vectors.of(rows, row -> table.lines[row][1 - axis]),
                places,
                table.names.isEmpty() ? "" : table.names.get(axis)));
      }
    }
    return Optional.empty();
  }

  /** A long column that is monotonic in all but a few rows is no column of an image. */
  private static void refuseBrokenAxis(Path path, double[] places, int column) {
    for (int way = -1; way <= 1 && places.length >= 20; way += 2) {
      int sign = way;
      int[] breaks =
          IntStream.range(1, places.length)
              .filter(
                  i ->
                      !(sign * (places[i] - places[i - 1]) > 0
                          && Double.isFinite(places[i] - places[i - 1])))
              .toArray();
      boolean onlyRepeats =
          Arrays.stream(breaks).allMatch(i -> places[i] == places[i - 1])
              && places.length - breaks.length > 10;
      if (breaks.length > 0 && (breaks.length <= places.length / 10 || onlyRepeats)) {
        throw bad(
            "column %d of %s looks like a spectrum's axis, but goes from %s to %s at row %d of its numbers: mend that, or choose the data with {column(..)}",
            column + 1,
            path,
            Text.number(places[breaks[0] - 1], 9),
            Text.number(places[breaks[0]], 9),
            breaks[0] + 1);
      }
    }
  }

  private static StoredArray spectrum(double[] values, double[] places, String name) {
    return StoredArray.of(values, new int[] {values.length})
        .about(Axes.NONE.places(places, name), java.util.List.of());
  }

  /**
   * An axis is monotonic, and most of its steps are about as long as the one before. Gaps and
   * rounding are allowed.
   */
  public static boolean isAxis(double[] values) {
    int count = values.length;
    if (count >= 20 && Vectors.isRoundedRamp(values)) {
      return true;
    }
    return count > 2
        && IntStream.range(1, count)
            .allMatch(i -> (values[i] - values[i - 1]) * (values[1] - values[0]) > 0)
        && IntStream.range(2, count)
                .filter(
                    i ->
                        Math.abs(
                                Math.log(
                                    (values[i] - values[i - 1]) / (values[i - 1] - values[i - 2])))
                            < 0.75)
                .count()
            >= 0.75 * (count - 2);
  }
}
