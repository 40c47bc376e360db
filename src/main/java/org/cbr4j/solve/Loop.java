package org.cbr4j.solve;

import static org.cbr4j.internal.Checks.bad;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cbr4j.internal.threads.Progress;
import org.cbr4j.solve.internal.Snapshot;
import org.cbr4j.solve.internal.SolverSettings;
import org.cbr4j.solve.internal.Trace;
import org.cbr4j.solve.internal.checks.Misfit;
import org.cbr4j.solve.internal.checks.StatedNoise;
import org.cbr4j.solve.internal.noise.NoiseLine;
import org.jspecify.annotations.Nullable;

/** The one iteration loop. */
final class Loop {
  /** The choice of a rule that only watches is kept if it has no more values than this. */
  private static final int MOST_KEPT = 1 << 22;

  private Loop() {}

  /** All that is kept of a run, without its scratch space. */
  record History(
      Solver solver,
      Problem problem,
      List<RuleWatch> watches,
      Trace trace,
      Snapshot last,
      StopReason end,
      StatedNoise check,
      Misfit misfit,
      @Nullable NoiseLine line) {}

  static Result run(Solver solver, Run run) {
    SolverSettings settings = solver.settings;
    Iterate iterate = run.current();
    if (settings.rule != null && settings.rule.trustsNoise()) {
      iterate.problem().checkLevelKnown("the rule " + settings.rule);
    }
    List<StoppingRule> rules =
        Stream.concat(Stream.ofNullable(settings.rule), settings.watched.stream()).toList();
    Monitor[] monitors = rules.stream().map(rule -> rule.monitor(run)).toArray(Monitor[]::new);
    List<RuleWatch> watches =
        IntStream.range(0, monitors.length)
            .mapToObj(
                r ->
                    new RuleWatch(
                        rules.get(r),
                        monitors[r],
                        (r == 0 && settings.rule != null)
                            || iterate.problem().operator().columns() <= MOST_KEPT))
            .toList();
    Monitor[] traced =
        Stream.of(monitors).flatMap(monitor -> monitor.parts().stream()).toArray(Monitor[]::new);
    Trace trace =
        new Trace(
            rules.stream().flatMap(rule -> rule.parts().stream()).map(StoppingRule::name).toList());
    IntToDoubleFunction sides =
        side -> side % 2 == 0 ? traced[side / 2].left : traced[side / 2].right;
    RuleWatch main = settings.rule == null ? null : watches.get(0);

    StopReason end = StopReason.ITERATION_LIMIT;
    int limit = settings.limit();
    try (Progress progress =
        new Progress(solver.method(iterate.problem()) + " iterations", limit)) {
      while (iterate.k() < limit && (main == null || main.choice == null || settings.keepGoing)) {
        if (Thread.currentThread().isInterrupted()) {
          end = StopReason.INTERRUPTED;
          break;
        }
        run.step();
        for (int r = 0; r < monitors.length; r++) {
          watches.get(r).check(monitors[r], run);
        }
        trace.add(sides);
        for (int o = 0; o < settings.observers.size(); o++) {
          settings.observers.get(o).accept(iterate);
        }
        progress.update(iterate.k());
      }
    }
    if (run.stepper.hasOverflowed()) {
      throw bad(
          "the arithmetic overflowed by iteration %d: change the units of H, y or the start",
          iterate.k());
    }
    for (int r = 0; r < monitors.length && end != StopReason.INTERRUPTED; r++) {
      watches.get(r).settle(monitors[r], run);
      if (watches.get(r).choice == null && Thread.currentThread().isInterrupted()) {
        end = StopReason.INTERRUPTED;
      }
    }
    Snapshot last = new Snapshot(run.stepper.x(), iterate.k());
    StatedNoise check = new StatedNoise(run.stepper.problem(), last);

    return new Result(
        new History(
            solver,
            iterate.problem(),
            watches,
            trace,
            last,
            end,
            check,
            new Misfit(run.stepper.problem(), last.x()),
            run.stepper.noise()),
        main);
  }
}
