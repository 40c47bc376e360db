package org.cbr4j.study;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;
import org.cbr4j.image.Deconvolution;
import org.cbr4j.image.Image;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.Boundary;
import org.cbr4j.operator.Operators;
import org.cbr4j.operator.Precision;

/**
 * A simulated frame of the sky, whose stars lie between pixels.
 *
 * @param extended the true light that is not the stars', with the sky
 * @param psf what the solver is told, which may be wrong
 * @param fwhm that of the true PSF in the frame's middle
 * @param sigma the noise of one pixel of sky
 */
public record StarScene(
    Image data, Image extended, List<Point> stars, Image psf, double fwhm, double sigma) {
  /**
   * A true star.
   *
   * @param height that of its peak, in standard deviations of the sky
   */
  public record Point(double x, double y, double flux, double height) {
    public double distance(double column, double row) {
      return Math.hypot(column - x, row - y);
    }
  }

  /** What lies beside the stars. */
  public enum Sky {
    GALAXIES,
    BRIGHT_GALAXIES,
    CROWDED,
    NEBULA
  }

  /** How the PSF that the solver is told differs from the true one. */
  public enum Told {
    EXACT,
    WIDE,
    NARROW,
    VARYING,
    OTHER_WINGS
  }

  private static final int SIDE = 192;

  public static StarScene of(Sky kind, Told told, long seed) {
    Draws draws = new Draws(seed);
    DoubleBinaryOperator between = (low, high) -> low + (high - low) * draws.uniform();
    double fwhm = between.applyAsDouble(2.2, 4.5), beta = between.applyAsDouble(2.5, 4.5);
    double sky = Math.pow(10, between.applyAsDouble(1.5, 3.3)),
        sigma = Math.sqrt(sky),
        gain = between.applyAsDouble(0.3, 3);
    double[] extended = Vectors.filled(SIDE * SIDE, sky);
    for (int n =
            switch (kind) {
              case GALAXIES, BRIGHT_GALAXIES -> 60;
              case CROWDED -> 5;
              case NEBULA -> 400;
            };
        n > 0;
        n--) {
      boolean cloud = kind == Sky.NEBULA;
      double size =
          cloud ? 2.5 * Math.pow(12, draws.uniform()) : fwhm * 0.35 * Math.pow(8, draws.uniform());
      addEllipse(
          extended,
          between,
          size,
          sigma
              * (cloud
                  ? between.applyAsDouble(0, 8)
                  : (kind == Sky.BRIGHT_GALAXIES ? 10 : 1) * Math.pow(30, draws.uniform())),
          cloud ? 2 : between.applyAsDouble(0.8, 1.4));
    }
    Image truePsf = moffat(fwhm, beta);
    double[] mean =
        Operators.convolution(
                truePsf.toArray(),
                truePsf.shape(),
                new int[] {truePsf.shape()[0] / 2, truePsf.shape()[1] / 2},
                new int[] {SIDE, SIDE},
                Boundary.PERIODIC,
                Precision.FLOAT64)
            .apply(extended);
    List<Point> stars = new ArrayList<>();
    for (int n = kind == Sky.CROWDED ? 200 : 20; n > 0; n--) {
      double x = between.applyAsDouble(0, SIDE - 1), y = between.applyAsDouble(0, SIDE - 1);
      double height = 3 * Math.pow(1000, Math.pow(draws.uniform(), kind == Sky.CROWDED ? 2 : 1));
      Point star = new Point(x, y, height * sigma / truePsf.max(), height);
      addStar(mean, SIDE, star, fwhm * (told == Told.VARYING ? 0.95 + 0.1 * x / SIDE : 1), beta);
      stars.add(new Point(x, y, star.flux / gain, height));
    }
    Image data = Image.of(Vectors.map(mean, count -> draws.poisson(count) / gain), SIDE, SIDE);
    return new StarScene(
        data.with(data.metadata().simulated(true)),
        Image.of(Vectors.scaled(extended, 1 / gain), SIDE, SIDE),
        stars,
        moffat(
            fwhm * (told == Told.WIDE ? 1.05 : told == Told.NARROW ? 0.95 : 1),
            told == Told.OTHER_WINGS ? 1.2 * beta : beta),
        fwhm,
        sigma / gain);
  }

  /** Its light falls as exp(−r^power). It wraps round the frame, as the blur does. */
  private static void addEllipse(
      double[] image, DoubleBinaryOperator between, double size, double peak, double power) {
    double x = between.applyAsDouble(0, SIDE),
        y = between.applyAsDouble(0, SIDE),
        turn = between.applyAsDouble(0, Math.PI),
        flat = between.applyAsDouble(0.4, 1);
    double cos = Math.cos(turn), sin = Math.sin(turn);
    for (int at = 0; at < image.length; at++) {
      double dx = at % SIDE - x, dy = Math.floorDiv(at, SIDE) - y;
      dx -= SIDE * Math.rint(dx / SIDE);
      dy -= SIDE * Math.rint(dy / SIDE);
      double along = (dx * cos + dy * sin) / size,
          across = (dy * cos - dx * sin) / (flat * size),
          square = along * along + across * across;
      image[at] +=
          square > (power == 2 ? 12 : 400) ? 0 : peak * Math.exp(-Math.pow(square, power / 2));
    }
  }

  /** A Moffat profile out to six widths, summed over each pixel. */
  public static Image moffat(double fwhm, double beta) {
    int half = (int) Math.ceil(6 * fwhm), side = 2 * half + 1;
    double[] psf = new double[side * side];
    addStar(psf, side, new Point(half, half, 1, 0), fwhm, beta);
    return Image.of(psf, side, side);
  }

  /** Its flux is that within six widths, where it ends. */
  public static void addStar(double[] image, int width, Point star, double fwhm, double beta) {
    double alpha2 = fwhm * fwhm / (4 * (Math.pow(2, 1 / beta) - 1)), reach = 6 * fwhm;
    double peak =
        star.flux
            * (beta - 1)
            / (Math.PI * alpha2)
            / (1 - Math.pow(1 + reach * reach / alpha2, 1 - beta));
    for (int y = (int) Math.max(0, star.y - reach);
        y <= Math.min(image.length / width - 1, star.y + reach);
        y++) {
      for (int x = (int) Math.max(0, star.x - reach);
          x <= Math.min(width - 1, star.x + reach);
          x++) {
        for (int part = 0; part < 9 && star.distance(x, y) < reach; part++) {
          double dx = x - star.x + (part % 3 - 1) / 3.0,
              dy = y - star.y + (Math.floorDiv(part, 3) - 1) / 3.0;
          image[y * width + x] += peak / 9 * Math.pow(1 + (dx * dx + dy * dy) / alpha2, -beta);
        }
      }
    }
  }

  public Deconvolution job() {
    return Deconvolution.of(data, psf);
  }

  /**
   * For each star of over 100σ, how far a result falls under the truth at worst, within 2.5 widths,
   * in σ.
   */
  public double[] rings(double[] result) {
    double[] truth = extended.toArray();
    return stars.stream()
        .filter(star -> star.height > 100)
        .mapToDouble(
            star ->
                IntStream.range(0, truth.length)
                    .filter(at -> star.distance(at % SIDE, Math.floorDiv(at, SIDE)) < 2.5 * fwhm)
                    .mapToDouble(at -> (truth[at] - result[at]) / sigma)
                    .max()
                    .orElseThrow())
        .toArray();
  }

  /** The root mean square error, in σ, of the pixels that are over a width from every star. */
  public double extendedError(double[] result) {
    double[] truth = extended.toArray();
    return Math.sqrt(
        IntStream.range(0, truth.length)
            .filter(
                at ->
                    stars.stream()
                        .allMatch(
                            star ->
                                star.distance(at % SIDE, Math.floorDiv(at, SIDE))
                                    > Math.max(3, fwhm)))
            .mapToDouble(at -> Math.pow((result[at] - truth[at]) / sigma, 2))
            .average()
            .orElseThrow());
  }
}
