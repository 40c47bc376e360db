package org.cbr4j.solve.step;

import static org.cbr4j.internal.Checks.bad;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.problem.ProblemParts;
import org.cbr4j.solve.problem.Screening;
import org.jspecify.annotations.Nullable;

/**
 * Makes x⁽⁰⁾: the user's start, or else a flat image that predicts about the data's total. Pixels
 * that no datum sees start at 0 and stay there.
 */
public final class Start {
  private final int size;
  private final double level;
  private final double @Nullable [] given;
  private final BitSet unseen = new BitSet();

  /** {@code sensitivity} is Hᵀ1 over the data in use. */
  Start(ProblemParts p, IntToDoubleFunction sensitivity, double @Nullable [] given) {
    size = p.operator.columns();
    double top = Double.NEGATIVE_INFINITY;
    for (int j = 0; j < size; j++) {
      top = sensitivity.applyAsDouble(j) > top ? sensitivity.applyAsDouble(j) : top;
    }
    double floor = p.operator.noiseFloor() * top;
    for (int j = 0; j < size; j++) {
      double sum = sensitivity.applyAsDouble(j);
      if (!(sum > floor)) {
        if (!(sum >= -Screening.SURELY * floor)) {
          throw bad("column %d of H sums to %s, but H must not be negative", j, Text.number(sum));
        }
        unseen.set(j);
      }
    }
    if (!(top > 0)) {
      throw bad("H is zero in every row that is in use");
    }

    level =
        p.startLevel() > 0
            ? p.startLevel()
            : light(Vectors.sum(p.data) - p.background.sum(), () -> Arrays.stream(p.data))
                / Vectors.sum(size, sensitivity);
    this.given = given == null ? null : checked(p, given);
  }

  /**
   * What a flat start should predict in all: the data's excess, or if there is none, their size.
   */
  public static double light(double excess, Supplier<DoubleStream> data) {
    return excess > 0 ? excess : data.get().map(Math::abs).sum();
  }

  double at(int j) {
    return unseen.get(j) ? 0 : given == null ? level : given[j];
  }

  double[] make() {
    return Vectors.of(size, this::at);
  }

  /** A value that is not above the solution's own scale. */
  double scale() {
    return given == null ? level : Math.min(level, Vectors.max(make()));
  }

  private static double[] checked(ProblemParts p, double[] given) {
    double[] x =
        given.length == p.operator.columns()
            ? given
            : p.window.pad(Checks.length("the start", given, p.window.size()));
    if (p.isPoisson()) {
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
