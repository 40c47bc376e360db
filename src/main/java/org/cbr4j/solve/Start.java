package org.cbr4j.solve;

import static org.cbr4j.internal.Checks.bad;

import java.util.Arrays;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.jspecify.annotations.Nullable;

/** Makes x⁽⁰⁾. Pixels that no datum sees start at 0 and stay there. */
final class Start {
  private Start() {}

  /** The user's start, or else a flat image that predicts about the data's total. */
  static double[] of(Problem screened, double @Nullable [] given) {
    ProblemParts p = screened.parts;
    double[] seen = p.operator.adjoint(p.used);
    double floor = p.operator.noiseFloor() * Vectors.max(seen);
    for (int j = 0; j < seen.length; j++) {
      if (!(seen[j] >= -floor)) {
        throw bad("column %d of H sums to %s, but H must not be negative", j, Text.number(seen[j]));
      }
    }
    if (!(Vectors.max(seen) > 0)) {
      throw bad("H is zero in every row that is in use");
    }
    double[] x = given == null ? flat(p, seen) : checked(screened, given);
    return Vectors.of(x.length, j -> seen[j] > floor ? x[j] : 0);
  }

  private static double[] flat(ProblemParts p, double[] seen) {
    double signal = Vectors.sum(p.data) - Vectors.sum(p.background);
    double total = signal > 0 ? signal : Arrays.stream(p.data).map(Math::abs).sum();
    return Vectors.filled(seen.length, total / Vectors.sum(seen));
  }

  private static double[] checked(Problem screened, double[] given) {
    ProblemParts p = screened.parts;
    double[] x =
        given.length == p.operator.columns()
            ? given
            : p.window.pad(Checks.length("the start", given, p.window.size()));
    if (screened.noise() == Noise.POISSON) {
      double[] mean = p.mean(x);
      for (int i = 0; i < mean.length; i++) {
        if (p.data[i] > 0 && mean[i] == 0) {
          throw bad(
              "the start predicts 0 for y[%d] = %s, and a zero pixel never grows: start from positive values",
              i, Text.number(p.data[i]));
        }
      }
    }
    return x;
  }
}
