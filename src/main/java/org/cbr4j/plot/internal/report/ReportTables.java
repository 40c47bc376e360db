package org.cbr4j.plot.internal.report;

import java.util.List;
import java.util.Map;
import org.cbr4j.image.Axes;
import org.cbr4j.image.Image;
import org.cbr4j.internal.files.Output;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;

/** The CSV files of a report. */
public final class ReportTables {
  private ReportTables() {}

  /** It has a header if its axis has a name, as it has if the input had a header. */
  public static Output.Content spectrum(Image signal, Axes axes) {
    double[] values = signal.toArray();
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
            DoubleColumn.create(axes.unit(), axes.places()), DoubleColumn.create(name, values)));
  }

  public static Output.Content lines(double[] values) {
    return out -> {
      for (double value : values) {
        Output.text(value + "\n").writeTo(out);
      }
    };
  }

  /**
   * Where auto has taken CBR's place, CBR's columns keep theirs, for those who read by position.
   */
  public static List<String> ordered(List<String> names) {
    return names.equals(List.of("iteration", "auto_lhs", "auto_rhs", "cbr_lhs", "cbr_rhs"))
        ? List.of("iteration", "cbr_lhs", "cbr_rhs", "auto_lhs", "auto_rhs")
        : names;
  }

  public static Output.Content traceCsv(Map<String, double[]> trace) {
    List<String> names = ordered(List.copyOf(trace.keySet()));
    List<double[]> columns =
        names.stream().map(name -> trace.getOrDefault(name, new double[0])).toList();
    return Output.csv(
        names,
        columns.get(0).length,
        (row, column) -> {
          double value = columns.get(column)[row];
          return Double.isNaN(value) ? "" : column == 0 ? (Object) (row + 1) : (Object) value;
        });
  }
}
