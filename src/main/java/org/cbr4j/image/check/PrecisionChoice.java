package org.cbr4j.image.check;

import java.util.function.IntPredicate;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.Precision;
import org.cbr4j.solve.step.FloatEm;
import org.jspecify.annotations.Nullable;

/** Chooses float32 for a frame where it pays and is safe. */
public final class PrecisionChoice {
  /** The fewest values for which it pays. */
  public static final int LARGE = 512 * 512;

  /** Rounding is about 10⁻⁷ of the peak, and should stay far under the typical pixel's noise. */
  private static final double RANGE = 1e5;

  private static final int SAMPLES = 20_000;

  private PrecisionChoice() {}

  public static Precision of(@Nullable Precision wanted, double[] y, IntPredicate used) {
    if (wanted == Precision.FLOAT64 || (wanted == null && y.length < LARGE)) {
      return Precision.FLOAT64;
    }
    double peak = 0;
    for (int i = 0; i < y.length; i++) {
      peak = Math.abs(y[i]) > peak && used.test(i) ? Math.abs(y[i]) : peak;
    }
    double[] lit =
        Vectors.sample(y.length, SAMPLES)
            .filter(used)
            .mapToDouble(i -> Math.abs(y[i]))
            .filter(value -> value > 0)
            .toArray();
    return FloatEm.holds(peak) && (wanted != null || peak < RANGE * Vectors.median(lit))
        ? Precision.FLOAT32
        : Precision.FLOAT64;
  }
}
