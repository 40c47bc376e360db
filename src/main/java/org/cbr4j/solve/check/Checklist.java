package org.cbr4j.solve.check;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import org.cbr4j.internal.Lists;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.StopReason;
import org.cbr4j.solve.finding.Findings;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.solve.outcome.History;
import org.cbr4j.solve.outcome.Outcome;

/**
 * Every check of a finished run. No check knows of another; {@link Kind} says which explains which.
 */
public final class Checklist {

  private Checklist() {}

  /** To add a check, write a function from an outcome to an optional finding, and list it here. */
  private static List<Function<Outcome, Optional<Finding>>> checks(LongerRun longer) {
    return List.of(
        WrongForm::axisColumn,
        WrongForm::listMode,
        outcome -> Misfit.check(outcome, longer),
        outcome -> Outliers.check(outcome, longer),
        StatedNoise::check,
        DeconvolutionChecks::flux,
        DeconvolutionChecks::fit,
        DeconvolutionChecks::statedNoise,
        DeconvolutionChecks::amplified,
        StarEvidence::width,
        StarEvidence::wings,
        StarEvidence::unfitted,
        WeakColumns::check,
        EarlyStop::firstStep,
        EarlyStop::drowned,
        NoAnswer::limit,
        NoAnswer::noSignal);
  }

  /**
   * What was found before the run, during it and after it. Whoever interrupts waits for no check.
   */
  public static List<Finding> of(Outcome outcome) {
    List<Finding> before = outcome.problem().notes.findings(), after = new ArrayList<>();
    if (outcome.reason() == StopReason.INTERRUPTED) {
      return Findings.unexplained(
          Lists.plus(
              before,
              Kind.INTERRUPTED.finding(
                  "the run was interrupted, so this is only the iterate that it had reached")));
    }

    History run = outcome.run();
    checks(new LongerRun(run, run.problem(), run.last().x()))
        .forEach(check -> check.apply(outcome).ifPresent(after::add));
    after.addAll(outcome.verdict() == null ? List.of() : outcome.verdict().findings());
    return Findings.unexplained(
        Lists.join(
            before,
            Thread.currentThread().isInterrupted()
                ? List.of(
                    Kind.INTERRUPTED.finding(
                        "the run is finished, but its checks were interrupted, so it may have faults that are not named"))
                : after));
  }

  /**
   * What an iterate's own checks found, with what a longer run found to be wrong with the model.
   */
  public static List<Finding> inherit(List<Finding> own, List<Finding> ofRun) {
    Predicate<Finding> ofModel = each -> Findings.isAny(each, Misfit.KINDS);
    return own.stream().anyMatch(ofModel) ? own : Lists.join(own, Lists.filter(ofRun, ofModel));
  }
}
