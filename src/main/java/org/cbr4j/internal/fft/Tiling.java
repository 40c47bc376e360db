package org.cbr4j.internal.fft;

/**
 * The rows and columns of the tiles into which a plane is cut. Small tiles stay in the processor's
 * cache, and large ones overlap less. The choice does not depend on the machine, and so neither
 * does the rounding.
 */
record Tiling(int rows, int columns) {
  /** A tile of this many values fits a core's cache. */
  private static final double CACHED_VALUES = 60_000;

  /** Each doubling of a tile beyond the cache adds this fraction to its cost. */
  private static final double DOUBLING_COST = 0.15;

  /** The overheads of a value, a row and a tile are in units of one FFT stage on one value. */
  private static final int VALUE_COST = 5;

  private static final int ROW_COST = 200;
  private static final int TILE_COST = 2000;

  /** A plane of more values than this is shared between threads. */
  private static final int PARALLEL_VALUES = 25_000;

  /**
   * Returns the cheapest tiling for a kernel of these sides, if each row of a tile holds {@code
   * fold} rows of the plane.
   */
  static Tiling of(int[] least, int[] kernel, int fold) {
    Tiling whole = whole(least, fold), best = whole, smallest = whole(kernel, fold);
    boolean shared = fold > 1 && (long) least[0] * least[1] > PARALLEL_VALUES;
    double lowest = Double.POSITIVE_INFINITY;
    for (int rows = smallest.rows; rows <= whole.rows; rows = Fft.goodLength(rows + 1)) {
      for (int columns = smallest.columns;
          columns <= whole.columns;
          columns = Fft.goodLength(columns + 1)) {
        long tiles =
            (long) Piece.count(least[0], kernel[0] - 1, fold * rows, fold * whole.rows)
                * Piece.count(least[1], kernel[1] - 1, columns, whole.columns);
        // An odd count of tiles leaves a thread idle. Threads share a single tile, at some loss.
        double cost =
            cost(rows, columns) * (!shared ? tiles : tiles == 1 ? 1.2 : tiles + tiles % 2);
        if (cost < lowest) {
          lowest = cost;
          best = new Tiling(rows, columns);
        }
      }
    }
    return best;
  }

  /** Returns the single tile that holds these sides. */
  static Tiling whole(int[] sides, int fold) {
    return new Tiling(Fft.goodLength((sides[0] - 1) / fold + 1), Fft.goodLength(sides[1]));
  }

  private static double cost(int rows, int columns) {
    double values = (rows == 1 ? 1 : Math.ceil(rows / 16.0) * 16) * Math.ceil(columns / 16.0) * 16;
    double cachePenalty =
        1 + DOUBLING_COST * Math.max(0, Math.log(values / CACHED_VALUES) / Math.log(2));
    return cachePenalty * values * (Fft.stages(rows) + Fft.stages(columns) + VALUE_COST)
        + (double) ROW_COST * rows
        + TILE_COST;
  }
}
