package org.cbr4j.solve.outcome;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntConsumer;
import java.util.function.IntToDoubleFunction;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Parallel;
import org.cbr4j.operator.traits.Blur;
import org.cbr4j.solve.noise.NoiseLine;
import org.cbr4j.solve.noise.NoiseLineFit;
import org.cbr4j.solve.noise.UnevenNoise;
import org.cbr4j.solve.problem.Screened;

/**
 * How well a deconvolution's result, blurred again, fits its data: as a whole, and in its worst
 * block of a few PSFs. The noise is the measured one, which rests on the finest detail, so that a
 * misfit hardly raises it.
 *
 * @param chiSquare the mean squared residual in variances
 * @param medianBlock the same in the median block
 * @param lost the data's sum less the model's, as a share of the data's sum of sizes
 * @param noisiest the block with the largest residual for its noise, whatever that is like
 * @param blocks how many are plainly off
 * @param worst the block that fits worst, if any is plainly off
 */
public record BlurFit(
    double chiSquare,
    double medianBlock,
    double lost,
    Optional<Block> worst,
    int blocks,
    Block noisiest) {
  /** A block is off if its residual has so many times the power of its noise. */
  private static final double PLAIN = 49;

  /**
   * A block is off only if its residual is also this share of its contrast. A PSF that is 5% off
   * leaves a third of that.
   */
  private static final double LARGE = 0.2;

  /**
   * How one block fits.
   *
   * @param pixel the datum with its largest residual
   * @param sigmas the size of its residuals, in standard deviations
   * @param share the same, as a share of its data's contrast
   */
  public record Block(int pixel, double sigmas, double share) {}

  static BlurFit of(Outcome outcome) {
    History run = outcome.run();
    Screened p = run.problem();
    double[] mean = outcome.mean();
    NoiseLine noise =
        run.line() != null
            ? run.line()
            : new NoiseLineFit(p).ofResidual(i -> mean[i], true, new float[mean.length]);
    IntToDoubleFunction usual =
        i ->
            p.statesSigma()
                ? Math.pow(p.spread(i), 2)
                : Math.max(
                    Double.MIN_NORMAL,
                    noise.single() * noise.variance(Math.max(mean[i], noise.faint())));
    float[] uneven =
        p.isNoiseGiven()
            ? null
            : UnevenNoise.factors(
                p,
                noise.faint(),
                i -> (p.data[i] - mean[i]) / Math.sqrt(usual.applyAsDouble(i)),
                () -> new float[mean.length]);
    int[] shape = Nd.squeeze(p.operator.dataShape());
    int rank = Math.max(1, shape.length),
        columns = shape.length == 0 ? 1 : shape[rank - 1],
        rows = rank == 1 ? 1 : shape[rank - 2];
    double width = p.operator instanceof Blur blur ? Math.pow(blur.area(), 1.0 / rank) : 6;
    int side = (int) (rank == 1 ? Math.max(16, 3 * width) : Math.max(8, Math.min(32, 2 * width)));
    int down = Math.max(1, rows / side),
        across = Math.max(1, columns / side),
        bands = mean.length / (rows * columns) * down;
    List<Sums> all = Lists.of(bands * across, b -> new Sums());
    IntConsumer oneBand =
        band -> {
          for (int row = Parallel.edge(rows, band % down, down);
              row < Parallel.edge(rows, band % down + 1, down);
              row++) {
            for (int column = 0, i = (band / down * rows + row) * columns;
                column < columns;
                column++, i++) {
              if (p.used.at(i) > 0) {
                double gap = p.data[i] - mean[i], variance = usual.applyAsDouble(i);
                // Where the frame is faint, a rough residual is more noise, and no misfit.
                if (uneven != null
                    && mean[i] - noise.faint() < 3 * Math.sqrt(variance * uneven[i])) {
                  variance *= uneven[i];
                }
                double bend =
                    Math.max(
                        column > 0 && column + 1 < columns ? bend(p, mean, i, 1) : 0,
                        row > 0 && row + 1 < rows ? bend(p, mean, i, columns) : 0);
                all.get(band * across + (int) ((long) column * across / columns))
                    .add(
                        i,
                        p.data[i] - noise.faint(),
                        gap,
                        variance,
                        bend,
                        p.data[i] - p.background.at(i));
              }
            }
          }
        };
    Parallel.share(
        bands, Parallel.parts(10L * mean.length), (thread, band) -> oneBand.accept(band));
    double chiSquared = 0, lost = 0, size = 0;
    List<Block> off = new ArrayList<>();
    Block noisiest = new Block(0, 0, 0);
    for (Sums sums : all) {
      chiSquared += sums.chiSquared;
      lost += sums.lost;
      size += sums.size;
      Block block = sums.block();
      noisiest = block.sigmas > noisiest.sigmas ? block : noisiest;
      if (sums.isOff()) {
        off.add(block);
      }
    }
    return new BlurFit(
        chiSquared / p.size(),
        Vectors.median(all, sums -> sums.gaps / sums.noise),
        lost / size,
        off.stream().max(Comparator.comparing(Block::sigmas)),
        off.size(),
        noisiest);
  }

  /** The size of the residual's second difference along one axis. */
  private static double bend(Screened p, double[] mean, int i, int step) {
    return p.used.at(i - step) * p.used.at(i + step) == 0
        ? 0
        : Math.abs(
            2 * (p.data[i] - mean[i])
                - p.data[i - step]
                + mean[i - step]
                - p.data[i + step]
                + mean[i + step]);
  }

  private static final class Sums {
    private int count;
    private int pixel;
    private double largest;
    private double light;
    private double squares;
    private double chiSquared;
    private double lost;
    private double size;
    private double gaps;
    private double noise;
    private double bends;

    void add(int index, double value, double gap, double variance, double bend, double signal) {
      pixel = count++ == 0 || Math.abs(gap) > largest ? index : pixel;
      largest = Math.max(largest, Math.abs(gap));
      light += value;
      squares += value * value;
      gaps += gap * gap;
      chiSquared += gap * gap / variance;
      lost += gap;
      size += Math.abs(signal) + Math.sqrt(variance);
      noise += variance;
      bends += bend * bend / 6;
    }

    /**
     * A hot pixel leaves a residual that bends as much as white noise does, and is another check's
     * business.
     */
    boolean isOff() {
      return gaps > PLAIN * noise && gaps > 1.5 * bends && block().share > LARGE;
    }

    Block block() {
      // A level counts for less than a contrast, since haze is never modelled well.
      return new Block(
          pixel,
          Math.sqrt(gaps / noise),
          Math.sqrt(gaps / (squares - 0.75 * light * light / count)));
    }
  }
}
