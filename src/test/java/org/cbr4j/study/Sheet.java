package org.cbr4j.study;

import java.nio.file.Path;
import java.util.Locale;
import java.util.stream.Stream;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.files.Output;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/** A table that is filled row by row, and saved as CSV. */
final class Sheet {
  private final Table table = Table.create();

  Sheet(String... columns) {
    Stream.of(columns).forEach(name -> table.addColumns(StringColumn.create(name)));
  }

  void add(Object... cells) {
    for (int c = 0; c < cells.length; c++) {
      table
          .stringColumn(c)
          .append(
              cells[c] instanceof Double value
                  ? Text.number(value, 4)
                  : cells[c] instanceof Enum<?> name
                      ? name.name().toLowerCase(Locale.ROOT)
                      : cells[c].toString());
    }
  }

  void save(Path path) {
    Output.write(path, Output.text(table.write().toString("csv")));
    System.out.println("Wrote " + path);
  }
}
