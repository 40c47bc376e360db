package org.cbr4j.io.text;

import static org.cbr4j.internal.Checks.bad;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.files.FileKind;
import org.cbr4j.io.stored.StoredArray;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;
import org.jspecify.annotations.Nullable;

/** Matrix Market files of real, integer or pattern entries, general or symmetric. */
public final class MatrixMarketFile {
  private static final Pattern BANNER =
      Pattern.compile(
          "%matrixmarket\\s+matrix\\s+(coordinate|array)\\s+(real|double|integer|unsigned-integer|pattern)\\s+(general|symmetric)");

  private static final String DEFAULT_BANNER = "%%MatrixMarket matrix coordinate real general";

  /** A dense matrix of three columns and fewer rows than this could pass for a list of entries. */
  private static final int FEWEST_LINES = 12;

  private final Path path;
  private final LineSplitter splitter = new LineSplitter(LineSplitter.SPACE);
  private final int rows;
  private final int columns;
  private final boolean sparse;
  private final IntStream.Builder row = IntStream.builder();
  private final IntStream.Builder column = IntStream.builder();
  private final DoubleStream.Builder value = DoubleStream.builder();

  public MatrixMarketFile(Path path) throws IOException {
    this.path = path;
    try (TextLines text = new TextLines(path)) {
      String first =
          FileKind.of(path) == FileKind.MATRIX_MARKET
              ? Objects.requireNonNull(text.next()).text().strip()
              : DEFAULT_BANNER;
      Matcher banner = BANNER.matcher(first.replaceAll("\\h", " ").toLowerCase(Locale.ROOT));
      if (!banner.find()) {
        throw bad(
            "%s must hold a real matrix, general or symmetric, but its banner says %s",
            path, Text.quote(first.replaceFirst("(?i).*matrixmarket\\h*", "")));
      }
      sparse = banner.group(1).equals("coordinate");
      boolean symmetric = banner.group(3).equals("symmetric"),
          pattern = banner.group(2).equals("pattern");
      double[] size = next(text, sparse ? 3 : 2, "its size");
      rows = whole("the number of rows", size[0], 1, (int) Checks.MAX_VALUES);
      columns =
          whole(
              "the number of columns",
              size[1],
              symmetric ? rows : 1,
              symmetric ? rows : (int) Checks.MAX_VALUES);
      int count =
          whole(
              "the number of entries",
              sparse ? size[2] : symmetric ? rows * (rows + 1.0) / 2 : (double) rows * columns,
              0,
              (int) Checks.MAX_ENTRIES);
      Checks.memory("the matrix in " + path, 44.0 * count + 8.0 * rows + 8.0 * columns);
      for (int e = 0, i = -1, j = 0; e < count; e++) {
        double[] entry = next(text, !sparse ? 1 : pattern ? 2 : 3, "all its entries");
        if (sparse) {
          i = whole("a row index", entry[0], 1, rows) - 1;
          j = whole("a column index", entry[1], 1, columns) - 1;
        } else if (++i == rows) {
          j++;
          i = symmetric ? j : 0;
        }
        add(i, j, pattern ? 1 : entry[entry.length - 1]);
        if (symmetric && i != j) {
          add(j, i, pattern ? 1 : entry[entry.length - 1]);
        }
      }
      TextLines.Line extra = nextData(text);
      if (extra != null) {
        throw bad(
            "%s, line %d: there are more entries than the %d that its size line declares",
            path, extra.number(), count);
      }
    }
  }

  /**
   * Returns whether a table is a size line followed by exactly the entries that it declares, each
   * with its indices.
   */
  public static boolean lacksOnlyItsBanner(Path path, StoredArray table) {
    double[] size = table.lines[0];
    if (size.length != 3
        || table.lines.length < FEWEST_LINES
        || size[2] != table.lines.length - 1) {
      return false;
    }
    boolean isLowerTriangular = true;
    for (double[] entry : Arrays.asList(table.lines).subList(1, table.lines.length)) {
      if (!isWhole(entry[0], 1, size[0]) || !isWhole(entry[1], 1, size[1])) {
        return false;
      }
      isLowerTriangular &= entry[0] >= entry[1];
    }
    if (isLowerTriangular && size[0] == size[1]) {
      throw bad(
          "%s looks like a Matrix Market file with no banner, and may be half of a symmetric matrix. Add the first line %s, with symmetric for general if it is",
          path, DEFAULT_BANNER);
    }
    return true;
  }

  private static boolean isWhole(double number, double least, double most) {
    return number == Math.rint(number) && number >= least && number <= most;
  }

  private void add(int i, int j, double entry) {
    row.add(i);
    column.add(j);
    value.add(entry);
  }

  private int whole(String name, double number, int least, int most) {
    if (!isWhole(number, least, most)) {
      throw bad(
          "%s: %s must be a whole number within the limits of %d to %d, but is %s",
          path, name, least, most, Text.number(number, 12));
    }
    return (int) number;
  }

  private static TextLines.@Nullable Line nextData(TextLines text) throws IOException {
    TextLines.Line line = text.next();
    while (line != null && line.text().stripLeading().startsWith("%")) {
      line = text.next();
    }
    return line;
  }

  private double[] next(TextLines text, int count, String wanted) throws IOException {
    TextLines.Line line = nextData(text);
    if (line == null) {
      throw bad("%s is truncated: it ends before it has given %s", path, wanted);
    }
    List<String> cells = splitter.split(line.text().replace('\u00a0', ' '));
    try {
      if (cells.size() == count && !line.text().contains(",")) {
        return Vectors.of(count, c -> TextCells.parse(cells.get(c), '.'));
      }
    } catch (NumberFormatException e) {
      throw bad("%s, line %d: %s is not all numbers", path, line.number(), Text.quote(line.text()));
    }
    throw bad(
        "%s, line %d: %s is not %d numbers, with spaces between them and points for decimals",
        path, line.number(), Text.quote(line.text()), count);
  }

  public Operator operator() {
    return sparse
        ? Operators.sparse(
            rows, columns, row.build().toArray(), column.build().toArray(), value.build().toArray())
        : numbers().drainToOperator(path);
  }

  public StoredArray numbers() {
    StoredArray numbers = StoredArray.allocate(path, rows, columns);
    int[] i = row.build().toArray(), j = column.build().toArray();
    double[] entries = value.build().toArray();
    for (int e = 0; e < entries.length; e++) {
      numbers.lines[i[e]][j[e]] += entries[e];
    }
    return numbers;
  }
}
