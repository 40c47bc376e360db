package org.cbr4j.internal.fft;

/**
 * The rows and columns of the tiles into which a plane is cut. Small tiles stay in the processor's
 * cache, and large ones overlap less. The choice does not depend on the machine, and so neither
 * does the rounding.
 */
record Tiling(int rows, int columns) {
  /** The values of a tile that fits a core's cache. Each doubling beyond it costs a share more. */
  private static final double CACHED = 60_000;

  private static final double DOUBLING = 0.15;

  /** What a value costs beside its stages, and a row and a tile beside their values, in stages. */
  private static final int VALUE = 5;

  private static final int ROW = 200;
  private static final int TILE = 2000;

  /** The work from which a plane is shared between threads. */
  private static final int SHARED = 25_000;

  /**
   * The cheapest for a kernel of these sides, if each row of a tile holds {@code fold} of the
   * plane's.
   */
  static Tiling of(int[] least, int[] kernel, int fold) {
    Tiling whole = whole(least, fold), best = whole, smallest = whole(kernel, fold);
    boolean shared = fold > 1 && (long) least[0] * least[1] > SHARED;
    double lowest = Double.POSITIVE_INFINITY;
    for (int rows = smallest.rows; rows <= whole.rows; rows = Fft.goodLength(rows + 1)) {
      for (int columns = smallest.columns;
          columns <= whole.columns;
          columns = Fft.goodLength(columns + 1)) {
        long tiles =
            (long) Piece.count(least[0], kernel[0] - 1, fold * rows, fold * whole.rows)
                * Piece.count(least[1], kernel[1] - 1, columns, whole.columns);
        // Of an odd number, the last would leave a thread idle. A lone one is shared, at some loss.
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

  /** The one tile that holds these sides. */
  static Tiling whole(int[] sides, int fold) {
    return new Tiling(Fft.goodLength((sides[0] - 1) / fold + 1), Fft.goodLength(sides[1]));
  }

  private static double cost(int rows, int columns) {
    double values = (rows == 1 ? 1 : Math.ceil(rows / 16.0) * 16) * Math.ceil(columns / 16.0) * 16;
    double crowding = 1 + DOUBLING * Math.max(0, Math.log(values / CACHED) / Math.log(2));
    return crowding * values * (Fft.stages(rows) + Fft.stages(columns) + VALUE)
        + (double) ROW * rows
        + TILE;
  }
}
