package org.cbr4j.study;

import java.util.function.DoubleBinaryOperator;
import org.cbr4j.image.Deconvolution;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.internal.Boxes;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Vectors;

/** Simulated stacks of a microscope. The specimen goes on beyond every face of the frame. */
enum Volumes implements Kind {
  /** Spots whose fluxes span a factor of 100. */
  SPOTS,
  /** Mottled ellipsoids, among a few spots. */
  NUCLEI,
  /** Thin, curved filaments. */
  FILAMENTS;

  private static final int[] FRAME = {20, 48, 48};
  private static final int[] PSF = {21, 25, 25};
  private static final int[] WHOLE = {40, 72, 72};

  @Override
  public double brightness() {
    return 30;
  }

  @Override
  public Image scene(long seed) {
    Draws draws = new Draws(seed * 10 + name().length() * 3_000_017L);
    double[] values = new double[Checks.size("the specimen", WHOLE)];
    for (int left = this == NUCLEI ? 5 : 0; left > 0; left--) {
      double level = 0.03 + 0.15 * draws.uniform(), radius = 7 + 5 * draws.uniform();
      paint(
          values,
          place(draws, 0.5),
          radius,
          (r, old) -> old + level / (1 + Math.exp(15 * (r - 1))));
    }
    for (int left = this == NUCLEI ? 600 : 0; left > 0; left--) {
      double change = draws.uniform() - 0.4;
      paint(
          values,
          place(draws, 1),
          1.5 + 2 * draws.uniform(),
          (r, old) -> old * (1 + change * Math.exp(-r * r)));
    }
    for (int left = this == SPOTS ? 250 : this == NUCLEI ? 60 : 0; left > 0; left--) {
      double peak = Math.pow(100, -Math.sqrt(draws.uniform()));
      paint(values, place(draws, 1), 1, (r, old) -> old + peak * Math.exp(-r * r));
    }
    for (int left = this == FILAMENTS ? 30 : 0; left > 0; left--) {
      double level = Math.pow(10, -draws.uniform()),
          turn = 7 * draws.uniform(),
          bend = 0.02 * draws.normal(),
          rise = 0.1 * draws.normal();
      double[] at = place(draws, 0.8);
      for (int step = 0; step < 120; step++) {
        paint(values, at, 1, (r, old) -> old + level * Math.exp(-r * r));
        at[0] += rise;
        at[1] += 0.5 * Math.sin(turn + bend * step);
        at[2] += 0.5 * Math.cos(turn + bend * step);
      }
    }
    return Image.of(values, WHOLE).with(Metadata.NONE.simulated(true));
  }

  /** Within this fraction of the specimen's sides, about its middle. */
  private static double[] place(Draws draws, double reach) {
    return Vectors.of(3, d -> WHOLE[d] * (0.5 + reach * (draws.uniform() - 0.5)));
  }

  /** Replaces each voxel near a place by a function of its distance, in radii, and its value. */
  private static void paint(
      double[] values, double[] place, double radius, DoubleBinaryOperator brush) {
    int side = 2 * (int) Math.min(3 * radius, radius + 6) + 2;
    for (int n = 0; n < side * side * side; n++) {
      int[] at = Boxes.indices(n, new int[] {side, side, side});
      int index = 0;
      double square = 0;
      for (int d = 0; d < 3 && index >= 0; d++) {
        int i = (int) Math.floor(place[d]) + at[d] + 1 - side / 2;
        index = i < 0 || i >= WHOLE[d] ? -1 : index * WHOLE[d] + i;
        square += (i - place[d]) * (i - place[d]);
      }
      if (index >= 0) {
        values[index] = brush.applyAsDouble(Math.sqrt(square) / radius, values[index]);
      }
    }
  }

  /**
   * A Gaussian beam. A widefield microscope gets the same light in every plane, and a confocal one
   * its square.
   */
  private static Image psf(boolean widefield) {
    return Image.of(
        Vectors.of(
            Checks.size("the PSF", PSF),
            t -> {
              int[] at = Boxes.indices(t, PSF);
              double waist = widefield ? 1.2 : 1.7,
                  variance = waist * waist * (1 + Math.pow((at[0] - 10) / 2.5, 2));
              double beam =
                  Math.exp(-(Math.pow(at[1] - 12, 2) + Math.pow(at[2] - 12, 2)) / (2 * variance))
                      / variance;
              return widefield ? beam : beam * beam;
            }),
        PSF);
  }

  /** With a gain and a background that are not told. */
  static Trial observe(Image specimen, double counts, boolean widefield, Draws draws) {
    Image psf = psf(widefield);
    double[] mean =
        Deconvolution.of(Image.of(new double[Checks.size("the frame", FRAME)], FRAME), psf)
            .problem()
            .operator()
            .apply(specimen.toArray());
    double scale = counts / Vectors.sum(mean), gain = Math.pow(16, 2 * draws.uniform() - 1);
    double sky = counts / mean.length * 0.03 * Math.pow(30, draws.uniform());
    double[] inFrame = Boxes.cut(specimen.toArray(), WHOLE, new int[] {10, 12, 12}, FRAME);
    Image data =
        Image.of(Vectors.of(mean.length, i -> gain * draws.poisson(scale * mean[i] + sky)), FRAME)
            .with(specimen.metadata());
    return new Trial(
        Deconvolution.of(data, psf).problem(),
        data.with(Vectors.of(mean.length, j -> gain * (scale * inFrame[j] + sky))));
  }
}
