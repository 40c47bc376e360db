package org.cbr4j.solve.check;

import java.util.Optional;
import java.util.stream.IntStream;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.StopReason;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.solve.outcome.Outcome;
import org.cbr4j.solve.outcome.Verdict;
import org.cbr4j.solve.problem.Screened;

/** Finds a rule that fired before the solution had taken shape. */
final class EarlyStop {
  private static final int FEW_STEPS = 20;

  private EarlyStop() {}

  static Optional<Finding> firstStep(Outcome outcome) {
    Verdict verdict = outcome.verdict();
    if (verdict == null
        || verdict.choice() == null
        || outcome.iterate().k() > 1
        || !verdict.hasSides()
        || outcome.posterior().isPresent()) {
      return Optional.empty();
    }
    String tau =
        ". The signal may be too weak for its tau: try a smaller one ({tau(t)}), or {Stop.auto()}";
    String psf =
        ". That often means that the PSF is much too narrow, so that there is nothing to undo, or lacks the haze of a widefield stack. Take it from the optics or the stars ({Psf.microscope()} or {Psf.fromStars(image)})";
    return Optional.of(
        Kind.FIRST_STEP.finding(
            "the rule %s chose the first iteration, so the result has barely left its start and may be no reconstruction"
                + (outcome.problem().operator.isLocal() ? psf : "")
                + (Double.isNaN(verdict.tau()) ? "" : tau),
            verdict.rule()));
  }

  /** A plain deconvolution that was stopped with its peak far under that of the blurred data. */
  static Optional<Finding> drowned(Outcome outcome) {
    Screened p = outcome.problem();
    if (outcome.reason() != StopReason.RULE_MET
        || outcome.run().line() != null
        || outcome.iterate().k() > FEW_STEPS
        || !p.operator.isLocal()
        || !(p.background.sum() > p.total() / 2)) {
      return Optional.empty();
    }
    double peak =
        IntStream.range(0, p.data.length)
            .mapToDouble(i -> p.data[i] - p.background.at(i))
            .max()
            .orElseThrow();
    return Vectors.max(p.window.cut(outcome.iterate().x())) * p.gain() < peak / 5
        ? Optional.of(
            Kind.DROWNED.finding(
                "the background outweighs the sources, so %s stopped before they had grown: use the adaptive solver ({Solver.adaptive()})",
                outcome.run().method()))
        : Optional.empty();
  }
}
