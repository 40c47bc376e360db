package org.cbr4j.plot;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import tech.tablesaw.api.Table;

/** The ready-made charts. */
final class Charts {
  private Charts() {}

  static String marked(String title, boolean simulated) {
    return simulated ? title + " (SIMULATED)" : title;
  }

  static Chart signal(Image image) {
    Metadata about = image.metadata();
    String title =
        about.title().isEmpty()
            ? about.provenance().map(Object::toString).orElse("Signal")
            : about.title();
    List<Double> places = about.axes().places();
    return new Chart(
            marked(title, about.simulated()),
            places.isEmpty() || about.axes().unit().isEmpty() ? "x" : about.axes().unit(),
            about.unit())
        .line(
            "",
            Vectors.of(
                image.grid().width(), i -> places.isEmpty() ? image.grid().x(i) : places.get(i)),
            image.toArray());
  }

  /** {@code stops} holds each rule's stop, where it is known. */
  static Figure rules(
      Map<String, double[]> trace, Map<String, OptionalInt> stops, boolean simulated) {
    List<String> rules =
        trace.keySet().stream()
            .filter(name -> name.endsWith("_lhs"))
            .map(name -> name.substring(0, name.length() - 4))
            .filter(rule -> trace.containsKey(rule + "_rhs"))
            .toList();
    Function<String, double[]> column =
        name ->
            Optional.ofNullable(trace.get(name))
                .orElseThrow(() -> Checks.bad("the trace has no column %s", name));
    double[] k = column.apply("iteration");
    List<Chart> panels = new ArrayList<>();
    for (String rule : rules) {
      OptionalInt stop = stops.getOrDefault(rule, OptionalInt.empty());
      String verdict =
          !stops.containsKey(rule)
              ? ""
              : stop.isEmpty() ? ": did not fire" : ": fired at " + stop.getAsInt();
      Chart chart = new Chart(marked(rule + verdict, simulated), "iteration", "").logX().logY();
      double[] left = column.apply(rule + "_lhs"), right = column.apply(rule + "_rhs");
      // A rule may be traced at some steps only.
      int[] rows = IntStream.range(0, k.length).filter(row -> !Double.isNaN(left[row])).toArray();
      UnaryOperator<double[]> traced =
          all -> IntStream.of(rows).mapToDouble(row -> all[row]).toArray();
      chart =
          chart
              .line("left side", traced.apply(k), traced.apply(left))
              .line("right side", traced.apply(k), traced.apply(right));
      chart = rules.size() > 1 ? chart.size(420, 290) : chart;
      panels.add(stop.isEmpty() ? chart : chart.mark(stop.getAsInt(), "k = " + stop.getAsInt()));
    }
    return panels.isEmpty()
        ? new Chart(marked("No rule with two sides was traced", simulated), "iteration", "")
        : Figure.grid(panels, rules.size() == 3 || rules.size() > 4 ? 3 : 2);
  }

  static Figure fit(Table fit, double chiSquare, boolean simulated) {
    // More points than these would only cover each other.
    int[] rows = Vectors.sample(fit.rowCount(), 10_000).toArray();
    Function<String, double[]> column =
        name -> IntStream.of(rows).mapToDouble(fit.numberColumn(name)::getDouble).toArray();
    double[] index = column.apply("index");
    String goodness =
        Double.isNaN(chiSquare) ? "" : ": χ² is " + Text.number(chiSquare, 3) + " a datum";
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

  static Figure perDetector(Table all, BiFunction<Chart, Table, Chart> fill, String label) {
    return Figure.grid(
        all.intColumn("detector").asList().stream()
            .distinct()
            .sorted()
            .map(
                detector -> {
                  Chart empty =
                      new Chart(
                              marked("Detector " + detector, all.name().contains("simulated")),
                              "bin",
                              label)
                          .size(560, 230);
                  return fill.apply(
                      empty, all.where(all.intColumn("detector").isEqualTo(detector.intValue())));
                })
            .toList(),
        2);
  }
}
