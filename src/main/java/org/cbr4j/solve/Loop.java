package org.cbr4j.solve;

import static org.cbr4j.internal.Checks.bad;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import org.cbr4j.internal.Lazy;
import org.cbr4j.internal.threads.Progress;
import org.cbr4j.solve.outcome.History;
import org.cbr4j.solve.outcome.ResidualNoise;
import org.cbr4j.solve.outcome.Trace;
import org.cbr4j.solve.outcome.Verdict;
import org.cbr4j.solve.problem.Screened;
import org.cbr4j.solve.step.Snapshot;
import org.cbr4j.solve.step.SolverSettings;

/** The one iteration loop: it takes a step, asks each rule, and keeps what the result needs. */
final class Loop {
  private Loop() {}

  static History run(Solver solver, Run run) {
    SolverSettings settings = solver.settings;
    Iterate iterate = run.current();
    String method = solver.method(iterate.problem());
    if (settings.rule != null && settings.rule.trustsNoise()) {
      iterate.problem().parts.checkLevelKnown("the rule " + settings.rule);
    }
    List<StoppingRule> rules = settings.rules();
    RuleWatch[] watches = new RuleWatch[rules.size()];
    Arrays.setAll(watches, r -> new RuleWatch(rules.get(r), run, r == 0 && settings.rule != null));
    Monitor[] traced =
        Stream.of(watches).flatMap(watch -> watch.monitor.parts().stream()).toArray(Monitor[]::new);
    Trace trace =
        new Trace(
            rules.stream().flatMap(rule -> rule.parts().stream()).map(StoppingRule::name).toList());
    IntToDoubleFunction sides =
        side -> side % 2 == 0 ? traced[side / 2].left : traced[side / 2].right;

    StopReason end = StopReason.ITERATION_LIMIT;
    int limit = settings.limit();
    try (Progress progress = new Progress(method + " iterations", limit)) {
      while (iterate.k() < limit && end != StopReason.RULE_MET) {
        if (Thread.currentThread().isInterrupted()) {
          end = StopReason.INTERRUPTED;
          break;
        }
        run.step();
        for (RuleWatch watch : watches) {
          watch.check();
        }
        trace.add(sides);
        for (int o = 0; o < settings.observers.size(); o++) {
          settings.observers.get(o).accept(iterate);
        }
        progress.update(iterate.k());
        if (settings.rule != null && !settings.keepGoing && watches[0].choice != null) {
          end = StopReason.RULE_MET;
        }
      }
    }
    if (run.stepper.hasOverflowed()) {
      throw bad(
          "the arithmetic overflowed by iteration %d: change the units of H, y or the start",
          iterate.k());
    }
    for (int r = 0; r < watches.length && end != StopReason.INTERRUPTED; r++) {
      watches[r].settle();
      if (watches[r].choice == null && Thread.currentThread().isInterrupted()) {
        end = StopReason.INTERRUPTED;
      }
    }
    Screened problem = run.stepper.problem();
    Snapshot last = new Snapshot(run.stepper.x(), iterate.k(), run.stepper.drawing());
    List<Verdict> verdicts = Stream.of(watches).map(RuleWatch::verdict).toList();
    Lazy<Double> ratio =
        new Lazy<>(() -> ResidualNoise.varianceRatio(problem, last, Solver::update));
    Snapshot choice = settings.rule == null ? null : verdicts.get(0).choice();
    int stop = choice == null ? last.k() : choice.k();
    boolean lookedAhead = stop > 1 && stop < last.k();
    Snapshot earlier =
        lookedAhead && problem.operator.isLocal() && !settings.isPart
            ? run.stepper.replay(Math.max(1, stop / 3))
            : null;
    return new History(
        solver,
        settings,
        Solver::update,
        method,
        problem,
        verdicts,
        trace,
        last,
        earlier,
        end,
        run.stepper.noise(),
        run.stepper.posterior(),
        ratio);
  }
}
