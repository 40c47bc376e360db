package org.cbr4j.io;

import static org.cbr4j.internal.Checks.bad;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.files.FileKind;
import org.cbr4j.internal.files.FitsFile;
import org.cbr4j.internal.files.FitsTable;
import org.cbr4j.internal.files.Input;
import org.cbr4j.operator.Operator;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * A file of your own numbers: CSV or whitespace text, .npy, Matrix Market, FITS, PNG or TIFF,
 * gzipped or not. Its kind is judged by its content. It is read when you ask for a matrix, vector
 * or image.
 */
public final class DataFile {
  private final Path path;
  private final @Nullable String column;
  private final char mark;

  private DataFile(Path path, @Nullable String column, char mark) {
    this.path = path;
    this.column = column;
    this.mark = mark;
  }

  /** The file at a path. */
  public static DataFile at(Path path) {
    return new DataFile(path, null, '\0');
  }

  /** The file at a path. */
  public static DataFile at(String path) {
    return at(Path.of(path));
  }

  /** One column of a text or FITS table: by name in any case, or in text by its number from 1. */
  public DataFile column(String name) {
    return new DataFile(path, name, mark);
  }

  /** For text whose decimal mark, '.' or ',', cannot be told from its content. */
  public DataFile decimalMark(char character) {
    if (character != '.' && character != ',') {
      throw bad("the decimal mark must be '.' or ',', but is '%s'", character);
    }
    return new DataFile(path, column, character);
  }

  /** H, with a row for each datum. It is sparse if the file is. */
  public Operator matrix() {
    try {
      return FileKind.of(path) == FileKind.MATRIX_MARKET
          ? new MatrixMarketFile(path).operator()
          : read(true).drainToOperator(path);
    } catch (IOException e) {
      throw Input.failure(path, e);
    }
  }

  /** The file's one row or one column. An empty or missing cell is NaN. */
  public double[] vector() {
    Numbers numbers = read(false);
    if (Nd.squeeze(numbers.shape).length > 1) {
      throw bad(
          "%s holds %s values, but a vector is one row or one column%s",
          path,
          Text.shape(numbers.shape),
          numbers.columns.isEmpty()
              ? ""
              : ": choose one of " + numbers.columns + " with column(..), or --column");
    }
    return numbers.flat();
  }

  /** The values in the file's own shape. */
  public INDArray array() {
    Numbers numbers = read(false);
    return Nd.array(numbers.flat(), numbers.shape);
  }

  /** The values with their indices as stored. FITS keeps its header; the rest is drawn top down. */
  public Image image() {
    if (column == null && FileKind.of(path) == FileKind.FITS) {
      return new FitsImageReader(new FitsFile(path)).image();
    }
    Numbers numbers = read(false);
    int[] sides = Nd.squeeze(numbers.shape);
    return Image.of(numbers.flat(), sides.length == 0 ? numbers.shape : sides)
        .with(Metadata.NONE.frame(Metadata.Frame.TOP_DOWN));
  }

  private Numbers read(boolean isMatrix) {
    FileKind kind = FileKind.of(path);
    if (column != null && kind != FileKind.TEXT && kind != FileKind.FITS) {
      throw kind.refuse(path, "a text or FITS table, to choose a column from");
    }
    try {
      return switch (kind) {
        case TEXT -> new TextTable(path, column, mark, isMatrix).numbers();
        case NPY -> NpyFile.read(path);
        case MATRIX_MARKET -> new MatrixMarketFile(path).numbers();
        case PNG, TIFF -> PictureFile.read(path, kind.name());
        case FITS -> fits(new FitsFile(path));
        default ->
            throw kind.refuse(
                path, "numbers as CSV or whitespace text, .npy, Matrix Market, FITS, PNG or TIFF");
      };
    } catch (IOException e) {
      throw Input.failure(path, e);
    }
  }

  private Numbers fits(FitsFile file) {
    if (column == null && file.image().isPresent()) {
      return Numbers.of(file.image().get().pixels(), file.image().get().shape());
    }
    List<FitsFile.Unit> tables =
        column == null
            ? file.tables().stream()
                .filter(unit -> unit.header().getIntValue("TFIELDS") == 1)
                .toList()
            : file.tables(column);
    if (tables.isEmpty()) {
      throw bad(
          "%s has %s",
          path,
          column == null
              ? "no image: name one of its tables' columns with column(..), or --column"
              : "no column " + Text.quote(column));
    }
    FitsTable table = tables.get(0).table();
    double[] values =
        table.numbers(
            column == null ? tables.get(0).header().getStringValue("TTYPE1", "") : column);
    Checks.size("the column in " + path, values.length);
    return Numbers.of(values, new int[] {table.rows(), values.length / table.rows()});
  }

  @Override
  public String toString() {
    return "DataFile at " + path;
  }
}
