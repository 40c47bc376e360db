package org.cbr4j.internal.fft;

import java.util.ArrayList;
import java.util.List;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.threads.Parallel;

/**
 * The buffers for the circular convolution of a complex tile. Its columns are transformed where
 * they lie. A few rows at a time are then transposed, transformed, multiplied and put back. Columns
 * that are all padding, or that no one will read, are skipped.
 */
final class Tile<A> {
  private static final int LINES = 32;

  /** Columns are transformed in strips of about this many values, which stay in the cache. */
  private static final int STRIP = 65_000;

  private final Loops<A> loops;
  private final Fft<A> columnFft;
  private final Fft<A> rowFft;
  private final int pitch;
  private final Parts<A> values;

  /** Each thread that works on this tile has its own panel. */
  private final List<Parts<A>> panels = new ArrayList<>();

  /** Where a tile lies in a plane. */
  record Place(Piece rows, Piece columns) {}

  /** A consumer of runs of the result, which returns each run's contribution to a sum. */
  interface Sink<A> {
    double accept(A source, int from, int to, int count);
  }

  Tile(Loops<A> loops, Fft<A> columnFft, Fft<A> rowFft, int threads) {
    this.loops = loops;
    this.columnFft = columnFft;
    this.rowFft = rowFft;
    // The pitch is an odd number of cache lines, so that a column spreads over the cache's sets.
    pitch = ((rowFft.length + 15) / 16 | 1) * 16;
    values =
        new Parts<>(
            loops,
            (int) Checks.size("the padded array", Checks.MAX_ENTRIES, columnFft.length, pitch));
    while (panels.size() < threads) {
      panels.add(
          new Parts<>(loops, loops.width(Math.min(LINES, columnFft.length)) * rowFft.length));
    }
  }

  /**
   * Loads a plane of either precision, whose rows are {@code side} long. A shift of 0 fills the
   * real part, and a shift of the tile's height the imaginary part. A folded tile fills both from
   * one plane.
   */
  void load(Object plane, int side, Place place, int shift) {
    for (Piece.Run rows : place.rows.in()) {
      for (Piece.Run run : place.columns.in()) {
        load(plane, side, rows, run, shift);
      }
    }
  }

  private void load(Object plane, int side, Piece.Run rows, Piece.Run run, int shift) {
    for (int r = 0, row = rows.place() + shift; r < rows.count(); r++, row++) {
      int to = start(row) + run.place();
      if (rows.index() < 0 || run.index() < 0) {
        loops.clear(part(row), to, to + run.count());
      } else {
        Loops.copy(plane, (rows.index() + r) * side + run.index(), part(row), to, run.count());
      }
    }
  }

  /** Passes the tile's valid output to the sink, with the shift of {@link #load}. */
  double store(Sink<A> sink, int side, Place place, int shift) {
    Piece.Run rows = place.rows.out(), run = place.columns.out();
    double sum = 0;
    for (int r = 0, row = rows.place() + shift; r < rows.count(); r++, row++) {
      sum +=
          sink.accept(
              part(row),
              start(row) + run.place(),
              (rows.index() + r) * side + run.index(),
              run.count());
    }
    return sum;
  }

  private A part(int row) {
    return row < columnFft.length ? values.re() : values.im();
  }

  private int start(int row) {
    return (row < columnFft.length ? row : row - columnFft.length) * pitch;
  }

  /** Returns the transform of the values, in the order in which {@link #filter} reads it. */
  Parts<A> spectrum() {
    int last = (columnFft.length - 1) / LINES * LINES;
    Parts<A> spectrum =
        new Parts<>(loops, (last + loops.width(columnFft.length - last)) * rowFft.length);
    columns(0, rowFft.length, true);
    Parts<A> panel = panels.get(0);
    for (int row = 0; row < columnFft.length; row += LINES) {
      int size = rowsForward(row, 0, rowFft.length, panel) * rowFft.length;
      Loops.copy(panel.re(), 0, spectrum.re(), row * rowFft.length, size);
      Loops.copy(panel.im(), 0, spectrum.im(), row * rowFft.length, size);
    }
    return spectrum;
  }

  /** Convolves, or with a sign of −1 correlates, what was loaded for these columns. */
  void filter(Piece columns, Parts<A> spectrum, int sign) {
    int first = columns.first(), end = columns.end();
    int start = columns.out().place(), stop = columns.out().end();
    columns(first, end, true);
    Parallel.run(
        panels.size(),
        part -> {
          Parts<A> panel = panels.get(part);
          for (int row = part * LINES; row < columnFft.length; row += panels.size() * LINES) {
            int width = rowsForward(row, first, end, panel);
            loops.multiply(panel, spectrum, row * rowFft.length, sign, width * rowFft.length);
            rowsInverse(row, start, stop, panel);
          }
        });
    columns(start, stop, false);
  }

  private void columns(int first, int end, boolean forward) {
    int from = first / 16, to = (end + 15) / 16, threads = panels.size();
    int most = Math.max(4, STRIP / 16 / columnFft.length),
        strips = ((to - from - 1) / most / threads + 1) * threads;
    Parallel.run(
        threads,
        part -> {
          for (int strip = part; strip < strips; strip += threads) {
            int at = 16 * (from + Parallel.edge(to - from, strip, strips)),
                width = 16 * (from + Parallel.edge(to - from, strip + 1, strips)) - at;
            if (forward) {
              columnFft.forward(values, at, pitch, width);
            } else {
              columnFft.inverse(values, at, pitch, width);
            }
          }
        });
  }

  /** Transforms a group of rows into a panel, and returns its width. */
  private int rowsForward(int row, int first, int end, Parts<A> panel) {
    int lines = Math.min(LINES, columnFft.length - row), width = loops.width(lines);
    int at = row * pitch + first, clear = lines < width ? rowFft.length : first;
    loops.clear(panel.re(), 0, clear * width);
    loops.clear(panel.im(), 0, clear * width);
    loops.clear(panel.re(), end * width, rowFft.length * width);
    loops.clear(panel.im(), end * width, rowFft.length * width);
    loops.interleave(values.re(), at, pitch, lines, end - first, panel.re(), first * width, width);
    loops.interleave(values.im(), at, pitch, lines, end - first, panel.im(), first * width, width);
    rowFft.forward(panel, 0, width, width);
    return width;
  }

  private void rowsInverse(int row, int first, int end, Parts<A> panel) {
    int lines = Math.min(LINES, columnFft.length - row),
        width = loops.width(lines),
        at = row * pitch + first;
    rowFft.inverse(panel, 0, width, width);
    loops.separate(values.re(), at, pitch, lines, end - first, panel.re(), first * width, width);
    loops.separate(values.im(), at, pitch, lines, end - first, panel.im(), first * width, width);
  }
}
