package org.cbr4j.solve.outcome;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import org.cbr4j.internal.Tables;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.TableStart;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.Table;

/** Both sides of each rule at each iteration. It becomes a table only when one is asked for. */
public final class Trace {
  private final List<String> names = new ArrayList<>();
  private double[][] columns;
  private int length;

  public Trace(List<String> rules) {
    for (String rule : rules) {
      String name = rule;
      for (int copy = 2; names.stream().anyMatch(name::equalsIgnoreCase); copy++) {
        name = rule + " #" + copy;
      }
      names.add(name);
    }
    columns = new double[2 * rules.size()][64];
  }

  /** {@code sides} gives the left and then the right side of each rule in turn. */
  public void add(IntToDoubleFunction sides) {
    if (columns.length > 0 && length == columns[0].length) {
      columns =
          Arrays.stream(columns)
              .map(column -> Arrays.copyOf(column, 2 * length))
              .toArray(double[][]::new);
    }
    for (int c = 0; c < columns.length; c++) {
      columns[c][length] = sides.applyAsDouble(c);
    }
    length++;
  }

  /** The iteration, and then each side that has a value. */
  public Map<String, double[]> columns() {
    Map<String, double[]> named = new LinkedHashMap<>();
    named.put("iteration", Vectors.of(length, row -> row + 1));
    for (int c = 0; c < columns.length; c++) {
      double[] values = Arrays.copyOf(columns[c], length);
      if (Arrays.stream(values).anyMatch(value -> !Double.isNaN(value))) {
        named.put(names.get(c / 2) + (c % 2 == 0 ? "_lhs" : "_rhs"), values);
      }
    }
    return named;
  }

  public Table table(boolean simulated) {
    Table table =
        TableStart.create(Text.marked("trace", simulated))
            .addColumns(IntColumn.indexColumn("iteration", length, 1));
    columns().entrySet().stream()
        .skip(1)
        .forEach(side -> table.addColumns(Tables.numbers(side.getKey(), side.getValue())));
    return table;
  }
}
