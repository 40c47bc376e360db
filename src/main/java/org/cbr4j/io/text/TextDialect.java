package org.cbr4j.io.text;

import static org.cbr4j.internal.Checks.bad;

import java.nio.file.Path;
import java.util.List;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;

/** A text table's separator and decimal mark, as its first lines show them. */
record TextDialect(char separator, char mark) {
  /** The earlier separator wins where two explain the lines equally well. */
  private static final char[] SEPARATORS = {
    '\t', ';', '|', ',', LineSplitter.SPACE, LineSplitter.NONE
  };

  /** {@code mark} is 0 if the user gave none. */
  static TextDialect detect(
      Path path, List<TextLines.Line> lines, char declared, char mark, boolean wantsColumns) {
    char separator = declared != 0 ? declared : bestSeparator(lines);
    if (declared == 0 && separator == ',' && score(lines, LineSplitter.NONE) >= score(lines, ',')) {
      separator = commaOrNone(path, lines, mark, wantsColumns);
    }
    return new TextDialect(separator, mark != 0 ? mark : decimalMark(path, lines, separator));
  }

  private static char bestSeparator(List<TextLines.Line> lines) {
    char best = LineSplitter.NONE;
    double most = 0;
    for (char separator : SEPARATORS) {
      double score = score(lines, separator);
      if (score > most) {
        most = score;
        best = separator;
      }
    }
    return best;
  }

  /**
   * Sums, over the lines that the separator splits, the fraction of their cells that are values.
   */
  private static double score(List<TextLines.Line> lines, char separator) {
    double score = 0;
    LineSplitter splitter = new LineSplitter(separator),
        unsplit = new LineSplitter(LineSplitter.NONE);
    for (TextLines.Line line : lines) {
      List<String> cells =
          splitter.split(line.text()).stream().filter(cell -> !cell.isEmpty()).toList();
      if (!cells.isEmpty()
          && (separator == LineSplitter.NONE || !cells.equals(unsplit.split(line.text())))) {
        score += (double) cells.stream().filter(TextCells::isValue).count() / cells.size();
      }
    }
    return score;
  }

  /** Lines such as 1,5 are two columns, or one number. */
  private static char commaOrNone(
      Path path, List<TextLines.Line> lines, char mark, boolean wantsColumns) {
    List<TextLines.Line> numeric =
        Lists.filter(lines, line -> TextCells.isValue(line.text().strip()));
    if (mark == ',') {
      return LineSplitter.NONE;
    }
    LineSplitter commas = new LineSplitter(',');
    if (wantsColumns
        || numeric.size() <= 1
        || numeric.stream().allMatch(line -> line.text().strip().endsWith(","))
        || lines.stream()
            .anyMatch(line -> !numeric.contains(line) && commas.split(line.text()).size() == 2)) {
      return ',';
    }
    if (mark == '.') {
      return numeric.stream().allMatch(line -> TextCells.isNumber(line.text().strip(), '.'))
          ? LineSplitter.NONE
          : ',';
    }
    throw bad(
        "%s, line %d: %s is ambiguous: two columns, or one number with a comma? Choose a column ({column(..)}), or give the decimal mark ({decimalMark(..)})",
        path, numeric.get(0).number(), Text.quote(numeric.get(0).text()));
  }

  private static char decimalMark(Path path, List<TextLines.Line> lines, char separator) {
    boolean comma = false, point = false, hasInteger = false;
    String ambiguous = null;
    LineSplitter splitter = new LineSplitter(separator);
    int width = lines.isEmpty() ? 0 : splitter.split(lines.get(lines.size() / 2).text()).size();
    for (TextLines.Line line : lines) {
      List<String> cells = splitter.split(line.text());
      // A title may hold a number that is spelled in another way.
      if (cells.size() != width
          && !cells.stream().allMatch(cell -> cell.isEmpty() || TextCells.isValue(cell))) {
        continue;
      }
      for (String cell : cells) {
        boolean byPoint = TextCells.isNumber(cell, '.'), byComma = TextCells.isNumber(cell, ',');
        point |= byPoint && !byComma;
        comma |= byComma && !byPoint;
        if (byPoint && byComma) {
          boolean marked = cell.contains(",") || cell.contains(".");
          hasInteger |= !marked;
          if (ambiguous == null && marked && (cell.contains(",") || separator == ';')) {
            ambiguous = "line " + line.number() + ": " + Text.quote(cell);
          }
        }
      }
    }
    if (!point && !comma && ambiguous != null && (hasInteger || ambiguous.contains(","))) {
      throw bad(
          "%s, %s is ambiguous: does that mark set off decimals, or thousands? Give the decimal mark ({decimalMark(..)})",
          path, ambiguous);
    }
    return comma && !point ? ',' : '.';
  }
}
