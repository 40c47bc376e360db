package org.cbr4j.study;

import java.nio.file.Path;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cbr4j.internal.Parallel;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.Noise;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.StoppingRule;
import org.cbr4j.stop.Stop;

/** Every rule on every kind of scene, count level, instrument and noise. */
final class RuleStudy {
  private static final int SEEDS = 20;

  /** Stop.auto() was designed on seeds 1 to 12, which draw other scenes and other noise. */
  private static final int FIRST_SEED = 1001;

  private record Outcome(double ratio, double fluxError, boolean fired) {}

  private RuleStudy() {}

  static void run(Path folder) {
    Sheet cells =
        new Sheet(
            "instrument",
            "noise",
            "rule",
            "scene",
            "counts",
            "median",
            "p90",
            "flux_error",
            "never_fired");
    Sheet summary =
        new Sheet(
            "instrument",
            "noise",
            "rule",
            "median",
            "p90",
            "flux_error",
            "never_fired",
            "worst_median",
            "worst_case");
    for (Instrument instrument : Instrument.values()) {
      for (Noise noise : Noise.values()) {
        run(instrument, noise, cells, summary);
      }
    }
    cells.save(folder.resolve("rules.csv"));
    summary.save(folder.resolve("summary.csv"));
  }

  private static void run(Instrument instrument, Noise noise, Sheet cells, Sheet summary) {
    List<StoppingRule> rules =
        Stream.concat(
                Stream.of(
                    Stop.auto(),
                    Stop.cbr(),
                    Stop.cbr().tau(1),
                    Stop.predictiveRisk(),
                    Stop.crossValidation()),
                Stream.of(Stop.classical(noise)))
            .toList();
    List<Family> families = List.of(Family.values());
    int levels = 3;
    List<List<Outcome>> runs =
        Parallel.map(
            instrument + ", " + noise,
            families.size() * levels * SEEDS,
            n -> {
              int cell = n / SEEDS, seed = FIRST_SEED + n % SEEDS;
              return judge(
                  instrument.observe(
                      families.get(cell / levels).scene(seed),
                      noise,
                      Math.pow(10, 4 + cell % levels),
                      seed),
                  rules,
                  instrument.limit);
            });
    for (int r = 0; r < rules.size(); r++) {
      int rule = r;
      List<Outcome> all = runs.stream().map(run -> run.get(rule)).toList();
      double worst = 0;
      String where = "";
      for (int cell = 0; cell < all.size() / SEEDS; cell++) {
        double[] s = statistics(all.subList(cell * SEEDS, (cell + 1) * SEEDS));
        cells.add(
            instrument,
            noise,
            rules.get(r),
            families.get(cell / levels),
            Math.pow(10, 4 + cell % levels),
            s[0],
            s[1],
            s[2],
            s[3]);
        if (s[0] > worst) {
          worst = s[0];
          where = families.get(cell / levels) + " at 1e" + (4 + cell % levels);
        }
      }
      double[] s = statistics(all);
      summary.add(instrument, noise, rules.get(r), s[0], s[1], s[2], s[3], worst, where);
    }
  }

  /** A rule that never fires is judged by the last iterate, which is what its user would get. */
  private static List<Outcome> judge(Instrument.Case test, List<StoppingRule> rules, int limit) {
    double[] truth = test.truth().toArray();
    Result run =
        Solver.byNoise()
            .watch(rules.toArray(StoppingRule[]::new))
            .watch(Stop.closestTo(truth))
            .maxIterations(limit)
            .solve(test.data());
    double least = run.trace().doubleColumn("closest_lhs").min();
    double faint = 0.1 * Vectors.max(truth);
    ToDoubleFunction<double[]> flux =
        x ->
            IntStream.range(0, x.length).filter(j -> truth[j] > faint).mapToDouble(j -> x[j]).sum();
    return rules.stream()
        .map(
            rule -> {
              Result chosen = run.fired(rule) ? run.at(rule) : run;
              return new Outcome(
                  test.error(chosen) / least,
                  Math.abs(flux.applyAsDouble(chosen.toArray()) / flux.applyAsDouble(truth) - 1),
                  run.fired(rule));
            })
        .toList();
  }

  private static double[] statistics(List<Outcome> outcomes) {
    double[] ratios = outcomes.stream().mapToDouble(Outcome::ratio).toArray();
    return new double[] {
      Vectors.quantile(ratios, 0.5),
      Vectors.quantile(ratios, 0.9),
      Vectors.quantile(outcomes.stream().mapToDouble(Outcome::fluxError).toArray(), 0.5),
      outcomes.stream().filter(outcome -> !outcome.fired()).count() / (double) outcomes.size()
    };
  }
}
