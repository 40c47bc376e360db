package org.cbr4j.internal;

/** Widths of the normal distribution, in standard deviations. */
public final class Normal {
  /** The full width at half maximum. */
  public static final double FWHM = Math.sqrt(8 * Math.log(2));

  /** The median size of a draw. */
  public static final double MEDIAN_SIZE = 0.6745;

  private Normal() {}
}
