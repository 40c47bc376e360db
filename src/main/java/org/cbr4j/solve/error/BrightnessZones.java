package org.cbr4j.solve.error;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Smoothing;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.problem.ProblemParts;
import org.cbr4j.solve.problem.ReportedBox;
import org.cbr4j.solve.step.Update;

/**
 * The reported unknowns, sorted into zones of like brightness, and a sketch that keeps their inner
 * products. Each zone is half as far above the faint background as the one before.
 */
final class BrightnessZones {
  static final int COUNT = 12;

  /** A zone of more pixels is summed into this many, which keeps its norms to about 3%. */
  private static final int BUCKETS = 2048;

  /** The fraction of the pixels that is taken to be background. */
  private static final double FAINT = 0.1;

  private final ReportedBox window;

  /** For each pixel: its zone, its bucket and its sign, from the highest bits to the lowest. */
  private final char[] code;

  private final int[] sizes = new int[COUNT];

  /** Whether each datum lies on a reported pixel, and so has its zone. */
  final boolean coverData;

  /**
   * Brightness is that of the smoothed frame or the back-projection, so the run has no part in it.
   */
  BrightnessZones(Update update) {
    ProblemParts p = update.problem;
    window = p.window;
    coverData = p.operator.isLocal() && Arrays.equals(p.operator.dataShape(), window.shape());
    double[] sensitivity = spread(Vectors.of(p.data.length, p.used::at), update);
    double[] level = spread(Vectors.of(p.data.length, i -> p.data[i] - p.background.at(i)), update);
    double unseen = 1e3 * p.operator.noiseFloor() * Vectors.max(sensitivity);
    Arrays.setAll(level, at -> sensitivity[at] > unseen ? level[at] / sensitivity[at] : Double.NaN);
    double top = Vectors.max(level), base = Vectors.quantile(Vectors.sample(level), FAINT);
    code = new char[level.length];
    for (int at = 0; at < code.length; at++) {
      int halvings = level[at] > base ? Math.getExponent((top - base) / (level[at] - base)) : COUNT;
      code[at] = (char) (Math.min(COUNT - 1, halvings) * 2 * BUCKETS);
    }
    Draws signs = new Draws(0);
    window.forEach(
        (at, j) -> code[at] += (char) (sizes[of(at)]++ % BUCKETS * 2 + (signs.sign() > 0 ? 0 : 1)));
  }

  private double[] spread(double[] data, Update update) {
    if (coverData) {
      Smoothing.binomial(data, window.shape(), 1);
      return data;
    }
    double[] backProjection = new double[update.numerator.length];
    update.workspace.adjoint(data, backProjection);
    return window.cut(backProjection);
  }

  /** The zone of a pixel of the window. */
  int of(int at) {
    return code[at] / (2 * BUCKETS);
  }

  /** Sums each zone's pixels, with fixed random signs, into its buckets in turn. */
  double[][] sketch(double[] x) {
    double[] sums = new double[COUNT * 2 * BUCKETS];
    window.forEachRun(
        (at, j, count) -> {
          for (int i = 0; i < count; i++) {
            sums[code[at + i]] += x[j + i];
          }
        });
    return IntStream.range(0, COUNT)
        .mapToObj(
            z ->
                Vectors.of(
                    Math.min(sizes[z], BUCKETS),
                    b -> sums[2 * (z * BUCKETS + b)] - sums[2 * (z * BUCKETS + b) + 1]))
        .toArray(double[][]::new);
  }
}
