package org.cbr4j.plot.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.cbr4j.image.Axes;
import org.cbr4j.image.Image;
import org.cbr4j.image.deconvolve.Part;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Tables;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.files.Output;
import org.cbr4j.internal.threads.TableStart;

/** The CSV files of a report. */
final class ReportTables {
  private ReportTables() {}

  /**
   * The CSV has a header if the signal's axis has a name, which it has if the input had a header.
   */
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
        TableStart.create(
            "",
            Tables.numbers(axes.unit(), Vectors.of(axes.places(), place -> place)),
            Tables.numbers(name, values)));
  }

  /** Writes values with no header, {@code width} to a line. */
  static Output.Content lines(double[] values, int width) {
    return out -> {
      for (int i = 0; i < values.length; i++) {
        Output.text(values[i] + ((i + 1) % width == 0 ? "\n" : ",")).writeTo(out);
      }
    };
  }

  /**
   * Writes the parts' traces one after the other. A cell is empty where a step lacks that side of a
   * rule.
   */
  static Output.Content traceCsv(List<Part> parts, boolean named) {
    List<String> names =
        parts.stream()
            .flatMap(part -> part.fit().stream())
            .flatMap(fit -> fit.trace().columns().keySet().stream())
            .distinct()
            .toList();
    List<Map<String, double[]>> traces =
        Lists.map(
            parts,
            part ->
                part.fit()
                    .map(fit -> fit.trace().columns())
                    .orElse(Map.of("iteration", new double[0])));
    record Row(int part, int step) {}
    List<Row> rows = new ArrayList<>();
    for (int part = 0; part < parts.size(); part++) {
      int steps = Objects.requireNonNull(traces.get(part).get("iteration")).length;
      for (int step = 0; step < steps; step++) {
        rows.add(new Row(part, step));
      }
    }
    return Output.csv(
        named ? Lists.plus(names, "part") : names,
        rows.size(),
        (row, column) -> {
          int part = rows.get(row).part(), step = rows.get(row).step();
          if (column == 0 || column == names.size()) {
            return column == 0 ? (Object) (step + 1) : parts.get(part).name();
          }
          double[] values = traces.get(part).get(names.get(column));
          return values == null || Double.isNaN(values[step]) ? "" : (Object) values[step];
        });
  }
}
