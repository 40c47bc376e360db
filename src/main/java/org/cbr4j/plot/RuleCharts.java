package org.cbr4j.plot;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;

/**
 * The pictures of a trace.
 *
 * @param stops each rule's stop, where it is known
 */
record RuleCharts(Map<String, double[]> trace, Map<String, OptionalInt> stops, boolean simulated) {
  /** The labels of a rule's two sides. One that seeks a minimum has no threshold. */
  private record Sides(String left, String right, boolean hasThreshold) {}

  private static Sides sides(String rule) {
    return switch (rule.replaceFirst("[( ].*", "")) {
      case "cbr" -> new Sides("r = ‖x·∇L‖²", "τE", true);
      case "morozov" -> new Sides("‖Hx − y‖²", "τNσ²", true);
      case "adapted-morozov" -> new Sides("‖Hx − y‖²", "τΣHx", true);
      case "pearson" -> new Sides("Σ(Hx − y)²/Hx", "τN", true);
      case "poisson" -> new Sides("2·KL(y, Hx)", "τN", true);
      case "closest" -> new Sides("‖x − truth‖", "least so far", false);
      case "auto" -> new Sides("steps needed to trust its choice", "steps taken", false);
      case "risk" -> new Sides("deviance + 2·freedom", "least so far", false);
      case "cv" -> new Sides("held-out deviance", "least so far", false);
      case "convergence" -> new Sides("size of the step", "tolerance", true);
      default -> new Sides("score", "threshold", true);
    };
  }

  private List<String> rules() {
    return trace.keySet().stream()
        .filter(name -> name.endsWith("_lhs"))
        .map(name -> name.substring(0, name.length() - 4))
        .filter(rule -> trace.containsKey(rule + "_rhs"))
        .toList();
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
      double[] k = column("iteration");
      Chart chart =
          new Chart(Charts.marked(verdict(rule), simulated), "iteration", "")
              .logX()
              .logY()
              .line(sides(rule).left, k, column(rule + "_lhs"))
              .line(sides(rule).right, k, column(rule + "_rhs"));
      chart =
          rules.size() > 1
              ? chart.size(rules.size() == 3 || rules.size() > 4 ? 320 : 420, 290)
              : chart;
      chart =
          stop(rule).isEmpty()
              ? chart
              : chart.mark(stop(rule).getAsInt(), "k = " + stop(rule).getAsInt());
      panels.add(withUndrawnRules(chart, rules));
    }
    return panels.isEmpty()
        ? withUndrawnRules(
            new Chart(Charts.marked("No rule has a score to draw", simulated), "iteration", "")
                .logX(),
            rules)
        : Figure.grid(panels, rules.size() == 3 || rules.size() > 4 ? 3 : 2);
  }

  /**
   * The chart shows only ratios near 1, since a rule that does not fire may miss by a few percent.
   */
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
    List<String> rules = Lists.filter(rules(), rule -> sides(rule).hasThreshold);
    for (String rule : rules) {
      double[] left = column(rule + "_lhs"),
          right = column(rule + "_rhs"),
          ratio = Vectors.of(left.length, i -> left[i] / right[i]);
      double least =
          Arrays.stream(ratio).filter(each -> each > 0 && Double.isFinite(each)).min().orElse(1);
      chart =
          chart.line(
              verdict(rule)
                  + (stop(rule).isEmpty() ? " (least " + Text.number(least, 4) + ")" : ""),
              column("iteration"),
              ratio);
      top = Math.max(top, 2 * least);
    }
    return withUndrawnRules(chart, rules).rangeY(0.7, top).level(1);
  }

  /** A rule that has no curve here is marked where it fired, or else named in the legend. */
  private Chart withUndrawnRules(Chart curves, List<String> drawn) {
    Chart chart = curves;
    double[] steps = column("iteration"), none = Vectors.filled(steps.length, Double.NaN);
    for (String rule : Lists.filter(stops.keySet(), each -> !drawn.contains(each))) {
      // A line with no values still stretches the axis over the run.
      chart =
          stop(rule).isEmpty()
              ? chart.line(verdict(rule), steps, none)
              : chart.line("", steps, none).mark(stop(rule).getAsInt(), verdict(rule));
    }
    return chart;
  }
}
