package org.cbr4j.solve.check;

import java.util.Optional;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.Wording;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.solve.outcome.Outcome;
import org.cbr4j.solve.outcome.Verdict;
import org.cbr4j.solve.problem.Screened;

/** Finds a run that ended with no answer. */
final class NoAnswer {
  private NoAnswer() {}

  /** More steps are no cure if the rule waits for a noise that the data do not have. */
  static Optional<Finding> limit(Outcome outcome) {
    return Optional.ofNullable(outcome.verdict())
        .filter(verdict -> verdict.choice() == null)
        .map(
            verdict ->
                Kind.LIMIT.finding(
                    "the rule %s did not fire within the limit of %d iterations%s",
                    verdict.rule(),
                    outcome.iterate().k(),
                    outcome.contradictsNoise() ? "" : ". " + advice(outcome, verdict)));
  }

  /** On a user's own problem, more steps help only as long as the data are not fitted. */
  private static String advice(Outcome outcome, Verdict verdict) {
    Screened p = outcome.problem();
    if (!p.isOwn() || !outcome.trustsNoise()) {
      return verdict.advice();
    }
    double fit = p.chiSquareOf(outcome.mean());
    if (Misfit.isWithinNoise(fit, p.size())) {
      return Wording.of(
          "The result fits the data all the same, so more steps may only add noise: {Stop.auto()} chooses a stop by the estimated error");
    }
    return outcome.run().settings().accelerated
        ? verdict.advice()
        : Wording.of(
            "The fit is still rough, with a mean chi-square of %s, so first accelerate ({accelerated()}). If that is not enough, %s",
            Text.number(fit, 2),
            verdict.advice().isEmpty()
                ? ""
                : Character.toLowerCase(verdict.advice().charAt(0))
                    + verdict.advice().substring(1));
  }

  static Optional<Finding> noSignal(Outcome outcome) {
    return Vectors.max(outcome.iterate().x()) != 0
        ? Optional.empty()
        : Optional.of(
            Kind.NO_SIGNAL.finding(
                "the solution is 0 everywhere: the data hold no signal above the background"));
  }
}
