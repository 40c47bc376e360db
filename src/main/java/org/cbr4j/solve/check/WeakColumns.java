package org.cbr4j.solve.check;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Wording;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.solve.outcome.BarelySeen;
import org.cbr4j.solve.outcome.Outcome;
import org.cbr4j.solve.problem.Datum;
import org.cbr4j.solve.problem.Screened;

/** Finds unknowns that the data barely see, and that yet hold much of the solution. */
final class WeakColumns {

  private static final int MOST_NAMED = 5;

  private WeakColumns() {}

  static Optional<Finding> check(Outcome outcome) {
    Screened p = outcome.problem();
    BarelySeen weak = outcome.barelySeen();
    if (weak.which().isEmpty() || p.dropsBarelySeen()) {
      return Optional.empty();
    }
    double[] x = p.window.cut(outcome.iterate().x());
    String cure =
        outcome.dropped().isEmpty()
            ? Wording.of(
                "They hold %s%% of the solution's sum, but could as well be 0 or much larger, since their columns of H are so weak. Give them as 0 ({dropBarelySeen()}), or add data that see them",
                weak.share(x) < 0.01 ? "under 1" : Text.number(100 * weak.share(x), 2))
            : "Their columns of H are so weak that they could hold almost any amount, so they are given as 0, which keeps them out of sums";
    return weak.matter(x, outcome.posterior().isPresent())
        ? Optional.of(
            Kind.BARELY_SEEN.finding(
                "the data barely see %d of the %d unknowns, so their values are no measurement: %s. %s",
                weak.which().cardinality(), x.length, named(weak.which(), p), cure))
        : Optional.empty();
  }

  /** Neighbours are named as one run. */
  private static String named(BitSet which, Screened p) {
    List<String> runs = new ArrayList<>();
    for (int from = which.nextSetBit(0);
        from >= 0;
        from = which.nextSetBit(which.nextClearBit(from))) {
      if (runs.size() == MOST_NAMED) {
        return String.join(", ", runs) + " and more";
      }
      int to = which.nextClearBit(from) - 1;
      runs.add(Datum.unknown(from, p) + (to > from ? " to " + Datum.unknown(to, p) : ""));
    }
    return String.join(", ", runs);
  }
}
