package org.cbr4j.solve;

import org.cbr4j.internal.Text;

/**
 * The noise that a fit's residuals show. It includes whatever else the model cannot explain, such
 * as errors of calibration. Only {@link Solver#adaptive} measures the offset and the correlation,
 * which are otherwise NaN.
 *
 * @param model the kind of noise that was assumed, or that the adaptive solver found
 * @param varianceRatio the variance over the stated one, or NaN if none was stated
 * @param gain for Poisson noise, the counts in one unit of the data; else NaN
 * @param sigma for Gaussian noise, its root mean square; under the adaptive solver, that of the
 *     faint parts of any data; else NaN
 * @param offset for Poisson noise, the value of a datum that has no counts. It is negative where a
 *     sky was subtracted. Read noise lowers it as a sky would
 * @param correlation the variance over a few pixels, over what the finest detail would imply. It is
 *     1 if each pixel's noise is its own
 */
public record MeasuredNoise(
    Noise model,
    double varianceRatio,
    double gain,
    double sigma,
    double offset,
    double correlation) {
  private static final double CORRELATED = 2;

  /** Whether neighbours were found to share their noise, as after resampling or drizzling. */
  public boolean isCorrelated() {
    return correlation > CORRELATED;
  }

  @Override
  public String toString() {
    if (!Double.isNaN(correlation)) {
      return Text.format(
          "noise is %s, with %s",
          isCorrelated() ? "correlated between pixels" : "not correlated",
          model == Noise.POISSON
              ? Text.format(
                  "a gain of about %s (counts in one unit of the data), %s, and a sigma of about %s in the faint parts",
                  Text.number(gain, 2), zeroLevel(), Text.number(sigma, 2))
              : "a sigma of about " + Text.number(sigma, 2) + " at every brightness");
    }
    if (model == Noise.POISSON) {
      return Text.format(
          "variance is %s times that of plain counts, as if one unit of the data were %s counts",
          Text.number(1 / gain, 2), Text.number(gain, 2));
    }
    return (Double.isNaN(varianceRatio)
            ? "noise was taken as Gaussian, of unknown level"
            : "variance is " + Text.number(varianceRatio, 2) + " times the stated one")
        + ": sigma is about "
        + Text.number(sigma, 2);
  }

  /** An offset is none if it is under one count, or a third of the faint parts' counts. */
  private String zeroLevel() {
    if (Math.abs(offset) * gain < Math.max(1, Math.pow(sigma * gain, 2) / 3)) {
      return "no offset";
    }
    return offset > 0
        ? "an offset of about " + Text.number(offset, 3)
        : "a subtracted sky or read noise worth about " + Text.number(-offset, 2);
  }
}
