package org.cbr4j.solve.batch;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.Operator;
import org.cbr4j.solve.problem.Datum;

/**
 * How many data sets lie in one array. A set's values run along the first axes, as in Y = HX, or
 * else along the last. Their solutions are laid out alike.
 *
 * @param sides those of the other axes, along which the sets follow each other in row-major order
 * @param isFirst whether a set's values run along the first axes
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record SetLayout(int[] sides, boolean isFirst) {
  /** Returns no layout if neither end of the shape fits H's data. */
  public static Optional<SetLayout> of(int[] shape, Operator h) {
    return atEnd(shape, h, true).or(() -> atEnd(shape, h, false));
  }

  /** Whether the other end would have fitted too. */
  static boolean isAmbiguous(int[] shape, Operator h) {
    return atEnd(shape, h, true).isPresent() && atEnd(shape, h, false).isPresent();
  }

  private static Optional<SetLayout> atEnd(int[] shape, Operator h, boolean first) {
    for (int[] one : List.of(h.dataShape(), new int[] {h.rows()})) {
      int rest = shape.length - one.length, from = first ? 0 : rest;
      if (rest > 0 && Arrays.equals(shape, from, from + one.length, one, 0, one.length)) {
        return Optional.of(
            new SetLayout(
                Arrays.copyOfRange(shape, first ? one.length : 0, first ? shape.length : rest),
                first));
      }
    }
    return Optional.empty();
  }

  public int count() {
    return Checks.size("the sets", sides);
  }

  /** The shape of an array that has so much for each set. */
  public int[] shape(int[] each) {
    return IntStream.concat(
            IntStream.of(isFirst ? each : sides), IntStream.of(isFirst ? sides : each))
        .toArray();
  }

  /** Where in such an array, of {@code length} values a set, a set's value lies. */
  public int index(int set, int value, int length, int count) {
    return isFirst ? value * count + set : set * length + value;
  }

  public double[] take(double[] all, int set) {
    int count = count(), length = all.length / count;
    return Vectors.of(length, i -> all[index(set, i, length, count)]);
  }

  void put(double[] values, int set, double[] all) {
    for (int i = 0, count = all.length / values.length; i < values.length; i++) {
      all[index(set, i, values.length, count)] = values[i];
    }
  }

  String name(int set) {
    return sides.length == 1 ? "set " + set : Datum.name("set ", set, sides);
  }
}
