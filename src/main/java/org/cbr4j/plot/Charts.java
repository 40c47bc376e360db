package org.cbr4j.plot;

import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.io.Columns;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.Table;

/** The ready-made charts. */
final class Charts {
  /** About a tenth of STIX's least background, in counts for each cm², second and keV. */
  private static final double FAINTEST = 0.005;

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

  static Chart againstTime(String title, Instant day, String yLabel) {
    return new Chart(title, "UT on " + LocalDate.ofInstant(day, ZoneOffset.UTC), yLabel).timed();
  }

  /** Draws the table of STIX's {@code lightCurve()}. */
  static Chart lightCurve(Table table) {
    ToDoubleFunction<String> millis = time -> Instant.parse(time).toEpochMilli();
    double[] starts = Vectors.of(table.stringColumn("start").asList(), millis),
        ends = Vectors.of(table.stringColumn("end").asList(), millis);
    Chart chart =
        againstTime(table.name(), Instant.ofEpochMilli((long) starts[0]), "ct / (cm² s keV)")
            .size(760, 340)
            .logY();
    for (String band : Lists.filter(table.columnNames(), name -> name.endsWith("keV"))) {
      // Each bin is a step, so that its length shows. A rate that is lost in the background leaves
      // a gap.
      double[] rates = Columns.vector(table, band);
      chart =
          chart.line(
              band,
              Vectors.of(2 * rates.length, i -> (i % 2 == 0 ? starts : ends)[i / 2]),
              Vectors.of(
                  2 * rates.length, i -> rates[i / 2] < FAINTEST ? Double.NaN : rates[i / 2]));
    }
    return chart;
  }

  /**
   * STIX's few data fit in one chart. A detector's bins lie about its label, and each four are one
   * subcollimator's.
   */
  private static Figure fewProfiles(Table all) {
    List<Integer> labels = all.intColumn("detector").asList().stream().distinct().toList();
    double[] places =
        Vectors.of(
            all.rowCount(),
            i ->
                labels.indexOf(all.intColumn("detector").get(i))
                    + (all.intColumn("bin").get(i) - 5.5) / 13.5);
    double[] fitted = Columns.vector(all, "fitted");
    IntToDoubleFunction broken = n -> n % 5 == 4 ? Double.NaN : fitted[n - n / 5];
    List<String> names = Lists.map(labels, Object::toString);
    return Figure.grid(
        List.of(
            new Chart(
                    marked("Observed and predicted counts", Text.isMarked(all.name())),
                    "",
                    "counts")
                .errorBars(
                    "observed",
                    places,
                    Columns.vector(all, "observed"),
                    Columns.vector(all, "error"))
                .line(
                    "predicted",
                    Vectors.of(fitted.length / 4 * 5, n -> places[n - (n + 1) / 5]),
                    Vectors.of(fitted.length / 4 * 5, broken))
                .named(names)
                .stacked()
                .size(960, 340),
            new Chart("", "detector's label", "residual / σ")
                .points("", places, Columns.vector(all, "residual"))
                .level(0)
                .named(names)
                .stacked()
                .size(960, 200)),
        1);
  }

  static Figure profiles(Table all) {
    if (all.rowCount() <= 96
        && all.containsColumn("error")
        && all.containsColumn("residual")
        && all.intColumn("bin").max() == 11) {
      return fewProfiles(all);
    }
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
