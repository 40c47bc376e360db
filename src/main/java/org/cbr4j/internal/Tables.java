package org.cbr4j.internal;

import java.util.stream.DoubleStream;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.columns.numbers.NumberColumnFormatter;

/**
 * Columns that print rounded. Their values, and the files that are written from them, are exact.
 */
public final class Tables {
  private Tables() {}

  public static DoubleColumn numbers(String name, double[] values) {
    return numbers(name, values, 4);
  }

  public static DoubleColumn numbers(String name, DoubleStream values) {
    return numbers(name, values.toArray());
  }

  /** With at least so many digits, as places on the sky need. */
  public static DoubleColumn numbers(String name, double[] values, int digits) {
    DoubleColumn column = DoubleColumn.create(name, values);
    column.setPrintFormatter(
        new NumberColumnFormatter() {
          @Override
          public String format(double value) {
            return Double.isNaN(value) ? "" : rounded(value, digits);
          }
        });
    return column;
  }

  /**
   * Large values keep two decimals, so that no zeros pass for digits and a place keeps its
   * fraction.
   */
  public static String rounded(double value, int digits) {
    int whole = Math.abs(value) < 1e12 ? (int) Math.log10(Math.max(1, Math.abs(value))) + 1 : 0;
    return Text.number(value, Math.max(digits, whole + 2));
  }
}
