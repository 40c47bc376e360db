package org.cbr4j.solve.stars;

import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Vectors;

/**
 * Tells a frame's stars from its other sources. Galaxies and knots often outnumber the stars, but
 * nothing real is narrower than a star, and all stars have one width.
 */
public final class NarrowestGroup {
  /** Cosmic rays are narrower than this many pixels. */
  private static final double LEAST_WIDTH = 1.2;

  /** A group with less of the sources' weight may be chance. */
  private static final double LEAST_SHARE = 0.03;

  private NarrowestGroup() {}

  /**
   * The narrowest sources of one width that are enough to believe, in their given order; or none.
   *
   * @param width the FWHM in pixels
   */
  public static <T> List<T> of(
      List<T> sources,
      ToDoubleFunction<T> width,
      ToDoubleFunction<T> brightness,
      Predicate<List<T>> isEnough) {
    List<T> real = Lists.filter(sources, source -> width.applyAsDouble(source) > LEAST_WIDTH);
    ToDoubleFunction<T> weight = source -> Math.sqrt(brightness.applyAsDouble(source));
    double[] widths = Vectors.of(real, width), weights = Vectors.of(real, weight);
    double tried = 0;
    for (double start : Arrays.stream(widths).sorted().toArray()) {
      if (start > tried + scatter(start) / 4) {
        tried = start;
        double middle = climb(widths, weights, start);
        List<T> group =
            Lists.filter(
                real,
                source -> Math.abs(width.applyAsDouble(source) - middle) < 2 * scatter(middle));
        if (Vectors.sum(group, weight) > LEAST_SHARE * Vectors.sum(weights)
            && isEnough.test(group)) {
          return group;
        }
      }
    }
    return List.of();
  }

  /** How much the fitted widths of like stars differ, in pixels. Coarse pixels add to it. */
  static double scatter(double width) {
    return Math.max(0.05 * width, 0.4 / width);
  }

  /**
   * The nearest width at which sources crowd, so that a group's narrow tail is not taken for the
   * group.
   */
  private static double climb(double[] widths, double[] weights, double start) {
    double width = start;
    for (int round = 0; round < 50; round++) {
      double sum = 0, total = 0;
      for (int s = 0; s < widths.length; s++) {
        double weight =
            weights[s] * Math.exp(-0.5 * Math.pow((widths[s] - width) / scatter(width), 2));
        sum += weight * widths[s];
        total += weight;
      }
      width = sum / total;
    }
    return width;
  }
}
