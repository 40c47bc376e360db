package org.cbr4j.study;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.function.LongFunction;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Imaging;
import org.cbr4j.image.Reconstruction;
import org.cbr4j.image.Region;
import org.cbr4j.image.Scene;
import org.cbr4j.image.Sources;
import org.cbr4j.image.Uncertainty;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Jobs;
import org.cbr4j.rhessi.Rhessi;
import org.cbr4j.solve.Problem;
import org.cbr4j.solve.Solver;
import org.cbr4j.stix.Stix;
import org.cbr4j.stix.StixObservation;
import org.cbr4j.stop.Stop;
import org.nd4j.linalg.api.ndarray.INDArray;
import tech.tablesaw.api.Table;

/** How far fitted sources are biased, and how often their 95% intervals hold the truth. */
public final class SourceStudy {
  private static final int DRAWS = 100;
  private static final double FWHM = Math.sqrt(8 * Math.log(2));
  private static final Solver CBR = Solver.em().stopWhen(Stop.cbr());

  /** A round source, in the image's units. */
  public record Truth(String name, double x, double y, double flux, double fwhm) {
    Image on(Grid grid) {
      double sigma = fwhm / FWHM, side = grid.pixelSize();
      return Scene.on(grid)
          .gaussian(
              (x - grid.x(0)) / side,
              (y - grid.y(0)) / side,
              sigma / side,
              flux / (2 * Math.PI * sigma * sigma))
          .image();
    }

    /** The row of the nearest source. */
    public int in(Table table) {
      return Vectors.argmax(
          Vectors.of(
              table.rowCount(),
              row ->
                  -Math.hypot(
                      table.doubleColumn("x").getDouble(row) - x,
                      table.doubleColumn("y").getDouble(row) - y)));
    }

    /** Whether a fit's interval for x, y, flux or major holds it. */
    public boolean isHeld(Table table, String name) {
      double truth =
          name.equals("x") ? x : name.equals("y") ? y : name.equals("flux") ? flux : fwhm;
      double value = table.doubleColumn(name).getDouble(in(table)),
          error = table.doubleColumn(name + "_error").getDouble(in(table));
      return (name.equals("major") && Double.isNaN(error))
          ? truth <= value
          : Math.abs(value - truth) <= 1.96 * error;
    }
  }

  private SourceStudy() {}

  /** Two footpoints of 6″, 35″ apart. */
  public static List<Truth> pair(double flux) {
    return List.of(
        new Truth("brighter", 821, 161, flux, 6), new Truth("fainter", 824, 126.1, flux / 2, 6));
  }

  /** Through STIX's grids, for a minute at 18 to 28 keV, with about the real background. */
  public static LongFunction<Imaging> throughStix(List<Truth> truths) {
    StixObservation stix =
        Stix.standIn(1).time("11:36:30").energy(18, 28).grid(65, 2).center(824, 144);
    Problem rows = stix.problem().background(9);
    INDArray x = scene(truths, stix.grid()).values().mul(4);
    return seed ->
        new Imaging() {
          @Override
          public Problem problem() {
            return rows.simulate(x, seed);
          }

          @Override
          public Image image(double[] solution) {
            return stix.image(solution);
          }
        };
  }

  private static Image scene(List<Truth> truths, Grid grid) {
    return truths.stream().map(truth -> truth.on(grid)).reduce(Image::plus).orElseThrow();
  }

  static void run(Path folder) {
    Sheet sheet =
        new Sheet(
            "scene",
            "source",
            "image_flux",
            "fitted_flux",
            "its_error",
            "flux_held",
            "x_held",
            "y_held",
            "size_held",
            "upper_limits",
            "warned",
            "bootstrap_size_held");
    Grid grid = Scene.paper().image().grid();
    List<Truth> paper =
        List.of(
            paperSource("C", 32, 32, 0.64, 1.6),
            paperSource("L", 16, 32, 0.64, 1.28),
            paperSource("LR", 42, 19, 0.64, 1.28),
            paperSource("UR", 42, 45, 0.48, 0.6));
    for (int counts : new int[] {15_000, 74_500}) {
      run(
          sheet,
          "RHESSI " + counts,
          paper,
          seed -> Rhessi.simulate(Scene.paper()).counts(counts).poisson(seed),
          6.5 * grid.pixelSize(),
          false);
    }
    run(sheet, "STIX bright", pair(8), throughStix(pair(8)), 15, true);
    run(sheet, "STIX faint", pair(0.8), throughStix(pair(0.8)), 15, false);
    sheet.save(folder.resolve("sources.csv"));
  }

  private static Truth paperSource(String name, int column, int row, double variance, double peak) {
    Grid grid = Scene.paper().image().grid();
    double side = grid.pixelSize();
    return new Truth(
        name,
        grid.x(column),
        grid.y(row),
        2 * Math.PI * variance * side * side * peak,
        FWHM * side * Math.sqrt(variance));
  }

  private static void run(
      Sheet sheet,
      String name,
      List<Truth> truths,
      LongFunction<Imaging> data,
      double radius,
      boolean bootstraps) {
    List<Reconstruction> results =
        Jobs.all(name, DRAWS, draw -> CBR.solve(data.apply(2001 + draw)));
    List<Sources> fits = Jobs.all(name, DRAWS, draw -> results.get(draw).sources(truths.size()));
    List<Sources> sound = Lists.filter(fits, fit -> fit.warnings().isEmpty());
    List<Uncertainty> resampled =
        bootstraps ? Lists.map(results, result -> result.bootstrap(40, 1)) : List.of();
    for (Truth truth : truths) {
      Region about = Region.circle(truth.x, truth.y, radius);
      DescriptiveStatistics fluxes =
          new DescriptiveStatistics(
              Vectors.of(
                  sound, fit -> fit.doubleColumn("flux").getDouble(truth.in(fit)) / truth.flux));
      Function<String, Long> held =
          column -> fits.stream().filter(fit -> truth.isHeld(fit, column)).count();
      sheet.add(
          name,
          truth.name,
          Vectors.sum(Vectors.of(results, result -> result.image().flux(about)))
              / DRAWS
              / truth.flux,
          fluxes.getMean(),
          fluxes.getStandardDeviation() / Math.sqrt(sound.size()),
          held.apply("flux"),
          held.apply("x"),
          held.apply("y"),
          held.apply("major"),
          fits.stream()
              .filter(fit -> fit.stringColumn("upper_limit").get(truth.in(fit)).equals("both"))
              .count(),
          DRAWS - sound.size(),
          bootstraps
              ? resampled.stream().filter(errors -> holdsSize(errors, about, truth)).count()
              : "");
    }
  }

  /** Not if the light of some resample fills the region, for then there is no interval. */
  private static boolean holdsSize(Uncertainty errors, Region about, Truth truth) {
    try {
      return errors.of(image -> image.size(about).major()).contains(truth.fwhm);
    } catch (IllegalArgumentException e) {
      return false;
    }
  }
}
