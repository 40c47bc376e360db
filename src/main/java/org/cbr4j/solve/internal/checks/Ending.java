package org.cbr4j.solve.internal.checks;

import static org.cbr4j.solve.internal.Findings.finding;

import java.util.Optional;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.internal.Outcome;

/** Finds a run that ended with no answer. */
final class Ending {
  private Ending() {}

  /** More steps are no cure if the rule waits for a noise that the data do not have. */
  static Optional<Finding> limit(Outcome outcome) {
    return Optional.ofNullable(outcome.verdict())
        .filter(verdict -> verdict.choice() == null)
        .map(
            verdict ->
                finding(
                    "limit",
                    "the rule %s did not fire within the limit of %d iterations%s",
                    verdict.rule(),
                    outcome.iterate().k(),
                    outcome.contradictsNoise() ? "" : ". " + verdict.advice()));
  }

  static Optional<Finding> noSignal(Outcome outcome) {
    return Vectors.max(outcome.iterate().x()) != 0
        ? Optional.empty()
        : Optional.of(
            finding(
                "no-signal",
                "the solution is 0 everywhere: the data hold no signal above the background"));
  }
}
