package org.cbr4j.solve.problem;

import java.util.BitSet;
import java.util.function.DoubleBinaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.cbr4j.internal.Boxes;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.traits.Blur;

/** Fills the pixels under a flaw, so that they leave no pit. */
final class Filling {
  static final Filling NONE = new Filling();

  /** A flaw is filled from the pixels within this distance. Their median copies no star. */
  private static final int REACH = 4;

  private int width;
  private int height;

  /**
   * Saturated pixels that no datum sees keep their own value, which is the least that they can be.
   */
  private final BitSet clipped = new BitSet();

  private IntToDoubleFunction own = i -> 0;

  /** The other saturated pixels are at least as bright as their rim. */
  private final BitSet raised = new BitSet();

  /** The other flaws that no datum sees. */
  private final BitSet holes = new BitSet();

  private final BitSet unknown = new BitSet();

  private Filling() {}

  Filling(ProblemParts p, BitSet unseen) {
    if (!(p.notes.origin() instanceof Origin.Frame frame && p.operator instanceof Blur blur)) {
      return;
    }
    int[] shape = p.operator.dataShape();
    width = shape[shape.length - 1];
    height = shape.length > 1 ? shape[shape.length - 2] : 1;
    double rowSum = blur.rowSum() > 0 ? blur.rowSum() : p.gain();
    own = i -> Math.max(0, p.data[i] - p.background.at(i)) / rowSum;
    p.saturated().stream()
        .filter(i -> Double.isFinite(p.data[i]))
        .forEach(i -> (unseen.get(i) ? clipped : raised).set(i));
    holes.or(frame.flaws());
    holes.and(unseen);
    holes.andNot(clipped);
    unknown.or(unseen);
    unknown.or(raised);
  }

  /** Returns a filling of the other flaws alone, given the saturated pixels. */
  Filling without(BitSet pixels) {
    Filling rest = new Filling();
    rest.width = width;
    rest.height = height;
    rest.holes.or(holes);
    rest.holes.andNot(pixels);
    rest.unknown.or(unknown);
    return rest;
  }

  boolean fills(int pixel) {
    return clipped.get(pixel) || holes.get(pixel);
  }

  void fill(double[] frame) {
    if (this == NONE) {
      return;
    }
    clipped.stream().forEach(at -> frame[at] = own.applyAsDouble(at));
    inwards(raised, 1, frame, Math::max);
    inwards(holes, REACH, frame, (old, around) -> around);
  }

  /** Works from the rim inwards, a layer at a time. */
  private void inwards(BitSet pixels, int reach, double[] frame, DoubleBinaryOperator choose) {
    BitSet open = (BitSet) unknown.clone();
    for (int[] layer = pixels.stream().toArray(); layer.length > 0; ) {
      int[] rim =
          IntStream.of(layer).filter(at -> near(at, 1).anyMatch(i -> !open.get(i))).toArray();
      for (int at : rim) {
        frame[at] =
            choose.applyAsDouble(
                frame[at],
                Vectors.median(
                    near(at, reach)
                        .filter(i -> !open.get(i))
                        .mapToDouble(i -> frame[i])
                        .toArray()));
      }
      IntStream.of(rim).forEach(open::clear);
      layer =
          IntStream.of(rim)
              .flatMap(at -> near(at, 1))
              .filter(i -> open.get(i) && pixels.get(i))
              .distinct()
              .toArray();
    }
  }

  private IntStream near(int at, int reach) {
    return Boxes.window(at, width, height, reach);
  }
}
