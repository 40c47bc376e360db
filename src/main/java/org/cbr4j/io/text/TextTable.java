package org.cbr4j.io.text;

import static org.cbr4j.internal.Checks.bad;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.cbr4j.image.Axes;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.io.stored.SpectrumTables;
import org.cbr4j.io.stored.StoredArray;
import org.jspecify.annotations.Nullable;

/** Reads numbers from CSV or whitespace text as people save it. What is ambiguous is refused. */
public final class TextTable {
  /** The layout is judged on the first lines; a later line that contradicts it is an error. */
  private static final int SAMPLE_LINES = 2000;

  private static final int SAMPLE_CHARS = 1 << 19;
  private static final Pattern COMMENT =
      Pattern.compile("(?s)\\s*(?:#(?![A-Z/0]+[!?]|N/A)|%|//|```)++(.*)");
  private static final Pattern DECLARED = Pattern.compile("(?i)\"?sep=(.)\"?\\W*");
  private static final Pattern TOTAL =
      Pattern.compile("(?i)(grand |sub)?(totals?|sum|mean|average):?");

  private final Path path;
  private final List<double[]> lines = new ArrayList<>();
  private final TextDialect dialect;
  private final LineSplitter splitter;
  private final TextLayout layout;
  private final int[] columns;
  private final int width;
  private final boolean isMatrix;
  private final boolean isChosen;

  /** This column holds the rows' names; it is −1 if they have none. */
  private final int labelColumn;

  private boolean followsSingleNumber;

  /** The footer is the first line of text under the numbers, or null until one is read. */
  private TextLayout.@Nullable Row footer;

  /** If a single later column is chosen, this collects the first column, which may be its axis. */
  private final DoubleStream.Builder axisValues = DoubleStream.builder();

  private final List<String> labels = new ArrayList<>();

  /** Reads the whole file. {@code mark} is 0 to detect it. A matrix may have no empty cell. */
  public TextTable(Path path, @Nullable String column, char mark, boolean isMatrix)
      throws IOException {
    this.path = path;
    this.isMatrix = isMatrix;
    isChosen = column != null;
    try (TextLines text = new TextLines(path)) {
      List<TextLines.Line> sample = new ArrayList<>();
      String comment = "";
      char declared = 0;
      TextLines.Line line = text.nextRow();
      for (long chars = 0;
          line != null
              && sample.size() < SAMPLE_LINES
              && (chars < SAMPLE_CHARS || sample.size() < 8);
          line = text.nextRow()) {
        Matcher remark = COMMENT.matcher(line.text()), declaration = DECLARED.matcher(line.text());
        if (sample.isEmpty() && declaration.matches()) {
          declared = declaration.group(1).charAt(0);
        } else if (line.text().strip().matches(TextLines.DATA_FOLLOW)) {
          sample.clear();
        } else if (remark.matches()) {
          comment = sample.isEmpty() ? remark.group(1) : comment;
        } else {
          sample.add(line);
          chars += line.text().length();
        }
      }
      dialect = TextDialect.detect(path, sample, declared, mark, isMatrix || column != null);
      splitter = new LineSplitter(dialect.separator());
      List<TextLayout.Row> rows =
          sample.stream().map(this::split).filter(row -> !row.cells().isEmpty()).toList();
      char separator = dialect.separator();
      long lastLineCells =
          separator == LineSplitter.SPACE || sample.isEmpty()
              ? 0
              : 1
                  + sample
                      .get(sample.size() - 1)
                      .text()
                      .chars()
                      .filter(c -> c == separator)
                      .count();
      layout = TextLayout.detect(path, rows, splitter.split(comment), lastLineCells);
      columns =
          column == null
              ? layout.values().stream().mapToInt(c -> c).toArray()
              : layout.columns(path, column);
      if (columns.length == 0) {
        throw bad("%s has no column of numbers, but only labels or an index", path);
      }
      if (isMatrix && column == null) {
        refuseNamedEmptyColumn(rows, lastLineCells);
      }
      width = layout.values().size() + layout.labels().size();
      List<TextLayout.Row> data = rows.subList(layout.first(), rows.size());
      // With an identifier first, as in a table of genes, the names stand just before the numbers.
      int[] texts =
          layout.labels().stream()
              .mapToInt(c -> c)
              .filter(
                  c ->
                      c < columns[0]
                          && data.stream()
                              .anyMatch(
                                  row -> !row.cell(c).isEmpty() && !TextCells.isValue(row.cell(c))))
              .toArray();
      labelColumn = texts.length == 0 ? -1 : texts[0] == 0 ? 0 : texts[texts.length - 1];
      data.forEach(this::add);
      for (; line != null; line = text.nextRow()) {
        if (!COMMENT.matcher(line.text()).matches()) {
          add(split(line));
        }
      }
      if (column == null
          && columns.length == 1
          && SpectrumTables.isAxis(Vectors.of(lines, row -> row[0]))) {
        refuseNamedEmptyColumn(rows, lastLineCells);
      }
    }
  }

  /**
   * Dropping a blank column is harmless, unless it is one of the unknowns, or all that is left is
   * an axis.
   */
  private void refuseNamedEmptyColumn(List<TextLayout.Row> rows, long lastLineCells) {
    List<String> header = layout.first() == 0 ? List.of() : rows.get(layout.first() - 1).cells();

    for (int c : IntStream.range(0, header.size() == lastLineCells ? header.size() : 0).toArray()) {
      if (!header.get(c).isEmpty()
          && rows.stream().skip(layout.first()).allMatch(row -> row.cell(c).isEmpty())) {
        throw bad("%s: column %d, %s, has no values", path, c + 1, Text.quote(header.get(c)));
      }
    }
  }

  private TextLayout.Row split(TextLines.Line line) {
    // Among numbers, "" is how pandas writes a missing value in a file of one column.
    List<String> cells =
        followsSingleNumber && line.text().equals("\"\"")
            ? List.of("nan")
            : splitter.split(line.text());
    for (String cell : cells) {
      if (TextCells.isGarbled(cell)) {
        throw bad(
            "%s, line %d: %s has a character that is not UTF-8. Save the file as UTF-8",
            path, line.number(), Text.quote(cell));
      }
    }
    followsSingleNumber = cells.size() == 1 && TextCells.isValue(cells.get(0));
    return new TextLayout.Row(line.number(), cells, line.text().startsWith("\""));
  }

  private void add(TextLayout.Row row) {
    if (row.cells().isEmpty() || row.cells().equals(layout.names()) || isInFooter(row)) {
      return;
    }
    // Between spaces an empty cell cannot be seen, so a short row would shift its values.
    if (row.cells().size() > width
        || (row.cells().size() < width && dialect.separator() == LineSplitter.SPACE)) {
      throw bad(
          "%s, line %d has %d values, but other lines have %d",
          path, row.number(), row.cells().size(), width);
    }
    if (row.cells().stream()
        .anyMatch(
            cell -> !cell.isEmpty() && cell.charAt(0) > '9' && TOTAL.matcher(cell).matches())) {
      throw bad(
          "%s, line %d looks like a summary, not data: remove %s",
          path, row.number(), Text.quote(String.join(" ", row.cells())));
    }
    lines.add(Vectors.of(columns.length, c -> value(row, columns[c])));
    if (labelColumn >= 0) {
      labels.add(row.cell(labelColumn));
    }
    if (columns.length == 1 && columns[0] != layout.values().get(0)) {
      axisValues.add(axisValue(row));
    }
    if (lines.size() % 1024 == 0) {
      Checks.memory(
          path.toString(),
          8.0 * Checks.size(path.toString(), Checks.MAX_ENTRIES, lines.size(), columns.length));
    }
  }

  /**
   * Instruments write their settings under their data. If more data follow, the text was a typo.
   */
  private boolean isInFooter(TextLayout.Row row) {
    String first = row.cell(layout.values().get(0));
    if (footer == null
        && layout.values().size() > 1
        && labelColumn < 0
        && !first.isEmpty()
        && (first.equals(":")
            || row.cells().stream()
                .noneMatch(cell -> TextCells.isValue(cell) || cell.matches("\\d.*")))) {
      footer = row;
    } else if (footer != null
        && layout.values().stream().allMatch(c -> TextCells.isValue(row.cell(c)))) {
      throw bad(
          "%s, line %d: %s is not a number, and more data follow it in line %d",
          path, footer.number(), Text.quote(footer.cell(layout.values().get(0))), row.number());
    }
    return footer != null;
  }

  private double value(TextLayout.Row row, int column) {
    String cell = row.cell(column);
    if (cell.isEmpty() && isMatrix) {
      throw bad(
          "%s, line %d has no value in column %d, but other lines have %d columns",
          path, row.number(), column + 1, width);
    }
    try {
      return TextCells.parse(cell, dialect.mark());
    } catch (NumberFormatException e) {
      throw bad(
          "%s, line %d, column %d: %s is not a number%s",
          path,
          row.number(),
          column + 1,
          Text.quote(cell),
          TextCells.isValue(cell)
              ? " with the decimal mark '" + dialect.mark() + "' of the other cells"
              : "");
    }
  }

  private double axisValue(TextLayout.Row row) {
    try {
      return TextCells.parse(row.cell(layout.values().get(0)), dialect.mark());
    } catch (NumberFormatException e) {
      return Double.NaN;
    }
  }

  public StoredArray numbers() {
    List<String> names =
        layout.names().isEmpty() ? List.of() : Lists.map(layout.values(), layout.names()::get);
    double[] places = axisValues.build().toArray();
    StoredArray numbers =
        new StoredArray(
            new int[] {lines.size(), columns.length},
            lines.toArray(double[][]::new),
            layout.choices(),
            columns.length > 1 && !names.isEmpty()
                ? IntStream.of(columns).mapToObj(layout.names()::get).toList()
                : names,
            SpectrumTables.isAxis(places)
                ? Axes.NONE.places(places, names.isEmpty() ? "" : names.get(0))
                : Axes.NONE,
            List.of());
    numbers.isChosen = isChosen;
    numbers.labels = labels;
    return numbers;
  }
}
