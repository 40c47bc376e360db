package org.cbr4j.study;

import java.nio.file.Path;
import java.util.List;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Jobs;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.Problem;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.Solver;
import org.cbr4j.stop.Stop;

/** How often the default of solve is within twice the least error, or else warned of. */
final class MatrixStudy {
  private static final int DRAWS = 40;
  private static final Solver CBR = Solver.isra().stopWhen(Stop.cbr());

  /** The default's error and auto's, each over the least of 10,000 iterates. */
  private record Judged(double ratio, double autoRatio, List<String> kinds) {
    boolean isDoubted() {
      return kinds.stream().anyMatch(kind -> !kind.equals("limit"));
    }
  }

  private MatrixStudy() {}

  static void run(Path folder) {
    Sheet sheet =
        new Sheet(
            "problem",
            "noise",
            "median_ratio",
            "median_ratio_auto",
            "bad",
            "bad_silent",
            "worst_silent",
            "good",
            "good_doubted",
            "good_at_limit");
    for (double noise : new double[] {0.001, 0.01, 0.05}) {
      for (Hansen problem : Hansen.values()) {
        List<Judged> all = Jobs.all(problem.name(), DRAWS, n -> judge(problem, noise, 1001 + n)),
            bad = Lists.filter(all, each -> each.ratio > 2),
            good = Lists.filter(all, each -> each.ratio <= 2),
            silent = Lists.filter(all, each -> each.kinds.isEmpty());
        sheet.add(
            problem,
            noise,
            Vectors.median(Vectors.of(all, Judged::ratio)),
            Vectors.median(Vectors.of(all, Judged::autoRatio)),
            bad.size(),
            bad.stream().filter(each -> each.kinds.isEmpty()).count(),
            silent.isEmpty() ? "" : Vectors.max(Vectors.of(silent, Judged::ratio)),
            good.size(),
            good.stream().filter(Judged::isDoubted).count(),
            good.stream().filter(each -> !each.isDoubted() && !each.kinds.isEmpty()).count());
      }
    }
    sheet.save(folder.resolve("matrices.csv"));
  }

  private static Judged judge(Hansen problem, double noise, long seed) {
    Problem data = problem.observe(noise, seed);
    double[] truth = problem.truth(), least = {Double.POSITIVE_INFINITY};
    Result result =
        CBR.keepGoing()
            .observe(
                iterate -> least[0] = Math.min(least[0], Hansen.error(iterate.toArray(), truth)))
            .solve(data);
    return new Judged(
        Hansen.error(result.toArray(), truth) / least[0],
        Hansen.error(CBR.stopWhen(Stop.auto()).solve(data).toArray(), truth) / least[0],
        Lists.map(CBR.solve(data).findings(), Finding::kind));
  }
}
