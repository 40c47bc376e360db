package org.cbr4j.plot.report;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.cbr4j.image.Axes;
import org.cbr4j.image.Deconvolved;
import org.cbr4j.image.Image;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Tables;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.files.Output;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/** The CSV files of a report. */
final class ReportTables {
  private ReportTables() {}

  /** It has a header if its axis has a name, as it has if the input had a header. */
  static Output.Content signal(Image signal) {
    double[] values = signal.toArray();
    Axes axes = signal.metadata().axes();
    if (axes.places().isEmpty()) {
      return lines(values, 1);
    }
    if (axes.unit().isEmpty()) {
      return out -> {
        for (int i = 0; i < values.length; i++) {
          Output.text(axes.places().get(i) + "," + values[i] + "\n").writeTo(out);
        }
      };
    }
    String name = axes.unit().equalsIgnoreCase("deconvolved") ? "value" : "deconvolved";
    return Output.csv(
        Table.create(
            Tables.numbers(axes.unit(), Vectors.of(axes.places(), place -> place)),
            Tables.numbers(name, values)));
  }

  /** Bare values, so many to a line. */
  static Output.Content lines(double[] values, int width) {
    return out -> {
      for (int i = 0; i < values.length; i++) {
        Output.text(values[i] + ((i + 1) % width == 0 ? "\n" : ",")).writeTo(out);
      }
    };
  }

  /**
   * A trace's columns by their names in trace.csv. A rule that stops by itself, where CBR watches,
   * has the columns auto_lhs and auto_rhs, after CBR's: programs read them by name and by position.
   */
  private static Map<String, String> headings(List<String> names) {
    Map<String, String> headings = new LinkedHashMap<>();
    for (String rule : List.of("auto", "convergence")) {
      if (names.equals(List.of("iteration", rule + "_lhs", rule + "_rhs", "cbr_lhs", "cbr_rhs"))) {
        List.of("iteration", "cbr_lhs", "cbr_rhs").forEach(name -> headings.put(name, name));
        headings.put("auto_lhs", rule + "_lhs");
        headings.put("auto_rhs", rule + "_rhs");
        return headings;
      }
    }
    names.forEach(name -> headings.put(name, name));
    return headings;
  }

  static Output.Content traceCsv(Map<String, double[]> trace) {
    Map<String, String> headings = headings(List.copyOf(trace.keySet()));
    List<double[]> columns =
        Lists.map(headings.values(), name -> trace.getOrDefault(name, new double[0]));
    return Output.csv(
        List.copyOf(headings.keySet()),
        columns.get(0).length,
        (row, column) -> {
          double value = columns.get(column)[row];
          return Double.isNaN(value) ? "" : column == 0 ? (Object) (row + 1) : (Object) value;
        });
  }

  /** The parts' traces, one after the other, with a column of their names. */
  static Output.Content traceCsv(List<Deconvolved.Run> runs) {
    return Output.csv(
        runs.stream()
            .filter(run -> run.trace().rowCount() > 0)
            .map(ReportTables::named)
            .reduce(Table::append)
            .orElse(Table.create(IntColumn.create("iteration"))));
  }

  private static Table named(Deconvolved.Run run) {
    Table named = Table.create("trace"), trace = run.trace();
    headings(trace.columnNames())
        .forEach((heading, name) -> named.addColumns(trace.column(name).copy().setName(heading)));
    return named.addColumns(
        StringColumn.create("part", Collections.nCopies(trace.rowCount(), run.name())));
  }
}
