package org.cbr4j.rhessi;

import java.util.stream.Stream;
import org.cbr4j.flare.Bin;

/**
 * V = Σ x·exp(+2πi(uX + vY)) about the data's centre. Sigma is the error of the real part, and of
 * the imaginary part. The flux is the total that this roll bin saw.
 */
record Visibility(
    int detector, double u, double v, double real, double imaginary, double sigma, double flux) {
  Visibility scaled(double factor) {
    return new Visibility(
        detector, u, v, real * factor, imaginary * factor, sigma * factor, flux * factor);
  }

  Visibility withSigma(double error) {
    return new Visibility(detector, u, v, real, imaginary, error, flux);
  }

  /** Adds the same roll bin's visibility in another energy band. */
  Visibility plus(Visibility other) {
    return new Visibility(
        detector,
        u,
        v,
        real + other.real,
        imaginary + other.imaginary,
        Math.hypot(sigma, other.sigma),
        flux + other.flux);
  }

  /** Moves the phase centre this far west and north. */
  Visibility moved(double west, double north) {
    double angle = -2 * Math.PI * (u * west + v * north);
    return new Visibility(
        detector,
        u,
        v,
        real * Math.cos(angle) - imaginary * Math.sin(angle),
        real * Math.sin(angle) + imaginary * Math.cos(angle),
        sigma,
        flux);
  }

  /**
   * Returns four non-negative rows in mirrored pairs: F ± Re V = Σ x(1 ± cos) and F ± Im V = Σ x(1
   * ± sin). A pair shares one error, so each visibility adds 4/σ² to a pixel's gradient variance. F
   * counts as exact, because the first steps absorb its error into the image's flux.
   */
  Stream<Bin> rows(double total) {
    return Stream.of(
        row(0, total + real),
        row(Math.PI, total - real),
        row(-Math.PI / 2, total + imaginary),
        row(Math.PI / 2, total - imaginary));
  }

  private Bin row(double phase, double datum) {
    return new Bin(detector, 2 * Math.PI * u, 2 * Math.PI * v, phase, 1, 1, datum, 0, sigma);
  }
}
