package org.cbr4j.internal.fft;

import java.util.ArrayList;
import java.util.List;
import org.cbr4j.internal.threads.Parallel;

/**
 * The input and output of one overlap-save tile along an axis. Tiles overlap by the kernel's reach,
 * and each outputs only the values that wrap-around has not touched.
 *
 * @param in the runs that fill the tile
 * @param first where the input's values begin in the tile, and {@code end} where they end
 */
record Piece(List<Run> in, int first, int end, Run out) {
  /**
   * A run of a tile's positions that maps to an array from {@code index} on, or to zeros if that is
   * −1.
   */
  record Run(int place, int index, int count) {
    int end() {
      return place + count;
    }
  }

  /**
   * Returns how many tiles of this length output so many values. One tile as long as the period
   * outputs them all.
   */
  static int count(int values, int reach, int length, int period) {
    return length == period ? 1 : (values - 1) / (length - reach) + 1;
  }

  /** Cuts a circular convolution, or correlation, with a kernel of reach + 1 values into pieces. */
  static List<Piece> cut(Span from, Span to, boolean correlate, int reach, int length, int period) {
    int count = count(to.count(), reach, length, period);
    int place = length == period ? to.start() : correlate ? 0 : reach;
    List<Piece> pieces = new ArrayList<>();
    for (int piece = 0; piece < count; piece++) {
      int index = Parallel.edge(to.count(), piece, count);
      Run out = new Run(place, index, Parallel.edge(to.count(), piece + 1, count) - index);
      pieces.add(of(from, to.start() + index - place, length, period, out));
    }
    return pieces;
  }

  /** Returns the piece of a tile that begins at {@code origin} on the grid. */
  static Piece of(Span from, int origin, int length, int period, Run out) {
    List<Run> in = new ArrayList<>();
    int first = length, end = 0;
    for (int place = 0, count; place < length; place += count) {
      int within = Math.floorMod(origin + place - from.start(), period);
      int index = within < from.count() ? from.index(within) : -1;
      count = index < 0 ? period - within : Math.min(from.count() - within, from.side() - index);
      count = Math.min(count, length - place);
      in.add(new Run(place, index, count));
      first = index < 0 ? first : Math.min(first, place);
      end = index < 0 ? end : place + count;
    }
    return new Piece(in, Math.min(first, end), end, out);
  }
}
