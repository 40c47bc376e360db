package org.cbr4j.plot.drawing;

import java.awt.Graphics2D;
import java.util.BitSet;
import java.util.List;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Settings;
import org.cbr4j.internal.Text;

/** What a chart holds. */
public final class ChartDrawing extends Settings<ChartDrawing> implements Drawing {
  final String title;
  public Axis x;
  public Axis y;
  public List<Series> series = List.of();
  public List<Mark> marks = List.of();

  /**
   * A stacked chart has a fixed left margin, so that charts above each other share their x axis.
   */
  public boolean isStacked;

  /** Whether x is in milliseconds since 1970, and is labelled with times of day. */
  public boolean isTimed;

  private int width = 520;
  private int height = 340;

  public ChartDrawing(String title, String xLabel, String yLabel) {
    this.title = title;
    x = new Axis(xLabel);
    y = new Axis(yLabel);
  }

  public enum Style {
    LINE,
    POINTS,
    BOTH,
    BARS
  }

  public static final class Series {
    final String name;
    final double[] x;
    final double[] y;
    final Style style;

    /** Each error is half the length of a point's bar. The array is empty if there are no bars. */
    public double[] errors = {};

    /** Where each point's horizontal bar begins and ends, or empty. */
    public double[] from = {}, to = {};

    /** The points that are upper limits, and are drawn as arrows. */
    public BitSet limits = new BitSet();

    public Series(String name, double[] x, double[] y, Style style) {
      this.name = name;
      this.x = x.clone();
      this.y = Checks.length("the y of " + Text.quote(name), y.clone(), x.length);
      this.style = style;
    }

    public Series named(String other) {
      Series copy = new Series(other, x, y, style);
      copy.errors = errors;
      copy.from = from;
      copy.to = to;
      copy.limits = limits;
      return copy;
    }
  }

  /** A vertical line at an x, or a horizontal one at a y. */
  public record Mark(double at, String label, boolean vertical) {}

  /**
   * An axis, whose ends are NaN where the data are to set them. Any names stand at 0, 1, 2 and so
   * on.
   */
  public record Axis(String label, boolean log, double low, double high, List<String> names) {
    public Axis(String label) {
      this(label, false, Double.NaN, Double.NaN, List.of());
    }

    public Axis logarithmic() {
      return new Axis(label, true, low, high, names);
    }
  }

  @Override
  public int width() {
    return width;
  }

  @Override
  public int height() {
    return height;
  }

  @Override
  public ChartDrawing fitted(int across, int up) {
    int natural = Math.max(Math.min(height, 240 + 8 * series.size()), height * across / width);
    return with(c -> c.width = across).with(c -> c.height = up > 0 ? up : natural);
  }

  @Override
  public void draw(Graphics2D g) {
    ChartPainter.draw(this, g);
  }
}
