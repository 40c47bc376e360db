package org.cbr4j.image;

import static org.cbr4j.internal.Checks.bad;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;
import org.cbr4j.internal.Boxes;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Frozen;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * Immutable values on a {@link Grid}, in the shape [height, width]. A signal has the shape [width],
 * and a volume [depth, height, width]; its {@link Axes} may add times and channels. Photometry and
 * pictures sum all the planes, so {@linkplain #slice slice} it first.
 */
public final class Image {
  private final double[] values;
  private final int[] shape;
  private final Grid grid;
  private final Metadata metadata;

  private Image(double[] values, int[] shape, Grid grid, Metadata metadata) {
    this.values = values;
    this.shape = shape;
    this.grid = grid;
    this.metadata = metadata;
  }

  /** Row-major values of 1 to 3 dimensions, on a grid of plain pixels. */
  public static Image of(double[] values, int... shape) {
    return of(values, Axes.NONE, shape);
  }

  /**
   * Row-major values whose axes say what their dimensions mean. With times or channels, up to 5.
   */
  public static Image of(double[] values, Axes axes, int... shape) {
    int named = axes.order().length();
    int rank =
        Checks.between(
            "an image's number of dimensions",
            shape.length,
            Math.max(1, named),
            named == 0 ? 3 : named);
    Checks.length("the image", values, Checks.size("the image", shape));
    return new Image(
            Frozen.copyOf(values),
            shape.clone(),
            Grid.ofPixels(shape[rank - 1], rank > 1 ? shape[rank - 2] : 1),
            Metadata.NONE)
        .with(Metadata.NONE.axes(axes));
  }

  /** An array of 1 to 3 dimensions, on a grid of plain pixels. */
  public static Image of(INDArray values) {
    return of(Nd.values(values), Nd.shape(values));
  }

  /** Row-major values on a grid. */
  public static Image of(double[] values, Grid grid) {
    return of(values, grid.height(), grid.width()).on(grid);
  }

  /** The same values on another grid of as many pixels. */
  public Image on(Grid other) {
    if (other.width() != grid.width() || other.height() != grid.height()) {
      throw bad(
          "the image is %d pixels wide and %d high, but the grid is %s",
          grid.width(), grid.height(), other);
    }
    return new Image(values, shape, other, metadata);
  }

  /** With other metadata. */
  public Image with(Metadata other) {
    Axes axes = other.axes();
    // Another image's axes may not fit this one's shape, which then keeps its own.
    boolean fits =
        (axes.order().isEmpty() ? shape.length <= 3 : axes.order().length() == shape.length)
            && (axes.places().isEmpty() || axes.places().size() == values.length);
    return new Image(values, shape, grid, fits ? other : other.axes(metadata.axes()));
  }

  /** With other row-major values, and all else the same. */
  public Image with(double[] other) {
    return owning(Frozen.copyOf(other));
  }

  /** With a heading for its picture. */
  public Image title(String title) {
    return with(metadata.title(title));
  }

  /** A copy of the values. */
  public INDArray values() {
    return Nd.array(values, shape);
  }

  /** A copy of the values, in row-major order. */
  public double[] toArray() {
    return values.clone();
  }

  /** The values in row-major order, for reading with no copy. */
  public DoubleBuffer buffer() {
    return DoubleBuffer.wrap(values).asReadOnlyBuffer();
  }

  /** The sides, slowest first. */
  public int[] shape() {
    return shape.clone();
  }

  /** The number of its times, depths or channels, for 'T', 'Z' or 'C'; 1 if it has no such axis. */
  public int count(char axis) {
    int at = order().indexOf(axis);
    return at < 0 ? 1 : shape[at];
  }

  /** One time, depth or channel, for 'T', 'Z' or 'C', counted from 0. That axis goes. */
  public Image slice(char axis, int index) {
    if ("TZC".indexOf(axis) < 0) {
      throw bad("a slice is along T, Z or C, not %s", axis);
    }
    Checks.between("the index along " + axis, index, 0, count(axis) - 1);
    int at = order().indexOf(axis);
    if (at < 0) {
      return this;
    }
    int[] corner = new int[shape.length], sides = shape.clone();
    corner[at] = index;
    sides[at] = 1;
    String rest = order().replace("" + axis, "");
    return new Image(
        Frozen.of(Boxes.cut(values, shape, corner, sides)),
        IntStream.range(0, shape.length).filter(d -> d != at).map(d -> shape[d]).toArray(),
        grid,
        metadata.axes(metadata.axes().order(rest.matches("Z?YX") ? "" : rest)));
  }

  /** A letter for each dimension. */
  String order() {
    return metadata.axes().order().isEmpty()
        ? "ZYX".substring(3 - shape.length)
        : metadata.axes().order();
  }

  /** The values themselves, for reading. */
  double[] raw() {
    return values;
  }

  /** With values that no one else holds. */
  Image owning(double[] other) {
    return new Image(
        Frozen.of(Checks.length("the image", other, values.length)), shape, grid, metadata);
  }

  /** Where the pixels lie. */
  public Grid grid() {
    return grid;
  }

  /** What it shows. */
  public Metadata metadata() {
    return metadata;
  }

  /** The value of a pixel. */
  public double get(int column, int row) {
    Checks.between("the column", column, 0, grid.width() - 1);
    Checks.between("the row", row, 0, grid.height() - 1);
    return value(row * grid.width() + column);
  }

  /** Σ value × pixel area over the whole image. NaN pixels are skipped, here and below. */
  public double flux() {
    return flux(Region.all());
  }

  /** Σ value × pixel area over a region. */
  public double flux(Region region) {
    return moment(region, (x, y) -> 1) * grid.pixelSize() * grid.pixelSize();
  }

  /** The mean position, weighted by value. */
  public Point centroid() {
    return centroid(Region.all());
  }

  /** The mean position in a region, weighted by value; NaN if the region holds nothing. */
  public Point centroid(Region region) {
    double total = moment(region, (x, y) -> 1);
    return new Point(moment(region, (x, y) -> x) / total, moment(region, (x, y) -> y) / total);
  }

  /** The centre of the brightest pixel. */
  public Point peak() {
    return peak(Region.all());
  }

  /** The centre of the brightest pixel in a region; NaN if the region has no pixel. */
  public Point peak(Region region) {
    double[] plane = plane();
    int at =
        pixels(plane, region)
            .reduce((best, next) -> plane[next] > plane[best] ? next : best)
            .orElse(-1);
    return at < 0 ? new Point(Double.NaN, Double.NaN) : new Point(x(at), y(at));
  }

  private double moment(Region region, DoubleBinaryOperator weight) {
    double[] plane = plane();
    return pixels(plane, region)
        .mapToDouble(at -> plane[at] * weight.applyAsDouble(x(at), y(at)))
        .sum();
  }

  private IntStream pixels(double[] plane, Region region) {
    return IntStream.range(0, plane.length)
        .filter(at -> region.contains(x(at), y(at)) && !Double.isNaN(plane[at]));
  }

  /** The sum of all the planes, for reading. */
  private double[] plane() {
    int size = grid.width() * grid.height();
    return size == values.length ? values : Vectors.sumOfRuns(buffer(), size);
  }

  private double value(int at) {
    double sum = 0;
    for (int i = at; i < values.length; i += grid.width() * grid.height()) {
      sum += values[i];
    }
    return sum;
  }

  private double x(int at) {
    return grid.x(Math.floorMod(at, grid.width()));
  }

  private double y(int at) {
    return grid.y(Math.floorDiv(at, grid.width()));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Image that
        && Arrays.equals(values, that.values)
        && Arrays.equals(shape, that.shape)
        && grid.equals(that.grid)
        && metadata.equals(that.metadata);
  }

  @Override
  public int hashCode() {
    return Objects.hash(Arrays.hashCode(values), grid, metadata);
  }

  @Override
  public String toString() {
    String about = metadata.toString();
    return Text.format(
        "Image, %s%s; flux %s, peak at %s%s",
        shape.length > 2
            ? Text.shape(Arrays.copyOf(shape, shape.length - 2))
                + " planes"
                + (metadata.axes().order().isEmpty() ? "" : " (" + order() + ")")
                + " of "
            : "",
        grid,
        Text.number(flux(), 5),
        peak(),
        about.isEmpty() ? "" : "\n" + about);
  }
}
