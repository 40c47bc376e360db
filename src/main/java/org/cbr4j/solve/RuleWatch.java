package org.cbr4j.solve;

import java.util.List;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.solve.noise.NoiseReading;
import org.cbr4j.solve.outcome.Verdict;
import org.cbr4j.solve.step.Snapshot;
import org.jspecify.annotations.Nullable;

/** Follows one rule through a run, and keeps the iterate at which it first fires. */
final class RuleWatch {
  /** The choice of a rule that only watches is kept if it has no more values than this. */
  private static final int MOST_KEPT = 1 << 22;

  final Monitor monitor;
  @Nullable Snapshot choice;

  private final StoppingRule rule;
  private final Run run;
  private final boolean keeps;
  private List<Finding> findings = List.of();
  private @Nullable NoiseReading noise;

  RuleWatch(StoppingRule rule, Run run, boolean stops) {
    this.rule = rule;
    this.run = run;
    monitor = rule.monitor(run);
    keeps = stops || run.stepper.problem().operator.columns() <= MOST_KEPT;
  }

  void check() {
    // A rule that has fired is still asked, to keep its columns of the trace going.
    boolean met = monitor.isMet(run.current());
    if (choice == null) {
      noise = monitor.noise();
      if (met) {
        choose(monitor.marked());
      }
    }
  }

  /** A minimum that the run has passed counts, though the run ended before the rule was sure. */
  void settle() {
    Snapshot marked = monitor.marked();
    if (choice == null && marked != null && marked.k() < run.stepper.k()) {
      choose(marked);
    }
  }

  private void choose(@Nullable Snapshot marked) {
    int k = marked == null ? run.stepper.k() : marked.k();
    if (!keeps) {
      choice = Snapshot.unkept(k);
    } else if (marked == null || k == run.stepper.k()) {
      choice = new Snapshot(run.stepper.keepX(), k, run.stepper.drawing());
    } else {
      choice = marked.isKept() ? marked.copy() : run.stepper.replay(k);
    }
    findings =
        choice == null
            ? List.of()
            : monitor.warnings(k).stream().map(text -> Kind.RULE.finding("%s", text)).toList();
  }

  Verdict verdict() {
    boolean hasSides = monitor.parts().stream().anyMatch(part -> !Double.isNaN(part.left));
    return new Verdict(
        rule,
        monitor.tau(),
        choice,
        noise,
        rule.trustsNoise(),
        hasSides,
        choice == null ? rule.adviceAtLimit() : "",
        findings);
  }
}
