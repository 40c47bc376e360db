package org.cbr4j.plot.drawing;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.Paint;
import java.awt.Polygon;
import java.awt.RenderingHints;
import java.awt.Shape;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Rectangle2D;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.TimeZone;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.jfree.chart.ChartRenderingInfo;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.annotations.XYBoxAnnotation;
import org.jfree.chart.annotations.XYLineAnnotation;
import org.jfree.chart.axis.AxisSpace;
import org.jfree.chart.axis.AxisState;
import org.jfree.chart.axis.DateAxis;
import org.jfree.chart.axis.LogAxis;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.axis.NumberTick;
import org.jfree.chart.axis.ValueAxis;
import org.jfree.chart.plot.ValueMarker;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.xy.XYLineAndShapeRenderer;
import org.jfree.chart.ui.RectangleAnchor;
import org.jfree.chart.ui.RectangleEdge;
import org.jfree.chart.ui.RectangleInsets;
import org.jfree.chart.ui.TextAnchor;
import org.jfree.data.xy.DefaultXYDataset;

/** Draws a chart with JFreeChart. */
final class ChartPainter {
  /** These colours follow Okabe and Ito's, which colour-blind readers can tell apart. */
  private static final int[] COLOURS = {
    0x222222, 0xd55e00, 0x0072b2, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x999999
  };

  /** A stretch is then under a dot wide, even in print. */
  private static final int STRETCHES = 2500;

  private static final Shape DOWN_ARROW =
      new Polygon(new int[] {-1, 1, 1, 4, 0, -4, -1}, new int[] {0, 0, 8, 8, 15, 8, 8}, 7);

  private ChartPainter() {}

  static void draw(ChartDrawing chart, Graphics2D g) {
    DefaultXYDataset data = new DefaultXYDataset();
    XYLineAndShapeRenderer renderer =
        new XYLineAndShapeRenderer() {
          @Override
          public Shape getItemShape(int series, int item) {
            return chart.series.get(series).limits.get(item)
                ? DOWN_ARROW
                : super.getItemShape(series, item);
          }

          // Points are drawn first, so that many data do not hide their model's line.
          @Override
          protected boolean isItemPass(int pass) {
            return pass == 0;
          }

          @Override
          protected boolean isLinePass(int pass) {
            return pass == 1;
          }
        };
    renderer.setDrawOutlines(false);
    // Java2D smooths a long path that doubles back far more slowly than its pieces.
    renderer.setDrawSeriesLineAsPath(
        !RenderingHints.VALUE_RENDER_SPEED.equals(g.getRenderingHint(RenderingHints.KEY_RENDERING))
            || chart.series.stream().allMatch(series -> series.x.length < 500));
    renderer.setLegendItemLabelGenerator((set, index) -> chart.series.get(index).name);
    List<double[]> xs = new ArrayList<>(), ys = new ArrayList<>();
    for (int s = 0; s < chart.series.size(); s++) {
      ChartDrawing.Series series = chart.series.get(s);
      xs.add(drawable(series.x, chart.x));
      ys.add(drawable(series.y, chart.y));
      double[][] points = {xs.get(s), ys.get(s)};
      data.addSeries(
          s, series.style == ChartDrawing.Style.LINE ? envelope(points, chart.x) : points);
      double dot = series.x.length > 60 ? 4 : 7;
      renderer.setSeriesPaint(s, new Color(COLOURS[s % COLOURS.length]));
      renderer.setSeriesStroke(
          s, new BasicStroke(1.5f, BasicStroke.CAP_ROUND, BasicStroke.JOIN_ROUND));
      renderer.setSeriesVisibleInLegend(s, !series.name.isEmpty());
      renderer.setSeriesShape(s, new Ellipse2D.Double(-dot / 2, -dot / 2, dot, dot));
      boolean bars = series.style == ChartDrawing.Style.BARS;
      if (bars) {
        renderer.setSeriesShape(s, new Rectangle2D.Double());
        renderer.setLegendShape(s, new Rectangle2D.Double(-5, -5, 10, 10));
      }
      renderer.setSeriesLinesVisible(
          s, !bars && series.style != ChartDrawing.Style.POINTS && series.x.length > 1);
      renderer.setSeriesShapesVisible(
          s, series.style != ChartDrawing.Style.LINE || series.x.length == 1);
    }
    for (ChartDrawing.Series series : chart.series) {
      xs.add(drawable(series.from, chart.x));
      xs.add(drawable(series.to, chart.x));
      ys.add(drawable(ends(series, -1), chart.y));
      ys.add(drawable(ends(series, 1), chart.y));
    }
    ys.add(drawable(chart.x.names().isEmpty() ? new double[0] : new double[] {0}, chart.y));
    XYPlot plot =
        new XYPlot(
            data,
            chart.isTimed ? timeAxis(chart.x, xs) : axis(chart.x, xs, chart.width() / 65),
            axis(chart.y, ys, Math.min(8, chart.height() / 35)),
            renderer);
    bars(chart, plot);
    if (chart.isStacked) {
      AxisSpace margin = new AxisSpace();
      margin.setLeft(chart.y.label().isEmpty() ? 80 : 60);
      plot.setFixedRangeAxisSpace(margin);
    }
    for (int s = 0; s < chart.series.size(); s++) {
      double[] lows = ends(chart.series.get(s), -1), highs = ends(chart.series.get(s), 1);
      ChartDrawing.Series series = chart.series.get(s);
      for (int i = 0; i < series.from.length; i++) {
        double level = ys.get(s)[i];
        if (Double.isFinite(level)) {
          plot.addAnnotation(
              new XYLineAnnotation(
                  series.from[i],
                  level,
                  series.to[i],
                  level,
                  new BasicStroke(1.2f),
                  renderer.getSeriesPaint(s)));
        }
      }
      for (int i = 0; i < lows.length; i++) {
        double at = xs.get(s)[i], floor = plot.getRangeAxis().getLowerBound();
        if (Double.isFinite(at + ys.get(s)[i] + highs[i])) {
          double low = Math.max(floor, lows[i]), high = Math.max(floor, highs[i]);
          plot.addAnnotation(
              new XYLineAnnotation(
                  at, low, at, high, new BasicStroke(1.2f), renderer.getSeriesPaint(s)));
        }
      }
    }
    plot.setDomainGridlinePaint(Color.LIGHT_GRAY);
    plot.setRangeGridlinePaint(Color.LIGHT_GRAY);
    plot.setSeriesRenderingOrder(org.jfree.chart.plot.SeriesRenderingOrder.FORWARD);
    plot.setAxisOffset(RectangleInsets.ZERO_INSETS);
    // JFreeChart would turn a rotated label into outlines, so this method draws it at the end.
    plot.getRangeAxis().setLabel(null);
    plot.setInsets(new RectangleInsets(4, chart.y.label().isEmpty() ? 6 : 26, 2, 16));
    for (int m = 0; m < chart.marks.size(); m++) {
      ChartDrawing.Mark mark = chart.marks.get(m);
      if (mark.vertical()) {
        plot.addDomainMarker(marker(mark, m, plot.getDomainAxis()));
      } else {
        plot.addRangeMarker(marker(mark, m, plot.getRangeAxis()));
      }
    }
    String names = chart.series.stream().map(series -> series.name).collect(Collectors.joining());
    JFreeChart whole =
        new JFreeChart(
            chart.title, Fonts.withFallback(Fonts.heading(), chart.title), plot, !names.isEmpty());
    whole.setBackgroundPaint(Color.WHITE);
    whole.setPadding(new RectangleInsets(6, 0, 2, 0));
    if (whole.getLegend() != null) {
      whole.getLegend().setItemFont(Fonts.withFallback(Fonts.plain(), names));
    }
    ChartRenderingInfo drawn = new ChartRenderingInfo(null);
    whole.draw(g, new Rectangle2D.Double(0, 0, chart.width(), chart.height()), drawn);
    markCutOff(chart, plot, drawn.getPlotInfo().getDataArea(), g);
    Graphics2D turned = (Graphics2D) g.create();
    turned.translate(20, drawn.getPlotInfo().getDataArea().getCenterY());
    turned.rotate(-Math.PI / 2);
    turned.setFont(Fonts.plain());
    turned.setColor(Drawing.INK);
    Fonts.text(turned, chart.y.label(), 0, 0, 0.5);
    turned.dispose();
  }

  /**
   * An arrowhead on the edge stands for each value that lies beyond it, or for each stretch of a
   * line that does. A bar also gets its value.
   */
  private static void markCutOff(ChartDrawing chart, XYPlot plot, Rectangle2D area, Graphics2D g) {
    ValueAxis range = plot.getRangeAxis();
    List<Polygon> arrows = new ArrayList<>();
    g.setFont(Fonts.plain().deriveFont((float) Fonts.LEAST));
    for (int s = 0; s < chart.series.size(); s++) {
      ChartDrawing.Series series = chart.series.get(s);
      boolean isBars = series.style == ChartDrawing.Style.BARS;
      for (int i = 0, before = 0; i < series.y.length; i++) {
        int side =
            series.y[i] > range.getUpperBound() ? 1 : series.y[i] < range.getLowerBound() ? -1 : 0;
        double x =
            plot.getDomainAxis()
                .valueToJava2D(
                    isBars ? barLeft(chart, s, i) + barWidth(chart) / 2 : series.x[i],
                    area,
                    RectangleEdge.BOTTOM);
        if (side != 0
            && Double.isFinite(x)
            && (side != before || series.style != ChartDrawing.Style.LINE)) {
          int at = (int) Math.round(x), tip = (int) (side > 0 ? area.getMinY() : area.getMaxY());
          Polygon arrow =
              new Polygon(
                  new int[] {at, at - 5, at + 5},
                  new int[] {tip, tip + 9 * side, tip + 9 * side},
                  3);
          // Lines that leave at one place would hide each other's marks.
          while (series.style == ChartDrawing.Style.LINE
              && arrows.stream().anyMatch(other -> other.getBounds().equals(arrow.getBounds()))) {
            arrow.translate(12, 0);
          }
          arrows.add(arrow);
          g.setPaint(Color.WHITE);
          g.fill(arrow);
          g.setPaint(plot.getRenderer().getSeriesPaint(s));
          g.draw(arrow);
          if (isBars) {
            String value = Text.number(series.y[i], 3);
            int wide = g.getFontMetrics().stringWidth(value), line = tip + side * (18 + 13 * s) + 4;
            g.setPaint(Color.WHITE);
            g.fillRect(at - wide / 2 - 1, line - 11, wide + 2, 13);
            g.setColor(Drawing.INK);
            Fonts.text(g, value, at, line, 0.5);
          }
        }
        before = side;
      }
    }
  }

  /** The series share the width about each name. */
  private static double barWidth(ChartDrawing chart) {
    return 0.72
        / chart.series.stream().filter(each -> each.style == ChartDrawing.Style.BARS).count();
  }

  private static double barLeft(ChartDrawing chart, int series, int name) {
    return name - 0.4 + series * barWidth(chart) / 0.9;
  }

  private static void bars(ChartDrawing chart, XYPlot plot) {
    double floor = Math.max(0, plot.getRangeAxis().getLowerBound());
    for (int s = 0; s < chart.series.size(); s++) {
      ChartDrawing.Series series = chart.series.get(s);
      for (int i = 0; series.style == ChartDrawing.Style.BARS && i < series.y.length; i++) {
        if (Double.isFinite(series.y[i])) {
          double left = barLeft(chart, s, i),
              top = Math.min(series.y[i], plot.getRangeAxis().getUpperBound());
          Paint paint = plot.getRenderer().getSeriesPaint(s);
          plot.addAnnotation(
              new XYBoxAnnotation(left, floor, left + barWidth(chart), top, null, null, paint));
        }
      }
    }
  }

  /** Of a long line that runs one way, keeps the lowest and highest point of each short stretch. */
  static double[][] envelope(double[][] line, ChartDrawing.Axis axis) {
    double[] x = line[0], y = line[1];
    if (x.length < 4 * STRETCHES
        || axis.log()
        || !Double.isNaN(axis.low())
        || !Vectors.runsOneWay(x)) {
      return line;
    }
    BitSet kept = new BitSet();
    double stretch = (x[x.length - 1] - x[0]) / STRETCHES;
    for (int from = 0, i = 0; from < x.length; from = i) {
      int low = from, high = from;
      for (; i < x.length && (x[i] - x[from]) / stretch < 1; i++) {
        low = y[i] < y[low] || Double.isNaN(y[low]) ? i : low;
        high = y[i] > y[high] || Double.isNaN(y[high]) ? i : high;
      }
      IntStream.of(low, high).forEach(kept::set);
    }
    return new double[][] {
      kept.stream().mapToDouble(i -> x[i]).toArray(), kept.stream().mapToDouble(i -> y[i]).toArray()
    };
  }

  private static double[] ends(ChartDrawing.Series series, int side) {
    return Vectors.of(series.errors.length, i -> series.y[i] + side * series.errors[i]);
  }

  private static double[] drawable(double[] values, ChartDrawing.Axis axis) {
    return Vectors.map(
        values,
        value -> Math.abs(value) < 1e307 && (value > 1e-300 || !axis.log()) ? value : Double.NaN);
  }

  private static ValueMarker marker(ChartDrawing.Mark mark, int index, ValueAxis axis) {
    ValueMarker marker =
        new ValueMarker(
            mark.at(),
            Color.GRAY,
            new BasicStroke(
                1, BasicStroke.CAP_BUTT, BasicStroke.JOIN_ROUND, 1, new float[] {5, 4}, 0));
    boolean onRight =
        axis.valueToJava2D(mark.at(), new Rectangle2D.Double(0, 0, 1, 1), RectangleEdge.BOTTOM)
            < 0.7;
    marker.setLabel(mark.label());
    marker.setLabelFont(Fonts.withFallback(Fonts.plain(), mark.label()));
    marker.setLabelBackgroundColor(new Color(255, 255, 255, 200));
    marker.setLabelOffset(new RectangleInsets(4 + 16 * index, 4, 0, 4));
    marker.setLabelAnchor(onRight ? RectangleAnchor.TOP_RIGHT : RectangleAnchor.TOP_LEFT);
    marker.setLabelTextAnchor(onRight ? TextAnchor.TOP_LEFT : TextAnchor.TOP_RIGHT);
    return marker;
  }

  private static ValueAxis axis(ChartDrawing.Axis wanted, List<double[]> values, int tickCount) {
    boolean fixed = !Double.isNaN(wanted.low());
    if (fixed && wanted.log()) {
      Checks.positive("the start of a logarithmic axis", wanted.low());
    }
    var range =
        (fixed ? List.of(new double[] {wanted.low(), wanted.high()}) : values)
            .stream()
                .flatMapToDouble(Arrays::stream)
                .filter(Double::isFinite)
                .map(value -> wanted.log() ? Math.log10(value) : value)
                .summaryStatistics();
    double low = range.getCount() == 0 ? 0 : range.getMin(),
        high = range.getCount() == 0 ? 1 : range.getMax();
    double margin =
        fixed
            ? 0
            : high - low > 1e-5 * Math.abs(high)
                ? 0.05 * (high - low)
                : low == 0 || wanted.log() ? 0.5 : 0.1 * Math.abs(low);
    ValueAxis axis;
    if (wanted.log()) {
      LogAxis log =
          new LogAxis(wanted.label()) {
            @Override
            public List<NumberTick> refreshTicks(
                Graphics2D g, AxisState state, Rectangle2D area, RectangleEdge edge) {
              return ticks(Ticks.logarithmic(getLowerBound(), getUpperBound()), edge);
            }
          };
      log.setSmallestValue(Double.MIN_NORMAL);
      log.setRange(
          Math.pow(10, Math.max(-305, Math.min(304, low - margin))),
          Math.pow(10, Math.min(305, high + margin)));
      axis = log;
    } else {
      axis =
          new NumberAxis(wanted.label()) {
            @Override
            public List<NumberTick> refreshTicks(
                Graphics2D g, AxisState state, Rectangle2D area, RectangleEdge edge) {
              int count = Math.max(2, Math.min(8, tickCount));
              return wanted.names().isEmpty()
                  ? ticks(Ticks.linear(getLowerBound(), getUpperBound(), count), edge)
                  : named(wanted.names());
            }
          };
      axis.setRange(low - margin, high + margin);
    }
    axis.setLabelFont(Fonts.withFallback(Fonts.plain(), wanted.label()));
    axis.setTickLabelFont(Fonts.plain().deriveFont((float) Fonts.LEAST));
    return axis;
  }

  private static ValueAxis timeAxis(ChartDrawing.Axis wanted, List<double[]> values) {
    DateAxis axis = new DateAxis(wanted.label(), TimeZone.getTimeZone(ZoneOffset.UTC), Locale.ROOT);
    var range =
        values.stream()
            .flatMapToDouble(Arrays::stream)
            .filter(Double::isFinite)
            .summaryStatistics();
    double margin = 0.02 * (range.getMax() - range.getMin()) + 1;
    axis.setRange(range.getMin() - margin, range.getMax() + margin);
    axis.setLabelFont(Fonts.plain());
    axis.setTickLabelFont(Fonts.plain().deriveFont((float) Fonts.LEAST));
    return axis;
  }

  private static List<NumberTick> named(List<String> names) {
    return Lists.of(
        names.size(),
        i -> new NumberTick(i, names.get(i), TextAnchor.TOP_CENTER, TextAnchor.TOP_CENTER, 0));
  }

  private static List<NumberTick> ticks(double[] values, RectangleEdge edge) {
    TextAnchor anchor =
        RectangleEdge.isTopOrBottom(edge) ? TextAnchor.TOP_CENTER : TextAnchor.CENTER_RIGHT;
    return Arrays.stream(values)
        .mapToObj(value -> new NumberTick(value, Ticks.label(value, values), anchor, anchor, 0))
        .toList();
  }
}
