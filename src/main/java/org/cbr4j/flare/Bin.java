package org.cbr4j.flare;

import java.util.List;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;

/**
 * One row of H and its datum. A pixel X arcseconds west and Y north of the data's centre adds
 * weight·(1 + amplitude·cos(kx·X + ky·Y + phase)) of its value. Counts have NaN for sigma.
 */
public record Bin(
    int detector,
    double kx,
    double ky,
    double phase,
    double weight,
    double amplitude,
    double datum,
    double background,
    double sigma) {
  public Bin measuring(double value, double error) {
    return new Bin(detector, kx, ky, phase, weight, amplitude, value, background, error);
  }

  public Bin scaled(double factor) {
    return new Bin(detector, kx, ky, phase, weight * factor, amplitude, datum, background, sigma);
  }

  /**
   * Returns this harmonic of the row's wave, shifted in phase and with the amplitude {@code depth}.
   */
  public Bin wave(int harmonic, double shift, double depth) {
    return new Bin(
        detector,
        harmonic * kx,
        harmonic * ky,
        harmonic * phase + shift,
        weight,
        depth,
        datum,
        background,
        sigma);
  }

  /** Calibration can put the amplitude over 1, where H would be negative. */
  public Bin clipped() {
    return amplitude <= 1 ? this : wave(1, 0, 1);
  }

  public static String counts(List<Bin> bins) {
    return Text.format("%.0f counts in %d bins", Vectors.sum(bins, Bin::datum), bins.size());
  }
}
