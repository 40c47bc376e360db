package org.cbr4j.internal.files;

import static org.cbr4j.internal.Checks.bad;

import java.nio.file.Path;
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

  /** All of a column's numbers, row after row. A complex number counts as two. */
  public double[] numbers(String name) {
    int field = index(header, name) + 1;
    double[] values = rows() == 0 && has(name) ? new double[0] : flatten(raw(name));
    scale(
        values,
        header.getDoubleValue("TSCAL" + field, 1),
        header.getDoubleValue("TZERO" + field, 0),
        header.getDoubleValue("TNULL" + field, Double.NaN));
    return values;
  }

  /** A column that must hold this many numbers a row. */
  public double[] numbers(String name, int each) {
    return Checks.length("the column " + name + " of " + path, numbers(name), rows() * each);
  }

  /** A column of one number a row, or a constant if the table lacks it. */
  public double[] numbersOr(String name, double otherwise) {
    return has(name) ? numbers(name, 1) : Vectors.filled(rows(), otherwise);
  }

  public String text(String name, int row) {
    return has(name) && table.getElement(row, index(header, name)) instanceof String text
        ? text.trim()
        : "";
  }

  private Object raw(String name) {
    if (!has(name)) {
      throw bad("%s lacks the column %s", path, name);
    }
    return table.getColumn(index(header, name));
  }

  static void scale(double[] values, double scale, double zero, double blank) {
    for (int i = 0; i < values.length; i++) {
      values[i] = values[i] == blank ? Double.NaN : values[i] * scale + zero;
    }
  }

  static double[] flatten(Object array) {
    double[] values = new double[Math.toIntExact(ArrayFuncs.countElements(array))];
    fill(array, values, 0);
    return values;
  }

  private static int fill(Object source, double[] values, int start) {
    int at = start;
    if (source instanceof Object[] nested) {
      for (Object inner : nested) {
        at = fill(inner, values, at);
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

  /** A binary table from columns, each an array with one element a row. */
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
