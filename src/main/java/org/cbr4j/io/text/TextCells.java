package org.cbr4j.io.text;

import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;

/** Reads a cell of text as a number. */
final class TextCells {
  private static final Pattern MISSING =
      Pattern.compile("(?i)[+-]?nan|n/?a|#n/a|#[a-z/0]+[!?]|null|none");
  private static final Pattern INFINITE = Pattern.compile("(?i)[+-]?inf(inity)?");
  private static final Pattern WITH_POINT = numberPattern("\\.", ",");
  private static final Pattern WITH_COMMA = numberPattern(",", "\\.");
  private static final Pattern GROUPS = Pattern.compile("['\u2019\\h]");
  private static final Pattern EDGES = Pattern.compile("^\\h+|\\h+$");
  private static final Pattern GARBLED =
      Pattern.compile("(?=.*\\d)(?=.*[\ufffd\\p{Cntrl}&&\\S])[\\P{L}eE]*");

  private TextCells() {}

  private static Pattern numberPattern(String mark, String group) {
    return Pattern.compile(
        "[+-]?(?:(?:\\d+|[1-9]\\d{0,2}(?:["
            + group
            + "'\u2019\\h]\\d{3})++)(?:"
            + mark
            + "\\d*)?|"
            + mark
            + "\\d+)(?:[eEdD][+-]?\\d+)?");
  }

  /** Drops the spaces around a cell, and the brackets of a printed array around a number. */
  static String tidy(String cell) {
    if (cell.isEmpty() || isPlain(cell)) {
      return cell;
    }
    String text = EDGES.matcher(cell.strip()).replaceAll("");
    String bare = StringUtils.strip(ascii(text), "[] \"");
    return bare.isEmpty() || isValue(bare) ? bare : text;
  }

  /** Replaces the typographer's minus, and the full-width forms of East Asian keyboards. */
  private static String ascii(String text) {
    char[] letters = text.toCharArray();
    for (int i = 0; i < letters.length; i++) {
      char c = letters[i];
      letters[i] = c == '\u2212' ? '-' : c >= '\uff01' && c <= '\uff5e' ? (char) (c - 0xfee0) : c;
    }
    return new String(letters);
  }

  /** Returns whether a cell may be a number with a sign or a space that was not saved as UTF-8. */
  static boolean isGarbled(String cell) {
    return !isPlain(cell) && GARBLED.matcher(cell).matches();
  }

  static boolean isNumber(String cell, char mark) {
    return (mark == ',' ? WITH_COMMA : WITH_POINT).matcher(cell).matches();
  }

  /**
   * Returns whether a cell is a number with either decimal mark, or a word for a missing or
   * infinite one.
   */
  static boolean isValue(String cell) {
    return isNumber(cell, '.')
        || isNumber(cell, ',')
        || MISSING.matcher(cell).matches()
        || INFINITE.matcher(cell).matches();
  }

  /** Returns NaN for an empty or missing cell. */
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
