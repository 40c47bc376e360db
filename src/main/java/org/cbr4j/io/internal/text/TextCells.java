package org.cbr4j.io.internal.text;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** Splits a line of text into cells, and reads a cell as a number. */
final class TextCells {
  /** Stands for any run of spaces and tabs. */
  static final char SPACE = ' ';

  /** Stands for no separator: one column. */
  static final char NONE = '\n';

  private static final Pattern MISSING =
      Pattern.compile("(?i)[+-]?nan|n/?a|#n/a|#[a-z/0]+[!?]|null|none");
  private static final Pattern INFINITE = Pattern.compile("(?i)[+-]?inf(inity)?");
  private static final Pattern WITH_POINT = spelling("\\.", ",");
  private static final Pattern WITH_COMMA = spelling(",", "\\.");
  private static final Pattern GROUPS = Pattern.compile("['\u2019\\h]");
  private static final Pattern EDGES = Pattern.compile("^\\h+|\\h+$");

  private TextCells() {}

  private static Pattern spelling(String mark, String group) {
    return Pattern.compile(
        "[+-]?(?:(?:\\d+|[1-9]\\d{0,2}(?:["
            + group
            + "'\u2019\\h]\\d{3})++)(?:"
            + mark
            + "\\d*)?|"
            + mark
            + "\\d+)(?:[eEdD][+-]?\\d+)?");
  }

  /** Quotes protect separators. The brackets of a printed array are dropped. */
  static List<String> split(String line, char separator) {

    List<String> cells = new ArrayList<>();
    StringBuilder cell = new StringBuilder();
    boolean quoted = false;
    for (int i = 0; i < line.length(); i++) {
      char c = line.charAt(i);
      if (c == '"') {
        quoted = !quoted;
      } else if (!quoted && (c == separator || (separator == SPACE && c == '\t'))) {
        if (separator != SPACE || !cell.isEmpty()) {
          cells.add(trim(cell));
        }
        cell.setLength(0);
      } else if (!quoted
          && c == '#'
          && i > 0
          && line.charAt(i - 1) <= ' '
          && line.startsWith("# ", i)) {
        break;
      } else if (quoted || (c != '[' && c != ']')) {
        cell.append(c < 128 ? c : ascii(c));
      }
    }
    cells.add(trim(cell));
    while (!cells.isEmpty() && cells.get(cells.size() - 1).isEmpty()) {
      cells.remove(cells.size() - 1);
    }
    return cells;
  }

  /** The typographer's minus, and the full-width forms of East Asian keyboards. */
  private static char ascii(char c) {
    return c == '\u2212' ? '-' : c >= '\uff01' && c <= '\uff5e' ? (char) (c - 0xfee0) : c;
  }

  private static String trim(StringBuilder cell) {
    String text = cell.toString().strip();
    return text.isEmpty() || (text.charAt(0) < 128 && text.charAt(text.length() - 1) < 128)
        ? text
        : EDGES.matcher(text).replaceAll("");
  }

  static boolean isNumber(String cell, char mark) {
    return (mark == ',' ? WITH_COMMA : WITH_POINT).matcher(cell).matches();
  }

  /** Whether it is a number with either decimal mark, or a word for a missing or infinite one. */
  static boolean isValue(String cell) {
    return isNumber(cell, '.')
        || isNumber(cell, ',')
        || MISSING.matcher(cell).matches()
        || INFINITE.matcher(cell).matches();
  }

  /** NaN for an empty or missing cell. */
  static double parse(String cell, char mark) {
    if (mark == '.' && isPlain(cell)) {
      return Double.parseDouble(cell);
    }
    if (cell.isEmpty() || MISSING.matcher(cell).matches()) {
      return Double.NaN;
    }
    if (INFINITE.matcher(cell).matches()) {
      return cell.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
    }
    if (!isNumber(cell, mark)) {
      throw new NumberFormatException(cell);
    }
    return Double.parseDouble(
        GROUPS
            .matcher(cell)
            .replaceAll("")
            .replace(mark == ',' ? "." : ",", "")
            .replace(',', '.')
            .replace('d', 'e')
            .replace('D', 'e'));
  }

  /** Java also parses "1f" and hexadecimal, which in a data file are mistakes. */
  private static boolean isPlain(String cell) {
    for (int i = 0; i < cell.length(); i++) {
      char c = cell.charAt(i);
      if ((c < '0' || c > '9') && ".+-eE".indexOf(c) < 0) {
        return false;
      }
    }
    return !cell.isEmpty();
  }
}
