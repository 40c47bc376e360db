package org.cbr4j.solve.problem;

import java.util.function.IntToDoubleFunction;
import org.cbr4j.internal.Vectors;

/** A number for each datum, such as a mask or a background. One that never varies takes no room. */
public final class PerDatum {
  /** The most values that {@link #values} holds from an {@link #offset} on. */
  public static final int BLOCK = 2048;

  /** All the values, or a block of the one. */
  public final double[] values;

  private final int count;
  private final boolean constant;

  private PerDatum(double[] values, int count, boolean constant) {
    this.values = values;
    this.count = count;
    this.constant = constant;
  }

  public static PerDatum all(int count, double value) {
    return new PerDatum(Vectors.filled(Math.min(count, BLOCK), value), count, true);
  }

  public static PerDatum of(int count, IntToDoubleFunction value) {
    double first = value.applyAsDouble(0);
    for (int i = 1; i < count; i++) {
      if (value.applyAsDouble(i) != first) {
        return new PerDatum(Vectors.of(count, value), count, false);
      }
    }
    return all(count, first);
  }

  public double at(int i) {
    return values[offset(i)];
  }

  public int offset(int i) {
    return constant ? 0 : i;
  }

  public double sum() {
    return constant ? count * values[0] : Vectors.sum(values);
  }

  /** Returns a value for each datum, in an array that must not be changed. */
  public double[] array() {
    return values.length == count ? values : Vectors.filled(count, values[0]);
  }
}
