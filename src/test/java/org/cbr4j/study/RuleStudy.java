package org.cbr4j.study;

import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Jobs;
import org.cbr4j.solve.Noise;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.StopReason;
import org.cbr4j.solve.StoppingRule;
import org.cbr4j.stop.RiskRule;
import org.cbr4j.stop.Stop;

/** Every rule in every setting, on each kind of scene and count level. */
final class RuleStudy {
  private static final int SEEDS = 20;

  /** Stop.auto() was designed on seeds under 100, which draw other scenes and other noise. */
  private static final int FIRST_SEED = 1001;

  private record Cell(Kind kind, double counts) {}

  private record Outcome(double ratio, double fluxError, boolean fired) {}

  private RuleStudy() {}

  static void run(Path folder) {
    Sheet cells =
        new Sheet(
            "setting", "rule", "scene", "counts", "median", "p90", "flux_error", "never_fired");
    Sheet summary =
        new Sheet(
            "setting",
            "rule",
            "median",
            "p90",
            "flux_error",
            "never_fired",
            "worst_median",
            "worst_case");
    // The later settings and kinds are for the adaptive solver.
    for (Setting setting : EnumSet.range(Setting.RHESSI, Setting.WRONG_PSF)) {
      run(setting, cells, summary);
    }
    cells.save(folder.resolve("rules.csv"));
    summary.save(folder.resolve("summary.csv"));
  }

  private static void run(Setting setting, Sheet sheet, Sheet summary) {
    List<Cell> cells =
        setting.kinds().stream()
            .filter(kind -> !(kind instanceof Field field) || field.compareTo(Field.DEEP_FIELD) < 0)
            .flatMap(kind -> setting.levels(kind).stream().map(counts -> new Cell(kind, counts)))
            .toList();
    List<StoppingRule> rules = rules(setting);
    List<List<Outcome>> runs =
        Jobs.all(
            setting.label,
            cells.size() * SEEDS,
            n -> {
              Cell cell = cells.get(n / SEEDS);
              Trial trial = setting.observe(cell.kind, cell.counts, FIRST_SEED + n % SEEDS);
              return judge(trial, rules, setting.limit());
            });
    for (int r = 0; r < rules.size(); r++) {
      int rule = r;
      List<Outcome> all = runs.stream().map(run -> run.get(rule)).toList();
      double worst = 0;
      String where = "";
      for (int c = 0; c < cells.size(); c++) {
        Cell cell = cells.get(c);
        double[] s = statistics(all.subList(c * SEEDS, (c + 1) * SEEDS));
        sheet.add(setting.label, rules.get(r), cell.kind, cell.counts, s[0], s[1], s[2], s[3]);
        if (s[0] > worst) {
          worst = s[0];
          where =
              Text.format("%s at %.0e", cell.kind, cell.counts)
                  .replace("+0", "")
                  .toLowerCase(Locale.ROOT);
        }
      }
      double[] s = statistics(all);
      summary.add(setting.label, rules.get(r), s[0], s[1], s[2], s[3], worst, where);
    }
  }

  /**
   * The rules that need a noise level refuse a frame that has none. The rest show in four settings.
   */
  private static List<StoppingRule> rules(Setting setting) {
    Stream<StoppingRule> main = Stream.of(Stop.auto(), Stop.cbr(), Stop.predictiveRisk());
    Stream<StoppingRule> more = Stream.of(Stop.cbr().tau(1), Stop.crossValidation());
    return switch (setting) {
      case SUBTRACTED -> List.of(Stop.auto());
      case RHESSI, COUNTS -> join(main, more, Noise.POISSON);
      case RHESSI_GAUSSIAN, GAUSSIAN -> join(main, more, Noise.GAUSSIAN);
      default -> main.toList();
    };
  }

  private static List<StoppingRule> join(
      Stream<StoppingRule> main, Stream<StoppingRule> more, Noise noise) {
    return Stream.concat(Stream.concat(main, more), Stream.of(Stop.classical(noise))).toList();
  }

  /** A rule that never fires is judged by the last iterate, which is what its user would get. */
  private static List<Outcome> judge(Trial test, List<StoppingRule> rules, int limit) {
    double[] truth = test.truth().toArray();
    Solver solver = Solver.byNoise().maxIterations(limit);
    // A rule with second runs is dear, so it has a run of its own, which ends when it fires.
    Result run =
        solver
            .watch(
                rules.stream()
                    .filter(rule -> !(rule instanceof RiskRule))
                    .toArray(StoppingRule[]::new))
            .watch(Stop.closestTo(truth))
            .solve(test.data());
    double least = run.trace().doubleColumn("closest_lhs").min();
    double faint = 0.1 * Vectors.max(truth);
    ToDoubleFunction<double[]> flux =
        x ->
            IntStream.range(0, x.length).filter(j -> truth[j] > faint).mapToDouble(j -> x[j]).sum();
    return rules.stream()
        .map(
            rule -> {
              Result chosen =
                  rule instanceof RiskRule
                      ? solver.stopWhen(rule).solve(test.data())
                      : run.fired(rule) ? run.at(rule) : run;
              return new Outcome(
                  test.error(chosen) / least,
                  Math.abs(flux.applyAsDouble(chosen.toArray()) / flux.applyAsDouble(truth) - 1),
                  chosen.stopReason() == StopReason.RULE_MET);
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
