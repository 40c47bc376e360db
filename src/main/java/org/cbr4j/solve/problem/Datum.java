package org.cbr4j.solve.problem;

import static org.cbr4j.internal.Checks.bad;

import java.util.Arrays;
import java.util.List;
import org.cbr4j.internal.Boxes;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Text;

/** What must hold of each datum in use. Messages name it by its index in the data's shape. */
public final class Datum {
  /** The Gaussian residual goes as y⁴, which must neither overflow nor vanish. */
  public static final double RANGE = 1e60;

  private Datum() {}

  /** A Poisson count, with its background. */
  public static void checkCount(int index, int[] shape, double y, double background) {
    checkFinite(index, shape, y);
    if (y < 0) {
      throw bad(
          "%s is %s, but Poisson counts cannot be negative. If a background was subtracted, give the raw counts and the background ({background(b)}); or give sigma for Gaussian noise ({Problem.gaussian(..)}), whose level {Stop.auto()} can also measure",
          name("y", index, shape), Text.number(y));
    }
    if (!Checks.isNonNegative(background)) {
      Checks.nonNegative(name("background", index, shape), background);
    }
  }

  /** A value with Gaussian noise, whose background may be negative. */
  public static void checkGaussian(
      int index, int[] shape, double y, double sigma, double background) {
    checkFinite(index, shape, y);
    if (!(sigma >= 1 / RANGE && sigma <= RANGE)) {
      throw bad(
          "%s must be positive, from 1e-60 to 1e60, but is %s",
          name("sigma", index, shape), Text.number(sigma));
    }
    if (!Double.isFinite(background)) {
      Checks.finite(name("background", index, shape), background);
    }
  }

  private static void checkFinite(int index, int[] shape, double y) {
    if (!Double.isFinite(y)) {
      throw bad(
          "%s is %s: data must be finite; mask it ({maskNaN()}) to leave it out",
          name("y", index, shape), y);
    }
  }

  /** A reported unknown, with its column's name if it has one. */
  public static String unknown(int index, ProblemParts p) {
    List<String> names = p.reportedNames();
    return name("x", index, p.window.shape())
        + (names.isEmpty() ? "" : " " + Text.quote(names.get(index)));
  }

  public static String name(String array, int index, int[] shape) {
    return array + Arrays.toString(Boxes.indices(index, shape));
  }

  /** A pixel's place as every message gives it: x and then y, from 0, and the plane of a stack. */
  public static String place(int index, int[] shape) {
    int[] at = Boxes.indices(index, shape);
    int rank = at.length;
    return Nd.squeeze(shape).length < 2
        ? "index " + index
        : Text.format("(x, y) = (%d, %d)", at[rank - 1], at[rank - 2])
            + (rank > 2 && shape[rank - 3] > 1 ? " of plane " + at[rank - 3] : "");
  }
}
