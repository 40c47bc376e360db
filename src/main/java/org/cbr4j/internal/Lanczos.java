package org.cbr4j.internal;

/** The windowed sinc that moves a sampled profile by a fraction of a pixel, and keeps it sharp. */
public final class Lanczos {
  private Lanczos() {}

  /**
   * The weights of the 2 × lobes samples about a place that lies this fraction past a sample. The
   * first is that of the sample lobes − 1 before it. They do not quite sum to 1.
   */
  public static double[] taps(int lobes, double fraction) {
    return Vectors.of(
        2 * lobes, i -> sinc(i + 1 - lobes - fraction) * sinc((i + 1 - lobes - fraction) / lobes));
  }

  private static double sinc(double x) {
    return x == 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x);
  }
}
