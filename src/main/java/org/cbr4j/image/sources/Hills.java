package org.cbr4j.image.sources;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.cbr4j.internal.Boxes;
import org.cbr4j.internal.Peaks;

/** An image cut into hills: each pixel belongs to the peak that it reaches by climbing. */
final class Hills {
  private final double[] values;
  private final int width;
  private final int[] tops;
  private final double[] sums;

  /**
   * The peaks by their hills' sums of squares, since a high one may be a ripple on another, and a
   * broad hill only flat light.
   */
  private final int[] ranked;

  Hills(double[] values, int width) {
    this.values = values;
    this.width = width;
    tops =
        IntStream.range(0, values.length)
            .map(new Peaks(at -> values[at], 1, values.length / width, width)::highestNear)
            .toArray();
    sums = new double[values.length];
    double[] squares = new double[values.length];
    for (int at = 0; at < values.length; at++) {
      while (tops[at] != tops[tops[at]]) {
        tops[at] = tops[tops[at]];
      }
      double light = Math.max(0, values[at]);
      sums[tops[at]] += light;
      squares[tops[at]] += light * light;
    }
    ranked =
        IntStream.range(0, values.length)
            .filter(at -> squares[at] > 0)
            .boxed()
            .sorted(Comparator.comparingDouble(at -> -squares[at]))
            .mapToInt(at -> at)
            .toArray();
  }

  List<Gaussian> greatest(int count) {
    return IntStream.of(ranked)
        .limit(count)
        .mapToObj(at -> at(at % width, Math.floorDiv(at, width)))
        .toList();
  }

  /** A source at this place, with the sum and the height of the hill that is there. */
  Gaussian at(double column, double row) {
    int top = tops[pixel(column, row)];
    double variance = values[top] > 0 ? sums[top] / (2 * Math.PI * values[top]) : 0;
    return Gaussian.round(sums[top], column, row, Math.max(0.5, variance));
  }

  /** The mean value about a place. */
  double near(double column, double row) {
    return Boxes.window(pixel(column, row), width, values.length / width, 1)
        .mapToDouble(at -> Math.max(0, values[at]))
        .average()
        .orElse(0);
  }

  /** A fit may end on the outer edge of the last pixel. */
  private int pixel(double column, double row) {
    return (int) Math.min(values.length / width - 1, Math.round(row)) * width
        + (int) Math.min(width - 1, Math.round(column));
  }
}
