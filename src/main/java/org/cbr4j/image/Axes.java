package org.cbr4j.image;

import static org.cbr4j.internal.Checks.bad;

import java.util.List;
import org.cbr4j.internal.Text;

/**
 * What an image's dimensions mean, and how large its pixels are, as far as its file says.
 *
 * @param order a letter for each dimension, slowest first, from T (time), Z (depth), C (channel or
 *     colour), Y and X, in that order; or empty for X, YX or ZYX
 * @param width with height and depth, a voxel's sides; NaN where unknown
 * @param unit of those sides, such as um or deg; for a signal, the name of its axis
 * @param seconds between two times, or NaN
 * @param places for a signal such as a spectrum, where each value lies; or empty
 */
public record Axes(
    String order,
    double width,
    double height,
    double depth,
    String unit,
    double seconds,
    List<Double> places) {
  /** The axes of an image of which nothing is known. */
  public static final Axes NONE =
      new Axes("", Double.NaN, Double.NaN, Double.NaN, "", Double.NaN, List.of());

  /** Checks the order. */
  public Axes {
    if (!order.matches("(T?Z?C?YX)?")) {
      throw bad(
          "axes must be some of TZC, in that order, and then YX, but are %s", Text.quote(order));
    }
    places = List.copyOf(places);
  }

  /** With another meaning for the dimensions, such as CYX. */
  public Axes order(String value) {
    return new Axes(value, width, height, depth, unit, seconds, places);
  }

  /** With a voxel's sides. One that is not positive is unknown. */
  public Axes voxel(double x, double y, double z, String sideUnit) {
    return new Axes(order, known(x), known(y), known(z), sideUnit, seconds, places);
  }

  /** With the time between frames. */
  public Axes seconds(double value) {
    return new Axes(order, width, height, depth, unit, known(value), places);
  }

  /** For a signal: where each value lies, on an axis of this name. Its mean step is the width. */
  public Axes places(double[] values, String name) {
    double step = Math.abs(values[values.length - 1] - values[0]) / (values.length - 1);
    return new Axes(
        "",
        known(step),
        Double.NaN,
        Double.NaN,
        name,
        seconds,
        java.util.Arrays.stream(values).boxed().toList());
  }

  private static double known(double size) {
    return size > 0 && Double.isFinite(size) ? size : Double.NaN;
  }
}
