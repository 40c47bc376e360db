package org.cbr4j.io.stored;

import static org.cbr4j.internal.Checks.bad;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.cbr4j.image.Axes;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.Wording;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;
import org.cbr4j.operator.traits.AxisColumn;
import org.cbr4j.operator.traits.NamedColumns;
import org.cbr4j.solve.Finding;

/** An array as read from a file: its shape, and its values in lines along the last axis. */
public final class StoredArray {
  /**
   * A text table of this many columns or fewer is more often an axis, data and errors than many
   * data sets.
   */
  private static final int FEW_COLUMNS = 3;

  public final int[] shape;
  public final double[][] lines;

  /** This lists a table's columns for messages that ask the user to choose one. */
  public final String columns;

  /** The columns have names only if the table has a header. */
  public final List<String> names;

  public final Axes axes;
  public final List<Finding> warnings;

  /** These FITS cards hold what the file says of the optics. */
  public List<String> cards = List.of();

  /** This is true if the user has chosen the columns. */
  public boolean isChosen;

  /** These are the rows' names, if the file is a table that has them. */
  public List<String> labels = List.of();

  public StoredArray(int[] shape, double[][] lines) {
    this(shape, lines, "", List.of(), Axes.NONE, List.of());
  }

  public StoredArray(
      int[] shape,
      double[][] lines,
      String columns,
      List<String> names,
      Axes axes,
      List<Finding> warnings) {
    this.shape = shape;
    this.lines = lines;
    this.columns = columns;
    this.names = names;
    this.axes = axes;
    this.warnings = warnings;
  }

  public StoredArray about(Axes newAxes, List<Finding> newWarnings) {
    return new StoredArray(shape, lines, columns, names, newAxes, newWarnings);
  }

  public long size() {
    return (long) lines.length * shape[shape.length - 1];
  }

  /** Allocates zeros, after checking that the shape which a file claims is within the limits. */
  public static StoredArray allocate(Path path, int... shape) {
    long size = Checks.size("the array in " + path, Checks.MAX_ENTRIES, shape);
    int length = shape[shape.length - 1];
    Checks.memory("the array in " + path, 8.0 * size + 24.0 * size / length);
    return new StoredArray(shape, new double[(int) (size / length)][length]);
  }

  public static StoredArray of(double[] values, int[] shape) {
    int length = shape[shape.length - 1];
    return new StoredArray(
        shape,
        IntStream.range(0, values.length / length)
            .mapToObj(i -> Arrays.copyOfRange(values, i * length, (i + 1) * length))
            .toArray(double[][]::new));
  }

  /** Returns the only row or column, or exactly {@code wanted} values in any shape. */
  public double[] vector(Path path, int wanted) {
    if (Nd.squeeze(shape).length > 1 && (size() != wanted || (!names.isEmpty() && !isChosen))) {
      throw bad(
          "%s holds %s values, but a vector is one row or one column%s%s",
          path,
          Text.shape(shape),
          wanted > 0 ? ", or " + wanted + " values in any shape with no header" : "",
          columns.isEmpty() ? "" : Wording.of(": choose one of %s with {column(..)}", columns));
    }
    return flat();
  }

  /**
   * Refuses a table that may be one data set beside its axis or its errors, where many data sets
   * are expected: one in each column, or else one in each row.
   */
  public void checkSets(Path path, boolean downColumns) {
    if (shape.length != 2 || isChosen) {
      return;
    }
    double[] first = downColumns ? Vectors.of(shape[0], i -> lines[i][0]) : lines[0];
    boolean isAxis = takesEvenSteps(first) || takesEvenSteps(Vectors.map(first, Math::log));
    if (!columns.isEmpty()
        && downColumns
        && (isAxis || !names.isEmpty() || shape[1] <= FEW_COLUMNS)) {
      throw bad(
          "%s has several columns: choose one of %s with {column(..)}. If they are many data sets, give their range after the file's name, as in '%s[%d:]'",
          path, columns, path.getFileName(), (isAxis ? 2 : 1) + (labels.isEmpty() ? 0 : 1));
    }
    if (isAxis) {
      throw bad(
          "%s holds many data sets, but the first takes even steps or ratios, as an axis does. Save the data without it",
          path);
    }
  }

  /**
   * Returns a line for each row of H, matched by name, with NaN for a missing one. It returns this
   * array if the names give the file's own order.
   */
  public StoredArray inRowsOf(Path path, Operator h) {
    List<String> rows = NamedColumns.labelsOf(h);
    Set<String> known = new HashSet<>(rows);
    Map<String, double[]> named = new HashMap<>();
    String duplicate = null;
    // If each line is a whole data set, its label names the set and not a row of H.
    boolean needsMatching =
        !rows.isEmpty()
            && !labels.isEmpty()
            && labels.size() != rows.size()
            && size() != rows.size()
            && shape[1] != rows.size();
    for (int i = 0; i < labels.size(); i++) {
      String label = labels.get(i);
      if (known.contains(label)) {
        needsMatching |= labels.size() != rows.size() || !label.equals(rows.get(i));
        duplicate = named.put(label, lines[i]) == null ? duplicate : label;
      }
    }
    if (!needsMatching) {
      return this;
    }
    if (duplicate != null || known.size() < rows.size()) {
      throw bad(
          "the rows of %s are matched to H's by name, but %s: give each row a name of its own",
          path,
          duplicate == null ? "H uses a name twice" : "it has two called " + Text.quote(duplicate));
    }
    if (2 * named.size() < rows.size()) {
      throw bad(
          "%s has %d rows, but names only %d of H's %d, and lacks %s: check that both use the same kind of name",
          path,
          labels.size(),
          named.size(),
          rows.size(),
          Text.quote(Lists.filter(rows, row -> !named.containsKey(row)).get(0)));
    }
    double[] missing = Vectors.filled(shape[1], Double.NaN);
    StoredArray joined =
        new StoredArray(
            new int[] {rows.size(), shape[1]},
            rows.stream().map(row -> named.getOrDefault(row, missing)).toArray(double[][]::new),
            columns,
            names,
            Axes.NONE,
            warnings);
    joined.isChosen = isChosen;
    joined.labels = rows;
    return joined;
  }

  private static boolean takesEvenSteps(double[] values) {
    double step = (values[values.length - 1] - values[0]) / (values.length - 1);
    return values.length > 4
        && IntStream.range(1, values.length)
            .allMatch(i -> Math.abs(values[i] - values[i - 1] - step) < 0.01 * Math.abs(step));
  }

  public double[] flat() {
    return flat(Checks.MAX_VALUES);
  }

  public double[] flat(long limit) {
    double[] values = new double[(int) Checks.size("the array", limit, shape)];
    for (int line = 0; line < lines.length; line++) {
      System.arraycopy(lines[line], 0, values, line * lines[line].length, lines[line].length);
    }
    return values;
  }

  /** Releases each line once it is copied, so that the matrix is never held twice. */
  public Operator drainToOperator(Path path) {
    if (shape.length != 2) {
      throw bad("%s has the shape %s, but a matrix needs two dimensions", path, Text.shape(shape));
    }
    boolean isTable = !columns.isEmpty() && !isChosen;
    int skipped =
        isTable && AxisColumn.isNamed(Vectors.of(shape[0], i -> lines[i][0]), names) ? 1 : 0;
    double[] released = {};
    Operator matrix =
        Operators.dense(
            shape[0],
            shape[1] - skipped,
            i -> {
              double[] line = lines[i];
              lines[i] = released;
              return skipped == 0 ? line : Arrays.copyOfRange(line, skipped, line.length);
            });
    if (skipped > 0) {
      return NamedColumns.withoutAxis(matrix, names, labels);
    }
    Optional<String> doubt = isTable ? AxisColumn.suspect(matrix, 1, names) : Optional.empty();
    if (doubt.isPresent()) {
      int first = labels.isEmpty() ? 1 : 2;
      throw bad(
          "%1$s: %2$s. Write '%3$s[%4$d:]' to leave it out, or '%3$s[%5$d:]' to solve for it",
          path, doubt.get(), path.getFileName(), first + 1, first);
    }
    return NamedColumns.of(matrix, names, labels);
  }
}
