package org.cbr4j.plot;

import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.io.Columns;
import org.cbr4j.plot.drawing.ChartDrawing;
import org.cbr4j.plot.drawing.ChartDrawing.Axis;
import org.cbr4j.plot.drawing.ChartDrawing.Mark;
import org.cbr4j.plot.drawing.ChartDrawing.Series;
import org.cbr4j.plot.drawing.ChartDrawing.Style;
import org.cbr4j.plot.drawing.Drawing;
import org.nd4j.linalg.api.ndarray.INDArray;
import tech.tablesaw.api.Table;

/**
 * Lines and points on two axes. It is immutable. NaN leaves a gap. A value beyond the y axis, as 0
 * is on a logarithmic one, gets an arrowhead on the edge.
 */
public final class Chart extends Figure {
  private final ChartDrawing parts;

  Chart(String title, String xLabel, String yLabel) {
    this(new ChartDrawing(title, xLabel, yLabel));
  }

  private Chart(ChartDrawing parts) {
    this.parts = parts;
  }

  private Chart with(Consumer<ChartDrawing> change) {
    return new Chart(parts.with(change));
  }

  private Chart add(Series more) {
    return with(c -> c.series = Lists.plus(c.series, more));
  }

  /** Adds a line, with a dot at each point if there are few. */
  public Chart line(String name, double[] xs, double[] ys) {
    return add(
        new Series(name, xs, ys, xs.length > 3 && xs.length <= 20 ? Style.BOTH : Style.LINE));
  }

  /** Adds a line through the values of two ND4J arrays. */
  public Chart line(String name, INDArray xs, INDArray ys) {
    return line(name, Nd.values(xs), Nd.values(ys));
  }

  /** Adds a line for each of a table's columns against another. */
  public Chart lines(Table table, String xColumn, String... yColumns) {
    Chart chart = this;
    for (String column : yColumns) {
      chart = chart.line(column, Columns.vector(table, xColumn), Columns.vector(table, column));
    }
    return chart;
  }

  /** Adds unconnected points. */
  public Chart points(String name, double[] xs, double[] ys) {
    return add(new Series(name, xs, ys, Style.POINTS));
  }

  /** Adds unconnected points from two ND4J arrays. */
  public Chart points(String name, INDArray xs, INDArray ys) {
    return points(name, Nd.values(xs), Nd.values(ys));
  }

  /** Adds points, each with a bar from its y less its error to its y plus it. */
  public Chart errorBars(String name, double[] xs, double[] ys, double[] errors) {
    Series points = new Series(name, xs, ys, Style.POINTS);
    points.errors = Checks.length("the errors of " + Text.quote(name), errors.clone(), xs.length);
    Checks.nonNegative(
        "errors",
        java.util.Arrays.stream(errors).map(error -> Double.isNaN(error) ? 0 : error).toArray());
    return add(points);
  }

  /** Adds points with error bars from three ND4J arrays. */
  public Chart errorBars(String name, INDArray xs, INDArray ys, INDArray errors) {
    return errorBars(name, Nd.values(xs), Nd.values(ys), Nd.values(errors));
  }

  /** Fixes the range of the y axis, as for charts that are to be compared. */
  public Chart rangeY(double low, double high) {
    Checks.positive("the range's length", high - low);
    return with(c -> c.y = new Axis(c.y.label(), c.y.log(), low, high, List.of()));
  }

  /** Adds a labelled vertical line. */
  public Chart mark(double at, String label) {
    return add(new Mark(at, label, true));
  }

  /** Adds a horizontal line. */
  public Chart level(double at) {
    return add(new Mark(at, "", false));
  }

  private Chart add(Mark mark) {
    return with(c -> c.marks = Lists.plus(c.marks, mark));
  }

  /**
   * Makes a bar chart of a table: a group for each row, named by one column, with a bar for each of
   * the others.
   */
  public Chart bars(Table table, String nameColumn, String... columns) {
    if (!parts.series.isEmpty()) {
      throw Checks.bad(
          "bars need a chart of their own, but this one has %d series", parts.series.size());
    }
    int rows = Checks.between("the number of rows of bars", table.rowCount(), 1, 200);
    Chart chart = named(Lists.of(rows, table.column(nameColumn)::getString));
    double[] places = Vectors.of(rows, row -> row);
    for (String column : columns) {
      chart = chart.add(new Series(column, places, Columns.vector(table, column), Style.BARS));
    }
    return chart;
  }

  /** Puts these names in the legend, one for each series in turn. */
  public Chart legend(String... names) {
    List<Series> all = parts.series;
    Checks.between("the number of names", names.length, all.size(), all.size());
    var named = Lists.of(names.length, s -> all.get(s).named(names[s]));
    return with(c -> c.series = named);
  }

  /** Makes the x axis logarithmic. */
  public Chart logX() {
    return with(c -> c.x = c.x.logarithmic());
  }

  /** Makes the y axis logarithmic. */
  public Chart logY() {
    return with(c -> c.y = c.y.logarithmic());
  }

  /** Sets the size, in pixels. */
  public Chart size(int width, int height) {
    Checks.between("the width", width, 100, 5000);
    return new Chart(parts.fitted(width, Checks.between("the height", height, 100, 5000)));
  }

  /** Puts these names along the x axis, at 0, 1, 2 and so on. */
  Chart named(List<String> names) {
    return with(c -> c.x = new Axis(c.x.label(), false, -0.5, names.size() - 0.5, names));
  }

  /** Takes x as milliseconds since 1970, and labels it with times of day. */
  Chart timed() {
    return with(c -> c.isTimed = true);
  }

  /** Adds values that each hold from one x to another. One that is a limit is drawn as an arrow. */
  Chart binned(
      String name, double[] from, double[] to, double[] ys, double[] errors, BitSet limits) {
    Series bins =
        new Series(name, Vectors.of(from.length, i -> (from[i] + to[i]) / 2), ys, Style.POINTS);
    bins.errors = errors;
    bins.from = from;
    bins.to = to;
    bins.limits = limits;
    return add(bins);
  }

  Chart stacked() {
    return with(c -> c.isStacked = true);
  }

  @Override
  Drawing drawing() {
    return parts;
  }
}
