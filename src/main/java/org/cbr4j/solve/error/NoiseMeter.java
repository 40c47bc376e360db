package org.cbr4j.solve.error;

import java.util.List;
import java.util.function.IntUnaryOperator;
import org.cbr4j.internal.Smoothing;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.internal.threads.Parallel;
import org.cbr4j.solve.noise.NoiseReading;
import org.cbr4j.solve.problem.PerDatum;
import org.cbr4j.solve.problem.ProblemParts;
import org.cbr4j.solve.step.Update;

/**
 * Measures φ, the data's variance over the stated one: the power of the residual y − μ, over the
 * power e − δμ that the same fit leaves of noise of the stated level. Unlike χ²/N, that allows for
 * the noise that was fitted, and holds at any count level.
 */
final class NoiseMeter {
  /** A fit that leaves fewer degrees of freedom than this has nothing to measure by. */
  private static final double LEAST_FREEDOM = 0.5;

  private static final int SAMPLES = 10_000;
  private static final int BLOCKS = 16;

  private final Update update;
  private final List<Tangent> tangents;
  private final boolean local;
  private final IntUnaryOperator zoneOfDatum;
  private final boolean zoned;

  NoiseMeter(Update update, List<Tangent> tangents, BrightnessZones zones) {
    this.update = update;
    this.tangents = tangents;
    ProblemParts p = update.problem;
    local = p.operator.isLocal();
    // An offset or a subtracted sky makes φ vary with brightness, which a blur lets us follow.
    zoned = zones.coverData;
    zoneOfDatum = zoned ? zones::of : datum -> 0;
  }

  NoiseReading read() {
    double[] scratch = update.scratch;
    double[] seen = new double[BrightnessZones.COUNT], expected = new double[BrightnessZones.COUNT];
    double power = add(update.problem.data, update.mean, scratch, seen), left = 0;
    for (Tangent tangent : tangents) {
      left += add(tangent.errors, tangent.mean, scratch, expected);
    }
    double[] errors = tangents.get(0).errors;
    // It only sets a threshold, so a sample will do.
    int step = errors.length / SAMPLES | 1;
    double drawn = 0;
    for (int i = 0; i < errors.length; i += step) {
      drawn += step * update.problem.used.at(i) * errors[i] * errors[i] / update.variance(i);
    }
    int probes = tangents.size();
    boolean measurable = left / probes > LEAST_FREEDOM * drawn / update.problem.used.sum();
    double pooled = measurable ? probes * Vectors.sum(seen) / Vectors.sum(expected) : 0;
    return new NoiseReading(
        measurable ? probes * power / left : Double.NaN,
        Vectors.of(
            BrightnessZones.COUNT,
            z -> measurable && zoned && expected[z] > 0 ? probes * seen[z] / expected[z] : pooled),
        zoneOfDatum);
  }

  /** Puts (a − b)/σ, for a range of the data in use, in the scratch space, and gives its power. */
  private double standardise(double[] a, double[] b, int from, int to) {
    PerDatum used = update.problem.used, sigma = update.problem.sigma();
    double[] out = update.scratch;
    double sum = 0;
    for (int i = from; sigma == null && i < to; i += PerDatum.BLOCK) {
      int end = Math.min(to, i + PerDatum.BLOCK);
      sum += Simd.STEP.standardise(a, b, update.mean, used.values, used.offset(i) - i, out, i, end);
    }
    for (int i = from; sigma != null && i < to; i++) {
      out[i] = used.at(i) * (a[i] - b[i]) / sigma.at(i);
      sum += out[i] * out[i];
    }
    return sum;
  }

  /** Returns the power of (a − b)/σ, and adds that of its smoothed form to each zone. */
  private double add(double[] a, double[] b, double[] scratch, double[] byZone) {
    PerDatum used = update.problem.used;
    double power = Parallel.sum(a.length, (from, to) -> standardise(a, b, from, to));
    if (local) {
      // Interpolation takes noise from a frame's finest scales, but not from those that matter.
      Smoothing.binomial(scratch, update.problem.operator.dataShape(), 2);
    }
    int blocks = Math.min(BLOCKS, a.length / SAMPLES + 1);
    // Neighbours add to separate sums, since each would otherwise wait for the last.
    double[][] sums = new double[blocks][];
    Parallel.split(
        a.length,
        blocks,
        (block, from, to) -> {
          double[] own = new double[4 * BrightnessZones.COUNT];
          for (int i = from; i < to; i++) {
            own[4 * zoneOfDatum.applyAsInt(i) + (i & 3)] += used.at(i) * scratch[i] * scratch[i];
          }
          sums[block] = own;
        });
    for (double[] own : sums) {
      for (int s = 0; s < own.length; s++) {
        byZone[s / 4] += own[s];
      }
    }
    return power;
  }
}
