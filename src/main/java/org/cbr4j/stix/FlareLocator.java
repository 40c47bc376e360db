package org.cbr4j.stix;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.cbr4j.flare.Bin;
import org.cbr4j.flare.ModulationOperator;
import org.cbr4j.flare.PlaceFit;
import org.cbr4j.image.EnergyBand;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Point;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.image.pixels.Sun;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Vectors;

/**
 * The flare's place on the Sun, found from the counts' modulation. No file gives it, and STIX sees
 * the whole disc.
 *
 * @param significance of the source at that place, in standard deviations
 * @param isConfirmed whether the place is beyond doubt, by its significance or by a brighter source
 *     there
 * @param map the coarse grids' back-projection, in the same unit
 * @param fit fits a source to the same counts at other places
 */
record FlareLocator(
    Point place,
    double significance,
    boolean isFlare,
    boolean isConfirmed,
    Image map,
    PlaceFit fit) {
  /** The coarse groups, from this one on, have no side lobe as high as their peak. */
  private static final int COARSE = 7;

  /** Files with no flare peak at 3 to 5 somewhere on the disc. */
  private static final double LEAST_SIGNIFICANCE = 6;

  /** The threshold is lower near a known place, since far fewer places are tried. */
  private static final double LEAST_NEARBY = 4.5;

  /** Above this significance, noise cannot raise a side lobe over the true peak. */
  static final double CERTAIN_SIGNIFICANCE = 15;

  /** A hard source lies within this many arcseconds of its flare's thermal one. */
  private static final double NEAR = 90;

  /** The best place on the whole Sun must lower χ² by this much to displace a likelier place. */
  private static final double CLEAR_CHI_SQUARE_GAIN = 25;

  private static final int PIXELS = 256;
  private static final double SOLAR_RADII = 2.6;

  static FlareLocator of(List<ColumnCounts> columns, Pointing pointing, Sun sun) {
    List<ColumnCounts> levelled = withColumnMeansAsBackground(columns);
    List<ColumnCounts> coarse = Lists.filter(levelled, column -> column.grids().group() >= COARSE);
    List<ColumnCounts> used = coarse.isEmpty() ? levelled : coarse;
    double variance =
        Math.max(
            rateVariance(levelled),
            used.stream()
                .mapToDouble(t -> Math.max(1, t.counts()) / Math.pow(t.exposure(), 2))
                .average()
                .orElseThrow());
    Image map =
        backProject(
            used,
            pointing,
            new Grid(PIXELS, PIXELS, SOLAR_RADII * sun.limb() / PIXELS, 0, 0),
            1 / Math.sqrt(used.size() / 2.0 * variance));
    PlaceFit.Best highest = PlaceFit.peak(RawImage.values(map), map.grid());
    Point rough = highest.place();
    Grid near = new Grid(81, 81, 1, Math.rint(rough.x()), Math.rint(rough.y()));
    double peak = highest.significance();
    return new FlareLocator(
        PlaceFit.peak(backProject(columns, pointing, near, 1).toArray(), near).place(),
        peak,
        peak >= LEAST_SIGNIFICANCE,
        peak >= CERTAIN_SIGNIFICANCE,
        map,
        new PlaceFit(waves(levelled, pointing), excess(levelled, 1 / Math.sqrt(variance))));
  }

  /**
   * A faint source's highest peak is often a side lobe, so a brighter source's place stands unless
   * that peak fits clearly better.
   */
  FlareLocator guidedBy(FlareLocator guide) {
    if (!guide.isFlare) {
      return this;
    }
    if (isFlare && place.distanceTo(guide.place.x(), guide.place.y()) < NEAR) {
      return new FlareLocator(place, significance, true, true, map, fit);
    }
    PlaceFit.Best near = fit.within(guide.place, 2 * NEAR, 2 * NEAR);
    if (isFlare && isClearlyBetterThan(near)) {
      return this;
    }
    boolean found = near.significance() >= LEAST_NEARBY;
    return new FlareLocator(
        found ? near.place() : guide.place, near.significance(), found, found, map, fit);
  }

  /**
   * Returns whether the flare lies outside a field. An unconfirmed flare counts as inside if a
   * place in the field fits about as well.
   */
  boolean isBeyond(Grid grid) {
    double width = grid.width() * grid.pixelSize(), height = grid.height() * grid.pixelSize();
    if (holds(grid, place)) {
      return false;
    }
    PlaceFit.Best inside = fit.within(new Point(grid.centerX(), grid.centerY()), width, height);
    return isConfirmed || inside.significance() < LEAST_NEARBY || isClearlyBetterThan(inside);
  }

  /** A hard source is taken as compact, as footpoints are, unless a broad one fits 3σ better. */
  boolean isCompact(EnergyBand band) {
    return isFlare
        && fit.gainOfBroad(place, NEAR) < (band.low() < Defaults.THERMAL_BAND.high() ? 0 : 9);
  }

  static boolean holds(Grid grid, Point place) {
    return 2 * Math.abs(place.x() - grid.centerX()) <= grid.width() * grid.pixelSize()
        && 2 * Math.abs(place.y() - grid.centerY()) <= grid.height() * grid.pixelSize();
  }

  private boolean isClearlyBetterThan(PlaceFit.Best other) {
    return Math.pow(fit.within(place, NEAR, NEAR).significance(), 2)
            - Math.pow(other.significance(), 2)
        > CLEAR_CHI_SQUARE_GAIN;
  }

  /**
   * Returns the finest label at which the modulation, with that of all finer ones, stands out of
   * the noise. Finer grids would only break a faint, broad source into knots, however early the run
   * is stopped.
   */
  static int finestWithSignal(List<ColumnCounts> columns) {
    List<ColumnCounts> levelled = withColumnMeansAsBackground(columns);
    int first = columns.get(0).grids().group(), freedom = 0;
    // The measured variance is itself uncertain by a third.
    double floor = rateVariance(levelled) / 1.3, chiSquared = 0;
    for (int label = first; label < COARSE; label++) {
      for (ColumnCounts one : levelled) {
        for (ColumnCounts opposite : levelled) {
          if (one.grids().group() == label
              && opposite.grids().equals(one.grids())
              && opposite.column() == one.column() + 2) {
            chiSquared +=
                Math.pow(rate(one) - rate(opposite), 2)
                    / Math.max(
                        2 * floor,
                        Math.max(1, one.counts() + opposite.counts())
                            / Math.pow(one.exposure(), 2));
            freedom++;
          }
        }
      }
      if (chiSquared > freedom + 3 * Math.sqrt(2.0 * freedom)) {
        // One quiet label makes no knots, and bounds the size of what the next one shows.
        return label > first + 1 ? label : first;
      }
    }
    return COARSE;
  }

  /**
   * Adds each column's mean over the detectors to its background. The calibration source lights the
   * outer and the inner columns differently, in every detector alike, which would pass for a flare.
   */
  private static List<ColumnCounts> withColumnMeansAsBackground(List<ColumnCounts> columns) {
    Map<Integer, Double> means = meanRates(columns, ColumnCounts::column);
    return Lists.map(
        columns,
        t ->
            new ColumnCounts(
                t.grids(),
                t.column(),
                t.counts(),
                t.background() + t.exposure() * means.getOrDefault(t.column(), 0.0),
                t.exposure()));
  }

  /** Estimates a rate's variance from A − B + C − D, which is 0 for any source. */
  private static double rateVariance(List<ColumnCounts> columns) {
    return columns.stream()
        .collect(
            Collectors.groupingBy(ColumnCounts::grids, LinkedHashMap::new, Collectors.toList()))
        .values()
        .stream()
        .filter(ofDetector -> ofDetector.size() == 4)
        .mapToDouble(
            ofDetector ->
                ofDetector.stream()
                    .mapToDouble(t -> t.column() % 2 == 0 ? rate(t) : -rate(t))
                    .sum())
        .map(contrast -> contrast * contrast / 4)
        .average()
        .orElse(0);
  }

  /** Returns Σ rate·cos θ at each pixel. */
  private static Image backProject(
      List<ColumnCounts> columns, Pointing pointing, Grid grid, double scale) {
    return Image.of(
        new ModulationOperator(waves(columns, pointing), new Point(0, 0), grid)
            .adjoint(excess(columns, scale)),
        grid);
  }

  private static List<Bin> waves(List<ColumnCounts> columns, Pointing pointing) {
    return Lists.map(columns, column -> pointing.wave(column.grids(), column.column()));
  }

  /** Returns the rates, less each subcollimator's mean. */
  private static double[] excess(List<ColumnCounts> columns, double scale) {
    Map<Subcollimator, Double> means = meanRates(columns, ColumnCounts::grids);
    return Vectors.of(
        columns, column -> scale * (rate(column) - means.getOrDefault(column.grids(), 0.0)));
  }

  private static <K> Map<K, Double> meanRates(
      List<ColumnCounts> columns, Function<ColumnCounts, K> key) {
    return columns.stream()
        .collect(Collectors.groupingBy(key, Collectors.averagingDouble(FlareLocator::rate)));
  }

  private static double rate(ColumnCounts column) {
    return (column.counts() - column.background()) / column.exposure();
  }
}
