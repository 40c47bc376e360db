package org.cbr4j.plot;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.internal.Vectors;
import org.cbr4j.io.Columns;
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

  static List<String> rulesIn(Table trace) {
    if (!trace.containsColumn("iteration")) {
      return List.of();
    }
    return trace.columnNames().stream()
        .filter(name -> name.endsWith("_lhs"))
        .map(name -> name.substring(0, name.length() - 4))
        .filter(rule -> trace.containsColumn(rule + "_rhs"))
        .toList();
  }

  /** {@code verdicts} holds each rule's stop, where it is known, with NaN for none. */
  static Figure rules(Table trace, Map<String, Double> verdicts) {
    boolean simulated = trace.name().contains("simulated");
    List<String> rules = rulesIn(trace);
    double[] k = Columns.vector(trace, "iteration");
    List<Chart> panels = new ArrayList<>();
    for (String rule : rules) {
      Double stop = verdicts.get(rule);
      String verdict =
          stop == null ? "" : stop.isNaN() ? ": did not fire" : ": fired at " + stop.intValue();
      Chart chart =
          new Chart(marked(rule + verdict, simulated), "iteration", "")
              .logX()
              .logY()
              .line("left side", k, Columns.vector(trace, rule + "_lhs"))
              .line("right side", k, Columns.vector(trace, rule + "_rhs"));
      chart = rules.size() > 1 ? chart.size(420, 290) : chart;
      panels.add(stop == null || stop.isNaN() ? chart : chart.mark(stop, "k = " + stop.intValue()));
    }
    return panels.isEmpty()
        ? new Chart(marked("No rule with two sides was traced", simulated), "iteration", "")
        : new Tiles(panels, rules.size() == 3 || rules.size() > 4 ? 3 : 2);
  }

  static Figure perDetector(Table all, BiFunction<Chart, Table, Chart> fill, String label) {
    return new Tiles(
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
