package org.cbr4j.solve.adaptive;

import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.cbr4j.internal.simd.BandLoops;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.internal.threads.Parallel;

/** A volume of planes, rows and columns, which is worked on a line at a time and on every core. */
final class Lattice {
  private static final BandLoops LOOPS = Simd.Bands.LOOPS;

  /** The farthest that a blur reaches along a line. */
  private static final int MOST_REACH = 8;

  final int planes;
  final int rows;
  final int columns;
  private final boolean wraps;
  private final List<Line> lines;

  /** A lattice has one to three sides, slowest first. If it does not wrap, its edges repeat. */
  Lattice(int[] sides, boolean wraps) {
    int rank = sides.length;
    planes = rank > 2 ? sides[0] : 1;
    rows = rank > 1 ? sides[rank - 2] : 1;
    columns = rank > 0 ? sides[rank - 1] : 1;
    this.wraps = wraps;
    lines =
        Stream.generate(Line::new)
            .limit(Math.min(planes * rows, Parallel.slices(4L * size())))
            .toList();
  }

  int size() {
    return planes * rows * columns;
  }

  /**
   * Returns a lattice with one line for each block of factor × factor lines. Lines stay whole, to
   * suit vectors.
   */
  Lattice coarser(int factor) {
    return new Lattice(
        new int[] {(planes - 1) / factor + 1, (rows - 1) / factor + 1, columns}, wraps);
  }

  /** Visits every line. Those of one block of factor × factor are visited by one thread. */
  void forEach(int factor, Consumer<Line> action) {
    int across = (rows - 1) / factor + 1, blocks = ((planes - 1) / factor + 1) * across;
    Parallel.split(
        blocks,
        Math.min(blocks, lines.size()),
        (slice, from, to) -> {
          Line line = lines.get(slice);
          for (int block = from; block < to; block++) {
            int firstPlane = block / across * factor,
                endPlane = Math.min(planes, firstPlane + factor);
            int firstRow = block % across * factor, endRow = Math.min(rows, firstRow + factor);

            for (line.plane = firstPlane; line.plane < endPlane; line.plane++) {
              for (line.row = firstRow; line.row < endRow; line.row++) {
                line.at = (line.plane * rows + line.row) * columns;
                action.accept(line);
              }
            }
          }
        });
  }

  private int inside(int index, int side) {
    return index >= 0 && index < side
        ? index
        : wraps ? Math.floorMod(index, side) : index < 0 ? 0 : side - 1;
  }

  private int lineStart(int plane, int row) {
    return (inside(plane, planes) * rows + inside(row, rows)) * columns;
  }

  /** The line that a thread is visiting, and that thread's scratch space. */
  final class Line {
    /** The index of the line's first value. */
    int at;

    final float[] first = new float[columns];
    final float[] second = new float[columns];
    final float[] third = new float[columns];
    private final float[] padded = new float[columns + 2 * MOST_REACH];
    private int plane;
    private int row;

    /**
     * Returns the index at which this line's block begins, in a lattice that is coarser by a power
     * of two.
     */
    int start(Lattice coarse, int factor) {
      int shift = Integer.numberOfTrailingZeros(factor);
      return ((plane >> shift) * coarse.rows + (row >> shift)) * columns;
    }

    /** One over the number of lines in that block. */
    float share(int factor) {
      return 1f
          / (Math.min(factor, planes - (plane & -factor))
              * Math.min(factor, rows - (row & -factor)));
    }

    /** Blurs by ¼, ½, ¼ at a distance across planes and rows, and at another along the line. */
    void blur(float[] values, int across, int along, float[] out, int outAt) {
      int before = inside(row - across, rows) * columns,
          here = row * columns,
          after = inside(row + across, rows) * columns;
      if (planes == 1) {
        LOOPS.mix(values, before, here, after, padded, MOST_REACH, 0, columns);
      } else {
        int sheet = rows * columns;
        LOOPS.mixNine(
            values,
            inside(plane - across, planes) * sheet,
            plane * sheet,
            inside(plane + across, planes) * sheet,
            before,
            here,
            after,
            padded,
            MOST_REACH,
            0,
            columns);
      }
      blurPadded(along, out, outAt);
    }

    /** Blurs by ¼, ½, ¼ along the line alone, in place. */
    void blurAlong(float[] values, int along) {
      System.arraycopy(values, at, padded, MOST_REACH, columns);
      blurPadded(along, values, at);
    }

    private void blurPadded(int along, float[] out, int outAt) {
      int last = MOST_REACH + columns - 1, period = wraps ? columns : 1;
      for (int i = 1; i <= along; i++) {
        padded[MOST_REACH - i] = padded[MOST_REACH - i + period];
        padded[last + i] = padded[last + i - period];
      }
      LOOPS.mix(padded, MOST_REACH - along, MOST_REACH, MOST_REACH + along, out, outAt, 0, columns);
    }

    /** This line of a field that is held on a coarser lattice, between its nearest lines. */
    void interpolate(Lattice coarse, int factor, float[] values, float[] out) {
      float z = (plane + 0.5f) / factor + 0.5f, y = (row + 0.5f) / factor + 0.5f;
      int nextPlane = (int) z, nextRow = (int) y;
      LOOPS.between(
          values,
          coarse.lineStart(nextPlane - 1, nextRow - 1),
          coarse.lineStart(nextPlane - 1, nextRow),
          coarse.lineStart(nextPlane, nextRow - 1),
          coarse.lineStart(nextPlane, nextRow),
          y - nextRow,
          z - nextPlane,
          out,
          0,
          columns);
    }
  }
}
