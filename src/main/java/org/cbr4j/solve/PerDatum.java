package org.cbr4j.solve;

import java.util.function.IntToDoubleFunction;
import org.cbr4j.internal.Vectors;

/** A number for each datum, such as a mask or a background. One that never varies takes no room. */
final class PerDatum {
  /** The most values that {@link #values} holds from an {@link #offset} on. */
  static final int BLOCK = 2048;

  /** All the values, or a block of the one. */
  final double[] values;

  private final int count;
  private final boolean constant;

  private PerDatum(double[] values, int count, boolean constant) {
    this.values = values;
    this.count = count;
    this.constant = constant;
  }

  static PerDatum all(int count, double value) {
    return new PerDatum(Vectors.filled(Math.min(count, BLOCK), value), count, true);
  }

  static PerDatum of(int count, IntToDoubleFunction value) {
    double first = value.applyAsDouble(0);
    for (int i = 1; i < count; i++) {
      if (value.applyAsDouble(i) != first) {
        return new PerDatum(Vectors.of(count, value), count, false);
      }
    }
    return all(count, first);
  }

  double at(int i) {
    return values[offset(i)];
  }

  int offset(int i) {
    return constant ? 0 : i;
  }

  double sum() {
    return constant ? count * values[0] : Vectors.sum(values);
  }

  /** For reading only. */
  double[] array() {
    return values.length == count ? values : Vectors.filled(count, values[0]);
  }
}
