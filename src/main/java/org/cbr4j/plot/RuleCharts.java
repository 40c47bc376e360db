package org.cbr4j.plot;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;

/**
 * The pictures of a trace.
 *
 * @param stops each rule's stop, where it is known
 */
record RuleCharts(Map<String, double[]> trace, Map<String, OptionalInt> stops, boolean simulated) {
  private static final Map<String, List<String>> SIDES =
      Map.of(
          "cbr", List.of("r = ‖x·∇L‖²", "τE"),
          "morozov", List.of("‖Hx − y‖²", "τNσ²"),
          "adapted-morozov", List.of("‖Hx − y‖²", "τΣHx"),
          "pearson", List.of("Σ(Hx − y)²/Hx", "τN"),
          "poisson", List.of("2·KL(y, Hx)", "τN"),
          "closest", List.of("‖x − truth‖", "least so far"),
          "auto", List.of("estimated error", "least so far"),
          "risk", List.of("deviance + 2·freedom", "least so far"),
          "cv", List.of("held-out deviance", "least so far"),
          "convergence", List.of("size of the step", "tolerance"));

  private static List<String> sides(String rule) {
    return SIDES.getOrDefault(rule.replaceFirst("[( ].*", ""), List.of("score", "threshold"));
  }

  private List<String> rules() {
    return trace.keySet().stream()
        .filter(name -> name.endsWith("_lhs"))
        .map(name -> name.substring(0, name.length() - 4))
        .filter(rule -> trace.containsKey(rule + "_rhs"))
        .toList();
  }

  /** A column at the steps where a rule was traced, which may be only some. */
  private double[] column(String name, String rule) {
    double[] left = column(rule + "_lhs"), all = column(name);
    return IntStream.range(0, all.length)
        .filter(row -> !Double.isNaN(left[row]))
        .mapToDouble(row -> all[row])
        .toArray();
  }

  private double[] column(String name) {
    return Optional.ofNullable(trace.get(name))
        .orElseThrow(() -> Checks.bad("the trace has no column %s", name));
  }

  private OptionalInt stop(String rule) {
    return stops.getOrDefault(rule, OptionalInt.empty());
  }

  private String verdict(String rule) {
    return rule
        + (!stops.containsKey(rule)
            ? ""
            : stop(rule).isEmpty() ? ": did not fire" : ": fired at " + stop(rule).getAsInt());
  }

  Figure sides() {
    List<String> rules = rules();
    List<Chart> panels = new ArrayList<>();
    for (String rule : rules) {
      double[] k = column("iteration", rule);
      Chart chart =
          new Chart(Charts.marked(verdict(rule), simulated), "iteration", "")
              .logX()
              .logY()
              .line(sides(rule).get(0), k, column(rule + "_lhs", rule))
              .line(sides(rule).get(1), k, column(rule + "_rhs", rule));
      chart =
          rules.size() > 1
              ? chart.size(rules.size() == 3 || rules.size() > 4 ? 320 : 420, 290)
              : chart;
      panels.add(
          stop(rule).isEmpty()
              ? chart
              : chart.mark(stop(rule).getAsInt(), "k = " + stop(rule).getAsInt()));
    }
    return panels.isEmpty()
        ? new Chart(Charts.marked("No rule with two sides was traced", simulated), "iteration", "")
        : Figure.grid(panels, rules.size() == 3 || rules.size() > 4 ? 3 : 2);
  }

  /** It shows only the neighbourhood of 1, since what does not fire may miss by a few percent. */
  Chart ratios() {
    Chart chart =
        new Chart(
                Charts.marked("A rule fires when its ratio falls to 1", simulated),
                "iteration",
                "residual / threshold")
            .logX()
            .logY()
            .size(640, 400);
    double top = 3;
    for (String rule :
        rules().stream().filter(each -> !sides(each).get(1).equals("least so far")).toList()) {
      double[] left = column(rule + "_lhs", rule),
          right = column(rule + "_rhs", rule),
          ratio = Vectors.of(left.length, i -> left[i] / right[i]);
      double least =
          Arrays.stream(ratio).filter(each -> each > 0 && Double.isFinite(each)).min().orElse(1);
      chart =
          chart.line(
              verdict(rule)
                  + (stop(rule).isEmpty() ? " (least " + Text.number(least, 4) + ")" : ""),
              column("iteration", rule),
              ratio);
      top = Math.max(top, 2 * least);
    }
    return chart.rangeY(0.7, top).level(1);
  }
}
