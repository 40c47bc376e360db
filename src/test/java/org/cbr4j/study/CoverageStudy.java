package org.cbr4j.study;

import java.nio.file.Path;
import java.util.List;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Region;
import org.cbr4j.image.Scene;
import org.cbr4j.image.Uncertainty;
import org.cbr4j.internal.threads.Jobs;
import org.cbr4j.rhessi.Rhessi;
import org.cbr4j.solve.Solver;
import org.cbr4j.stop.Stop;

/** How often the bootstrap's 95% intervals hold the truth, and how far the estimates are biased. */
final class CoverageStudy {
  private static final int TRIALS = 100;
  private static final int RESAMPLES = 40;

  private CoverageStudy() {}

  static void run(Path folder) {
    Sheet sheet =
        new Sheet(
            "scene",
            "counts",
            "measure",
            "truth",
            "mean_estimate",
            "coverage",
            "bootstrap_sd",
            "actual_sd",
            "width");
    Grid grid = new Grid(64, 64, 1.25, 0, 0);
    Image footpoints = Scene.on(grid).gaussian(26, 22, 2, 1).gaussian(36, 42, 2, 0.6).image();
    run(
        sheet,
        "fainter of two footpoints",
        footpoints,
        Region.circle(grid.x(36), grid.y(42), 8),
        1e4);
    run(
        sheet,
        "fainter of two footpoints",
        footpoints,
        Region.circle(grid.x(36), grid.y(42), 8),
        1e5);
    run(
        sheet,
        "core of an extended source",
        Scene.on(grid).gaussian(34, 30, 6, 1).image(),
        Region.circle(grid.x(34), grid.y(30), 8),
        1e5);
    run(
        sheet,
        "faintest of the paper's sources",
        Scene.paper().image(),
        Region.box(grid.x(42), grid.y(45), 16.25, 16.25),
        7.45e4);
    sheet.save(folder.resolve("coverage.csv"));
  }

  private static void run(Sheet sheet, String name, Image scene, Region region, double counts) {
    List<List<Uncertainty.Interval>> trials =
        Jobs.all(
            name,
            TRIALS,
            trial -> {
              Uncertainty errors =
                  Solver.em()
                      .stopWhen(Stop.cbr())
                      .solve(Rhessi.simulate(scene).counts(counts).poisson(1001L + trial))
                      .bootstrap(RESAMPLES, trial);
              return List.of(
                  errors.flux(region), errors.centroidX(region), errors.centroidY(region));
            });
    double[] truths = {scene.flux(region), scene.centroid(region).x(), scene.centroid(region).y()};
    for (int m = 0; m < truths.length; m++) {
      int measure = m;
      List<Uncertainty.Interval> intervals =
          trials.stream().map(trial -> trial.get(measure)).toList();
      var estimates =
          new org.apache.commons.math3.stat.descriptive.DescriptiveStatistics(
              intervals.stream().mapToDouble(Uncertainty.Interval::estimate).toArray());
      sheet.add(
          name,
          counts,
          List.of("flux", "centroid x", "centroid y").get(m),
          truths[m],
          estimates.getMean(),
          intervals.stream().filter(interval -> interval.contains(truths[measure])).count()
              / (double) TRIALS,
          intervals.stream()
              .mapToDouble(Uncertainty.Interval::standardDeviation)
              .average()
              .orElseThrow(),
          estimates.getStandardDeviation(),
          intervals.stream()
              .mapToDouble(interval -> interval.high() - interval.low())
              .average()
              .orElseThrow());
    }
  }
}
