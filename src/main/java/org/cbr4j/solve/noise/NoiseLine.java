package org.cbr4j.solve.noise;

import java.util.Optional;
import org.cbr4j.internal.Draws;
import org.cbr4j.solve.MeasuredNoise;
import org.cbr4j.solve.Noise;
import org.cbr4j.solve.problem.ProblemParts;

/**
 * Noise whose variance is slope·(mean + pedestal). That one line covers a gain, a camera's offset,
 * read noise and a subtracted sky.
 *
 * @param lowest nearly the least datum
 * @param faint a typical level of the data's faint parts
 * @param sloped whether the data show the slope; if not, it is only a stand-in
 * @param coarse the variance at the scale of a few pixels over the line's, and at least 1
 * @param single a single datum's variance over the line's
 * @param misfit the residual's variance at the scale of a few pixels over the noise's, and at least
 *     1
 */
public record NoiseLine(
    double slope,
    double pedestal,
    double lowest,
    double faint,
    boolean sloped,
    double coarse,
    double single,
    double misfit) {

  public double variance(double mean) {
    return slope * Math.max(0, mean + pedestal);
  }

  /**
   * Whether the variance is within about a fifth of another line's, in faint and in bright parts.
   */
  public boolean isNear(NoiseLine other) {
    return Math.abs(Math.log(coarse * variance(faint) / (other.coarse * other.variance(faint))))
            < 0.2
        && (!sloped || Math.abs(Math.log(slope / other.slope)) < 0.2);
  }

  /**
   * Returns the line of data that are known to be counts, with the same noise in the faint parts.
   */
  public NoiseLine ofCounts() {
    return new NoiseLine(
        1 / coarse, coarse * variance(faint) - faint, lowest, faint, true, coarse, single, misfit);
  }

  /**
   * A simulated datum, with the variance at the coarse scales, which are those that reach a
   * solution.
   */
  public double draw(double mean, Draws draws) {
    double count = slope * coarse;
    return mean + pedestal > 0 ? count * draws.poisson((mean + pedestal) / count) - pedestal : mean;
  }

  /** Describes the noise in the user's units, unless the data have none that float32 could show. */
  public Optional<MeasuredNoise> describe(ProblemParts problem) {
    double sigma = Math.sqrt(single * variance(faint)), count = slope * coarse;
    if (!sloped && sigma < 1e-5 * (Math.abs(faint) + Math.abs(lowest))) {
      return Optional.empty();
    }
    double stated =
        problem.statesSigma()
            ? problem.sumOverUsed(i -> single * variance(problem.data[i]))
                / problem.size()
                / problem.meanVariance()
            : problem.isGainGiven() && sloped ? count : Double.NaN;
    return Optional.of(
        new MeasuredNoise(
            sloped ? Noise.POISSON : Noise.GAUSSIAN,
            stated,
            sloped ? problem.gain() / count : Double.NaN,
            sigma / problem.gain(),
            sloped ? -pedestal / problem.gain() : Double.NaN,
            coarse));
  }
}
