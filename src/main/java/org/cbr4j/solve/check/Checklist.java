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
import org.cbr4j.solve.outcome.Outcome;

/**
 * Every check of a finished run. No check knows of another; {@link Kind} says which explains which.
 */
public final class Checklist {
  private static final List<Function<Outcome, Optional<Finding>>> CHECKS =
      List.of(
          WrongForm::axisColumn,
          WrongForm::listMode,
          Misfit::check,
          Outliers::check,
          StatedNoise::check,
          Answer::flux,
          Answer::fit,
          Answer::statedNoise,
          Answer::amplified,
          StarEvidence::width,
          StarEvidence::wings,
          StarEvidence::clipped,
          WeakColumns::check,
          EarlyStop::firstStep,
          EarlyStop::drowned,
          Ending::limit,
          Ending::noSignal);

  public static final List<Kind> OF_SECOND_OPINION = List.of(Kind.LATE_STOP, Kind.EARLY_STOP);

  private Checklist() {}

  /**
   * What was found before the run, during it and after it. Whoever interrupts a run waits for no
   * check.
   */
  public static List<Finding> of(Outcome outcome, boolean withSecondOpinion) {
    List<Finding> all = new ArrayList<>(outcome.problem().notes.findings());
    if (outcome.reason() == StopReason.INTERRUPTED) {
      all.add(
          Kind.INTERRUPTED.finding(
              "the run was interrupted, so this is only the iterate that it had reached"));
    } else {
      if (withSecondOpinion) {
        SecondOpinion.check(outcome).ifPresent(all::add);
      }
      CHECKS.forEach(check -> check.apply(outcome).ifPresent(all::add));
      all.addAll(outcome.verdict() == null ? List.of() : outcome.verdict().findings());
    }
    return Findings.unexplained(all);
  }

  /**
   * What an iterate's own checks found, with what a longer run found to be wrong with the model.
   */
  public static List<Finding> inherit(List<Finding> own, List<Finding> ofRun) {
    Predicate<Finding> ofModel = each -> Findings.isAny(each, Misfit.KINDS);
    return own.stream().anyMatch(ofModel) ? own : Lists.join(own, Lists.filter(ofRun, ofModel));
  }
}
