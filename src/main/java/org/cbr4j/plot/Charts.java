package org.cbr4j.plot;

import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.io.Columns;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.Table;

/** The ready-made charts. */
final class Charts {
  private Charts() {}

  static String marked(String title, boolean simulated) {
    return simulated ? title + " (SIMULATED)" : title;
  }

  static Chart signal(Image image) {
    Metadata metadata = image.metadata();
    String title =
        metadata.title().isEmpty()
            ? metadata.provenance().map(Object::toString).orElse("Signal")
            : metadata.title();
    List<Double> places = metadata.axes().places();
    return new Chart(
            marked(title, metadata.simulated()),
            places.isEmpty() || metadata.axes().unit().isEmpty() ? "x" : metadata.axes().unit(),
            metadata.unit())
        .line(
            "",
            Vectors.of(
                image.grid().width(), i -> places.isEmpty() ? image.grid().x(i) : places.get(i)),
            image.toArray());
  }

  static Figure fit(Table fit, double chiSquare, boolean simulated) {
    // More points than these would only cover each other.
    int[] rows = Vectors.sample(fit.rowCount(), 10_000).toArray();
    Function<String, double[]> column =
        name -> IntStream.of(rows).mapToDouble(fit.numberColumn(name)::getDouble).toArray();
    double[] index = column.apply("index");
    String goodness =
        Double.isNaN(chiSquare) ? "" : ": the mean χ² is " + Text.number(chiSquare, 3);
    return Figure.grid(
        List.of(
            new Chart(marked("Data and model", simulated), "index of the datum", "")
                .points("data", index, column.apply("data"))
                .line("model", index, column.apply("model"))
                .size(760, 320),
            new Chart("Residuals" + goodness, "index of the datum", "(data − model) / σ")
                .points("", index, column.apply("residual"))
                .size(760, 230)),
        1);
  }

  static Figure profiles(Table all) {
    return perDetector(
        all,
        (title, rows) -> {
          double[] bins = Columns.vector(rows, "bin"), observed = Columns.vector(rows, "observed");
          Chart data = new Chart(title, "", "data").size(480, 220);
          // A table that a user has stored may lack the errors.
          data =
              rows.containsColumn("error")
                  ? data.errorBars("observed", bins, observed, Columns.vector(rows, "error"))
                  : data.points("observed", bins, observed);
          data = data.lines(rows, "bin", "fitted");
          return rows.containsColumn("residual")
              ? Figure.grid(List.of(data, residuals("", rows).size(480, 165)), 1)
              : data;
        });
  }

  static Chart residuals(String title, Table rows) {
    return new Chart(title, "bin", "residual / σ")
        .size(480, 220)
        .points("", Columns.vector(rows, "bin"), Columns.vector(rows, "residual"))
        .level(0);
  }

  /** {@code panel} is given a title and one detector's rows. */
  static Figure perDetector(Table all, BiFunction<String, Table, Figure> panel) {
    IntColumn detectors = all.intColumn("detector");
    return Figure.grid(
        detectors.asList().stream()
            .distinct()
            .sorted()
            .map(
                detector ->
                    panel.apply(
                        marked("Detector " + detector, Text.isMarked(all.name())),
                        all.where(detectors.isEqualTo(detector.intValue()))))
            .toList(),
        2);
  }
}
