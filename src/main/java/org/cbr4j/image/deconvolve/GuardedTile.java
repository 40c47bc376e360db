package org.cbr4j.image.deconvolve;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.cbr4j.image.Image;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.internal.Boxes;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.threads.Parallel;

/** A box of a volume, as depth, row and column: a core that is kept, within a guard that is not. */
final class GuardedTile {
  final int[] coreCorner;
  final int[] coreSides;
  final int[] corner;
  final int[] sides;

  private GuardedTile(int[] whole, int[] counts, int index, int[] guard) {
    int[] at = Boxes.indices(index, counts);
    coreCorner = each(d -> Parallel.edge(whole[d], at[d], counts[d]));
    coreSides = each(d -> Parallel.edge(whole[d], at[d] + 1, counts[d]) - coreCorner[d]);
    corner = each(d -> Math.max(0, coreCorner[d] - guard[d]));
    sides = each(d -> Math.min(whole[d], coreCorner[d] + coreSides[d] + guard[d]) - corner[d]);
  }

  /**
   * Even cores of at most this side that fill the whole. An axis that guards would cover stays
   * whole.
   */
  static List<GuardedTile> covering(int[] whole, int side, int[] guard) {
    int[] counts = counts(whole, side, guard);
    return IntStream.range(0, Checks.size("the grid of tiles", counts))
        .mapToObj(t -> new GuardedTile(whole, counts, t, guard))
        .toList();
  }

  static int[] counts(int[] whole, int side, int[] guard) {
    return each(d -> whole[d] <= Math.max(side, 2 * guard[d]) ? 1 : (whole[d] - 1) / side + 1);
  }

  static int[] each(IntUnaryOperator axis) {
    return IntStream.range(0, 3).map(axis).toArray();
  }

  /** Cuts the tile from a frame, or from a single plane that holds for every depth. */
  double[] in(Image image) {
    int[] shape = RawImage.sides(image);
    boolean flat = shape[0] == 1;
    return Boxes.cut(
        RawImage.values(image),
        shape,
        each(d -> flat && d == 0 ? 0 : corner[d]),
        each(d -> flat && d == 0 ? 1 : sides[d]));
  }

  /** Cuts the core from values over the whole tile. */
  double[] core(double[] values) {
    return Arrays.equals(sides, coreSides)
        ? values
        : Boxes.cut(values, sides, each(d -> coreCorner[d] - corner[d]), coreSides);
  }

  /** Whether a place along an axis lies in one of the core's pixels. */
  boolean coreHolds(int axis, double place) {
    return place >= coreCorner[axis] - 0.5 && place < coreCorner[axis] + coreSides[axis] - 0.5;
  }

  /** One of its pixels' index in the whole. */
  int inWhole(int index, int[] whole) {
    return Boxes.start(index / sides[2], sides, whole, corner) + index % sides[2];
  }
}
