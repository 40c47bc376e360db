package org.cbr4j.solve.adaptive;

import static org.cbr4j.internal.Checks.bad;

import java.util.function.DoubleUnaryOperator;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.Wording;
import org.cbr4j.internal.threads.Parallel;
import org.cbr4j.operator.traits.Blur;
import org.cbr4j.solve.noise.NoiseLine;
import org.cbr4j.solve.noise.UnevenNoise;
import org.cbr4j.solve.problem.PerDatum;
import org.cbr4j.solve.problem.ProblemParts;
import org.jspecify.annotations.Nullable;

/**
 * A problem's data in counts, (y + pedestal)/slope, whose variance is their mean. The unknowns in
 * counts are u = (x·rowSum + lift)/slope, so that the counts' mean is Hu/rowSum plus a rest.
 */
final class Counts {
  /**
   * EM moves slowly over a high sky. So a sky stands for at most this many counts, larger ones if
   * need be.
   */
  private static final double MOST_SKY = 9;

  /** Sums of squares of more would leave the range of a float. */
  private static final double MOST_COUNTS = 1e12;

  final float[] values;

  /** Each datum's weight, or null if all are 1. It is 0 for those out of use. */
  float @Nullable [] weights;

  /** The part of each mean that the unknowns do not give, or null if there is none. */
  final float @Nullable [] rest;

  /** The largest sum of a row of H. */
  final double rowSum;

  /** Whether the user has stated the noise, so that the weights follow it. */
  final boolean isWeighed;

  float peak;

  /** Each datum's variance over the stated or measured one, or null if that is 1 everywhere. */
  private float @Nullable [] uneven;

  /** The variance of 2√counts over the frame, and at least that of its noise. */
  double spread;

  private final ProblemParts problem;

  /** Each row's sum over the largest, or null if they are all alike. */
  private final double @Nullable [] shares;

  /** Whether no datum is under its background. */
  private final boolean neverNegative;

  private final double leastBackground;
  private final double range;
  private double slope = 1;
  private double pedestal;
  private double lift;

  Counts(ProblemParts screened) {
    problem = screened;
    int rows = screened.data.length;
    double even = screened.operator instanceof Blur blur ? blur.rowSum() : Double.NaN;
    double[] sums =
        even > 0 ? null : screened.operator.apply(Vectors.filled(screened.operator.columns(), 1));
    rowSum = sums == null ? even : Vectors.max(sums);
    shares = sums == null ? null : Vectors.scaled(sums, 1 / rowSum);
    values = new float[rows];
    isWeighed = screened.statesSigma() || screened.isGainGiven();
    weights = screened.size() == rows && !isWeighed ? null : new float[rows];
    double least = Double.POSITIVE_INFINITY, most = -least, low = least, high = most;
    boolean above = true;
    for (int i = 0; i < rows; i++) {
      if (screened.used.at(i) > 0) {
        double b = screened.background.at(i);
        least = b < least ? b : least;
        most = b > most ? b : most;
        above &= screened.data[i] >= b;
        low = Math.min(low, screened.data[i]);
        high = Math.max(high, screened.data[i]);
      }
    }
    neverNegative = above;
    range = Math.max(high - low, Math.max(Math.abs(most), Math.abs(least)));
    leastBackground = least;
    // The least count that an unknown keeps would outweigh such data.
    double step =
        screened.statesSigma() ? Math.sqrt(typicalVariance()) : screened.isGainGiven() ? 1 : 0;
    if (step > 100 * Math.max(range, Math.max(Math.abs(low), Math.abs(high)))) {
      throw bad(
          "%s, but the data's whole range is only %s. Give it in the data's own unit, or leave it out, so that the noise is measured",
          screened.statesSigma()
              ? Wording.of(
                  "sigma ({sigma(..)}) is about %s", Text.number(step / screened.gain(), 2))
              : Wording.of(
                  "by the gain ({gain(..)}), one count is %s", Text.number(1 / screened.gain(), 2)),
          Text.number((high - low) / screened.gain(), 2));
    }
    rest = shares == null && least == most ? null : new float[rows];
  }

  /**
   * Changes to another noise's counts, and returns what turns the old unknowns into new ones.
   *
   * @param fitted the counts' mean before the change, if there is a fit yet
   */
  DoubleUnaryOperator convert(NoiseLine measured, float @Nullable [] fitted) {
    double oldSlope = slope, oldPedestal = pedestal, oldLift = lift;
    NoiseLine noise = problem.isGainGiven() ? measured.ofCounts() : measured;
    PerDatum sigma = problem.statesSigma() ? problem.sigma() : null;
    choose(noise, sigma);
    Parallel.ranges(
        values.length,
        (from, to) -> {
          for (int i = from; i < to; i++) {
            double used = problem.used.at(i);
            if (weights != null) {
              weights[i] = (float) used;
            }
            if (weights != null && isWeighed && used > 0) {
              // The weight that gives a count the stated variance, where it would have its mean.
              double level = fitted == null ? problem.data[i] : fitted[i] * oldSlope - oldPedestal;
              double variance =
                  sigma != null
                      ? sigma.at(i) * sigma.at(i)
                      : Math.max(
                          0.1 * noise.slope(), noise.variance(Math.max(level, noise.faint())));
              weights[i] =
                  (float)
                      (slope
                          * Math.max(level + pedestal, 0.1 * slope)
                          / (variance * noise.coarse()));
            }
            if (weights != null && uneven != null) {
              weights[i] /= uneven[i];
            }
            values[i] = (float) (used * Math.max(0, problem.data[i] + pedestal) / slope);
          }
        });
    for (int i = 0; rest != null && i < rest.length; i++) {
      rest[i] =
          (float)
              (problem.used.at(i)
                  * (problem.background.at(i) + pedestal - lift * (shares == null ? 1 : shares[i]))
                  / slope);
    }
    double roots = 0, total = 0;
    peak = 0;
    for (float value : values) {
      roots += Math.sqrt(value);
      total += value;
      peak = value > peak ? value : peak;
    }
    spread =
        Math.max(
            Math.min(1, 1e-6 + 4 * total / problem.size()),
            4 * (total / problem.size() - Math.pow(roots / problem.size(), 2)));
    double scale = oldSlope / slope, shift = (lift - oldLift) / slope;
    return u -> floored(u * scale + shift);
  }

  /**
   * Looks in a fit's residual for places that are noisier than the rest. A noise that the user gave
   * stands.
   */
  void findUneven(NoiseLine noise, float[] fitted, float[] scratch) {
    if (problem.isNoiseGiven()) {
      return;
    }
    uneven =
        UnevenNoise.factors(
            problem,
            noise.faint(),
            i -> {
              double mean = datum(fitted[i]),
                  // One count on a dark ground is no sign of more noise.
                  variance =
                      problem.statesSigma()
                          ? Math.pow(problem.spread(i), 2)
                          : Math.max(
                              noise.variance(Math.max(mean, noise.faint())),
                              noise.slope() * noise.slope());
              return (problem.data[i] - mean) / Math.sqrt(variance);
            },
            () -> scratch);
    weights = weights == null && uneven != null ? new float[values.length] : weights;
  }

  /** Sets the slope, the pedestal and the lift. */
  private void choose(NoiseLine noise, @Nullable PerDatum sigma) {
    // Of correlated noise, it is the coarse part that reaches the solution.
    double variance =
        Math.max(
            Double.MIN_NORMAL,
            noise.coarse() * (sigma == null ? noise.variance(noise.faint()) : typicalVariance()));
    double scatter = Math.sqrt(variance);
    // Where the data go far under their faint level, so must the level of no counts.
    double depth =
        scatter * Math.sqrt(MOST_SKY)
            + 1.5 * Math.max(0, noise.faint() - noise.lowest() - 4 * scatter);
    double own =
        sigma == null
            ? noise.coarse() * noise.slope()
            : Math.min(scatter, variance * noise.slope() / noise.variance(noise.faint()));
    slope = Math.max(Math.max(own, variance / depth), range / MOST_COUNTS);
    pedestal = Math.max(variance / slope - noise.faint(), -noise.lowest());
    // A lift would let the result fall under 0, and clipping it there would add false flux.
    pedestal = neverNegative ? Math.min(pedestal, -leastBackground) : pedestal;
    // Where rows sum to less than the largest, only a background can stand for an offset.
    pedestal = shares == null ? pedestal : Math.max(pedestal, -leastBackground);
    lift = leastBackground + pedestal;
  }

  /** The harmonic mean, which the data that count most decide. */
  private double typicalVariance() {
    return problem.size() / problem.sumOverUsed(i -> 1 / Math.pow(problem.spread(i), 2));
  }

  /** The variance of a count with this mean, as it was stated or else measured. */
  double variance(int i, float mean, NoiseLine noise) {
    double least = 1e-6 * slope * slope;
    return (problem.statesSigma()
            ? Math.pow(problem.spread(i), 2)
            : Math.max(least, noise.single() * noise.variance(datum(mean))))
        / (slope * slope);
  }

  /**
   * The variance that a fit over several pixels meets, of a count at this level; infinite if it is
   * out of use.
   */
  double coarseVariance(int i, float level, NoiseLine noise) {
    if (weights != null && weights[i] == 0) {
      return Double.POSITIVE_INFINITY;
    }
    double own =
        problem.statesSigma()
            ? Math.pow(problem.spread(i), 2)
            : Math.max(
                noise.variance(Math.max(datum(level), noise.faint())), Math.pow(noise.slope(), 2));
    return Math.max(
        1e-6, noise.coarse() * own * (uneven == null ? 1 : uneven[i]) / (slope * slope));
  }

  /** How much of a datum's unit one count is. */
  double slope() {
    return slope;
  }

  /** An unknown, in the user's units. */
  double unknown(float u) {
    return (u * slope - lift) / rowSum;
  }

  float unknownInCounts(double x) {
    return floored((x * rowSum + lift) / slope);
  }

  /** The flat image that gives about the data's light. */
  float flatLevel() {
    return floored(
        problem.sumOverUsed(i -> values[i] - (rest == null ? 0 : rest[i])) / problem.size());
  }

  /** An unknown that is too near 0 would take many steps to grow. */
  private float floored(double u) {
    return (float) Math.max(1e-3, u);
  }

  /** A datum or its mean, in the user's units. */
  double datum(float count) {
    return count * slope - pedestal;
  }
}
