package org.cbr4j.internal.fft;

import java.util.ArrayList;
import java.util.List;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.threads.Parallel;

/**
 * Space for the circular convolution of a complex tile. Its columns are transformed where they lie.
 * A few rows at a time are then turned into columns, transformed, multiplied and put back. Columns
 * that are all padding, or that no one will read, are skipped.
 */
final class Tile<A> {
  private static final int LINES = 32;

  /** Columns are transformed in strips of about so many values, which stay in the cache. */
  private static final int STRIP = 65_000;

  private final Loops<A> loops;
  private final Fft<A> down;
  private final Fft<A> along;
  private final int pitch;
  private final Parts<A> values;

  /** One for each thread that works on this tile. */
  private final List<Parts<A>> panels = new ArrayList<>();

  /** Where a tile lies in a plane. */
  record Place(Piece rows, Piece columns) {}

  /** Takes a run of the result, and gives its share of some sum. */
  interface Sink<A> {
    double accept(A source, int from, int to, int count);
  }

  Tile(Loops<A> loops, Fft<A> down, Fft<A> along, int threads) {
    this.loops = loops;
    this.down = down;
    this.along = along;
    // An odd number of cache lines, so that a column does not crowd into a few of the cache's sets.
    pitch = ((along.length + 15) / 16 | 1) * 16;
    values =
        new Parts<>(
            loops, (int) Checks.size("the padded array", Checks.MAX_ENTRIES, down.length, pitch));
    while (panels.size() < threads) {
      panels.add(new Parts<>(loops, loops.width(Math.min(LINES, down.length)) * along.length));
    }
  }

  /**
   * Takes its real part from a plane of either precision, whose rows are {@code side} long, or with
   * a shift of its height, its imaginary part. A folded tile takes both from one plane.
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

  /** The inverse of {@link #load}, for the values that the tile gives. */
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
    return row < down.length ? values.re() : values.im();
  }

  private int start(int row) {
    return (row < down.length ? row : row - down.length) * pitch;
  }

  /** The transform of the values, in the order in which {@link #filter} meets it. */
  Parts<A> spectrum() {
    int last = (down.length - 1) / LINES * LINES;
    Parts<A> spectrum = new Parts<>(loops, (last + loops.width(down.length - last)) * along.length);
    columns(0, along.length, true);
    Parts<A> panel = panels.get(0);
    for (int row = 0; row < down.length; row += LINES) {
      int size = rowsForward(row, 0, along.length, panel) * along.length;
      Loops.copy(panel.re(), 0, spectrum.re(), row * along.length, size);
      Loops.copy(panel.im(), 0, spectrum.im(), row * along.length, size);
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
          for (int row = part * LINES; row < down.length; row += panels.size() * LINES) {
            int width = rowsForward(row, first, end, panel);
            loops.multiply(panel, spectrum, row * along.length, sign, width * along.length);
            rowsBack(row, start, stop, panel);
          }
        });
    columns(start, stop, false);
  }

  private void columns(int first, int end, boolean forward) {
    int from = first / 16, to = (end + 15) / 16, threads = panels.size();
    int most = Math.max(4, STRIP / 16 / down.length),
        strips = ((to - from - 1) / most / threads + 1) * threads;
    Parallel.run(
        threads,
        part -> {
          for (int strip = part; strip < strips; strip += threads) {
            int at = 16 * (from + Parallel.edge(to - from, strip, strips)),
                width = 16 * (from + Parallel.edge(to - from, strip + 1, strips)) - at;
            if (forward) {
              down.forward(values, at, pitch, width);
            } else {
              down.inverse(values, at, pitch, width);
            }
          }
        });
  }

  /** Transforms a group of rows into a panel, and returns its width. */
  private int rowsForward(int row, int first, int end, Parts<A> panel) {
    int lines = Math.min(LINES, down.length - row), width = loops.width(lines);
    int at = row * pitch + first, clear = lines < width ? along.length : first;
    loops.clear(panel.re(), 0, clear * width);
    loops.clear(panel.im(), 0, clear * width);
    loops.clear(panel.re(), end * width, along.length * width);
    loops.clear(panel.im(), end * width, along.length * width);
    loops.interleave(values.re(), at, pitch, lines, end - first, panel.re(), first * width, width);
    loops.interleave(values.im(), at, pitch, lines, end - first, panel.im(), first * width, width);
    along.forward(panel, 0, width, width);
    return width;
  }

  private void rowsBack(int row, int first, int end, Parts<A> panel) {
    int lines = Math.min(LINES, down.length - row),
        width = loops.width(lines),
        at = row * pitch + first;
    along.inverse(panel, 0, width, width);
    loops.separate(values.re(), at, pitch, lines, end - first, panel.re(), first * width, width);
    loops.separate(values.im(), at, pitch, lines, end - first, panel.im(), first * width, width);
  }
}
