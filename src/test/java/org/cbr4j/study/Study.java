package org.cbr4j.study;

import java.nio.file.Path;
import java.util.List;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Jobs;
import org.cbr4j.notebook.Notebook;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.Solver;
import org.cbr4j.stop.Stop;

/** Reruns the simulations behind docs/studies.md: {@code ./cbr study}. */
public final class Study {
  private Study() {}

  /**
   * The folder for the results, then any of the parts: rules, adaptive, psf, stars, coverage,
   * acceleration, matrices, sources.
   */
  public static void main(String[] arguments) {
    if (Boolean.getBoolean("cbr.terminal")) {
      Notebook.setup();
    }
    Path folder = Path.of(arguments[0]);
    for (String part :
        arguments.length > 1
            ? List.of(arguments).subList(1, arguments.length)
            : List.of(
                "rules",
                "adaptive",
                "psf",
                "stars",
                "coverage",
                "acceleration",
                "matrices",
                "sources")) {
      switch (part) {
        case "rules" -> RuleStudy.run(folder);
        case "adaptive" -> AdaptiveStudy.run(folder);
        case "psf" -> RoughPsfStudy.run(folder);
        case "stars" -> StarStudy.run(folder);
        case "coverage" -> CoverageStudy.run(folder);
        case "sources" -> SourceStudy.run(folder);
        case "matrices" -> MatrixStudy.run(folder);
        case "acceleration" -> acceleration(folder);
        default -> {
          System.err.println(
              "cbr: the study's parts are rules, adaptive, psf, stars, coverage, acceleration, matrices and sources, not "
                  + part);
          System.exit(2);
        }
      }
    }
  }

  /** CBR's image at 10⁶ counts, with and without acceleration, on ten scenes of each kind. */
  private static void acceleration(Path folder) {
    Sheet sheet =
        new Sheet(
            "scene",
            "least_iteration_ratio",
            "median_iteration_ratio",
            "least_error_ratio",
            "median_error_ratio",
            "greatest_error_ratio");
    Solver solver = Solver.em().stopWhen(Stop.cbr());
    for (Family family : Family.values()) {
      List<double[]> runs =
          Jobs.all(
              family.name(),
              10,
              n -> {
                Trial test = Setting.RHESSI.observe(family, 1e6, 1001 + n);
                Result plain = solver.solve(test.data()),
                    fast = solver.accelerated().solve(test.data());
                return new double[] {
                  (double) plain.iterations() / fast.iterations(),
                  test.error(fast) / test.error(plain)
                };
              });
      double[] speed = runs.stream().mapToDouble(run -> run[0]).sorted().toArray(),
          error = runs.stream().mapToDouble(run -> run[1]).sorted().toArray();
      sheet.add(
          family,
          speed[0],
          Vectors.quantile(speed, 0.5),
          error[0],
          Vectors.quantile(error, 0.5),
          Vectors.max(error));
    }
    sheet.save(folder.resolve("acceleration.csv"));
  }
}
