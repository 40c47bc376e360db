package org.cbr4j.stix;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.cbr4j.flare.Bin;
import org.cbr4j.flare.ModulationOperator;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Point;
import org.cbr4j.image.pixels.Sun;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.Wording;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.Problem;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.solve.step.SolverSettings;

/**
 * A flare beyond the field. STIX sees the whole Sun, so its counts would pile up on the field's
 * edge.
 */
final class OtherFlare {
  private static final int STEPS = 100;

  private final Point place;
  private final boolean isSure;

  /** What it adds to each datum. */
  private final Map<ColumnCounts, Double> counts = new HashMap<>();

  private final double share;

  /** Images both flares together, since neither is a Gaussian. */
  private OtherFlare(
      Point own, Point place, boolean isSure, List<ColumnCounts> columns, Pointing pointing) {
    this.place = place;
    this.isSure = isSure;
    List<Bin> bins = Lists.map(columns, column -> column.row(pointing, own));
    Operator first = field(bins, own),
        second = field(Lists.map(columns, column -> column.row(pointing, place)), place);
    double many = 0.2 * first.columns();
    Operator both =
        Operators.transpose(
            Operators.stack(
                Operators.transpose(first),
                Operators.transpose(second),
                // Light that no grid modulates. Its one unknown starts with a tenth of the flux.
                Operators.dense(new double[][] {Vectors.of(bins, bin -> many * bin.weight())})));
    double[] x =
        SolverSettings.forParts(Solver.em().accelerated().fixed(STEPS))
            .solve(
                Problem.poisson(both, Vectors.of(bins, Bin::datum))
                    .background(Vectors.of(bins, Bin::background)))
            .toArray();
    double[] image = Arrays.copyOfRange(x, first.columns(), x.length - 1),
        mean = second.apply(image);
    share = Vectors.sum(image) / Vectors.sum(x.length - 1, j -> x[j]);
    double stray = share * many * x[x.length - 1];
    IntStream.range(0, mean.length)
        .forEach(i -> counts.put(columns.get(i), mean[i] + stray * bins.get(i).weight()));
  }

  private static Operator field(List<Bin> bins, Point center) {
    return new ModulationOperator(
        bins, new Point(0, 0), new Grid(37, 37, 4, center.x(), center.y()));
  }

  /**
   * Finds the one of two flares that a grid leaves out. {@code brightest} is the first one's place.
   */
  static Optional<OtherFlare> beyond(
      Grid grid, Point brightest, List<ColumnCounts> columns, Pointing pointing, Sun sun) {
    return SecondSource.in(
            Lists.map(columns, column -> column.row(pointing, brightest)),
            brightest,
            FlareLocator.holds(grid, brightest)
                ? List.of()
                : List.of(new Point(grid.centerX(), grid.centerY())),
            sun)
        .filter(
            second ->
                FlareLocator.holds(grid, second.place()) != FlareLocator.holds(grid, brightest))
        .map(
            second ->
                FlareLocator.holds(grid, brightest)
                    ? new OtherFlare(brightest, second.place(), second.isSure(), columns, pointing)
                    : new OtherFlare(second.place(), brightest, true, columns, pointing));
  }

  ColumnCounts asBackground(ColumnCounts column) {
    return new ColumnCounts(
        column.grids(),
        column.column(),
        column.counts(),
        column.background() + counts.getOrDefault(column, 0.0),
        column.exposure());
  }

  Finding finding() {
    return Kind.SECOND_FLARE.finding(
        "another flare shines %snear (%.0f, %.0f), with %.0f%% of all the flux. Its counts were modelled as background, which leaves this image less sure. %s",
        isSure ? "" : "perhaps ",
        place.x(),
        place.y(),
        100 * share,
        isSure
            ? Wording.of(
                "To image it instead, move the field ({center(%.0f, %.0f)})", place.x(), place.y())
            : Wording.of(
                "Other places fit nearly as well, so find its own at a time when it is the brighter ({time(..)})"));
  }
}
