package org.cbr4j.solve.adaptive;

import java.util.Arrays;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.internal.threads.Parallel;

/**
 * A volume's margin, which follows the frame along each axis and wraps round to its start. Left to
 * itself it goes dark, and whatever crosses the frame's edge grows a spot there.
 */
final class SharedMargin {
  private static final float PULL = 0.3f;

  /** What runs into an edge is looked for at three depths, this far apart. */
  private static final int DEPTH = 4;

  private final int[] frame;
  private final int[] whole;

  SharedMargin(int[] frame, int[] whole) {
    this.frame = frame;
    this.whole = whole;
  }

  /**
   * Raises each unknown beside the planes by a share of the way to what runs into the edge nearest
   * to it: the least of the values that lead up to that edge.
   */
  void continueEdges(float[] x) {
    int rows = whole[1], columns = whole[2], side = frame[2], middle = middle(2);
    Parallel.run(
        whole[0],
        plane -> {
          float[] level = new float[columns];
          for (int row = 0; row < rows; row++) {
            // The margin's rows are alike as far as its middle, and again from there on.
            if (row <= frame[1] || row == middle(1)) {
              for (int column = row < frame[1] ? side : 0; column < side; column++) {
                level[column] = least(x, plane, row, column);
              }
              Arrays.fill(level, side, middle, least(x, plane, row, side));
              Arrays.fill(level, middle, columns, least(x, plane, row, middle));
            }
            Simd.Bands.LOOPS.raise(
                x, (plane * rows + row) * columns, level, PULL, row < frame[1] ? side : 0, columns);
          }
        });
  }

  private float least(float[] x, int plane, int row, int column) {
    float least = Float.POSITIVE_INFINITY;
    for (int depth = 0; depth <= 2 * DEPTH; depth += DEPTH) {
      least =
          Math.min(
              least,
              x[(plane * whole[1] + inside(row, 1, depth)) * whole[2] + inside(column, 2, depth)]);
    }
    return least;
  }

  /** Returns the index from which the margin is nearer to the frame's start than to its end. */
  private int middle(int axis) {
    return (frame[axis] + whole[axis] + 1) / 2;
  }

  /** An index itself; or for one in the margin, that which lies so deep within the nearest edge. */
  private int inside(int index, int axis, int depth) {
    int side = frame[axis], within = Math.min(depth, side - 1);
    return index < side ? index : index < middle(axis) ? side - 1 - within : within;
  }
}
