package org.cbr4j.internal.simd;

import org.cbr4j.internal.Checks;

/**
 * An image's coefficients Σ x·cos θ and Σ x·sin θ on plane waves θ = kx·X + ky·Y, and the adjoint.
 * X and Y are pixels from the centre. Each wave separates in them, so the work is a small matrix
 * product, and the tables grow as waves × (width + height), not waves × width × height. Rows that
 * mirror each other are folded into their sum and their difference, which halves the work.
 */
public abstract class WaveTransform {
  final int width;
  final int height;

  /** A line is a pair of mirrored rows, counted from the centre. The middle row mirrors itself. */
  final int lines;

  WaveTransform(int width, int height) {
    this.width = width;
    this.height = height;
    lines = (height + 1) / 2;
  }

  /** The wave numbers are in radians a pixel. */
  public static WaveTransform of(int width, int height, double[] kx, double[] ky) {
    Checks.size("the table of waves", Checks.MAX_ENTRIES, kx.length, width + height);
    Checks.memory(
        "the operator for " + width + " x " + height + " pixels",
        32.0 * kx.length * (width + height));
    return Simd.ENABLED && VectorWaveTransform.fits(width, height)
        ? new VectorWaveTransform(width, height, kx, ky)
        : new PlainWaveTransform(width, height, kx, ky);
  }

  /**
   * The two directions on reused buffers, for one thread. Both use only the first {@code waves}
   * waves.
   */
  public interface Products {
    /**
     * Fills the coefficients of the image, or of its square, and returns the sum of the values that
     * it analysed.
     */
    double analyse(double[] image, boolean squared, int waves, double[] cos, double[] sin);

    /** Sets image ← constant + Σ (cos·cos θ + sin·sin θ). */
    void synthesise(double constant, int waves, double[] cos, double[] sin, double[] image);
  }

  public abstract Products products();

  /** Returns the index at which a line's row of positive Y begins. */
  final int upper(int line) {
    return (height / 2 + line) * width;
  }

  final int lower(int line) {
    return ((height - 1) / 2 - line) * width;
  }

  /** Returns a wave's cosines, then its sines, from the centre of a side outwards. */
  static double[] factors(double k, int side) {
    int half = (side + 1) / 2;
    double[] factors = new double[2 * half];
    for (int i = 0; i < half; i++) {
      double angle = k * (side % 2 == 0 ? i + 0.5 : i);
      factors[i] = Math.cos(angle);
      factors[half + i] = Math.sin(angle);
    }
    return factors;
  }
}
