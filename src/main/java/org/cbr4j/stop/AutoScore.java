package org.cbr4j.stop;

import java.util.function.ToDoubleFunction;
import org.cbr4j.solve.Iterate;
import org.cbr4j.solve.Run;
import org.cbr4j.solve.Sensitivity;

/**
 * Predictive risk, plus a charge for noise in the image. Risk measures the fit to the data, so it
 * is blind to noise that H hides, and stops late on extended sources. Each rise in the logarithm of
 * the image's relative noise therefore costs a multiple of the degrees of freedom. A compact source
 * keeps sharpening, so that its relative noise hardly rises, and it is let run.
 */
final class AutoScore implements ToDoubleFunction<Iterate> {
  /** Chosen on simulated scenes that the study in docs/rules.md does not use. */
  private static final double CHARGE = 1.25;

  private final Sensitivity sensitivity;
  private double noise;
  private double charged;

  AutoScore(Run run, long seed) {
    sensitivity = new Sensitivity(run, seed);
  }

  @Override
  public double applyAsDouble(Iterate iterate) {
    double freedom = sensitivity.advance();
    double now = sensitivity.relativeNoise();
    if (noise > 0 && now > noise) {
      charged += CHARGE * Math.max(0, freedom) * Math.log(now / noise);
    }
    noise = now;
    return iterate.deviance() + 2 * freedom + charged;
  }
}
