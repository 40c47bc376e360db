package org.cbr4j.solve.problem;

import java.util.function.IntPredicate;

/**
 * Which data are in use.
 *
 * @param used 1 or 0 for each datum, as a factor for the loops
 * @param saturation the level from which data were left out, or NaN
 * @param dropsNaN whether the data that are NaN were left out
 */
public record Mask(PerDatum used, double saturation, boolean dropsNaN) {
  static Mask none(int count) {
    return new Mask(PerDatum.all(count, 1), Double.NaN, false);
  }

  Mask keeping(int count, IntPredicate keep) {
    return new Mask(PerDatum.of(count, i -> keep.test(i) ? used.at(i) : 0), saturation, dropsNaN);
  }

  /** Whether a datum of this value is left out, wherever it lies. */
  boolean drops(double value) {
    return value >= saturation || (dropsNaN && Double.isNaN(value));
  }
}
