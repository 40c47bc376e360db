package org.cbr4j.internal;

import java.util.stream.IntStream;

/** Boxes within row-major arrays of any number of dimensions. */
public final class Boxes {
  private Boxes() {}

  /** The box of these sides that starts at a corner of the whole. */
  public static double[] cut(double[] whole, int[] shape, int[] corner, int[] sides) {
    double[] box = new double[Checks.size("the box", sides)];
    int length = sides[sides.length - 1];
    for (int line = 0; line < box.length / length; line++) {
      System.arraycopy(whole, start(line, sides, shape, corner), box, line * length, length);
    }
    return box;
  }

  /** The reverse of {@link #cut}. */
  public static void paste(double[] box, int[] sides, double[] whole, int[] shape, int[] corner) {
    int length = sides[sides.length - 1];
    for (int line = 0; line < box.length / length; line++) {
      System.arraycopy(box, line * length, whole, start(line, sides, shape, corner), length);
    }
  }

  /** Where a line of the box, along its last axis, begins in the whole. */
  public static int start(int line, int[] sides, int[] shape, int[] corner) {
    int last = sides.length - 1, at = corner[last];
    for (int d = last - 1, rest = line, stride = shape[last];
        d >= 0;
        stride *= shape[d], rest /= sides[d], d--) {
      at += (corner[d] + rest % sides[d]) * stride;
    }
    return at;
  }

  /** The indices of an element, slowest first. */
  public static int[] indices(int at, int[] shape) {
    int[] indices = new int[shape.length];
    for (int d = shape.length - 1, rest = at; d >= 0; rest /= shape[d], d--) {
      indices[d] = rest % shape[d];
    }
    return indices;
  }

  /** The distance between neighbours along an axis. */
  public static int stride(int[] shape, int axis) {
    int stride = 1;
    for (int d = axis + 1; d < shape.length; d++) {
      stride *= shape[d];
    }
    return stride;
  }

  /** The pixels of a plane that lie within a distance of one, along each axis. */
  public static IntStream window(int at, int width, int height, int reach) {
    int column = at % width, row = at / width % height;
    return IntStream.rangeClosed(Math.max(-reach, -row), Math.min(reach, height - 1 - row))
        .flatMap(
            down ->
                IntStream.rangeClosed(
                        Math.max(-reach, -column), Math.min(reach, width - 1 - column))
                    .map(across -> at + down * width + across));
  }
}
