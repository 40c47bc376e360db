package org.cbr4j.flare;

import java.util.List;
import org.cbr4j.image.Grid;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Kind;

/** The grids see the whole Sun, so flux from beyond a field ends up on its edge. */
final class FieldEdge {
  /** Flux on the edge is reported once it reaches this fraction of the peak. */
  private static final double LEAST_PILE_UP = 0.2;

  /** An image whose mean is over this fraction of its peak has barely left its flat start. */
  private static final double FLAT = 0.35;

  /**
   * A pile-up rises outwards over this many pixels, whereas the wing of a source in the field
   * falls.
   */
  private static final int DEPTH = 2;

  private FieldEdge() {}

  static List<Finding> warnings(double[] x, Grid grid) {
    int width = grid.width(), height = grid.height();
    double peak = Vectors.max(x), pileUp = 0;
    if (Math.min(width, height) <= 2 * DEPTH || !(Vectors.sum(x) < FLAT * peak * x.length)) {
      return List.of();
    }
    for (int row = 0; row < height; row++) {
      int inwards = row == 0 ? DEPTH * width : row == height - 1 ? -DEPTH * width : 0;
      for (int column = 0; column < width; column += inwards == 0 ? width - 1 : 1) {
        int at = row * width + column;
        int inner = at + inwards + (column == 0 ? DEPTH : column == width - 1 ? -DEPTH : 0);
        pileUp = x[at] > x[inner] ? Math.max(pileUp, x[at]) : pileUp;
      }
    }
    if (pileUp < LEAST_PILE_UP * peak) {
      return List.of();
    }
    int wider = 2 * Math.max(width, height) - width % 2;
    return List.of(
        Kind.FIELD_EDGE.finding(
            "flux piles up on the field's edge, to %.0f%% of the peak, so a source may lie beyond it. Widen the field ({grid(%d, %s)})",
            100 * pileUp / peak, wider, Text.number(grid.pixelSize())));
  }
}
