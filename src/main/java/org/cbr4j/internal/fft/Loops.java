package org.cbr4j.internal.fft;

/** Every loop of the transforms that touches a value, for arrays A of one precision. */
interface Loops<A> {
  A array(int length);

  /** Rounds a number of columns up to one that the loops can take. */
  int width(int columns);

  void stage(Fft.Stage<A> stage, A re, A im, int at, int pitch, int width);

  void clear(A array, int from, int to);

  /** Returns Σ weight·x² over a run, where x is an array of either precision. */
  double weighSquares(A weights, int from, Object x, int at, int count);

  /** Lays the lines of an array, each {@code count} long, into a panel as its columns. */
  void interleave(A array, int at, int pitch, int lines, int count, A panel, int to, int width);

  /** Undoes {@link #interleave}. */
  void separate(A array, int at, int pitch, int lines, int count, A panel, int to, int width);

  /** Multiplies z by the values from {@code at} on, or with a sign of −1 by their conjugates. */
  void multiply(Parts<A> z, Parts<A> by, int at, int sign, int count);

  /**
   * Separates two real arrays that were transformed as the real and imaginary parts of z. From z's
   * rows k and −k, it writes twice the row k of each: the first array's at {@code at}, and the
   * second's after it.
   */
  void untangle(Parts<A> z, int k, int minusK, int width, Parts<A> row, int at);

  /** Undoes {@link #untangle}, apart from its factor of 2. */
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
