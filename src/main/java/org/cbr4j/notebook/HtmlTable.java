package org.cbr4j.notebook;

import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cbr4j.internal.Tables;
import org.cbr4j.internal.Text;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/**
 * A table as HTML, with its text escaped and its numbers rounded. Tablesaw's own writer does
 * neither.
 */
final class HtmlTable {
  static final int MOST_ROWS = 40;

  private static final int MOST_COLUMNS = 40, LONGEST_NUMBER = 10;

  private HtmlTable() {}

  static String of(Table table) {
    List<Column<?>> columns =
        table.columns().subList(0, Math.min(MOST_COLUMNS, table.columnCount()));
    StringBuilder html =
        new StringBuilder(
            "<table><caption style=\"caption-side:top;text-align:left;font-weight:bold;white-space:nowrap\">");
    boolean cut = table.rowCount() > MOST_ROWS || table.columnCount() > MOST_COLUMNS;
    html.append(escape(Objects.requireNonNullElse(table.name(), "")))
        .append(
            cut
                ? " (part of " + table.rowCount() + " rows and " + table.columnCount() + " columns)"
                : "")
        .append("</caption>\n");
    html.append("<thead>")
        .append(row("th", columns.stream().map(Column::name)))
        .append("</thead><tbody>\n");
    for (int shown = 0; shown < Math.min(MOST_ROWS, table.rowCount()); shown++) {
      int index =
          table.rowCount() > MOST_ROWS && shown >= MOST_ROWS / 2
              ? table.rowCount() - MOST_ROWS + shown
              : shown;
      if (index != shown && shown == MOST_ROWS / 2) {
        html.append(row("td", columns.stream().map(column -> "...")));
      }
      html.append(row("td", columns.stream().map(column -> cell(column, index))));
    }
    return html.append("</tbody></table>").toString();
  }

  private static String cell(Column<?> column, int row) {
    String text = column.isMissing(row) ? "" : column.getString(row);
    // Our columns round themselves, and a user's may not.
    return text.length() > LONGEST_NUMBER && column instanceof DoubleColumn numbers
        ? Tables.rounded(numbers.getDouble(row), 4)
        : text;
  }

  private static String row(String tag, Stream<String> cells) {
    return cells
        .map(cell -> "<" + tag + ">" + escape(cell) + "</" + tag + ">")
        .collect(Collectors.joining("", "<tr>", "</tr>\n"));
  }

  /**
   * Jupyter would typeset what lies between two dollar signs, unless they are in separate elements.
   */
  static String escape(String text) {
    return Text.html(text).replace("$", "<span>$</span>");
  }
}
