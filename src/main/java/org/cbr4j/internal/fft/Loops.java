package org.cbr4j.internal.fft;

/** Every loop of the transforms that touches a value, for arrays A of one precision. */
interface Loops<A> {
  A array(int length);

  /** The least number of columns that the loops can take, of at least these. */
  int width(int columns);

  void stage(Fft.Stage<A> stage, A re, A im, int at, int pitch, int width);

  void clear(A array, int from, int to);

  /** Σ weight·x² over a run, where x is an array of either precision. */
  double weighSquares(A weights, int from, Object x, int at, int count);

  /** Lays the lines of an array, each {@code count} long, into a panel as its columns. */
  void interleave(A array, int at, int pitch, int lines, int count, A panel, int to, int width);

  /** The inverse of {@link #interleave}. */
  void separate(A array, int at, int pitch, int lines, int count, A panel, int to, int width);

  /** Multiplies z by the values from {@code at} on, or with a sign of −1 by their conjugates. */
  void multiply(Parts<A> z, Parts<A> by, int at, int sign, int count);

  /**
   * Two real arrays were transformed as the parts of one. From its rows at k and at −k, this gives
   * twice the row k of each: the first's at {@code at}, and the second's after it.
   */
  void untangle(Parts<A> z, int k, int minusK, int width, Parts<A> row, int at);

  /** The inverse of {@link #untangle}, but for its factor. */
  void tangle(Parts<A> z, int k, int minusK, int width, Parts<A> row, int at);

  /** Copies a run between arrays of either precision. */
  static void copy(Object source, int from, Object target, int to, int count) {
    if (source instanceof double[] wide && target instanceof float[] narrow) {
      for (int i = 0; i < count; i++) {
        narrow[to + i] = (float) wide[from + i];
      }
    } else if (source instanceof float[] narrow && target instanceof double[] wide) {
      for (int i = 0; i < count; i++) {
        wide[to + i] = narrow[from + i];
      }
    } else {
      System.arraycopy(source, from, target, to, count);
    }
  }
}
