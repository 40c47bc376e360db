package org.cbr4j.solve.problem;

import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.traits.Blur;

/**
 * Stands in for the pixels under a flaw that no datum sees well enough, so that they leave no pit.
 * A saturated pixel keeps its own value, which is the least that it can be. Any other is filled
 * from the flaw's rim inwards.
 */
final class Filling {
  static final Filling NONE = new Filling();

  private final Map<Integer, Double> saturated = new HashMap<>();

  /** Each pixel in turn gets the mean of these others. */
  private final Map<Integer, int[]> sources = new LinkedHashMap<>();

  private Filling() {}

  Filling(ProblemParts p, BitSet unseen) {
    if (unseen.isEmpty()
        || !(p.notes.origin() instanceof Origin.Frame frame && p.operator instanceof Blur blur)) {
      return;
    }
    double rowSum = blur.rowSum() > 0 ? blur.rowSum() : p.gain();
    p.saturated().stream()
        .filter(i -> unseen.get(i) && Double.isFinite(p.data[i]))
        .forEach(i -> saturated.put(i, Math.max(0, p.data[i] - p.background.at(i)) / rowSum));
    int[] shape = p.operator.dataShape();
    IntPredicate known = i -> !unseen.get(i) || fills(i),
        open = i -> frame.flaws().get(i) && !known.test(i);
    for (int[] rim = unseen.stream().filter(open).toArray(); rim.length > 0; ) {
      Map<Integer, int[]> layer = new LinkedHashMap<>();
      IntStream.of(rim).forEach(at -> layer.put(at, beside(at, shape).filter(known).toArray()));
      layer.values().removeIf(others -> others.length == 0);
      sources.putAll(layer);
      rim =
          layer.keySet().stream()
              .flatMapToInt(at -> beside(at, shape))
              .distinct()
              .filter(open)
              .toArray();
    }
  }

  boolean fills(int pixel) {
    return saturated.containsKey(pixel) || sources.containsKey(pixel);
  }

  void fill(double[] frame) {
    saturated.forEach((at, value) -> frame[at] = value);
    sources.forEach(
        (at, others) ->
            frame[at] = Vectors.sum(others.length, n -> frame[others[n]]) / others.length);
  }

  private static IntStream beside(int at, int[] shape) {
    int width = shape[shape.length - 1], height = shape.length > 1 ? shape[shape.length - 2] : 1;
    int column = at % width, row = at / width % height;
    return IntStream.of(
            column > 0 ? at - 1 : -1,
            column + 1 < width ? at + 1 : -1,
            row > 0 ? at - width : -1,
            row + 1 < height ? at + width : -1)
        .filter(i -> i >= 0);
  }
}
