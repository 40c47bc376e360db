package org.cbr4j.solve;

import java.util.List;
import org.cbr4j.solve.internal.Snapshot;
import org.cbr4j.solve.internal.noise.NoiseReading;
import org.jspecify.annotations.Nullable;

/** A rule in a run, and the iterate at which it first fired. */
final class RuleWatch {
  final StoppingRule rule;
  final double tau;
  @Nullable Snapshot choice;
  List<String> warnings = List.of();
  @Nullable NoiseReading noise;

  private final boolean keeps;

  RuleWatch(StoppingRule rule, Monitor monitor, boolean keeps) {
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
    Snapshot marked = monitor.marked();
    if (choice == null && marked != null && marked.k() < run.current().k()) {
      choose(monitor, marked, run);
    }
  }

  private void choose(Monitor monitor, @Nullable Snapshot marked, Run run) {
    int k = marked == null ? run.stepper.k() : marked.k();
    if (!keeps) {
      choice = Snapshot.unkept(k);
    } else if (marked == null) {
      choice = new Snapshot(run.stepper.keepX(), k);
    } else if (marked.x().length > 0) {
      choice = marked.copy();
    } else {
      choice = run.stepper.replay(k);
    }
    warnings = choice == null ? List.of() : monitor.warnings(choice.k());
  }
}
