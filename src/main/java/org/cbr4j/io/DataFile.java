package org.cbr4j.io;

import static org.cbr4j.internal.Checks.bad;

import java.io.IOException;
import java.nio.file.Path;
import org.cbr4j.image.Axes;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.files.FileKind;
import org.cbr4j.internal.files.Input;
import org.cbr4j.io.fits.ErrorReader;
import org.cbr4j.io.fits.Extensions;
import org.cbr4j.io.fits.FitsFile;
import org.cbr4j.io.fits.FitsImageReader;
import org.cbr4j.io.fits.FitsNumbers;
import org.cbr4j.io.numpy.NpyFile;
import org.cbr4j.io.numpy.NpzFile;
import org.cbr4j.io.picture.PictureFile;
import org.cbr4j.io.stored.AxisOrder;
import org.cbr4j.io.stored.FileAddress;
import org.cbr4j.io.stored.FileContents;
import org.cbr4j.io.stored.SpectrumTables;
import org.cbr4j.io.stored.StoredArray;
import org.cbr4j.io.text.MatrixMarketFile;
import org.cbr4j.io.text.TextTable;
import org.cbr4j.io.tiff.TiffFile;
import org.cbr4j.operator.Operator;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * A file of your own numbers: CSV or whitespace text, .npy, .npz, Matrix Market, FITS, TIFF, PNG or
 * JPEG, plain or packed by gzip or bzip2. Its kind is judged by its content. It is read when you
 * ask for a matrix, vector or image.
 *
 * <pre>{@code
 * var h = DataFile.at("H.csv").matrix();
 * var y = DataFile.at("data.csv").column("counts").vector();
 * var problem = Problem.poisson(h, y);
 * }</pre>
 *
 * <p>Values keep the unit that the file has them in. Every reader throws {@link
 * java.io.UncheckedIOException} if the file cannot be read.
 *
 * <p>Brackets after its name choose a part: a FITS extension as in {@code file.fits[ERR]}, {@code
 * [SCI,2]} or {@code [3]}; a series of an OME-TIFF; an array of an .npz; or a column of text, or a
 * range of them such as {@code [2:5]} or {@code [2:]}, counted from 1.
 */
public final class DataFile {
  static {
    FileContents.OF.define(file -> file.read(false));
  }

  private final Path path;
  private final @Nullable String part;
  private final @Nullable String column;
  private final char decimalMark;
  private final String order;

  private DataFile(
      Path path, @Nullable String part, @Nullable String column, char decimalMark, String order) {
    this.order = order;
    this.path = path;
    this.part = part;
    this.column = column;
    this.decimalMark = decimalMark;
  }

  /** The file at a path. */
  public static DataFile at(Path path) {
    FileAddress address = FileAddress.of(path);
    return new DataFile(address.path(), address.part(), null, '\0', "");
  }

  /** The file at a path. */
  public static DataFile at(String path) {
    return at(Path.of(path));
  }

  /** The file itself, without any brackets. */
  public Path path() {
    return path;
  }

  /** One column of a text or FITS table: by name in any case, or in text by its number from 1. */
  public DataFile column(String name) {
    return new DataFile(path, part, name, decimalMark, order);
  }

  /** For text whose decimal mark, '.' or ',', cannot be told from its content. */
  public DataFile decimalMark(char character) {
    if (character != '.' && character != ',') {
      throw bad("the decimal mark must be '.' or ',', but is '%s'", character);
    }
    return new DataFile(path, part, column, character, order);
  }

  /**
   * Says what the axes of its image are, slowest first, whatever the file says: Y, X, and any of T
   * (time), Z (depth) and C (channel), as in CYX or YXC.
   */
  public DataFile axes(String letters) {
    return new DataFile(path, part, column, decimalMark, AxisOrder.checked(letters));
  }

  /**
   * Reads the matrix H, with a row for each datum. It is sparse if the file is.
   *
   * @throws IllegalArgumentException if the file holds no matrix, or an entry is negative or not
   *     finite
   */
  public Operator matrix() {
    FileKind kind = FileKind.of(path);
    try {
      if (kind == FileKind.MATRIX_MARKET && part == null) {
        return new MatrixMarketFile(path).operator();
      }
      if (kind == FileKind.ZIP && part == null) {
        try (NpzFile file = new NpzFile(path)) {
          if (file.isSparse()) {
            return file.sparse();
          }
        }
      }
      StoredArray table = read(true);
      return kind == FileKind.TEXT && MatrixMarketFile.lacksOnlyItsBanner(path, table)
          ? new MatrixMarketFile(path).operator()
          : table.drainToOperator(path);
    } catch (IOException e) {
      throw Input.failure(path, e);
    }
  }

  /**
   * Reads the file's one row or one column. An empty or missing cell is NaN.
   *
   * @throws IllegalArgumentException if it has several, and no column was chosen
   */
  public double[] vector() {
    return vector(0);
  }

  /**
   * Reads one row or one column; or, if the file holds just this many values in any shape, all of
   * them in row-major order.
   */
  public double[] vector(int size) {
    return read(false).vector(path, size);
  }

  /**
   * Reads a datum for each row of H. If both tables name their rows, they are matched by name: a
   * row that H lacks is skipped, and one that the data lack is NaN.
   *
   * @throws IllegalArgumentException if a name stands twice, or over half of H's are missing
   */
  public double[] vector(Operator h) {
    return read(false).inRowsOf(path, h).vector(path, h.rows());
  }

  /**
   * Reads the values in the file's own shape. A picture's is [time, depth, channel, y, x], or part
   * of it.
   */
  public INDArray array() {
    StoredArray numbers = read(false);
    return Nd.array(numbers.flat(), numbers.shape);
  }

  /**
   * Reads an image, with its indices as stored, and its {@link Axes}. FITS keeps its header, and
   * the errors and flags that a deconvolution uses; the rest is drawn top down. In a table of two
   * columns of which one runs evenly, that one is the axis.
   *
   * @throws IllegalArgumentException if the file is damaged or holds no numbers, or has over three
   *     axes that are not named
   */
  public Image image() {
    return image(false);
  }

  /**
   * Reads a PSF: an {@link #image} with no title, in which one row or one column keeps its
   * direction, as a blur by motion must.
   */
  public Image psf() {
    return image(true).title("");
  }

  private Image image(boolean isPsf) {
    FileKind kind = FileKind.of(path);
    if (column == null && kind == FileKind.FITS) {
      FitsFile file = new FitsFile(path);
      if (part == null ? file.image().isPresent() : Extensions.named(file, part).isImage()) {
        FitsFile.Unit unit = Extensions.image(file, part);
        FitsImageReader reader = new FitsImageReader(file, unit);
        Image image = order.isEmpty() ? reader.image() : reader.image(order);
        // Errors cannot follow axes that were put in another order.
        return isPsf || !(order.isEmpty() || order.endsWith("YX"))
            ? image
            : ErrorReader.of(file, unit, image).attachTo(image);
      }
    }
    StoredArray whole = read(false);
    boolean picture = kind == FileKind.TIFF || kind == FileKind.PNG || kind == FileKind.JPEG;
    Metadata metadata = Metadata.NONE.frame(Metadata.Frame.TOP_DOWN).cards(whole.cards);
    if (!order.isEmpty()) {
      // The reader has already moved a picture's colour axis before its rows.
      String letters = whole.axes.order().endsWith("CYX") ? order.replace("YXC", "CYX") : order;
      return AxisOrder.image(
          path,
          whole.flat(),
          whole.shape,
          letters,
          metadata.axes(whole.axes).findings(whole.warnings));
    }
    StoredArray numbers = picture ? whole : SpectrumTables.in(path, whole).orElse(whole);
    boolean keepsDirection = isPsf && numbers.shape.length == 2 && numbers.axes.places().isEmpty();
    int[] sides =
        numbers.axes.order().isEmpty() && !keepsDirection
            ? Nd.squeeze(numbers.shape)
            : numbers.shape;
    if (sides.length > 3 && numbers.axes.order().isEmpty()) {
      throw AxisOrder.unnamed(path, numbers.shape);
    }
    Image image =
        RawImage.of(numbers.flat(), numbers.axes, sides.length == 0 ? new int[] {1} : sides)
            .with(metadata.axes(numbers.axes).findings(numbers.warnings));
    if (column == null || kind != FileKind.FITS || numbers != whole) {
      return image;
    }
    FitsFile file = new FitsFile(path);
    FitsFile.Unit table =
        part == null ? file.table(column).orElseThrow() : Extensions.named(file, part);
    return ErrorReader.of(table, column, RawImage.values(image).length).attachTo(image);
  }

  /**
   * Reads standard deviations, in the data's unit. Of a FITS file it takes the extension of errors,
   * such as ERR, unless one is chosen; and it converts VAR, VARIANCE, STAT and IVAR.
   */
  public Image sigma() {
    if (column != null || FileKind.of(path) != FileKind.FITS) {
      return image();
    }
    FitsFile file = new FitsFile(path);
    FitsFile.Unit unit =
        part == null ? Extensions.errors(file).orElse(null) : Extensions.named(file, part);
    if (unit == null || !unit.isImage()) {
      return image();
    }
    Image stored = new FitsImageReader(file, unit).image();
    double power = Extensions.powerToSigma(unit);
    return stored.with(Vectors.map(stored.toArray(), value -> Math.pow(value, power)));
  }

  private StoredArray read(boolean isMatrix) {
    FileKind kind = FileKind.of(path);
    if (kind != FileKind.TEXT
        && kind != FileKind.FITS
        && (column != null || (part != null && kind != FileKind.ZIP && kind != FileKind.TIFF))) {
      throw kind.refuse(
          path,
          column != null
              ? "a text or FITS table, to choose a column from"
              : "FITS, OME-TIFF, .npz or text, to choose a part from");
    }
    try {
      return switch (kind) {
        case TEXT ->
            new TextTable(path, column == null ? part : column, decimalMark, isMatrix).numbers();
        case NPY -> NpyFile.read(path, Input.open(path), Input.mostBytes(path));
        case ZIP -> {
          try (NpzFile file = new NpzFile(path)) {
            yield file.numbers(part);
          }
        }
        case MATRIX_MARKET -> new MatrixMarketFile(path).numbers();
        case TIFF -> TiffFile.read(path, part);
        case PNG, JPEG -> PictureFile.read(path, kind);
        case FITS -> FitsNumbers.read(new FitsFile(path), part, column);
        default ->
            throw kind.refuse(
                path,
                "numbers as CSV or whitespace text, .npy, .npz, Matrix Market, FITS, TIFF, PNG or JPEG");
      };
    } catch (IOException e) {
      throw Input.failure(path, e);
    }
  }

  @Override
  public String toString() {
    return "DataFile at " + path + (part == null ? "" : "[" + part + "]");
  }
}
