package org.cbr4j.study;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Jobs;
import org.cbr4j.solve.Iterate;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.StopReason;
import org.cbr4j.stop.Stop;

/** The adaptive solver's errors over the least that plain EM or ISRA reaches on the same data. */
final class AdaptiveStudy {
  private static final int SEEDS = 5;

  /** The solver's constants were fitted on seeds under 100. */
  private static final int FIRST_SEED = 1001;

  private record Case(Setting setting, Kind kind, double counts, int seed) {
    String cell() {
      return Text.format("%s at %.0e", kind, counts).replace("+0", "").toLowerCase(Locale.ROOT);
    }
  }

  private record Outcome(
      Case of,
      double root,
      double l2,
      double flux,
      int steps,
      boolean settled,
      boolean warned,
      boolean dropped,
      double overTwenty) {}

  private AdaptiveStudy() {}

  static void run(Path folder) {
    Sheet cells = new Sheet("setting", "scene", "root_median", "l2_median", "iterations");
    Sheet summary =
        new Sheet(
            "setting",
            "runs",
            "root_median",
            "root_p90",
            "l2_median",
            "l2_p90",
            "flux_error_p90",
            "iterations",
            "never_settled",
            "worst_root_median",
            "worst_case",
            "warned_of_fit",
            "false_flaws",
            "over_20_steps_median",
            "over_twice_20_steps");
    List<Outcome> all = new ArrayList<>();
    for (Setting setting : Setting.values()) {
      if (setting.isBlur()) {
        List<Outcome> own = judge(setting, Solver.adaptive());
        list(cells, setting.label, own);
        sumUp(summary, setting.label, own);
        all.addAll(own);
      }
    }
    sumUp(
        summary,
        "The same signals, by plain EM and auto",
        judge(Setting.SIGNAL, Solver.byNoise().stopWhen(Stop.auto())));
    sumUp(
        summary,
        "All frames with a sky",
        Lists.filter(all, outcome -> outcome.of.setting.isFrameWithSky()));
    sumUp(summary, "All blurs", all);
    list(cells, "All blurs", all);
    cells.save(folder.resolve("adaptive.csv"));
    summary.save(folder.resolve("adaptive-summary.csv"));
  }

  @SuppressWarnings("EnumOrdinal") // It only gives each setting scenes of its own.
  private static List<Outcome> judge(Setting setting, Solver solver) {
    List<Case> cases = new ArrayList<>();
    for (Kind kind : setting.kinds()) {
      for (double counts : setting.levels(kind)) {
        for (int seed = 0; seed < SEEDS; seed++) {
          cases.add(new Case(setting, kind, counts, FIRST_SEED + SEEDS * setting.ordinal() + seed));
        }
      }
    }
    return Jobs.all(setting.label, cases.size(), n -> judge(cases.get(n), solver));
  }

  private static Outcome judge(Case one, Solver solver) {
    Trial trial = one.setting.observe(one.kind, one.counts, one.seed);
    Least least = new Least(trial);
    Solver.byNoise().maxIterations(one.setting.limit()).stopWhen(least).solve(trial.data());
    Result result = solver.solve(trial.data());
    double[] x = result.toArray();
    return new Outcome(
        one,
        trial.rootError(x) / least.root,
        trial.error(result) / least.l2,
        Math.abs(Vectors.sum(x) / Vectors.sum(trial.truth().toArray()) - 1),
        result.iterations(),
        result.stopReason() == StopReason.RULE_MET,
        result.findings().stream()
            .anyMatch(
                each -> each.kind().matches("poor-fit|flux-not-kept|wrong-noise|wild-pixels")),
        result.findings().stream()
            .anyMatch(each -> each.kind().matches("hot-pixels|saturated|wild-pixels")),
        trial.rootError(x)
            / trial.rootError(Solver.byNoise().maxIterations(20).solve(trial.data()).toArray()));
  }

  /**
   * Follows both errors at every 3% of a run, which it ends when it is twice as long as their best.
   */
  private static final class Least implements Predicate<Iterate> {
    private final Trial trial;
    double root = Double.POSITIVE_INFINITY;
    double l2 = Double.POSITIVE_INFINITY;
    private int best;
    private int next;

    Least(Trial trial) {
      this.trial = trial;
    }

    @Override
    public boolean test(Iterate iterate) {
      int k = iterate.k();
      if (k >= next) {
        next = k + 1 + k / 30;
        double nowRoot = trial.rootError(iterate.solution().data().asDouble()),
            nowL2 = iterate.distanceTo(trial.truth().toArray());
        best = nowRoot < root || nowL2 < l2 ? k : best;
        root = Math.min(root, nowRoot);
        l2 = Math.min(l2, nowL2);
      }
      return k > 2 * best + 20;
    }
  }

  private static Map<String, List<Outcome>> byCell(List<Outcome> outcomes) {
    return outcomes.stream()
        .collect(
            Collectors.groupingBy(
                outcome -> outcome.of.cell(), LinkedHashMap::new, Collectors.toList()));
  }

  private static void list(Sheet sheet, String label, List<Outcome> outcomes) {
    byCell(outcomes)
        .forEach(
            (cell, own) ->
                sheet.add(
                    label,
                    cell,
                    quantile(own, Outcome::root, 0.5),
                    quantile(own, Outcome::l2, 0.5),
                    quantile(own, Outcome::steps, 0.5)));
  }

  private static void sumUp(Sheet sheet, String label, List<Outcome> all) {
    Map.Entry<String, List<Outcome>> worst =
        byCell(all).entrySet().stream()
            .max(Comparator.comparing(cell -> quantile(cell.getValue(), Outcome::root, 0.5)))
            .orElseThrow();
    sheet.add(
        label,
        all.size(),
        quantile(all, Outcome::root, 0.5),
        quantile(all, Outcome::root, 0.9),
        quantile(all, Outcome::l2, 0.5),
        quantile(all, Outcome::l2, 0.9),
        quantile(all, Outcome::flux, 0.9),
        quantile(all, Outcome::steps, 0.5),
        all.stream().filter(outcome -> !outcome.settled).count(),
        quantile(worst.getValue(), Outcome::root, 0.5),
        worst.getKey(),
        all.stream().filter(Outcome::warned).count(),
        all.stream().filter(Outcome::dropped).count(),
        quantile(all, Outcome::overTwenty, 0.5),
        all.stream().filter(outcome -> outcome.overTwenty > 2).count());
  }

  private static double quantile(
      List<Outcome> outcomes, ToDoubleFunction<Outcome> figure, double fraction) {
    return Vectors.quantile(outcomes.stream().mapToDouble(figure).toArray(), fraction);
  }
}
