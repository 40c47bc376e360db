package org.cbr4j.solve.noise;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.cbr4j.internal.Differences;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Normal;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Parallel;
import org.cbr4j.solve.problem.ProblemParts;
import org.jspecify.annotations.Nullable;

/**
 * Fits a {@link NoiseLine} to a sample of residuals, in bins of brightness. A fit can take up
 * noise, and leave signal, so the data's own detail bounds the line on both sides.
 */
public final class NoiseLineFit {
  private static final int MOST_SAMPLES = 1 << 15;
  private static final int LEAST_IN_A_BIN = 24;

  /** The share of the data, from the faintest, in which a correlation is looked for. */
  private static final double FAINT = 0.6;

  /** Noise is correlated if its fine band has this many times the power of the very finest. */
  private static final double CORRELATED = 1.5;

  /**
   * 1-D noise is correlated if its second differences at lag 2 have this many times the power of
   * those at lag 1.
   */
  private static final double SIGNAL_CORRELATED = 1.35;

  /** Resampling raises the coarse band over the fine one by about that ratio to this power. */
  private static final double REACH = 1.5;

  /**
   * A coarse band so many times as strong again is mostly signal, and so is part of the fine one.
   */
  private static final double UNFITTED = 6;

  /**
   * The bins' upper edges, as fractions of the sample. Bright pixels are few, but set the slope.
   */
  private static final double[] EDGES = {0.16, 0.32, 0.48, 0.64, 0.8, 0.9, 0.95, 0.98, 0.995, 1};

  /**
   * A residual with under this share of the power of the data's finest band has lost noise to the
   * fit.
   */
  private static final double TAKEN_UP = 0.7;

  /** Blurs that lie this many pixels apart share little noise, and most of any smooth signal. */
  private static final int APART = 5;

  /**
   * Chance, and the noise that those blurs still share, can make their difference this much too
   * weak.
   */
  private static final double LEEWAY = 3;

  private final ProblemParts problem;
  private final int[] sides;
  private final int[] samples;

  /** Nearly the least datum in use, and the range from it to the largest. */
  private final double lowest;

  private final double range;

  /** The line that the data's finest band shows. The noise cannot be much less. */
  private @Nullable NoiseLine least;

  private boolean takesUpNoise;

  /** The most correlation that the quietest of the data allow. */
  private double mostCoarse = Double.POSITIVE_INFINITY;

  private record Bin(int count, double level, double variance, double step) {}

  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Faint(int[] members, double step) {}

  public NoiseLineFit(ProblemParts screened) {
    problem = screened;
    int[] shape = Nd.squeeze(screened.operator.dataShape());
    sides =
        IntStream.range(0, 3)
            .map(d -> d + shape.length < 3 ? 1 : shape[d + shape.length - 3])
            .toArray();
    int length = screened.data.length;
    int[] some =
        Vectors.sample(
                length, (int) Math.min(length, (long) MOST_SAMPLES * length / screened.size()))
            .filter(i -> screened.used.at(i) > 0)
            .toArray();
    samples =
        some.length > 0
            ? some
            : IntStream.range(0, length).filter(i -> screened.used.at(i) > 0).toArray();
    // Data whose stated σ is far above the usual one say nothing of how low the signal goes.
    IntToDoubleFunction sigma = i -> screened.statesSigma() ? screened.spread(i) : 1;
    double doubtful = 3 * Vectors.median(IntStream.of(samples).mapToDouble(sigma).toArray());
    lowest =
        Vectors.quantile(
            IntStream.of(samples)
                .filter(i -> sigma.applyAsDouble(i) <= doubtful)
                .mapToDouble(i -> screened.data[i])
                .toArray(),
            0.001);
    double spread = Vectors.max(screened.data) - lowest;
    range = spread > 0 ? spread : Math.abs(lowest) > 0 ? Math.abs(lowest) : 1;
  }

  /**
   * Returns a first line, before there is a fit. The data's finest band stands in for the residual.
   */
  public NoiseLine ofData(float[] scratch) {
    fill(scratch, i -> problem.data[i] - lowest);
    KernelSums[] near = near(scratch);
    double[] levels = Vectors.of(near.length, s -> lowest + range * near[s].mean());
    List<int[]> bins = binned(levels);
    least =
        isSignal()
            ? fit(scratch, near, levels, bins, true)
            : line(
                Lists.map(bins, members -> bin(members, levels, s -> near[s].finest())), 1, 1, 1);
    for (int[] members :
        isSignal() ? List.<int[]>of() : bins.subList(0, Math.min(3, bins.size()))) {
      int[] some =
          Vectors.sample(members.length, 2000)
              .map(m -> members[m])
              .filter(s -> samples[s] % sides[2] + APART < sides[2])
              .toArray();
      if (some.length >= LEAST_IN_A_BIN) {
        double fine = bin(members, levels, s -> near[s].detail(scratch[samples[s]])).variance,
            coarse = bin(some, levels, s -> step(scratch, samples[s])).variance;
        mostCoarse =
            fine > 0 ? Math.min(mostCoarse, Math.max(1, LEEWAY * coarse / fine)) : mostCoarse;
      }
    }
    return fit(scratch, near, levels, bins, false);
  }

  /** The difference of two blurs along a row, scaled so that white noise keeps its variance. */
  private double step(float[] values, int at) {
    KernelSums here = KernelSums.of(values, sides, at, 2),
        there = KernelSums.of(values, sides, at + APART, 2);
    double step =
        (here.mean() - there.mean())
            / Math.hypot(
                Math.sqrt(here.squares()) / here.weight(),
                Math.sqrt(there.squares()) / there.weight());
    return Double.isNaN(step) ? 0 : step;
  }

  private Bin bin(int[] members, double[] levels, IntToDoubleFunction band) {
    double step = typicalStep(members);
    return new Bin(
        members.length,
        Vectors.sum(members.length, m -> levels[members[m]]) / members.length,
        power(members, band, step),
        step);
  }

  /**
   * The line that a fit's residual shows.
   *
   * @param close whether the fit is close enough that what neighbours share is noise, and not
   *     signal
   * @param scratch room for every datum
   */
  public NoiseLine ofResidual(IntToDoubleFunction mean, boolean close, float[] scratch) {
    fill(scratch, i -> problem.data[i] - mean.applyAsDouble(i));
    double[] levels = Vectors.of(samples.length, s -> mean.applyAsDouble(samples[s]));
    NoiseLine line = fit(scratch, near(scratch), levels, binned(levels), close);
    // A fit that has once taken up the noise would do so again.
    takesUpNoise |=
        least != null && line.variance(least.faint()) < TAKEN_UP * least.variance(least.faint());
    return takesUpNoise && least != null ? least : line;
  }

  /**
   * What the last residual holds beyond the noise at the scale of a few pixels, in the usual datum.
   *
   * @param sigmas its size in standard deviations of the noise
   * @param share its size over the data's spread
   */
  public record Unfitted(double sigmas, double share) {}

  /** {@code scratch} is as {@link #ofResidual} left it. */
  public Unfitted unfitted(NoiseLine line, float[] scratch) {
    int[] some = Vectors.sample(samples.length, 4000).map(s -> samples[s]).toArray();
    KernelSums[] blurs =
        IntStream.of(some)
            .mapToObj(i -> KernelSums.of(scratch, sides, i, 2))
            .toArray(KernelSums[]::new);
    double
        sigmas =
            Vectors.median(
                some.length,
                s ->
                    Math.abs(range * blurs[s].blurred())
                        / Math.sqrt(
                            line.coarse()
                                * line.variance(Math.max(line.faint(), problem.data[some[s]])))),
        centre = Vectors.median(some.length, s -> problem.data[some[s]]);
    return new Unfitted(
        sigmas / Normal.MEDIAN_SIZE,
        Vectors.sum(some.length, s -> Math.abs(range * blurs[s].mean()))
            / Vectors.sum(some.length, s -> Math.abs(problem.data[some[s]] - centre)));
  }

  /** The line of another piece of the same image. */
  public NoiseLine like(NoiseLine other) {
    return new NoiseLine(
        other.slope(),
        other.pedestal(),
        Math.min(lowest, other.lowest()),
        other.faint(),
        other.sloped(),
        other.coarse(),
        other.single(),
        other.misfit());
  }

  /**
   * Stores the residuals in units of the data's range, with NaN for the data that are out of use.
   */
  private void fill(float[] residuals, IntToDoubleFunction residual) {
    Parallel.ranges(
        problem.data.length,
        (from, to) -> {
          for (int i = from; i < to; i++) {
            double size = residual.applyAsDouble(i) / range;
            residuals[i] =
                problem.used.at(i) == 0 ? Float.NaN : (float) (Math.abs(size) < 1e15 ? size : 1e15);
          }
        });
  }

  private KernelSums[] near(float[] residuals) {
    KernelSums[] near = new KernelSums[samples.length];
    Parallel.split(
        near.length,
        Parallel.slices(30L * near.length),
        (part, from, to) -> {
          for (int s = from; s < to; s++) {
            near[s] = KernelSums.of(residuals, sides, samples[s], 1);
          }
        });
    return near;
  }

  private NoiseLine fit(
      float[] residuals,
      KernelSums[] near,
      double[] levels,
      List<int[]> binned,
      boolean correlates) {
    List<Bin> bins = new ArrayList<>();
    List<Faint> faint = new ArrayList<>();
    // The powers of the fine band, and of the one that it is compared with.
    double fine = 0, other = 0;
    int passed = 0;
    for (int[] members : binned) {
      Bin own = bin(members, levels, s -> near[s].detail(residuals[samples[s]]));
      double step = own.step, variance = own.variance;
      bins.add(own);
      if (correlates
          && step > 0
          && variance > 0.01 * step * step
          && passed < FAINT * samples.length) {
        faint.add(new Faint(members, step));
        fine += members.length * variance;
        other +=
            members.length
                * power(
                    members,
                    s -> isSignal() ? bend(residuals, samples[s]) : near[s].finest(),
                    step);
      }
      passed += members.length;
    }
    if (isSignal()) {
      // A signal has no band finer than its fine one, and its fit takes up the coarse one. So the
      // next coarser must tell.
      double ratio = other > SIGNAL_CORRELATED * fine ? Math.min(UNFITTED, other / fine) : 1;
      return line(bins, ratio * ratio, ratio, 1);
    }
    // The fit takes nothing from the finest band, so only there does a correlation show for sure.
    if (fine <= CORRELATED * other) {
      return line(bins, 1, 1, 1);
    }
    double blurred = 0, plain = 0;
    for (Faint bin : faint) {
      int[] some = Vectors.sample(bin.members.length, 2000).map(m -> bin.members[m]).toArray();
      blurred +=
          bin.members.length
              * power(
                  some, s -> KernelSums.of(residuals, sides, samples[s], 2).blurred(), bin.step);
      plain += bin.members.length * power(bin.members, s -> residuals[samples[s]], bin.step);
    }
    // Signal that is not yet fitted also shows at the coarse scale, and must not be smoothed away
    // as noise.
    double ratio = fine / other, most = Math.pow(ratio, sides[0] > 1 ? REACH + 1 : REACH);
    double coarse =
        blurred / fine > UNFITTED * most ? ratio : Math.max(1, Math.min(most, blurred / fine));
    coarse = Math.min(coarse, mostCoarse);
    double misfit = Math.max(1, blurred / fine / coarse);
    return line(
        bins,
        coarse,
        misfit > 1 ? Math.min(plain / fine, Math.sqrt(coarse)) : plain / fine,
        misfit);
  }

  /**
   * The second difference over two samples, scaled so that white noise keeps its variance; or 0 if
   * one is missing.
   */
  private double bend(float[] residuals, int at) {
    double bend =
        at < 2 || at + 2 >= problem.data.length
            ? 0
            : (2 * residuals[at] - residuals[at - 2] - residuals[at + 2]) / Math.sqrt(6);
    return Double.isNaN(bend) ? 0 : bend;
  }

  private boolean isSignal() {
    return sides[0] * sides[1] == 1;
  }

  /** The samples of each bin, from the faintest. */
  private List<int[]> binned(double[] levels) {
    // Sorts the samples by level, as keys with the sample in their low bits.
    long[] keys = new long[levels.length];
    Arrays.setAll(
        keys,
        s -> (long) (Math.max(-1, Math.min(1, (levels[s] - lowest) / range)) * 0x1p34) << 28 | s);
    Arrays.sort(keys);
    List<int[]> bins = new ArrayList<>();
    for (int e = 0, from = 0; from < keys.length; e++) {
      int to = (int) (EDGES[e] * keys.length);
      to = keys.length - to < LEAST_IN_A_BIN ? keys.length : to;
      if (to - from >= LEAST_IN_A_BIN || to == keys.length) {
        bins.add(IntStream.range(from, to).map(s -> (int) (keys[s] & 0xfffffff)).toArray());
        from = to;
      }
    }
    return bins;
  }

  /** The median step between unequal neighbours. On a dark frame it is one count. */
  private double typicalStep(int[] members) {
    double[] steps =
        new Differences(
                problem.data,
                IntStream.of(members).map(s -> samples[s] - 1),
                1,
                i -> problem.used.at(i) > 0)
            .unequal();
    return steps.length == 0 ? 0 : Vectors.median(steps);
  }

  /**
   * A mean square in which an outlier, such as a cosmic ray, counts for about 3.3σ or two steps.
   */
  private double power(int[] members, IntToDoubleFunction value, double step) {
    double[] squares = new double[members.length];
    for (int m = 0; m < squares.length; m++) {
      double size = range * value.applyAsDouble(members[m]);
      squares[m] = size * size;
    }
    double most = 4 * Math.max(Vectors.quantile(squares, 0.9), step * step), sum = 0;
    for (double square : squares) {
      sum += square < most ? square : most;
    }
    return sum / squares.length;
  }

  private NoiseLine line(List<Bin> bins, double coarse, double single, double misfit) {
    double low = bins.get(0).level,
        tiny = Math.pow(1e-6 * range, 2),
        base = bins.get(0).variance,
        doubt = 0;
    double rise = bins.stream().mapToDouble(bin -> bin.count * (bin.level - low)).sum();
    double slope =
        rise > 0
            ? Math.max(
                0,
                bins.stream()
                        .mapToDouble(bin -> bin.count * (bin.variance - bins.get(0).variance))
                        .sum()
                    / rise)
            : 0;
    for (int round = 0; round < 5; round++) {
      double w = 0, wx = 0, wxx = 0, wv = 0, wxv = 0;
      for (Bin bin : bins) {
        // The variance of a squared count is 2v² + slope²·v.
        double v = bin.variance + tiny, x = bin.level - low;
        double expected = Math.max(v, base + slope * x + slope * slope / bin.count);
        double weight = bin.count / (expected * (2 * expected + slope * slope));
        w += weight;
        wx += weight * x;
        wxx += weight * x * x;
        wv += weight * v;
        wxv += weight * x * v;
      }
      double scatter = wxx - wx * wx / w;
      slope = scatter > 1e-9 * wxx ? Math.max(0, (wxv - wx * wv / w) / scatter) : 0;
      doubt = 1 / Math.sqrt(scatter);
      base = Math.max((wv - slope * wx) / w, (bins.get(0).variance + tiny) / 2);
    }
    boolean sloped =
        slope > 3 * doubt && slope * (bins.get(bins.size() - 1).level - low) > base / 3;
    slope = Math.max(slope, Math.sqrt(base / 1e6));
    return new NoiseLine(
        slope,
        base / slope - low,
        lowest,
        bins.get(Math.min(1, bins.size() - 1)).level,
        sloped,
        coarse,
        single,
        misfit);
  }
}
