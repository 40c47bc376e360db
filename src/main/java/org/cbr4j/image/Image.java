package org.cbr4j.image;

import static org.cbr4j.internal.Checks.bad;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.cbr4j.image.pixels.Cropping;
import org.cbr4j.image.pixels.FileErrors;
import org.cbr4j.image.pixels.Photometry;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.image.sky.Reprojection;
import org.cbr4j.internal.Boxes;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;
import tech.tablesaw.api.Table;

/**
 * Immutable values on a {@link Grid}, with what is known of them.
 *
 * <pre>{@code
 * var image = Scene.paper().image();
 * var core = Region.circle(image.peak().x(), image.peak().y(), 10);
 * System.out.println(image.flux(core) / image.flux());
 * }</pre>
 *
 * <p>A picture has the shape [height, width], a signal [width], and a volume [depth, height,
 * width]; its {@link Axes} may add times and channels. Photometry and pictures sum all the planes,
 * so {@linkplain #slice slice} it first. Places and sizes are in the grid's unit: arcseconds on the
 * Sun, and otherwise pixels. A flux is in the values' unit times that unit squared.
 */
public final class Image {

  static {
    RawImage.VALUES.define(image -> image.values);
    RawImage.IMAGE.define(raw -> holding(raw.values(), raw.axes(), raw.shape()));
    FileErrors.OF.define(image -> image.errors);
    FileErrors.ATTACH.define(image -> image::with);
  }

  private final double[] values;
  private final int[] shape;
  private final Grid grid;
  private final Metadata metadata;
  private final FileErrors errors;

  private Image(double[] values, int[] shape, Grid grid, Metadata metadata) {
    this(values, shape, grid, metadata, FileErrors.NONE);
  }

  private Image(double[] values, int[] shape, Grid grid, Metadata metadata, FileErrors errors) {
    this.errors = errors;
    this.values = values;
    this.shape = shape;
    this.grid = grid;
    this.metadata = metadata;
  }

  /**
   * Row-major values of 1 to 3 dimensions, on a grid of plain pixels.
   *
   * @throws IllegalArgumentException if the sides do not multiply to the number of values
   */
  public static Image of(double[] values, int... shape) {
    return of(values, Axes.NONE, shape);
  }

  /**
   * Row-major values whose axes say what their dimensions mean. With times or channels, up to 5.
   */
  public static Image of(double[] values, Axes axes, int... shape) {
    return holding(values.clone(), axes, shape);
  }

  private static Image holding(double[] values, Axes axes, int... shape) {
    int named = axes.order().length();
    int rank =
        Checks.between(
            "an image's number of dimensions",
            shape.length,
            Math.max(1, named),
            named == 0 ? 3 : named);

    return new Image(
            Checks.length("the image", values, Checks.size("the image", shape)),
            shape.clone(),
            Grid.ofPixels(shape[rank - 1], rank > 1 ? shape[rank - 2] : 1),
            Metadata.NONE)
        .with(Metadata.NONE.axes(axes));
  }

  /** An array of 1 to 3 dimensions, on a grid of plain pixels. */
  public static Image of(INDArray values) {
    return of(values, Axes.NONE);
  }

  /** An array whose axes say what its dimensions mean. */
  public static Image of(INDArray values, Axes axes) {
    return holding(Nd.values(values), axes, Nd.shape(values));
  }

  /** Row-major values on a grid. */
  public static Image of(double[] values, Grid grid) {
    return of(values, grid.height(), grid.width()).on(grid);
  }

  /**
   * The same values on another grid of as many pixels.
   *
   * @throws IllegalArgumentException if the grid has another width or height
   */
  public Image on(Grid other) {
    if (other.width() != grid.width() || other.height() != grid.height()) {
      throw bad(
          "the image is %d pixels wide and %d high, but the grid is %s",
          grid.width(), grid.height(), other);
    }
    return new Image(values, shape, other, metadata, errors);
  }

  /** With other metadata in place of its own. */
  public Image with(Metadata other) {
    Axes axes = other.axes();
    // Another image's axes may not fit this one's shape, which then keeps its own.
    boolean fits =
        (axes.order().isEmpty() ? shape.length <= 3 : axes.order().length() == shape.length)
            && (axes.places().isEmpty() || axes.places().size() == values.length);
    return new Image(values, shape, grid, fits ? other : other.axes(metadata.axes()), errors);
  }

  private Image with(FileErrors other) {
    return new Image(values, shape, grid, metadata, other);
  }

  /** Cuts a piece from the image, and the same from its file's errors. */
  private Image piece(UnaryOperator<Image> cut) {
    return cut.apply(this).with(errors.cut(this, cut));
  }

  /**
   * With other row-major values, in the same coordinates and unit, and with no title or provenance.
   */
  public Image with(double[] other) {
    return derived(other.clone());
  }

  /**
   * With other values of its shape, in the same coordinates and unit, and with no title or
   * provenance.
   */
  public Image with(INDArray other) {
    return derived(Nd.values("the values", other, shape));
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

  /** The sides, slowest first. */
  public int[] shape() {
    return shape.clone();
  }

  /** The number of its times, depths or channels, for 'T', 'Z' or 'C'; 1 if it has no such axis. */
  public int count(char axis) {
    int at = RawImage.order(this).indexOf(axis);
    return at < 0 ? 1 : shape[at];
  }

  /**
   * One time, depth or channel, for 'T', 'Z' or 'C', counted from 0. That axis goes.
   *
   * @throws IllegalArgumentException if the axis is none of those, or has no such index
   */
  public Image slice(char axis, int index) {
    if ("TZC".indexOf(axis) < 0) {
      throw bad("a slice is along T, Z or C, not %s", axis);
    }
    Checks.between("the index along " + axis, index, 0, count(axis) - 1);
    int at = RawImage.order(this).indexOf(axis);
    if (at < 0) {
      return this;
    }
    int[] corner = new int[shape.length], sides = shape.clone();
    corner[at] = index;
    sides[at] = 1;
    String rest = RawImage.order(this).replace("" + axis, "");
    return new Image(
        Boxes.cut(values, shape, corner, sides),
        IntStream.range(0, shape.length).filter(d -> d != at).map(d -> shape[d]).toArray(),
        grid,
        metadata
            .axes(metadata.axes().order(rest.matches("Z?YX") ? "" : rest))
            .cards(
                axis == 'C'
                    ? Cropping.ofChannels(metadata.cards(), index, index + 1)
                    : metadata.cards()),
        errors.cut(this, image -> image.slice(axis, index)));
  }

  /** Where the pixels lie. */
  public Grid grid() {
    return grid;
  }

  /** What is known of it: its title, unit, time, axes and warnings. */
  public Metadata metadata() {
    return metadata;
  }

  /**
   * The value of a pixel, by its column and row from 0.
   *
   * @throws IllegalArgumentException if there is no such pixel
   */
  public double get(int column, int row) {
    Checks.between("the column", column, 0, grid.width() - 1);
    Checks.between("the row", row, 0, grid.height() - 1);
    double sum = 0;
    for (int i = row * grid.width() + column;
        i < values.length;
        i += grid.width() * grid.height()) {
      sum += values[i];
    }
    return sum;
  }

  /**
   * The flux of the whole image: the sum of its values times the area of a pixel. All photometry
   * skips NaN pixels.
   */
  public double flux() {
    return flux(Region.all());
  }

  /**
   * The flux in a region: the sum of its values times the area of a pixel.
   *
   * @throws IllegalArgumentException if the region misses the image
   */
  public double flux(Region region) {
    return new Photometry(this).flux(region);
  }

  /** The mean position, weighted by value. */
  public Point centroid() {
    return centroid(Region.all());
  }

  /** The mean position in a region, weighted by value; NaN if the region holds nothing. */
  public Point centroid(Region region) {
    return new Photometry(this).centroid(region);
  }

  /** The centre of the brightest pixel. */
  public Point peak() {
    return peak(Region.all());
  }

  /** The centre of the brightest pixel in a region; NaN if they are all NaN. */
  public Point peak(Region region) {
    return new Photometry(this).peak(region);
  }

  /** The places of up to so many local maxima, the brightest first. */
  public List<Point> peaks(int count) {
    return new Photometry(this)
        .peaks(Checks.between("the number of peaks", count, 1, Integer.MAX_VALUE));
  }

  /** The largest single value, in any plane; NaN if they all are. */
  public double max() {
    return Arrays.stream(values).filter(value -> !Double.isNaN(value)).max().orElse(Double.NaN);
  }

  /** The median of the values in all planes, which in a field of stars is the sky. */
  public double median() {
    return Vectors.median(Arrays.stream(values).filter(value -> !Double.isNaN(value)).toArray());
  }

  /**
   * The size of the light in a region, as the image shows it. Any background adds to it, and so
   * does the blur that an early stop leaves; {@link Reconstruction#sources(int)} has neither. If
   * the light fills the region and runs over its edge, the size is NaN and a warning is printed.
   *
   * @throws IllegalArgumentException if the region holds no light
   */
  public Extent size(Region region) {
    return new Photometry(this).size(region);
  }

  /** The value at a place in the image's coordinates, interpolated between four pixels. */
  public double valueAt(double x, double y) {
    return new Photometry(this).valueAt(x, y);
  }

  /** The values along a line, twice a pixel: columns distance, x, y and value. */
  public Table profile(double fromX, double fromY, double toX, double toY) {
    return new Photometry(this)
        .profile(new Point(fromX, fromY), new Point(toX, toY), metadata.simulated());
  }

  /**
   * The smallest box that holds a region, with its coordinates and any WCS kept true.
   *
   * @throws IllegalArgumentException if the region misses the image
   */
  public Image crop(Region region) {
    return piece(image -> Cropping.of(image, region));
  }

  /**
   * This image on another's pixels, through the WCS of both; between two observers, through the
   * Sun's surface. Values are interpolated, so they stay surface brightnesses. A pixel that this
   * image does not show is NaN.
   *
   * @throws IllegalArgumentException if either has no WCS, or they do not overlap
   */
  public Image reproject(Image onto) {
    return Reprojection.onto(this, onto);
  }

  /**
   * An image of the Sun turned so that north is up, with its coordinates in arcseconds. Any new
   * corners are NaN.
   */
  public Image northUp() {
    return Reprojection.northUp(this);
  }

  /**
   * The times, depths or channels from one index to another, the last excluded, for 'T', 'Z' or
   * 'C'.
   */
  public Image crop(char axis, int from, int to) {
    return piece(image -> Cropping.along(image, axis, from, to));
  }

  /**
   * This less another image on the same grid, with no title or provenance.
   *
   * @throws IllegalArgumentException if their shapes, grids or units differ
   */
  public Image minus(Image other) {
    return combined(other, -1);
  }

  /**
   * The sum with another image on the same grid, with no title or provenance.
   *
   * @throws IllegalArgumentException if their shapes, grids or units differ
   */
  public Image plus(Image other) {
    return combined(other, 1);
  }

  /** With a number, such as a sky, taken from every value. */
  public Image minus(double number) {
    return plus(-number);
  }

  /** With a number added to every value. */
  public Image plus(double number) {
    Checks.finite("the number", number);
    return derived(Vectors.of(values.length, i -> values[i] + number)).with(errors);
  }

  private Image combined(Image other, int sign) {
    if (!Arrays.equals(shape, other.shape) || !isAt(other.grid)) {
      throw bad(
          "to be added or subtracted, images need one shape and one grid, but these are %s on %s, and %s on %s",
          Text.shape(shape), grid, Text.shape(other.shape), other.grid);
    }
    String unit = metadata.unit(), otherUnit = other.metadata.unit();
    if (!unit.isEmpty() && !otherUnit.isEmpty() && !unit.equals(otherUnit)) {
      throw bad("an image in %s cannot be added to or taken from one in %s", otherUnit, unit);
    }
    Image both = derived(Vectors.of(values.length, i -> values[i] + sign * other.values[i]));
    return both.with(both.metadata.simulated(metadata.simulated() || other.metadata.simulated()));
  }

  private boolean isAt(Grid other) {
    double far =
        new Point(grid.x(0), grid.y(0)).distanceTo(other.x(0), other.y(0))
            + Math.abs(grid.pixelSize() - other.pixelSize())
                * Math.max(grid.width(), grid.height());
    return far < 1e-3 * grid.pixelSize();
  }

  private Image derived(double[] own) {
    return new Image(
        Checks.length("the image", own, values.length),
        shape,
        grid,
        metadata.title("").provenance(null));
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
                + (metadata.axes().order().isEmpty() ? "" : " (" + RawImage.order(this) + ")")
                + " of "
            : "",
        grid,
        Text.number(flux(), 5),
        peak(),
        about.isEmpty() ? "" : "\n" + about);
  }
}
