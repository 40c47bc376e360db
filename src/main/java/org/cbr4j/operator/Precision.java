package org.cbr4j.operator;

import java.util.stream.Stream;

/** The arithmetic of an operator's products. Data and unknowns are float64 either way. */
public enum Precision {
  /** About twice as fast, and exact to about 10⁻⁷ of a product's largest value. */
  FLOAT32,

  /** Full precision. */
  FLOAT64;

  @Override
  public String toString() {
    return name().toLowerCase(java.util.Locale.ROOT);
  }

  static Precision coarsest(Stream<Operator> parts) {
    return parts.anyMatch(part -> part.precision() == FLOAT32) ? FLOAT32 : FLOAT64;
  }
}
