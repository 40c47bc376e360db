package org.cbr4j.stix;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.cbr4j.flare.internal.ModulationOperator;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Point;
import org.cbr4j.image.internal.Sun;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Vectors;

/**
 * Where on the Sun the counts' modulation points. No file says so, and STIX sees the whole disc.
 *
 * @param significance the peak of the coarse grids' back-projection, in standard deviations
 * @param map that back-projection, in the same unit
 */
record FlareLocator(Point place, double significance, Image map) {
  /** The coarse groups, from this one on, have no side lobe as high as their peak. */
  private static final int COARSE = 7;

  /** Files with no flare peak at 3 to 5 somewhere on the disc. */
  private static final double LEAST_SIGNIFICANCE = 6;

  private static final int PIXELS = 256;
  private static final double SOLAR_RADII = 2.6;

  static FlareLocator of(List<ColumnCounts> tallies, Pointing pointing, Sun sun) {
    List<ColumnCounts> even = evened(tallies);
    List<ColumnCounts> coarse = Lists.filter(even, tally -> tally.grids().group() >= COARSE);
    List<ColumnCounts> used = coarse.isEmpty() ? even : coarse;
    double variance =
        used.size()
            / 2.0
            * Math.max(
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
            1 / Math.sqrt(variance));
    Point rough = map.peak();
    Grid near = new Grid(81, 81, 1, Math.rint(rough.x()), Math.rint(rough.y()));
    return new FlareLocator(
        project(tallies, pointing, near, 1).peak(), Vectors.max(map.toArray()), map);
  }

  boolean isFlare() {
    return significance >= LEAST_SIGNIFICANCE;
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

  /** Σ rate·cos θ, with each subcollimator's mean rate taken out. */
  private static Image project(
      List<ColumnCounts> tallies, Pointing pointing, Grid grid, double scale) {
    Map<Subcollimator, Double> means =
        tallies.stream()
            .collect(
                Collectors.groupingBy(
                    ColumnCounts::grids, Collectors.averagingDouble(FlareLocator::rate)));
    var waves = Lists.map(tallies, tally -> pointing.wave(tally.grids(), tally.column()));
    double[] excess =
        Vectors.of(
            tallies, tally -> scale * (rate(tally) - means.getOrDefault(tally.grids(), 0.0)));
    return Image.of(new ModulationOperator(waves, new Point(0, 0), grid).adjoint(excess), grid);
  }

  private static double rate(ColumnCounts tally) {
    return (tally.counts() - tally.background()) / tally.exposure();
  }
}
