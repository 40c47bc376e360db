package org.cbr4j.solve;

import org.cbr4j.internal.Text;

/**
 * The noise that a fit's residuals show. It includes whatever else the model cannot explain, such
 * as errors of calibration.
 *
 * @param model the kind of noise that was assumed
 * @param varianceRatio the variance over the stated one, or NaN if none was stated
 * @param gain for Poisson noise, the counts in one unit of the data; else NaN
 * @param sigma for Gaussian noise, its root mean square; else NaN
 */
public record MeasuredNoise(Noise model, double varianceRatio, double gain, double sigma) {

  @Override
  public String toString() {
    if (model == Noise.POISSON) {
      return Text.format(
          "variance is %s times the mean: about %s counts a unit",
          Text.number(1 / gain, 2), Text.number(gain, 2));
    }
    return (Double.isNaN(varianceRatio)
            ? "noise was taken as Gaussian, of unknown level"
            : "variance is " + Text.number(varianceRatio, 2) + " times the stated one")
        + ": sigma is about "
        + Text.number(sigma, 2);
  }
}
