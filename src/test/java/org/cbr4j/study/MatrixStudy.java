package org.cbr4j.study;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Jobs;
import org.cbr4j.solve.Problem;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.Solver;
import org.cbr4j.stop.Stop;

/**
 * The default of solve on each kind of matrix: its error beside other methods', and whether its
 * errors hold.
 */
final class MatrixStudy {
  private static final int DRAWS = 20;

  /**
   * One draw.
   *
   * @param ratios each method's error over the least of 10,000 plain iterates: the default with the
   *     noise stated, the default with none, CBR, auto and Tikhonov
   * @param misses each larger unknown's error in units of its standard error, with the noise stated
   *     and with none
   * @param width the norm of those standard errors over that of the true errors
   */
  @SuppressWarnings("ArrayRecordComponent")
  private record Judged(double[] ratios, List<double[]> misses, double width, boolean isWarned) {}

  private MatrixStudy() {}

  static void run(Path folder) {
    Sheet sheet =
        new Sheet(
            "problem",
            "noise",
            "default",
            "default_untold",
            "cbr",
            "auto",
            "tikhonov",
            "over_2",
            "over_2_untold",
            "over_2_cbr",
            "over_2_auto",
            "over_2_tikhonov",
            "covered",
            "covered_untold",
            "width",
            "warned");
    List<List<Matrices.Case>> scenes = Lists.of(DRAWS, n -> Matrices.of(5001 + n));
    List<Judged> all = new ArrayList<>();
    for (int kind : IntStream.range(0, scenes.get(0).size()).toArray()) {
      for (boolean quiet : new boolean[] {false, true}) {
        String name = scenes.get(0).get(kind).name();
        List<Judged> draws =
            Jobs.all(
                name,
                DRAWS,
                n ->
                    judge(
                        scenes.get(n).get(kind),
                        quiet,
                        7001 + 100 * kind + 2 * n + (quiet ? 1 : 0)));
        add(sheet, name, quiet ? "low" : "high", draws);
        all.addAll(draws);
      }
    }
    add(sheet, "all", "both", all);
    sheet.save(folder.resolve("matrices.csv"));
  }

  private static void add(Sheet sheet, String name, String noise, List<Judged> draws) {
    List<Object> row = new ArrayList<>(List.of(name, noise));
    IntStream.range(0, 5)
        .forEach(
            m ->
                row.add(
                    Math.exp(Vectors.sum(draws, each -> Math.log(each.ratios[m])) / draws.size())));
    IntStream.range(0, 5)
        .forEach(
            m -> row.add(Vectors.sum(draws, each -> each.ratios[m] > 2 ? 1 : 0) / draws.size()));
    IntStream.range(0, 2)
        .forEach(
            m ->
                row.add(
                    draws.stream()
                        .flatMapToDouble(each -> Arrays.stream(each.misses.get(m)))
                        .map(miss -> miss < 2 ? 1 : 0)
                        .average()
                        .orElseThrow()));
    row.add(Vectors.median(draws, Judged::width));
    row.add(Vectors.sum(draws, each -> each.isWarned ? 1 : 0) / draws.size());
    sheet.add(row.toArray());
  }

  private static Judged judge(Matrices.Case test, boolean quiet, long seed) {
    Problem problem = test.problem(quiet, seed);
    double[] truth = test.truth(quiet),
        y = test.data(quiet, seed),
        least = {Double.POSITIVE_INFINITY};
    Result cbr =
        Solver.byNoise()
            .stopWhen(Stop.cbr())
            .keepGoing()
            .observe(iterate -> least[0] = Math.min(least[0], iterate.distanceTo(truth)))
            .solve(problem);
    // A command with no option poses the data as counts.
    List<Result> fits =
        List.of(
            Solver.adaptive().solve(problem),
            Solver.adaptive().solve(Problem.poisson(test.h(), y)));
    double sigma = test.sigma(quiet);
    List<double[]> solutions =
        List.of(
            fits.get(0).toArray(),
            fits.get(1).toArray(),
            cbr.toArray(),
            Solver.byNoise().stopWhen(Stop.auto()).solve(problem).toArray(),
            Tikhonov.solve(
                test.h(),
                y,
                Vectors.map(y, count -> test.isCounts() ? Math.sqrt(Math.max(1, count)) : sigma)));
    int[] larger =
        IntStream.range(0, truth.length)
            .filter(j -> truth[j] > 0.05 * Vectors.max(truth))
            .toArray();
    UnaryOperator<double[]> pick =
        values -> Vectors.of(larger.length, j -> Math.abs(values[larger[j]]));
    List<double[]>
        gaps = Lists.map(fits, fit -> pick.apply(MathArrays.ebeSubtract(fit.toArray(), truth))),
        errors = Lists.map(fits, fit -> pick.apply(fit.standardErrors()));
    return new Judged(
        Vectors.of(solutions, x -> MathArrays.distance(x, truth) / least[0]),
        Lists.of(2, m -> MathArrays.ebeDivide(gaps.get(m), errors.get(m))),
        MathArrays.safeNorm(errors.get(0)) / MathArrays.safeNorm(gaps.get(0)),
        !fits.get(0).findings().isEmpty());
  }
}
