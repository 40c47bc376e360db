package org.cbr4j.io;

import static org.cbr4j.internal.Checks.bad;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Text;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;

/** An array as read from a file: its shape, and its values in lines along the last axis. */
final class Numbers {
  final int[] shape;
  final double[][] lines;

  /** The columns that a user could choose from, if the file is a table. */
  final String columns;

  Numbers(int[] shape, double[][] lines) {
    this(shape, lines, "");
  }

  Numbers(int[] shape, double[][] lines, String columns) {
    this.columns = columns;
    this.shape = shape;
    this.lines = lines;
  }

  /** Zeros, if a file's claimed shape is within the limits. */
  static Numbers allocate(Path path, int... shape) {
    long size = Checks.size("the array in " + path, Checks.MAX_ENTRIES, shape);
    int length = shape[shape.length - 1];
    Checks.memory("the array in " + path, 8.0 * size + 24.0 * size / length);
    return new Numbers(shape, new double[(int) (size / length)][length]);
  }

  static Numbers of(double[] values, int[] shape) {
    int length = shape[shape.length - 1];
    return new Numbers(
        shape,
        IntStream.range(0, values.length / length)
            .mapToObj(i -> Arrays.copyOfRange(values, i * length, (i + 1) * length))
            .toArray(double[][]::new));
  }

  double[] flat() {
    Checks.size("the array", shape);
    return Stream.of(lines).flatMapToDouble(Arrays::stream).toArray();
  }

  /** Gives the lines away one by one, so that the matrix is never held twice. */
  Operator drainToOperator(Path path) {
    if (shape.length != 2) {
      throw bad("%s has the shape %s, but a matrix needs two dimensions", path, Text.shape(shape));
    }
    double[] gone = {};
    return Operators.dense(
        shape[0],
        shape[1],
        i -> {
          double[] line = lines[i];
          lines[i] = gone;
          return line;
        });
  }
}
