package org.cbr4j.io.fits;

import static org.cbr4j.internal.Checks.bad;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import nom.tam.fits.BasicHDU;
import nom.tam.fits.BinaryTable;
import nom.tam.fits.BinaryTableHDU;
import nom.tam.fits.Header;
import nom.tam.fits.TableHDU;
import nom.tam.util.ArrayFuncs;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;

/** A FITS table's columns, found by name in any case, and returned as physical values. */
public final class FitsTable {
  private static final Pattern FORMAT = Pattern.compile("(\\d*)([LXBIJKAEDCMPQ]).*");

  private final Path path;
  private final Header header;
  private final TableHDU<?> table;

  FitsTable(Path path, Header header, TableHDU<?> table) {
    this.path = path;
    this.header = header;
    this.table = table;
  }

  static int index(Header header, String name) {
    return IntStream.range(0, (int) Math.min(999, header.getLongValue("TFIELDS", 0)))
        .filter(c -> name.equalsIgnoreCase(header.getStringValue("TTYPE" + (c + 1), "").strip()))
        .findFirst()
        .orElse(-1);
  }

  /** The library allocates by the columns' formats, so they must agree with the row's length. */
  static void checkLayout(Path path, Header header) {
    int fields = Checks.between("TFIELDS in " + path, header.getLongValue("TFIELDS"), 1, 999);
    if (!"BINTABLE".equals(header.getStringValue("XTENSION"))) {
      return;
    }
    double bytes = 0;
    for (int c = 1; c <= fields; c++) {
      Matcher format =
          FORMAT.matcher(header.getStringValue("TFORM" + c, "").strip().toUpperCase(Locale.ROOT));
      if (!format.matches()) {
        throw bad(
            "%s has a damaged header: TFORM%d is %s", path, c, header.getStringValue("TFORM" + c));
      }
      double width =
          switch (format.group(2)) {
            case "X" -> 0.125;
            case "I" -> 2;
            case "J", "E" -> 4;
            case "K", "D", "C", "P" -> 8;
            case "M", "Q" -> 16;
            default -> 1;
          };
      bytes +=
          Math.ceil(width * (format.group(1).isEmpty() ? 1 : Double.parseDouble(format.group(1))));
    }
    if (bytes != header.getDoubleValue("NAXIS1") || bytes == 0) {
      throw bad(
          "%s has a damaged header: its columns claim a size of %s bytes a row, but NAXIS1 is %d",
          path, Text.number(bytes, 12), header.getLongValue("NAXIS1"));
    }
  }

  public int rows() {
    return header.getIntValue("NAXIS2");
  }

  public boolean has(String name) {
    return index(header, name) >= 0;
  }

  /** Returns all of a column's numbers, row after row. A complex number counts as two. */
  public double[] numbers(String name) {
    int field = index(header, name) + 1;
    return physical(
        rows() == 0 && has(name) ? new double[0] : raw(name),
        header.getDoubleValue("TSCAL" + field, 1),
        header.getDoubleValue("TZERO" + field, 0),
        header.getDoubleValue("TNULL" + field, Double.NaN));
  }

  /** Returns a column's numbers, or none if it holds text. */
  public double[] numbersIfAny(String name) {
    return form(name).contains("A") ? new double[0] : numbers(name);
  }

  private String form(String name) {
    return header
        .getStringValue("TFORM" + (index(header, name) + 1), "")
        .strip()
        .toUpperCase(Locale.ROOT);
  }

  double[] cell(String name, int row) {
    return physical(element(name, row), 1, 0, Double.NaN);
  }

  byte[] bytes(String name, int row) {
    return element(name, row) instanceof byte[] bytes ? bytes : new byte[0];
  }

  private Object element(String name, int row) {
    return table.getElement(row, column(name));
  }

  /** Returns a column that must hold {@code each} numbers in every row. */
  public double[] numbers(String name, int each) {
    return Checks.length("the column " + name + " of " + path, numbers(name), rows() * each);
  }

  /** Returns a column of one number in each row, or a constant if the table lacks it. */
  public double[] numbersOr(String name, double otherwise) {
    return has(name) ? numbers(name, 1) : Vectors.filled(rows(), otherwise);
  }

  public String text(String name, int row) {
    return has(name) && element(name, row) instanceof String text ? text.trim() : "";
  }

  private int column(String name) {
    if (!has(name)) {
      throw bad("%s lacks the column %s", path, name);
    }
    return index(header, name);
  }

  private Object raw(String name) {
    if (!form(name).matches("\\d*[PQ].*")) {
      return table.getColumn(column(name));
    }
    Object[] cells = IntStream.range(0, rows()).mapToObj(row -> element(name, row)).toArray();
    if (Arrays.stream(cells).mapToLong(ArrayFuncs::countElements).distinct().count() > 1) {
      throw bad("%s: the rows of column %s differ in length, so they make no array", path, name);
    }
    return cells;
  }

  /** Returns stored·scale + zero, with NaN for a blank. */
  static double[] physical(Object stored, double scale, double zero, double blank) {
    double[] values = new double[Math.toIntExact(ArrayFuncs.countElements(stored))];
    // Unsigned 64-bit integers are stored less 2^63, where a double cannot tell them apart.
    boolean unsigned = zero == 0x1p63 && scale == 1 && stored.getClass().getName().endsWith("[J");
    fill(stored, values, 0, unsigned);
    double shift = unsigned ? 0 : zero, missing = unsigned ? blank + zero : blank;
    for (int i = 0; i < values.length; i++) {
      values[i] = values[i] == missing ? Double.NaN : values[i] * scale + shift;
    }
    return values;
  }

  private static int fill(Object source, double[] values, int start, boolean unsigned64) {
    int at = start;
    if (source instanceof Object[] nested) {
      for (Object inner : nested) {
        at = fill(inner, values, at, unsigned64);
      }
    } else if (source instanceof Boolean flag) {
      values[at++] = flag ? 1 : 0;
    } else if (source instanceof boolean[] flags) {
      for (boolean flag : flags) {
        values[at++] = flag ? 1 : 0;
      }
    } else if (source instanceof byte[] bytes) {
      for (byte unsigned : bytes) {
        values[at++] = Byte.toUnsignedInt(unsigned);
      }
    } else if (unsigned64 && source instanceof long[] stored) {
      for (long each : stored) {
        values[at++] = each < 0 ? (double) (each - Long.MIN_VALUE) : each + 0x1p63;
      }
    } else if (source != null && source.getClass().isArray()) {
      double[] line = (double[]) ArrayFuncs.convertArray(source, double.class, true);
      System.arraycopy(line, 0, values, at, line.length);
      at += line.length;
    } else {
      throw bad(
          "a FITS column holds %s where numbers are needed", Text.quote(String.valueOf(source)));
    }
    return at;
  }

  /** Makes a binary table from columns, each an array with one element for each row. */
  public static BasicHDU<?> create(String name, Map<String, ?> columns) {
    BinaryTable data = new BinaryTable();
    columns.values().forEach(data::addColumn);
    BinaryTableHDU table = data.toHDU();
    int index = 0;
    for (String column : columns.keySet()) {
      table.setColumnName(index++, column, null);
    }
    table.addValue("EXTNAME", name, "");
    return table;
  }
}
