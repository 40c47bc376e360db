package org.cbr4j.plot;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.DoubleFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.pixels.ShapedProblem;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Vectors;
import org.cbr4j.plot.drawing.ColourScale;
import org.cbr4j.plot.drawing.ImageGrid;
import org.cbr4j.plot.drawing.Marks;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.Solutions;
import org.cbr4j.solve.batch.SolvedSets;
import org.jspecify.annotations.Nullable;
import tech.tablesaw.api.Table;

/** The pictures of the unknowns of a user's own problem. */
final class SolutionCharts {
  /** More points than these would only cover each other. */
  private static final int MOST_POINTS = 1000;

  /** This many names fit under a chart. */
  private static final int MOST_NAMES = 12;

  /** Up to this many unknowns of many sets get a panel each. */
  private static final int MOST_MAPS = 8;

  private static final String UNMEASURED = "barely seen: no measurement";

  private SolutionCharts() {}

  /** The measured unknowns set the scale, since the others and their errors can be of any size. */
  static Chart values(Result result, double @Nullable [] errors) {
    double[] x = result.toArray(),
        bars =
            errors == null ? new double[x.length] : Checks.length("the errors", errors, x.length);
    double[] unmeasuredFlags = unmeasuredFlags(result);
    // A line shows every unknown, since a sample would lose a narrow peak.
    int[] shown =
        Vectors.sample(
                x.length,
                errors == null && result.unmeasured().length == 0 ? x.length : MOST_POINTS)
            .toArray();
    double[] places = Vectors.of(shown.length, s -> shown[s]),
        measured =
            Vectors.of(shown.length, s -> unmeasuredFlags[shown[s]] > 0 ? Double.NaN : x[shown[s]]),
        errorBars =
            Vectors.of(shown.length, s -> unmeasuredFlags[shown[s]] > 0 ? 0 : bars[shown[s]]);
    boolean few = x.length <= MOST_NAMES;
    Chart chart =
        new Chart(
                Charts.marked(
                    errors == null ? "Solution" : "Solution, with its standard errors",
                    result.problem().isSimulated()),
                few ? "unknown" : "index of the unknown",
                "x")
            .size(760, 380);
    String name = result.unmeasured().length == 0 ? "" : "measured";
    chart =
        errors != null
            ? chart.errorBars(name, places, measured, errorBars)
            : few ? chart.points(name, places, measured) : chart.line(name, places, measured);
    double top = Vectors.max(Vectors.of(shown.length, s -> measured[s] + errorBars[s]));
    if (result.unmeasured().length > 0) {
      double[] others =
          Vectors.of(shown.length, s -> unmeasuredFlags[shown[s]] > 0 ? x[shown[s]] : Double.NaN);
      chart = chart.points(UNMEASURED, places, others);
      if (top > 0 && Vectors.max(others) > 1.1 * top) {
        chart =
            chart.rangeY(
                -0.05 * top
                    - Math.max(
                        0, Vectors.max(Vectors.of(shown.length, s -> errorBars[s] - measured[s]))),
                1.1 * top);
      }
    }
    if (!few) {
      return chart;
    }
    Table table = result.unknowns();
    return chart.named(
        Lists.of(
            x.length, table.column(table.containsColumn("name") ? "name" : "index")::getString));
  }

  /**
   * Outlines the unmeasured unknowns, except in a deconvolution, where a mask's holes are plain to
   * see.
   */
  static ImageFigure image(Result result) {
    Image image = ShapedProblem.imageOf(result);
    return result.problem().operator().isLocal()
            || result.unmeasured().length == 0
            || image.shape().length < 2
        ? Plot.images(image)
        : Plot.images(image)
            .contours(
                image.with(unmeasuredFlags(result)).with(image.metadata().findings(List.of())), 0.5)
            .legend(UNMEASURED);
  }

  static Figure correlations(Result result, double[] covariance) {
    int size = result.toArray().length;
    Checks.length("the covariance", covariance, Checks.size("the covariance", size, size));
    double[] errors = Vectors.of(size, j -> Math.sqrt(covariance[j * size + j]));
    double[] values =
        Vectors.of(
            covariance.length,
            e ->
                e / size == e % size
                    ? 1
                    : covariance[e] == 0 ? 0 : covariance[e] / errors[e / size] / errors[e % size]);
    Image image =
        Image.of(values, size, size)
            .with(
                Metadata.NONE
                    .frame(Metadata.Frame.TOP_DOWN)
                    .simulated(result.problem().isSimulated()))
            .title("Correlations of the unknowns");
    ColourScale scale = new ColourScale(ColourScale.Stretch.LINEAR, -1, 1, 1, ColourMap.BLUE_RED);
    String axis = "index of the unknown";
    return Figure.of(
        new ImageGrid(List.of(new ImageGrid.Cell(image, scale, axis, axis)), Marks.NONE, 448, 1));
  }

  /**
   * Draws the spread of many sets' solutions, and each set's statistics. Those are maps if the sets
   * form a 2-D array.
   */
  static Figure sets(Solutions solutions) {
    SolvedSets solved = SolvedSets.OF.apply(solutions);
    boolean simulated = solved.sets.like.notes.isSimulated();
    List<SolvedSets.Summary> all = solved.summaries;
    int[] sides = Nd.squeeze(solved.sets.layout.sides()),
        shown = Vectors.sample(all.size(), MOST_POINTS).toArray();
    BiFunction<String, IntToDoubleFunction, Figure> panel =
        (title, figure) -> {
          if (sides.length == 2) {
            double[] values = Vectors.of(all.size(), figure);
            return Plot.image(
                Image.of(values, sides)
                    .with(Metadata.NONE.frame(Metadata.Frame.TOP_DOWN).simulated(simulated))
                    .title(title));
          }
          Chart chart =
              new Chart(Charts.marked(title, simulated), "set", "")
                  .points(
                      "",
                      Vectors.of(shown.length, s -> shown[s]),
                      Vectors.of(shown.length, s -> figure.applyAsDouble(shown[s])));
          return all.size() <= MOST_NAMES
              ? chart.named(Lists.of(all.size(), Integer::toString))
              : chart;
        };
    List<Figure> panels = new ArrayList<>(List.of(spread(solved)));
    int size = solved.values.length / all.size();
    List<String> names = solved.sets.like.reportedNames();
    for (int unknown : IntStream.range(0, size <= MOST_MAPS ? size : 0).toArray()) {
      panels.add(
          panel.apply(
              names.isEmpty() ? "x[" + unknown + "]" : names.get(unknown),
              set -> solved.value(set, unknown)));
    }
    panels.add(panel.apply("Sum of the measured unknowns", set -> all.get(set).total()));
    panels.add(panel.apply("Mean χ²", set -> all.get(set).chiSquare()));
    panels.add(panel.apply("Iterations", set -> all.get(set).iterations()));
    return Figure.grid(panels, panels.size() > 4 ? 3 : 2);
  }

  private static Chart spread(SolvedSets solved) {
    int[] good =
        IntStream.range(0, solved.summaries.size())
            .filter(set -> solved.summaries.get(set).isSolved())
            .toArray();
    int[] sets = Vectors.sample(good.length, 500).map(s -> good[s]).toArray();
    int size = solved.values.length / solved.summaries.size();
    int[] shown = Vectors.sample(size, 500).toArray();
    double[] places = Vectors.of(shown.length, s -> shown[s]);
    DoubleFunction<double[]> quantile =
        share ->
            Vectors.of(
                shown.length,
                s ->
                    Vectors.quantile(
                        Vectors.of(sets.length, n -> solved.value(sets[n], shown[s])), share));
    double[] median = quantile.apply(0.5);
    double[] mostlyUnmeasured =
        Vectors.of(
            shown.length,
            s ->
                2
                            * IntStream.of(sets)
                                .filter(set -> solved.summaries.get(set).unmeasured().get(shown[s]))
                                .count()
                        > sets.length
                    ? median[s]
                    : Double.NaN);
    Chart chart =
        new Chart(
                Charts.marked("The solutions, over the sets", solved.sets.like.notes.isSimulated()),
                "index of the unknown",
                "x")
            .line("median", places, median);
    if (Vectors.max(mostlyUnmeasured) >= 0) {
      chart = chart.points("barely seen in most sets", places, mostlyUnmeasured);
    }
    return chart
        .line("84%", places, quantile.apply(0.84))
        .line("16%", places, quantile.apply(0.16));
  }

  private static double[] unmeasuredFlags(Result result) {
    double[] unmeasuredFlags = new double[result.toArray().length];
    IntStream.of(result.unmeasured()).forEach(at -> unmeasuredFlags[at] = 1);
    return unmeasuredFlags;
  }
}
