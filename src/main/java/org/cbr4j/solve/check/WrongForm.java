package org.cbr4j.solve.check;

import java.util.Optional;
import org.cbr4j.operator.traits.AxisColumn;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.solve.outcome.Outcome;
import org.cbr4j.solve.problem.Screened;

/**
 * Finds a user's own H or data that are not what the solver takes them for, however well they fit.
 */
final class WrongForm {

  /** Fewer data than these can all be 1 by chance. */
  private static final int LEAST_EVENTS = 20;

  private WrongForm() {}

  /** A text table never comes this far, unless its columns were chosen. */
  static Optional<Finding> axisColumn(Outcome outcome) {
    Screened p = outcome.problem();
    return !p.isOwn()
        ? Optional.empty()
        : AxisColumn.suspect(p.operator, p.gain(), p.reportedNames())
            .map(
                why ->
                    Kind.AXIS_COLUMN.finding(
                        "%s, but it was solved for as an unknown. If it is one, leave it out",
                        why));
  }

  static Optional<Finding> listMode(Outcome outcome) {
    Screened p = outcome.problem();
    return p.isOwn()
            && p.isPoisson()
            && p.size() >= LEAST_EVENTS
            && p.sumOverUsed(i -> Math.abs(p.data[i] - p.gain())) == 0
        ? Optional.of(
            Kind.LIST_MODE.finding(
                "every datum is 1, as in a list of events, for which a solution would be wrong, since H lacks the rows in which nothing was counted. Bin the events into counts. Or multiply H by 1e-6, add a last row with each unknown's sensitivity (its chance of being detected) and the datum 0, and use {Stop.auto()}. If the data are no events, give their sigma ({Problem.gaussian(..)})"))
        : Optional.empty();
  }
}
