package org.cbr4j.io.text;

import com.univocity.parsers.csv.CsvParser;
import com.univocity.parsers.csv.CsvParserSettings;
import com.univocity.parsers.csv.UnescapedQuoteHandling;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.lang3.StringUtils;

/** Splits lines of text into cells, at one separator. */
final class LineSplitter {
  /** This separator stands for any run of spaces and tabs. */
  static final char SPACE = ' ';

  /** This separator never occurs, so a line is one cell. */
  static final char NONE = '\uffff';

  private final char separator;
  private int mostCells = 512;
  private CsvParser parser;

  LineSplitter(char separator) {
    this.separator = separator;
    parser = parser();
  }

  private CsvParser parser() {
    CsvParserSettings settings = new CsvParserSettings();
    settings.getFormat().setDelimiter(separator);
    settings.setCommentProcessingEnabled(false);
    settings.setUnescapedQuoteHandling(UnescapedQuoteHandling.STOP_AT_DELIMITER);
    settings.setNullValue("");
    settings.setEmptyValue("");
    settings.setMaxColumns(mostCells);
    settings.setMaxCharsPerColumn(-1);
    settings.setInputBufferSize(1 << 13);
    settings.setReadInputOnSeparateThread(false);
    return new CsvParser(settings);
  }

  /** Drops a trailing comment and trailing empty cells. */
  List<String> split(String line) {
    String text = withoutComment(separator == SPACE ? line.replace('\t', SPACE) : line);
    // The parser sets aside room for a fixed number of cells.
    int needed = StringUtils.countMatches(text, separator) + 2;
    if (needed > mostCells) {
      mostCells = Math.max(needed, 2 * mostCells);
      parser = parser();
    }
    List<String> cells = new ArrayList<>();
    for (String raw : ArrayUtils.nullToEmpty(parser.parseLine(text))) {
      String cell = TextCells.tidy(raw);
      if (separator != SPACE || !cell.isEmpty()) {
        cells.add(cell);
      }
    }
    while (!cells.isEmpty() && cells.get(cells.size() - 1).isEmpty()) {
      cells.remove(cells.size() - 1);
    }
    return cells;
  }

  private static String withoutComment(String line) {
    int at = line.indexOf("# ", 1);
    boolean isComment =
        at > 0
            && line.charAt(at - 1) <= ' '
            && StringUtils.countMatches(line.substring(0, at), '"') % 2 == 0;
    return isComment ? line.substring(0, at) : line;
  }
}
