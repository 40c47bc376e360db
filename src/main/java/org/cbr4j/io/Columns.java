package org.cbr4j.io;

import static org.cbr4j.internal.Checks.bad;

import java.util.List;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;
import org.cbr4j.operator.traits.NamedColumns;
import tech.tablesaw.api.NumericColumn;
import tech.tablesaw.api.Table;

/** Matrices and vectors from the columns of a Tablesaw table. */
public final class Columns {
  private Columns() {}

  /** The values of one column. A missing value is NaN. */
  public static double[] vector(Table table, String name) {
    if (!table.containsColumn(name)) {
      throw bad("the table has no column %s; it has %s", Text.quote(name), table.columnNames());
    }
    if (!(table.column(name) instanceof NumericColumn<?> numbers)) {
      throw bad("the column %s holds %s, not numbers", Text.quote(name), table.column(name).type());
    }
    return Vectors.of(
        table.rowCount(), row -> numbers.isMissing(row) ? Double.NaN : numbers.getDouble(row));
  }

  /** The named columns, or all if none is named, as the columns of H. */
  public static Operator matrix(Table table, String... names) {
    List<String> chosen = names.length == 0 ? table.columnNames() : List.of(names);
    List<double[]> columns = Lists.map(chosen, name -> vector(table, name));
    return NamedColumns.of(
        Operators.dense(
            table.rowCount(),
            columns.size(),
            i -> Vectors.of(columns.size(), j -> columns.get(j)[i])),
        chosen,
        List.of());
  }
}
