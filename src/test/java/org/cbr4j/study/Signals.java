package org.cbr4j.study;

import org.cbr4j.image.Deconvolution;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Vectors;

/** Simulated spectra and light curves. They go on beyond both ends of the frame. */
enum Signals implements Kind {
  /** Narrow lines whose heights span a factor of 1000. */
  LINES,
  /** Broad bands, with lines in absorption. */
  BANDS,
  /** Sudden rises that decay slowly. */
  BURSTS;

  private static final int LENGTH = 1000;
  private static final int REACH = 30;

  @Override
  public double brightness() {
    return 3;
  }

  @Override
  public Image scene(long seed) {
    Draws draws = new Draws(seed * 10 + name().charAt(1) * 4_000_037L);
    double[] values = new double[LENGTH + 2 * REACH];
    for (int feature = 0; feature < 25; feature++) {
      double at = values.length * draws.uniform(),
          size = draws.uniform(),
          width = 0.7 + 2 * draws.uniform();
      for (int i = 0; i < values.length; i++) {
        double t = (i - at) / width, bump = Math.exp(-t * t / 2);
        switch (this) {
          case LINES -> values[i] += Math.pow(1000, -size) * bump;
          case BANDS ->
              values[i] =
                  feature < 12
                      ? values[i] + size * Math.exp(-t * t / 2000)
                      : values[i] * (1 - size * bump);
          case BURSTS -> values[i] += t < 0 ? 0 : Math.pow(30, -size) * Math.exp(-t / 10);
        }
      }
    }
    return Image.of(values, values.length).with(Metadata.NONE.simulated(true));
  }

  /**
   * Through a Gaussian of 3 to 12 samples' FWHM, with a gain and a background that are not told.
   */
  static Trial observe(Image scene, double counts, Draws draws) {
    double sigma = 1.3 * Math.pow(4, draws.uniform()), gain = Math.pow(16, 2 * draws.uniform() - 1);
    double sky = counts / LENGTH * 0.03 * Math.pow(30, draws.uniform());
    Image psf =
        Image.of(
            Vectors.of(2 * REACH + 1, i -> Math.exp(-Math.pow((i - REACH) / sigma, 2) / 2)),
            2 * REACH + 1);
    Image frame = Image.of(new double[LENGTH], LENGTH).with(scene.metadata());
    double[] whole = scene.toArray(),
        mean = Deconvolution.of(frame, psf).problem().operator().apply(whole);
    double scale = counts / Vectors.sum(mean);
    return new Trial(
        Deconvolution.of(
                frame.with(Vectors.of(LENGTH, i -> gain * draws.poisson(scale * mean[i] + sky))),
                psf)
            .problem(),
        frame.with(Vectors.of(LENGTH, j -> gain * (scale * whole[REACH + j] + sky))));
  }
}
