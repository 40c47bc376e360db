package org.cbr4j.solve;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A rule in a run, and the iterate at which it first fired. */
final class RuleOutcome {
  final StoppingRule rule;
  final double tau;
  @Nullable Snapshot choice;
  List<String> warnings = List.of();
  NoiseMeter.@Nullable Reading noise;

  private final boolean keeps;

  RuleOutcome(StoppingRule rule, Monitor monitor, boolean keeps) {
    this.keeps = keeps;
    this.rule = rule;
    tau = monitor.tau();
  }

  void check(Monitor monitor, Run run) {
    // A rule that has fired is still asked, to keep its columns of the trace going.
    boolean met = monitor.isMet(run.current());
    if (choice == null) {
      noise = monitor.noise();
      if (met) {
        choose(monitor, monitor.marked(), run);
      }
    }
  }

  /** A minimum that the run has passed counts, though the run ended before the rule was sure. */
  void settle(Monitor monitor, Run run) {
    Monitor.Mark marked = monitor.marked();
    if (choice == null && marked != null && marked.k() < run.current().k()) {
      choose(monitor, marked, run);
    }
  }

  private void choose(Monitor monitor, Monitor.@Nullable Mark marked, Run run) {
    if (!keeps) {
      choice = Snapshot.unkept(marked == null ? run.current().k() : marked.k());
    } else if (marked == null) {
      choice = new Snapshot(run.current());
    } else {
      Snapshot kept = marked.kept();
      choice = kept == null ? run.replay(marked.k()) : new Snapshot(kept);
    }
    warnings = choice == null ? List.of() : monitor.warnings(choice.k);
  }
}
