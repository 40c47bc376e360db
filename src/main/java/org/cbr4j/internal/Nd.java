package org.cbr4j.internal;

import static org.cbr4j.internal.Checks.bad;

import java.util.Arrays;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** Copies between ND4J arrays and the row-major Java arrays on which the loops run. */
public final class Nd {
  private Nd() {}

  /** The values as the user sees them, whatever the array's type, order or strides. */
  public static double[] values(INDArray array) {
    if (array.isEmpty() || array.isS()) {
      throw bad(
          "the array holds no numbers: its type is %s, and its length %d",
          array.dataType(), array.length());
    }
    double[] values = new double[Checks.size("the array", shape(array))];
    // data() of a view or a transpose is the buffer under it, so go through a fresh copy.
    try (INDArray copy = allocate(array.shape())) {
      copy.assign(array).data().asNioDouble().get(values);
    }
    return values;
  }

  public static int[] shape(INDArray array) {
    return Arrays.stream(array.shape()).mapToInt(Math::toIntExact).toArray();
  }

  public static INDArray array(double[] values, int... shape) {
    long[] sides =
        shape.length == 0
            ? new long[] {values.length}
            : Arrays.stream(shape).asLongStream().toArray();
    INDArray array = allocate(sides);
    array.data().asNioDouble().put(values);
    return array;
  }

  private static INDArray allocate(long[] shape) {
    try {
      return Nd4j.createUninitialized(DataType.DOUBLE, shape, 'c');
    } catch (LinkageError e) {
      throw new IllegalStateException(
          "ND4J cannot load its native libraries. They must be those for this kind of machine, and on Linux with an arm64 processor they need the system's package libgomp1",
          e);
    }
  }

  public static double[] values(String name, INDArray array, int[] expected) {
    checkShape(name, shape(array), expected);
    return values(array);
  }

  /** Refuses a picture whose sides are swapped, which would otherwise be read scrambled. */
  public static void checkShape(String name, int[] given, int[] expected) {
    if (squeeze(given).length > 1
        && squeeze(expected).length > 1
        && !Arrays.equals(squeeze(given), squeeze(expected))) {
      throw bad("%s has shape %s, but %s is needed", name, Text.shape(given), Text.shape(expected));
    }
  }

  public static int[] squeeze(int[] shape) {
    return Arrays.stream(shape).filter(side -> side != 1).toArray();
  }
}
