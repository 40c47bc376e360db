package org.cbr4j.study;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.distribution.GammaDistribution;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.random.Well19937c;
import org.apache.commons.math3.util.MathArrays;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;
import org.cbr4j.solve.Problem;

/** Simulated problems of the kinds that people bring with a matrix of their own. */
public final class Matrices {
  /** The data are counts, or else have one Gaussian error. */
  @SuppressWarnings("ArrayRecordComponent")
  public record Case(String name, Operator h, double[] truth, boolean isCounts) {
    /** Scales the truth for 3000 or 300,000 counts. */
    public double[] truth(boolean quiet) {
      return isCounts
          ? Vectors.scaled(truth, (quiet ? 3e5 : 3e3) / Vectors.sum(h.apply(truth)))
          : truth;
    }

    /** Returns 3% or 0.3% of the data's root mean square. */
    public double sigma(boolean quiet) {
      return (quiet ? 0.003 : 0.03) * MathArrays.safeNorm(h.apply(truth)) / Math.sqrt(h.rows());
    }

    public double[] data(boolean quiet, long seed) {
      Draws draws = new Draws(seed);
      double sigma = sigma(quiet);
      return Vectors.map(
          h.apply(truth(quiet)),
          mean -> isCounts ? draws.poisson(mean) : mean + sigma * draws.normal());
    }

    public Problem problem(boolean quiet, long seed) {
      return (isCounts
              ? Problem.poisson(h, data(quiet, seed))
              : Problem.gaussian(h, data(quiet, seed), sigma(quiet)))
          .simulated();
    }
  }

  private final Random random;
  private final List<Case> cases = new ArrayList<>();

  private Matrices(long seed) {
    random = new Random(new Draws(seed).seed());
  }

  /** The seed draws the places of the peaks, and the mixtures. */
  public static List<Case> of(long seed) {
    Matrices all = new Matrices(seed);
    for (Hansen each : Hansen.values()) {
      all.cases.add(
          new Case(each.name().toLowerCase(Locale.ROOT), each.matrix(), each.truth(), false));
    }
    all.curves();
    all.spectra();
    all.mixtures();
    return all.cases;
  }

  private void curves() {
    double hump = between(0.3, 0.7),
        rise = between(0.2, 0.3),
        fall = between(0.45, 0.55),
        last = between(0.7, 0.8);
    add("integral", 64, 64, (s, t) -> s >= t ? 1 : 0, t -> 0.2 + bump(t, hump, 0.12), false);
    add(
        "steps",
        64,
        64,
        (s, t) -> bump(s, t, 0.035),
        t -> 0.1 + (t > rise && t < fall ? 1 : 0) + (t > last ? 0.5 : 0),
        false);

    // Decay times and temperatures lie on logarithmic grids.
    double fast = between(1.2, 1.4),
        slow = between(1.85, 2.05),
        small = between(-0.9, -0.5),
        large = between(0.5, 0.9),
        hot = between(6.15, 6.45);
    DoubleUnaryOperator t2 = t -> -0.5 + 3.8 * ends(t, 60), size = t -> 4 * ends(t, 50) - 2;
    add(
        "t2",
        48,
        60,
        (s, t) -> Math.exp(-10 * (48 * s + 0.5) / Math.pow(10, t2.applyAsDouble(t))),
        t -> 0.3 * bump(t2.applyAsDouble(t), fast, 0.1) + bump(t2.applyAsDouble(t), slow, 0.1),
        false);
    add(
        "dls",
        100,
        50,
        (s, t) -> Math.exp(-Math.pow(10, 5 * ends(s, 100) - 2.5 - size.applyAsDouble(t))),
        t ->
            bump(size.applyAsDouble(t), small, 0.2)
                + 0.7 * bump(size.applyAsDouble(t), large, 0.25),
        false);
    double[][] channels = {
      {0.2, 6.85, 0.12, 0.06, 6.05},
      {0.5, 7.05, 0.1, 0.6, 5.75},
      {12, 5.9, 0.13, 0.1, 6.3},
      {5, 6.2, 0.12, 0.3, 7.25},
      {1.6, 6.28, 0.13, 0.1, 5.7},
      {0.1, 6.42, 0.25, 0.03, 5.9}
    };
    add(
        "dem",
        6,
        36,
        (s, t) -> {
          double[] c = channels[(int) (6 * s)];
          return c[0] * bump(5.5 + 1.8 * t, c[1], c[2]) + c[3] * bump(5.5 + 1.8 * t, c[4], 0.12);
        },
        t -> bump(5.5 + 1.8 * t, hot, 0.16),
        false);
  }

  private void spectra() {
    DoubleBinaryOperator raw =
        (s, t) ->
            0.4 * bump(s, t, 0.008 + 0.015 * t) / (0.008 + 0.015 * t)
                + (s < 0.8 * t ? 1.5 / Math.max(0.8 * t, 0.02) : 0);
    double[]
        sums =
            Vectors.of(
                128,
                j -> Vectors.sum(128, i -> raw.applyAsDouble((i + 0.5) / 128, (j + 0.5) / 128))),
        lines = new double[128];
    random.ints(15, 120).distinct().limit(5).forEach(at -> lines[at] = between(5, 30));
    DoubleBinaryOperator scintillator = (s, t) -> raw.applyAsDouble(s, t) / sums[(int) (128 * t)];
    add("lines", 128, 128, scintillator, t -> lines[(int) (128 * t)], true);
    add(
        "lines+continuum",
        128,
        128,
        scintillator,
        t -> lines[(int) (128 * t)] + 3 * Math.exp(-3 * t),
        true);
    double excess = between(0.5, 0.7), resonance = between(0.4, 0.6), fast = between(0.7, 0.85);
    add(
        "falling",
        60,
        40,
        (s, t) -> bump(s, t - 0.02, 0.03 + 0.03 * t) / (0.03 + 0.03 * t) * (0.3 + 0.7 * t),
        t -> Math.exp(-6 * t) + 0.05 * bump(t, excess, 0.04),
        true);
    add(
        "resonance",
        60,
        40,
        (s, t) -> bump(s, t, 0.05),
        t -> 0.15 + 1 / (1 + Math.pow((t - resonance) / 0.05, 2)),
        true);
    add(
        "spheres",
        9,
        52,
        (s, t) -> bump(t, Math.pow(0.02 + 0.93 * ends(s, 9), 0.6), 0.3 - 0.2 * ends(s, 9)) + 0.05,
        t -> 0.6 * bump(t, 0.1, 0.05) + 0.15 + bump(t, fast, 0.06),
        true);
  }

  private void mixtures() {
    List<Integer> order = shuffled(6), amounts = shuffled(6);
    add(
        "dyes",
        32,
        6,
        (s, t) -> {
          double peak = 0.15 + 0.13 * order.get((int) (6 * t));
          return bump(s, peak, 0.07) + 0.35 * bump(s, peak + 0.12, 0.09);
        },
        t -> between(0.2, 1) * new double[] {1, 1, 1, 1, 0, 0.1}[amounts.get((int) (6 * t))],
        true);

    RealMatrix signatures =
        gamma(0.3, 96, 12).multiply(gamma(0.25, 12, 30)).add(gamma(0.2, 96, 30));
    List<Integer> present = shuffled(30).subList(0, 4);
    add(
        "signatures",
        96,
        30,
        (s, t) ->
            signatures.getEntry((int) (96 * s), (int) (30 * t))
                / Vectors.sum(signatures.getColumn((int) (30 * t))),
        t -> present.contains((int) (30 * t)) ? between(0.2, 1) : 0,
        true);

    double[] genes = Vectors.of(150, i -> random.nextGaussian()),
        shares = MathArrays.normalizeArray(Vectors.of(10, j -> random.nextExponential()), 1);
    add(
        "tissues",
        150,
        10,
        (s, t) -> Math.exp(genes[(int) (150 * s)] + 0.5 * random.nextGaussian()),
        t -> shares[(int) (10 * t)],
        false);
  }

  /** The kernel and the truth are sampled at the middles of even bins from 0 to 1. */
  private void add(
      String name,
      int rows,
      int columns,
      DoubleBinaryOperator kernel,
      DoubleUnaryOperator truth,
      boolean isCounts) {
    double[][] h =
        Lists.of(
                rows,
                i ->
                    Vectors.of(
                        columns, j -> kernel.applyAsDouble((i + 0.5) / rows, (j + 0.5) / columns)))
            .toArray(double[][]::new);
    cases.add(
        new Case(
            name,
            Operators.dense(h),
            Vectors.of(columns, j -> truth.applyAsDouble((j + 0.5) / columns)),
            isCounts));
  }

  /** Stretches the middles of so many bins to run from 0 to 1. */
  private static double ends(double middle, int bins) {
    return (middle * bins - 0.5) / (bins - 1);
  }

  private static double bump(double t, double at, double width) {
    return Math.exp(-0.5 * Math.pow((t - at) / width, 2));
  }

  private double between(double low, double high) {
    return random.nextDouble(low, high);
  }

  private List<Integer> shuffled(int count) {
    List<Integer> order = new ArrayList<>(Lists.of(count, i -> i));
    Collections.shuffle(order, random);
    return order;
  }

  private RealMatrix gamma(double shape, int rows, int columns) {
    GammaDistribution law = new GammaDistribution(new Well19937c(random.nextLong()), shape, 1);
    return MatrixUtils.createRealMatrix(
        Lists.of(rows, i -> law.sample(columns)).toArray(double[][]::new));
  }
}
