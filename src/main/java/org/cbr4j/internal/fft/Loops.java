package org.cbr4j.internal.fft;

/**
 * Every loop of the transforms that touches a value, for arrays A of one precision. A panel holds
 * {@code width} interleaved lines, so that each butterfly is a vector operation.
 */
interface Loops<A> {
  A array(int length);

  /** The least width of a panel that holds this many lines. */
  int width(int lines);

  /**
   * A Stockham stage of radix r has m butterflies, each on s adjacent values: butterfly p reads at
   * s(p + jm) and writes at s(rp + j), for j from 0 to r − 1.
   */
  void stage(int radix, int m, int s, A twiddles, Panel<A> panel);

  void clear(A array, int from, int to);

  void load(double[] source, int from, A target, int to, int count);

  void store(A source, int from, double[] target, int to, int count);

  void load(float[] source, int from, A target, int to, int count);

  void store(A source, int from, float[] target, int to, int count);

  /** Σ weight·x² over a run. */
  double weighSquares(A weights, int from, float[] x, int at, int count);

  /** The same. */
  double weighSquares(A weights, int from, double[] x, int at, int count);

  /** Copies {@code rows} runs of a panel's width. */
  void copy(
      A source, int from, int sourcePitch, A target, int to, int targetPitch, int rows, int width);

  /** Interleaves {@code lines} lines of an array into these rows of a panel. */
  void interleave(A array, int at, int pitch, int lines, Span rows, A panel, int width);

  /** The inverse of {@link #interleave}. */
  void separate(A array, int at, int pitch, int lines, Span rows, A panel, int width);

  /** (re, im) ← (re, im)·(byRe + i·sign·byIm). */
  void multiply(A re, A im, A byRe, A byIm, int sign, int count);

  /**
   * Two real arrays were transformed as the parts of one. From its rows at k and at −k, this gives
   * twice the row k of each: the first's at {@code at}, and the second's after it.
   */
  void untangle(Panel<A> z, int k, int minusK, int width, A re, A im, int at);

  /** The inverse of {@link #untangle}, but for its factor. */
  void tangle(Panel<A> z, int k, int minusK, int width, A re, A im, int at);
}
