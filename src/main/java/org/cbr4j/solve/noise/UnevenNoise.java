package org.cbr4j.solve.noise;

import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Smoothing;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Parallel;
import org.cbr4j.operator.traits.Blur;
import org.cbr4j.solve.problem.ProblemParts;
import org.jspecify.annotations.Nullable;

/**
 * Finds where a frame or a signal is noisier than its brightness explains, as at a mosaic's border.
 * It goes by the residual's finest band, which signal that is not yet fitted hardly reaches. Round
 * a saturated source, and where the data lie under their faint level, all that the PSF cannot fit
 * counts as noise, or else it would ring.
 */
public final class UnevenNoise {
  /** By chance, a block and its neighbours hardly ever have this many times the expected power. */
  private static final double CHANCE = 2.5;

  /** Noise has at least this much of the usual share of its power in the finest band. */
  private static final double WHITE = 0.6;

  private static final int BLOCK = 16;

  private UnevenNoise() {}

  /**
   * Returns each datum's variance over the expected one, which is 1 in most places; or null if it
   * is 1 everywhere, or the data are a volume.
   *
   * @param residual in standard deviations
   * @param room gives scratch space for every datum, which a volume does not need
   */
  public static float @Nullable [] factors(
      ProblemParts problem, double faint, IntToDoubleFunction residual, Supplier<float[]> room) {
    int[] own = Nd.squeeze(problem.operator.dataShape());
    // Where opposite edges are joined, the step between them would pass for noise.
    boolean periodic = problem.operator instanceof Blur blur && blur.wraps();
    if (own.length == 0 || own.length > 2 || periodic) {
      return null;
    }
    int width = own[own.length - 1],
        height = own.length == 1 ? 1 : own[0],
        side = height == 1 ? BLOCK : (int) Math.sqrt(BLOCK);
    int[] sides = {1, height, width},
        blocks = {(height + side - 1) / side, (width + side - 1) / side};
    IntUnaryOperator block = i -> i / width / side * blocks[1] + i % width / side;
    float[] scratch = room.get();
    Parallel.ranges(
        width * height,
        (from, to) -> {
          for (int i = from; i < to; i++) {
            scratch[i] = problem.used.at(i) > 0 ? (float) residual.applyAsDouble(i) : Float.NaN;
          }
        });
    double[] power = new double[blocks[0] * blocks[1]],
        finest = new double[power.length],
        excess = new double[power.length],
        count = new double[power.length],
        clipped = new double[power.length];
    problem.posed().saturated().stream().forEach(i -> clipped[block.applyAsInt(i)] = 1);
    Parallel.share(
        blocks[0],
        Parallel.parts(30L * width * height),
        (thread, band) -> {
          for (int i = band * side * width; i < Math.min(height, (band + 1) * side) * width; i++) {
            if (!Float.isNaN(scratch[i])) {
              KernelSums near = KernelSums.of(scratch, sides, i, 1);
              int at = block.applyAsInt(i);
              double detail = near.detail(scratch[i]);
              power[at] += detail * detail;
              excess[at] += problem.data[i] - faint;
              finest[at] += Math.pow(near.finest(), 2);
              count[at]++;
            }
          }
        });
    Stream.of(power, finest, excess, count).forEach(sums -> Smoothing.binomial(sums, blocks, 1));
    Smoothing.binomial(clipped, blocks, 2);
    // Resampled noise has less in its finest band.
    double whiteness =
        Vectors.median(
            IntStream.range(0, power.length)
                .filter(b -> power[b] > 0)
                .mapToDouble(b -> finest[b] / power[b])
                .toArray());
    IntPredicate isNoise = b -> finest[b] > WHITE * whiteness * power[b] || excess[b] < 0;
    // The factor rises from 1 without a step, and soon equals the ratio.
    double[]
        ratios =
            Vectors.of(
                power.length,
                b ->
                    (clipped[b] > 0 || isNoise.test(b) ? power[b] : 0)
                        / Math.max(count[b], BLOCK / 2.0)),
        factors =
            Vectors.map(ratios, ratio -> Math.max(1, Math.min(ratio, 1 + 3 * (ratio - CHANCE))));
    if (!(Vectors.max(factors) > 1)) {
      return null;
    }
    double[] logs = Vectors.map(factors, Math::log);
    float[] each = new float[width * height];
    Parallel.ranges(
        each.length,
        (from, to) -> {
          for (int i = from; i < to; i++) {
            double log =
                between(
                    logs,
                    blocks,
                    (Math.floorDiv(i, width) + 0.5) / side - 0.5,
                    (i % width + 0.5) / side - 0.5);
            each[i] = log == 0 ? 1 : (float) Math.exp(log);
          }
        });
    return each;
  }

  /** Interpolates between the blocks' centres, so that their edges do not show. */
  private static double between(double[] values, int[] blocks, double row, double column) {
    int y = (int) row, x = (int) column, at = y * blocks[1] + x;
    int down = y + 1 < blocks[0] ? blocks[1] : 0, across = x + 1 < blocks[1] ? 1 : 0;
    double right = Math.max(0, column - x),
        upper = values[at] + right * (values[at + across] - values[at]),
        lower = values[at + down] + right * (values[at + down + across] - values[at + down]);
    return upper + Math.max(0, row - y) * (lower - upper);
  }
}
