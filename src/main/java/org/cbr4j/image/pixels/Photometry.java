package org.cbr4j.image.pixels;

import static org.cbr4j.internal.Checks.bad;

import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;
import org.cbr4j.image.Extent;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.Point;
import org.cbr4j.image.Region;
import org.cbr4j.internal.Normal;
import org.cbr4j.internal.Peaks;
import org.cbr4j.internal.Tables;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.TableStart;
import tech.tablesaw.api.Table;

/** Measures the sum of an image's planes, in its coordinates. NaN pixels are skipped. */
public final class Photometry {
  /**
   * A Gaussian that seems this share of its circle's own size has lost over a tenth of its width.
   */
  private static final double FILLED = 0.8;

  /** Light runs over a region's edge if it has this share of the peak there. */
  private static final double BRIGHT = 0.1;

  /** No pixel need be asked whether it lies in this one. */
  public static final Region WHOLE = (x, y) -> true;

  private final Grid grid;
  private final double[] plane;

  public Photometry(Image image) {
    grid = image.grid();
    plane = plane(image);
  }

  /** The sum of an image's planes, for reading only. */
  public static double[] plane(Image image) {
    int size = image.grid().width() * image.grid().height();
    return size == RawImage.values(image).length
        ? RawImage.values(image)
        : Vectors.sumOfRuns(RawImage.values(image), size);
  }

  public double flux(Region region) {
    return measured(region).mapToDouble(at -> plane[at]).sum()
        * grid.pixelSize()
        * grid.pixelSize();
  }

  /** The unit of an image's flux. On the Sun, the area cancels the values' arcsec2. */
  public static String fluxUnit(Metadata about) {
    String unit = about.unit(), bare = unit.replaceFirst(" ?(/ ?arcsec\\^?2|arcsec\\^?-?2)", "");
    return about.frame() != Metadata.Frame.SOLAR || unit.isEmpty()
        ? unit
        : bare.equals(unit) ? unit + " arcsec2" : bare;
  }

  public Point centroid(Region region) {
    double total = moment(region, (x, y) -> 1);
    return new Point(moment(region, (x, y) -> x) / total, moment(region, (x, y) -> y) / total);
  }

  public Point peak(Region region) {
    int at =
        measured(region).reduce((best, next) -> plane[next] > plane[best] ? next : best).orElse(-1);
    return at < 0 ? new Point(Double.NaN, Double.NaN) : new Point(x(at), y(at));
  }

  public List<Point> peaks(int count) {
    return new Peaks(at -> plane[at], 1, grid.height(), grid.width())
        .highest(count, at -> !Double.isNaN(plane[at]))
        .mapToObj(at -> new Point(x(at), y(at)))
        .toList();
  }

  public Extent size(Region region) {
    Extent size = moments(region);
    double cos = Math.cos(Math.toRadians(size.angle())),
        sin = Math.sin(Math.toRadians(size.angle()));
    double own =
        new DescriptiveStatistics(
                measured(region).mapToDouble(at -> cos * x(at) + sin * y(at)).toArray())
            .getPopulationVariance();
    double edge =
        measured(region)
            .filter(at -> isOnEdge(region, at))
            .mapToDouble(at -> plane[at])
            .max()
            .orElse(0);
    if (size.major() > FILLED * Normal.FWHM * Math.sqrt(own)
        && edge > BRIGHT * measured(region).mapToDouble(at -> plane[at]).max().orElse(0)) {
      if (!(region instanceof BoundedRegion bounded) || bounded.isFirstFilled()) {
        System.err.println(
            "Warning: the light fills the region and runs over its edge, so no size was measured: it would be the region's own. Choose a region about one whole source, subtract any background, or fit the sources with result.sources(n)");
      }
      return new Extent(Double.NaN, Double.NaN, Double.NaN);
    }
    return size;
  }

  /**
   * Whether a pixel has a neighbour outside the region. A signal's neighbours lie along its one
   * axis.
   */
  private boolean isOnEdge(Region region, int at) {
    int column = at % grid.width(), row = at / grid.width();
    return IntStream.of(-1, 1)
        .anyMatch(
            step ->
                !holds(region, column + step, row)
                    || (grid.height() > 1 && !holds(region, column, row + step)));
  }

  private boolean holds(Region region, int column, int row) {
    return column >= 0
        && column < grid.width()
        && row >= 0
        && row < grid.height()
        && region.contains(grid.x(column), grid.y(row));
  }

  private Extent moments(Region region) {
    double total = moment(region, (x, y) -> 1);
    if (!(total > 0)) {
      throw bad("the region holds no light, so there is no source to measure");
    }
    Point c = centroid(region);
    double xx = moment(region, (x, y) -> (x - c.x()) * (x - c.x())) / total;
    double yy = moment(region, (x, y) -> (y - c.y()) * (y - c.y())) / total;
    double xy = moment(region, (x, y) -> (x - c.x()) * (y - c.y())) / total;
    double mean = (xx + yy) / 2, split = Math.hypot((xx - yy) / 2, xy);
    return new Extent(
        Normal.FWHM * Math.sqrt(Math.max(0, mean + split)),
        Normal.FWHM * Math.sqrt(Math.max(0, mean - split)),
        Math.toDegrees(Math.atan2(2 * xy, xx - yy) / 2));
  }

  public double valueAt(double x, double y) {
    double column = (x - grid.x(0)) / grid.pixelSize(), row = (y - grid.y(0)) / grid.pixelSize();
    if (!(column >= -0.5
        && column <= grid.width() - 0.5
        && row >= -0.5
        && row <= grid.height() - 0.5)) {
      throw bad("%s lies outside the image, which %s", new Point(x, y), span(grid));
    }
    double across = Math.max(0, Math.min(grid.width() - 1, column)),
        up = Math.max(0, Math.min(grid.height() - 1, row));
    double value = 0;
    for (int corner = 0; corner < 4; corner++) {
      int c = (int) across + (corner & 1), r = (int) up + (corner >> 1);
      double weight = (1 - Math.abs(across - c)) * (1 - Math.abs(up - r));
      value += weight > 1e-12 ? weight * plane[r * grid.width() + c] : 0;
    }
    return value;
  }

  public Table profile(Point from, Point to, boolean simulated) {
    valueAt(from.x(), from.y());
    valueAt(to.x(), to.y());
    double length = from.distanceTo(to.x(), to.y());
    int steps = (int) Math.max(1, Math.ceil(2 * length / grid.pixelSize() - 1e-9));
    double[] xs =
        Vectors.of(
            steps + 1, s -> s == steps ? to.x() : from.x() + (to.x() - from.x()) * s / steps);
    double[] ys =
        Vectors.of(
            steps + 1, s -> s == steps ? to.y() : from.y() + (to.y() - from.y()) * s / steps);
    return TableStart.create(
        Text.marked("Profile", simulated),
        Tables.numbers("distance", Vectors.of(steps + 1, s -> length * s / steps)),
        Tables.numbers("x", xs),
        Tables.numbers("y", ys),
        Tables.numbers("value", Vectors.of(steps + 1, s -> valueAt(xs[s], ys[s]))));
  }

  /** The first column and row of the box that holds a region, then how many of each. */
  int[] bounds(Region region) {
    IntSummaryStatistics columns = inside(region).map(at -> at % grid.width()).summaryStatistics();
    IntSummaryStatistics rows = inside(region).map(at -> at / grid.width()).summaryStatistics();
    return new int[] {
      columns.getMin(),
      rows.getMin(),
      columns.getMax() - columns.getMin() + 1,
      rows.getMax() - rows.getMin() + 1
    };
  }

  private double moment(Region region, DoubleBinaryOperator weight) {
    return measured(region).mapToDouble(at -> plane[at] * weight.applyAsDouble(x(at), y(at))).sum();
  }

  private IntStream measured(Region region) {
    IntStream inside = inside(region);
    if (region instanceof BoundedRegion bounded) {
      bounded.warnIfMostlyOff(grid);
    }
    return inside.filter(at -> !Double.isNaN(plane[at]));
  }

  private IntStream inside(Region region) {
    int first =
        IntStream.range(0, plane.length)
            .filter(at -> region.contains(x(at), y(at)))
            .findFirst()
            .orElseThrow(
                () ->
                    bad(
                        "the region holds no pixel's centre: the image %s, in steps of %s. A box is given by its centre, width and height",
                        span(grid), Text.number(grid.pixelSize())));
    IntStream rest = IntStream.range(first, plane.length);
    return region == WHOLE ? rest : rest.filter(at -> region.contains(x(at), y(at)));
  }

  public static String span(Grid grid) {
    return Text.format(
        "runs from %s to %s",
        new Point(grid.x(-0.5), grid.y(-0.5)),
        new Point(grid.x(grid.width() - 0.5), grid.y(grid.height() - 0.5)));
  }

  private double x(int at) {
    return grid.x(Math.floorMod(at, grid.width()));
  }

  private double y(int at) {
    return grid.y(Math.floorDiv(at, grid.width()));
  }
}
