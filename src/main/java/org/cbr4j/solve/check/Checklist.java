package org.cbr4j.solve.check;

import static org.cbr4j.solve.finding.Findings.finding;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import org.cbr4j.internal.Lists;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.StopReason;
import org.cbr4j.solve.outcome.Outcome;

/** Every check of a finished run, and which finding explains which. No check knows of another. */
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

  public static final List<String> OF_SECOND_OPINION = List.of("late-stop", "early-stop");

  private Checklist() {}

  /**
   * The symptoms that a finding of this kind accounts for, and that would only distract from it.
   */
  private static List<String> explains(String kind) {
    return switch (kind) {
      case "axis-column", "list-mode" ->
          List.of(
              "wrong-model",
              "misfit",
              "outliers",
              "wrong-noise",
              "not-counts",
              "first-step",
              "late-stop",
              "early-stop",
              "barely-seen");
      case "transposed", "column-major", "wild-rows" ->
          List.of(
              "outliers",
              "wrong-noise",
              "not-counts",
              "late-stop",
              "early-stop",
              "limit",
              "first-step",
              "barely-seen",
              "empty-rows");
      case "dead-data", "wrong-model" ->
          List.of("outliers", "wrong-noise", "not-counts", "late-stop", "early-stop");
      case "wrong-noise", "not-counts" ->
          List.of(
              "misfit", "poor-fit", "noise-amplified", "late-stop", "early-stop", "barely-seen");
      case "misfit" -> List.of("outliers");
      case "barely-seen", "outliers" -> List.of("early-stop");
      case "late-stop" -> List.of("limit");
      case "field-edge" -> List.of("misfit", "wrong-model");
      case "psf-scale" -> List.of("poor-fit", "psf-narrow", "psf-wide", "psf-width");
      case "psf-wide", "clipped-stars" -> List.of("poor-fit");
      case "psf-width" -> List.of("poor-fit", "psf-narrow", "psf-wide");
      case "saturated" -> List.of("clipped-stars", "poor-fit");
      case "flat-tops" ->
          List.of(
              "psf-width", "psf-wings", "psf-narrow", "psf-varies", "clipped-stars", "poor-fit");
      case "bayer", "undersampled-stars" ->
          List.of("poor-fit", "psf-width", "psf-narrow", "psf-wide", "hot-pixels");
      default -> List.of();
    };
  }

  /**
   * What was found before the run, during it and after it. Whoever interrupts a run waits for no
   * check.
   */
  public static List<Finding> of(Outcome outcome, boolean withSecondOpinion) {
    List<Finding> all = new ArrayList<>(outcome.problem().findings);
    if (outcome.reason() == StopReason.INTERRUPTED) {
      all.add(
          finding(
              "interrupted",
              "the run was interrupted, so this is only the iterate that it had reached"));
    } else {
      if (withSecondOpinion) {
        SecondOpinion.check(outcome).ifPresent(all::add);
      }
      CHECKS.forEach(check -> check.apply(outcome).ifPresent(all::add));
      all.addAll(outcome.verdict() == null ? List.of() : outcome.verdict().findings());
    }
    return unexplained(all);
  }

  /**
   * What an iterate's own checks found, with what a longer run found to be wrong with the model.
   */
  public static List<Finding> inherit(List<Finding> own, List<Finding> ofRun) {
    Predicate<Finding> ofModel = each -> Misfit.KINDS.contains(each.kind());
    return own.stream().anyMatch(ofModel) ? own : Lists.join(own, Lists.filter(ofRun, ofModel));
  }

  public static List<Finding> unexplained(List<Finding> all) {
    List<String> explained = all.stream().flatMap(each -> explains(each.kind()).stream()).toList();
    return Lists.filter(all, each -> !explained.contains(each.kind()));
  }
}
