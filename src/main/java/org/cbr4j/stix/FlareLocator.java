package org.cbr4j.stix;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.cbr4j.flare.Bin;
import org.cbr4j.flare.ModulationOperator;
import org.cbr4j.flare.PlaceFit;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Point;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.image.pixels.Sun;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Vectors;

/**
 * Where on the Sun the counts' modulation points. No file says so, and STIX sees the whole disc.
 *
 * @param significance of the source at that place, in standard deviations
 * @param isConfirmed whether the place is beyond doubt, by its significance or by a thermal source
 *     there
 * @param map the coarse grids' back-projection, in the same unit
 * @param fit the same counts, to try other places by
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

  /** Near a known place, noise has far fewer chances. */
  private static final double LEAST_NEARBY = 4.5;

  /** From here on, noise cannot raise a side lobe over the true peak. */
  static final double PLAIN = 15;

  /** A hard source lies within this many arcseconds of its flare's thermal one. */
  private static final double NEAR = 90;

  /** The χ² by which the best of the Sun's many places must fit better than a likely one. */
  private static final double CLEARLY = 25;

  private static final int PIXELS = 256;
  private static final double SOLAR_RADII = 2.6;

  static FlareLocator of(List<ColumnCounts> tallies, Pointing pointing, Sun sun) {
    List<ColumnCounts> even = evened(tallies);
    List<ColumnCounts> coarse = Lists.filter(even, tally -> tally.grids().group() >= COARSE);
    List<ColumnCounts> used = coarse.isEmpty() ? even : coarse;
    double variance =
        Math.max(
            unevenness(even),
            used.stream()
                .mapToDouble(t -> Math.max(1, t.counts()) / Math.pow(t.exposure(), 2))
                .average()
                .orElseThrow());
    Image map =
        project(
            used,
            pointing,
            new Grid(PIXELS, PIXELS, SOLAR_RADII * sun.limb() / PIXELS, 0, 0),
            1 / Math.sqrt(used.size() / 2.0 * variance));
    PlaceFit.Best highest = PlaceFit.peak(RawImage.values(map), map.grid());
    Point rough = highest.place();
    Grid near = new Grid(81, 81, 1, Math.rint(rough.x()), Math.rint(rough.y()));
    double peak = highest.significance();
    return new FlareLocator(
        PlaceFit.peak(project(tallies, pointing, near, 1).toArray(), near).place(),
        peak,
        peak >= LEAST_SIGNIFICANCE,
        peak >= PLAIN,
        map,
        new PlaceFit(waves(even, pointing), excess(even, 1 / Math.sqrt(variance))));
  }

  /**
   * A faint source's highest peak is often a side lobe, so the thermal source's place stands unless
   * that peak fits clearly better.
   */
  FlareLocator guidedBy(FlareLocator thermal) {
    if (!thermal.isFlare) {
      return this;
    }
    if (isFlare && place.distanceTo(thermal.place.x(), thermal.place.y()) < NEAR) {
      return new FlareLocator(place, significance, true, true, map, fit);
    }
    PlaceFit.Best near = fit.within(thermal.place, 2 * NEAR, 2 * NEAR);
    if (isFlare && isClearlyBetterThan(near)) {
      return this;
    }
    boolean found = near.significance() >= LEAST_NEARBY;
    return new FlareLocator(
        found ? near.place() : thermal.place, near.significance(), found, found, map, fit);
  }

  /**
   * Whether a field lacks the place. While that is in doubt, one in the field that fits about as
   * well will do.
   */
  boolean isBeyond(Grid grid) {
    double width = grid.width() * grid.pixelSize(), height = grid.height() * grid.pixelSize();
    if (Math.abs(place.x() - grid.centerX()) <= width / 2
        && Math.abs(place.y() - grid.centerY()) <= height / 2) {
      return false;
    }
    PlaceFit.Best inside = fit.within(new Point(grid.centerX(), grid.centerY()), width, height);
    return isConfirmed || inside.significance() < LEAST_NEARBY || isClearlyBetterThan(inside);
  }

  private boolean isClearlyBetterThan(PlaceFit.Best other) {
    return Math.pow(fit.within(place, NEAR, NEAR).significance(), 2)
            - Math.pow(other.significance(), 2)
        > CLEARLY;
  }

  /**
   * With each column's mean over the detectors as its background. The calibration source lights the
   * outer and the inner columns differently, in every detector alike, which would pass for a flare.
   */
  private static List<ColumnCounts> evened(List<ColumnCounts> tallies) {
    Map<Integer, Double> means =
        tallies.stream()
            .collect(
                Collectors.groupingBy(
                    ColumnCounts::column, Collectors.averagingDouble(FlareLocator::rate)));
    return Lists.map(
        tallies,
        t ->
            new ColumnCounts(
                t.grids(),
                t.column(),
                t.counts(),
                t.background() + t.exposure() * means.getOrDefault(t.column(), 0.0),
                t.exposure()));
  }

  /** The variance of a rate, from A − B + C − D, which is 0 for any source. */
  private static double unevenness(List<ColumnCounts> tallies) {
    return tallies.stream()
        .collect(
            Collectors.groupingBy(ColumnCounts::grids, LinkedHashMap::new, Collectors.toList()))
        .values()
        .stream()
        .filter(columns -> columns.size() == 4)
        .mapToDouble(
            columns ->
                columns.stream().mapToDouble(t -> t.column() % 2 == 0 ? rate(t) : -rate(t)).sum())
        .map(contrast -> contrast * contrast / 4)
        .average()
        .orElse(0);
  }

  /** Σ rate·cos θ. */
  private static Image project(
      List<ColumnCounts> tallies, Pointing pointing, Grid grid, double scale) {
    return Image.of(
        new ModulationOperator(waves(tallies, pointing), new Point(0, 0), grid)
            .adjoint(excess(tallies, scale)),
        grid);
  }

  private static List<Bin> waves(List<ColumnCounts> tallies, Pointing pointing) {
    return Lists.map(tallies, tally -> pointing.wave(tally.grids(), tally.column()));
  }

  /** The rates, with each subcollimator's mean taken out. */
  private static double[] excess(List<ColumnCounts> tallies, double scale) {
    Map<Subcollimator, Double> means =
        tallies.stream()
            .collect(
                Collectors.groupingBy(
                    ColumnCounts::grids, Collectors.averagingDouble(FlareLocator::rate)));
    return Vectors.of(
        tallies, tally -> scale * (rate(tally) - means.getOrDefault(tally.grids(), 0.0)));
  }

  private static double rate(ColumnCounts tally) {
    return (tally.counts() - tally.background()) / tally.exposure();
  }
}
