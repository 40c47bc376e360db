package org.cbr4j.solve.adaptive;

import java.util.List;

/**
 * How hard one band of detail is pulled towards 0, given the energy e that the image holds there,
 * in units of white noise's: pull = least + a·r + b·r² + c·r³, with r² = 1/(e + calm). The terms
 * that fall slowly with e keep a PSF's errors from growing where the signal is strong.
 *
 * <p>The figures were fitted by stochastic descent: of the root and L2 errors on the study's scenes
 * with seeds under 100 and on four other simulated frames, and of the rings round a real galaxy's
 * nucleus. Simulations alone lead to figures that ring on real data. {@code ./cbr study adaptive}
 * judges them on other seeds.
 *
 * @param pulled the share of the next coarser band that is pulled with this one
 * @param heard the share of that band which counts towards the energy
 * @param dips how many times as hard a dip is pulled as a bump. The dark ring round a star is a dip
 */
record BandPrior(
    float least, float a, float b, float c, float calm, float pulled, float heard, float dips) {
  /** The priors of the bands, from the finest, for a PSF of {@link #USUAL_WIDTH}. */
  static final List<BandPrior> BANDS =
      List.of(
          new BandPrior(2.2e-4f, 0.04f, 0.14f, 0.09f, 0.066f, -0.32f, 0.12f, 1.4f),
          new BandPrior(0, 0.0053f, 0.033f, 0.23f, 0.017f, -0.15f, -0.26f, 1.5f),
          new BandPrior(0, 0.0023f, 0.11f, 0.36f, 0.023f, -0.07f, 0.45f, 180));

  /** The side of a box that averages noise as much as a Gaussian PSF of 4 pixels' FWHM does. */
  static final double USUAL_WIDTH = 6;

  /** A volume's PSF that is narrower than this has no haze, and hides none of the noise. */
  private static final double SHARP_VOLUME = 3;

  /** A signal's dips are often real, as lines in absorption are. */
  float dips(int rank) {
    return rank == 1 ? Math.min(dips, 20) : dips;
  }

  /**
   * Under a wider PSF, the same detail shows less in the data, and is pulled less. A volume's PSF
   * is wide for its haze, which says nothing of its core.
   */
  static double strength(double width, int rank) {
    return rank == 3
        ? 0.6 * Math.pow(Math.max(1, SHARP_VOLUME / Math.max(1, width)), 2)
        : Math.pow(USUAL_WIDTH / Math.max(4, Math.min(24, width)), 1.5);
  }
}
