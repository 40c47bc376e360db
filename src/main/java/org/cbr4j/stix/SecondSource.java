package org.cbr4j.stix;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.cbr4j.flare.Bin;
import org.cbr4j.flare.ModulationOperator;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Point;
import org.cbr4j.image.pixels.Sun;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Peaks;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.fit.LeastSquares;

/**
 * Seeks a second flare anywhere on the Sun, by fitting one Gaussian and then two to the coarse
 * grids' modulation.
 */
final class SecondSource {
  /** Finer grids than this see more of a flare's shape than a Gaussian can follow. */
  private static final int FINEST = 6;

  /** The error of calibration and shape, as a share of all the flux. */
  private static final double ROUGH = 0.02;

  /**
   * One flare leaves under this share of the flux unmodulated. A false second one fits the first
   * one's shape with it.
   */
  private static final double LEFT_OVER = 0.2;

  /**
   * By how many variances the second flare must lower χ². Of 159 real files, those with none reach
   * 37.
   */
  private static final double GAIN = 40;

  private static final double LEAST_SHARE = 0.1;

  /** A nearer source is part of the first flare, in arcseconds. */
  private static final double APART = 150;

  private static final int CANDIDATES = 8;

  /** A place stands alone if every other fits worse by so many variances. */
  private static final double CLEARLY = 25;

  private static final int STEPS = 30;

  /**
   * The first source's share of the flux, place, variances and correlation; then the second's
   * share, place and variance.
   */
  private static final int ONE = 6, TWO = 10;

  private final List<Bin> bins;

  /** Each datum's modulation, and its error, as shares of all the flux. */
  private final double[] modulation;

  private final double[] errors;

  /** The place is not sure if one of its side lobes fits nearly as well. */
  record Found(Point place, boolean isSure) {}

  private SecondSource(List<Bin> bins, double flux) {
    this.bins = bins;
    double[] rates = Vectors.of(bins, bin -> (bin.datum() - bin.background()) / bin.weight());
    // Opposite columns differ by twice the modulation, and share all else.
    modulation =
        Vectors.of(
            rates.length, i -> (rates[i] - rates[i ^ 2]) / (2 * flux * bins.get(i).amplitude()));
    errors =
        Vectors.of(
            rates.length,
            i ->
                Math.hypot(
                    ROUGH,
                    Math.sqrt(bins.get(i).datum() + bins.get(i ^ 2).datum())
                        / (2 * flux * bins.get(i).weight() * bins.get(i).amplitude())));
  }

  /** Where the user has looked for a flare is {@code likely}, and is tried too. */
  static Optional<Found> in(List<Bin> all, Point first, List<Point> likely, Sun sun) {
    List<Bin> coarse = Lists.filter(all, bin -> bin.detector() >= FINEST);
    double flux =
        Vectors.sum(coarse, bin -> bin.datum() - bin.background())
            / Vectors.sum(coarse, Bin::weight);
    // With a detector or a column off, too few data are left to tell a flare from a side lobe.
    return coarse.size() == 12 * (11 - FINEST) && flux > 0
        ? new SecondSource(coarse, flux).beside(first, likely, sun)
        : Optional.empty();
  }

  private Optional<Found> beside(Point first, List<Point> likely, Sun sun) {
    LeastSquares one = fit(new double[] {0.8, first.x(), first.y(), 150, 150, 0});
    if (one.values()[0] > 1 - LEFT_OVER) {
      return Optional.empty();
    }
    List<LeastSquares> fits =
        Lists.join(candidates(one.values(), 1.1 * sun.limb()), likely).stream()
            .map(
                place ->
                    fit(
                        DoubleStream.concat(
                                Arrays.stream(one.values()),
                                DoubleStream.of(LEAST_SHARE, place.x(), place.y(), 200))
                            .toArray()))
            .toList();
    double least = Vectors.min(Vectors.of(fits, LeastSquares::deviance)),
        variance = Math.max(1, least / (bins.size() / 2.0 - TWO));
    List<LeastSquares> good =
        Lists.filter(
            fits,
            two -> two.deviance() < least + CLEARLY * variance && two.values()[ONE] > LEAST_SHARE);
    if (good.isEmpty() || one.deviance() - least < GAIN * variance) {
      return Optional.empty();
    }
    LeastSquares last = fits.get(fits.size() - 1);
    Point place =
        place(
            !likely.isEmpty() && good.contains(last)
                ? last
                : Collections.min(good, Comparator.comparingDouble(LeastSquares::deviance)));
    return Optional.of(
        new Found(
            place,
            good.stream().allMatch(two -> place(two).distanceTo(place.x(), place.y()) < APART)));
  }

  private static Point place(LeastSquares two) {
    return new Point(two.values()[ONE + 1], two.values()[ONE + 2]);
  }

  /** The highest peaks of the back-projection of what one source leaves. */
  private List<Point> candidates(double[] one, double reach) {
    Grid grid = new Grid(300, 300, reach / 150, 0, 0);
    List<Bin> waves =
        Lists.map(
            bins,
            bin ->
                new Bin(bin.detector(), bin.kx(), bin.ky(), bin.phase(), 1, 1, 0, 0, Double.NaN));
    double[] map =
        new ModulationOperator(waves, new Point(0, 0), grid)
            .adjoint(
                Vectors.of(
                    bins.size(),
                    i ->
                        (modulation[i] - model(bins.get(i), one))
                            / (errors[i] * errors[i])
                            * attenuation(bins.get(i), 200, 200, 0)));
    IntFunction<Point> place =
        at -> new Point(grid.x(at % grid.width()), grid.y(Math.floorDiv(at, grid.width())));
    double least = Vectors.max(map) / 3;
    return new Peaks(at -> map[at], 1, grid.height(), grid.width())
        .highest(
            CANDIDATES,
            at ->
                map[at] > least
                    && place.apply(at).distanceTo(0, 0) < reach
                    && place.apply(at).distanceTo(one[1], one[2]) > APART)
        .mapToObj(place)
        .toList();
  }

  private LeastSquares fit(double[] start) {
    double[] least = {0, -99, -99, 0, 0, -0.9, 0, -50, -50, 0},
        most = {3, 99, 99, 5000, 5000, 0.9, 3, 50, 50, 2500};
    IntStream.of(1, 2, ONE + 1, ONE + 2)
        .filter(a -> a < start.length)
        .forEach(
            a -> {
              least[a] += start[a];
              most[a] += start[a];
            });
    return LeastSquares.fit(
        this::residuals,
        start,
        Arrays.copyOf(least, start.length),
        Arrays.copyOf(most, start.length),
        STEPS);
  }

  /**
   * Two columns of each detector hold all of its modulation. The last residual keeps the shares'
   * sum under about 1.
   */
  private double[] residuals(double[] values) {
    int count = bins.size() / 2;
    double sum = values[0] + (values.length == TWO ? values[ONE] : 0);
    return Vectors.of(
        count + 1,
        n -> {
          int i = n / 2 * 4 + n % 2;
          return n == count
              ? Math.max(0, sum - 1) / 0.03
              : (modulation[i] - model(bins.get(i), values)) / errors[i];
        });
  }

  private static double model(Bin bin, double[] p) {
    double first =
        p[0]
            * attenuation(bin, p[3], p[4], p[5])
            * Math.cos(bin.kx() * p[1] + bin.ky() * p[2] + bin.phase());
    return p.length == ONE
        ? first
        : first
            + p[6]
                * attenuation(bin, p[9], p[9], 0)
                * Math.cos(bin.kx() * p[7] + bin.ky() * p[8] + bin.phase());
  }

  /** What a Gaussian leaves of a wave. */
  private static double attenuation(Bin bin, double xx, double yy, double correlation) {
    return Math.exp(
        -(bin.kx() * bin.kx() * xx + bin.ky() * bin.ky() * yy) / 2
            - correlation * Math.sqrt(xx * yy) * bin.kx() * bin.ky());
  }
}
