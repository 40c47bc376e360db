package org.cbr4j.image.sources;

import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.noise.NoiseLine;
import org.cbr4j.solve.noise.NoiseReading;
import org.cbr4j.solve.outcome.Outcome;
import org.cbr4j.solve.outcome.ResidualNoise;
import org.cbr4j.solve.problem.Origin;
import org.cbr4j.solve.problem.ProblemParts;
import org.cbr4j.solve.problem.Screened;
import org.jspecify.annotations.Nullable;

/** A finished run's data and noise, by which another model of the same data can be judged. */
public final class Likelihood {
  /** A mean count is never taken to be less, so that one stray count cannot rule a model out. */
  private static final double LEAST_MEAN = 1e-6;

  public final ProblemParts problem;

  /** The variance that the run measured, over the one that the weights state. */
  public final double noise;

  /** The run's own deviance. */
  public final double reached;

  /** The number of independent data. */
  public final double size;

  private final boolean isPoisson;

  /** The weights are the mask for counts, and 1/σ² for Gaussian data. */
  private final double[] weights;

  /** {@code mean} is what the run's solution predicts. */
  public Likelihood(ProblemParts problem, double[] mean, double noise, @Nullable NoiseLine line) {
    this.problem = problem;
    this.noise = noise;
    isPoisson = problem.isPoisson() && line == null;
    // The two rows of a mirrored pair hold one measurement.
    double share = problem.isMirrored() ? 0.5 : 1;
    size = share * problem.size();
    weights =
        Vectors.of(
            mean.length,
            i ->
                problem.used.at(i) == 0
                    ? 0
                    : isPoisson
                        ? 1
                        : line == null
                            ? share / Math.pow(problem.spread(i), 2)
                            : 1
                                / (line.coarse()
                                    * Math.max(
                                        line.variance(mean[i]),
                                        line.variance(line.faint()) + Double.MIN_NORMAL)));
    reached = deviance(mean);
  }

  public static Likelihood of(Outcome outcome) {
    Screened problem = outcome.problem();
    NoiseLine line = problem.statesSigma() ? null : outcome.run().line();
    double measured =
        outcome
            .reading()
            .map(NoiseReading::overall)
            .orElse(problem.isLevelKnown() || line != null ? 1.0 : 0.0);
    // Among few data, a variance a little under the stated one is chance.
    boolean stands = problem.isLevelKnown() && ResidualNoise.agrees(measured);
    double least =
        problem.notes.origin() instanceof Origin.Instrument imager ? imager.leastVariance() : 1;
    ProblemParts whole =
        problem.notes.origin() instanceof Origin.Instrument imager && imager.whole().isPresent()
            ? imager.whole().get().get()
            : problem;
    return new Likelihood(
        whole,
        whole.data.length == problem.data.length ? outcome.mean() : outcome.iterate().mean(whole),
        stands ? Math.max(least, measured) : measured,
        line);
  }

  public boolean isPoisson() {
    return isPoisson;
  }

  /** Twice the logarithm of the likelihood that a prediction loses. For Gaussian data it is χ². */
  public double deviance(double[] mean) {
    double sum = 0;
    for (int i = 0; i < mean.length; i++) {
      if (weights[i] == 0) {
        continue;
      }
      double y = problem.data[i];
      if (!isPoisson) {
        sum += weights[i] * (y - mean[i]) * (y - mean[i]);
      } else if (mean[i] < -LEAST_MEAN) {
        return Double.POSITIVE_INFINITY;
      } else {
        sum += 2 * (mean[i] - y + (y > 0 ? y * Math.log(y / Math.max(LEAST_MEAN, mean[i])) : 0));
      }
    }
    return sum;
  }

  /** Pearson's sum, which unlike the deviance measures the variance of a few counts fairly. */
  public double chiSquared(double[] mean) {
    return isPoisson ? size * problem.chiSquareOf(mean) : deviance(mean);
  }

  /** The inverse of each datum's variance, if this were its mean. */
  public double[] information(double[] mean) {
    return isPoisson
        ? Vectors.of(mean.length, i -> weights[i] / Math.max(LEAST_MEAN, mean[i]))
        : weights;
  }

  /** The slope of the likelihood's logarithm along each datum's mean. */
  public double[] pull(double[] mean) {
    double[] information = information(mean);
    return Vectors.of(
        mean.length, i -> information[i] == 0 ? 0 : information[i] * (problem.data[i] - mean[i]));
  }
}
