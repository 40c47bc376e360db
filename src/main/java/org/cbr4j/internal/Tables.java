package org.cbr4j.internal;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.stream.DoubleStream;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.columns.numbers.NumberColumnFormatter;

/**
 * Columns that print rounded. Their values, and the files that are written from them, are exact.
 */
public final class Tables {
  private Tables() {}

  public static DoubleColumn numbers(String name, double[] values) {
    DoubleColumn column = DoubleColumn.create(name, values);
    column.setPrintFormatter(rounding(values));
    return column;
  }

  public static DoubleColumn numbers(String name, DoubleStream values) {
    return numbers(name, values.toArray());
  }

  /** To four digits, or more where the values lie close together, as places on the sky do. */
  private static NumberColumnFormatter rounding(double[] values) {
    DoubleSummaryStatistics all =
        Arrays.stream(values).filter(Double::isFinite).map(Math::abs).summaryStatistics();
    double shared = Math.log10(all.getMax() / (all.getMax() - all.getMin()));
    int digits = shared < 6 ? 4 + (int) shared : 6;
    return new NumberColumnFormatter() {
      @Override
      public String format(double value) {
        return Double.isNaN(value)
            ? ""
            : Text.number(value, Math.max(digits, Math.abs(value) < 100 ? 4 : 6));
      }
    };
  }
}
