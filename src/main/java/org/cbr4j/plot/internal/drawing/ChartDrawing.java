package org.cbr4j.plot.internal.drawing;

import java.awt.Graphics2D;
import java.util.List;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Text;

/** What a chart holds. */
public record ChartDrawing(
    String title, Axis x, Axis y, List<Series> series, List<Mark> marks, int width, int height)
    implements Drawing {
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

    /** Half the length of each point's bar; empty for none. */
    public double[] errors = {};

    public Series(String name, double[] x, double[] y, Style style) {
      this.name = name;
      this.x = x.clone();
      this.y = Checks.length("the y of " + Text.quote(name), y.clone(), x.length);
      this.style = style;
    }

    public Series named(String other) {
      Series copy = new Series(other, x, y, style);
      copy.errors = errors;
      return copy;
    }
  }

  /** A line up the chart at an x, or across it at a y. */
  public record Mark(double at, String label, boolean upright) {}

  /** Its ends are NaN where the data are to set them. Any names stand at 0, 1, 2 and so on. */
  public record Axis(String label, boolean log, double low, double high, List<String> names) {
    public Axis(String label) {
      this(label, false, Double.NaN, Double.NaN, List.of());
    }

    public Axis logarithmic() {
      return new Axis(label, true, low, high, names);
    }
  }

  @Override
  public Drawing fitted(int across, int up) {
    return new ChartDrawing(
        title,
        x,
        y,
        series,
        marks,
        across,
        up > 0 ? up : Math.max(Math.min(height, 240 + 8 * series.size()), height * across / width));
  }

  @Override
  public void draw(Graphics2D g) {
    ChartPainter.draw(this, g);
  }
}
