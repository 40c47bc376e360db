package org.cbr4j.solve.check;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.solve.outcome.Outcome;
import org.cbr4j.solve.problem.Datum;
import org.cbr4j.solve.problem.Screened;

/** Finds unknowns that the data barely see, and that yet hold much of the solution. */
final class WeakColumns {
  /**
   * Barely seen unknowns get a warning if they hold this share of the solution's norm, or OF_SUM of
   * its sum.
   */
  private static final double OF_NORM = 0.3;

  private static final double OF_SUM = 0.1;

  /** Among so few unknowns, each one is read by itself, however small it is. */
  private static final int FEW = 12;

  private static final int MOST_NAMED = 5;

  private WeakColumns() {}

  static Optional<Finding> check(Outcome outcome) {
    Screened p = outcome.problem();
    BitSet which = outcome.barelySeen().which();
    if (which.isEmpty() || p.dropsBarelySeen()) {
      return Optional.empty();
    }
    double[] x = p.window.cut(outcome.iterate().x());
    double[] theirs = which.stream().mapToDouble(at -> x[at]).toArray();
    double ofSum = Vectors.sum(theirs) / Vectors.sum(x),
        ofNorm = Math.sqrt(Simd.ROW.dot(theirs, theirs, 0) / Simd.ROW.dot(x, x, 0));
    return ofNorm >= OF_NORM || ofSum >= OF_SUM || x.length <= FEW
        ? Optional.of(
            Kind.BARELY_SEEN.finding(
                "the data barely see %d of the %d unknowns, so their values are no measurement: %s. They hold %s%% of the solution's sum, but could as well be 0 or much larger, since their columns of H are so weak. Give them as 0 ({dropBarelySeen()}), or add data that see them",
                theirs.length,
                x.length,
                named(which, p),
                ofSum < 0.01 ? "under 1" : Text.number(100 * ofSum, 2)))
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
