package org.cbr4j.internal.fft;

/**
 * Where an array lies along one axis of the padded grid.
 *
 * @param start its first place on the grid
 * @param count how many places it covers
 * @param side its own length, after which it repeats
 * @param first its own index at {@code start}
 */
public record Span(int start, int count, int side, int first) {
  static final Span UNIT = of(0, 1);

  /** All of an array, once. */
  public static Span of(int start, int side) {
    return new Span(start, side, side, 0);
  }

  int index(int place) {
    return first + place < side ? first + place : (first + place) % side;
  }
}
