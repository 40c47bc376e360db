package org.cbr4j.solve.stars;

import static org.cbr4j.internal.Checks.bad;

import java.util.BitSet;
import java.util.stream.IntStream;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.traits.Blur;

/**
 * Where a flat frame's pixels lie among its data and among the unknowns, and how a point shows in
 * it.
 */
final class StarFrame {
  final int rows;
  final int columns;
  final PointProfile profile;
  final double psfSum;

  /** The sides of the unknowns, which may have a margin. */
  final int wholeRows;

  final int wholeColumns;

  private final int top;
  private final int left;

  StarFrame(Operator operator) {
    if (!suits(operator)) {
      throw bad(
          "stars are fitted only in a flat image under a PSF, not in a stack or a signal: leave out {stars()}");
    }
    int[] shape = operator.dataShape(),
        axes = IntStream.range(0, shape.length).filter(d -> shape[d] > 1).toArray();
    Blur blur = (Blur) operator;
    Blur.Kernel psf = blur.kernel();
    int y = axes[0], x = axes[1];
    rows = shape[y];
    columns = shape[x];
    wholeRows = operator.solutionShape()[y];
    wholeColumns = operator.solutionShape()[x];
    profile = new PointProfile(psf.values(), psf.shape()[x], psf.center()[y], psf.center()[x]);
    psfSum = Vectors.sum(psf.values());
    top = blur.frameCorner()[y] - profile.down;
    left = blur.frameCorner()[x] - profile.across;
  }

  static boolean suits(Operator operator) {
    int[] shape = operator.dataShape();
    return operator instanceof Blur blur
        && Nd.squeeze(shape).length == 2
        && IntStream.range(0, shape.length)
            .allMatch(d -> shape[d] > 1 || blur.kernel().shape()[d] == 1);
  }

  /** The unknown whose light peaks on a pixel, or −1 if there is none. */
  int unknown(int row, int column) {
    int y = row + top, x = column + left;
    return y >= 0 && y < wholeRows && x >= 0 && x < wholeColumns ? y * wholeColumns + x : -1;
  }

  interface Visitor {
    void visit(int row, int column);
  }

  /** Visits the frame's pixels in a square about a star. */
  void around(Star star, double reach, Visitor visitor) {
    visit(star, reach, 0, 0, rows, columns, visitor);
  }

  /**
   * Visits the pixels about a star, and also those beyond the frame that have an {@link #unknown}.
   */
  void aroundWithMargin(Star star, double reach, Visitor visitor) {
    visit(star, reach, -top, -left, wholeRows - top, wholeColumns - left, visitor);
  }

  private static void visit(
      Star star,
      double reach,
      int fromRow,
      int fromColumn,
      int toRow,
      int toColumn,
      Visitor visitor) {
    int first = (int) Math.max(fromColumn, Math.ceil(star.column() - reach)),
        last = (int) Math.min(toColumn - 1, Math.floor(star.column() + reach));
    for (int y = (int) Math.max(fromRow, Math.ceil(star.row() - reach));
        y <= Math.min(toRow - 1, star.row() + reach);
        y++) {
      for (int x = first; x <= last; x++) {
        visitor.visit(y, x);
      }
    }
  }

  /** The datum that holds its peak. */
  int pixel(Star star) {
    return (int) Math.round(star.row()) * columns + (int) Math.round(star.column());
  }

  /** How far a star's light reaches. */
  double reach(Star star) {
    return profile.reach / star.squeeze().minor();
  }

  void addLight(Star star, double reach, float sign, float[] light) {
    around(
        star,
        star.flux() > 0 ? Math.min(reach, reach(star)) : 0,
        (y, x) -> light[y * columns + x] += sign * (float) star.lightAt(profile, y, x));
  }

  boolean holds(Star star) {
    return star.row() > -0.5
        && star.row() < rows - 0.5
        && star.column() > -0.5
        && star.column() < columns - 0.5;
  }

  /** Which of the frame's equal parts, each some 300 pixels wide, holds it. */
  int zone(Star star) {
    int down = 1 + rows / 400, across = 1 + columns / 400;
    return across * (int) (down * (star.row() + 0.5) / rows)
        + (int) (across * (star.column() + 0.5) / columns);
  }

  /** Sets the pixels within a radius. */
  void mark(Star star, double radius, BitSet pixels) {
    around(
        star,
        radius,
        (row, column) -> {
          if (star.distance(row, column) < radius) {
            pixels.set(row * columns + column);
          }
        });
  }
}
