package org.cbr4j.solve;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A rule in a run, and the iterate at which it first fired. */
final class Watch {
  final StoppingRule rule;
  final double tau;
  @Nullable Snapshot choice;
  List<String> warnings = List.of();

  Watch(StoppingRule rule, Monitor monitor) {
    this.rule = rule;
    tau = monitor.tau();
  }

  void check(Monitor monitor, Iterate iterate) {
    // A rule that has fired is still asked, to keep its columns of the trace going.
    if (monitor.isMet(iterate) && choice == null) {
      Snapshot marked = monitor.marked();
      choose(monitor, marked == null ? new Snapshot(iterate) : new Snapshot(marked));
    }
  }

  /** A minimum that the run has passed counts, though the run ended before the rule was sure. */
  void settle(Monitor monitor, int lastK) {
    Snapshot marked = monitor.marked();
    if (choice == null && marked != null && marked.k < lastK) {
      choose(monitor, marked);
    }
  }

  private void choose(Monitor monitor, Snapshot snapshot) {
    choice = snapshot;
    warnings = monitor.warnings(snapshot.k);
  }
}
