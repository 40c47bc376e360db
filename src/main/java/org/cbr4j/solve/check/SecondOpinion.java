package org.cbr4j.solve.check;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.Wording;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.operator.traits.Sparse;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.StopReason;
import org.cbr4j.solve.error.ErrorEstimate;
import org.cbr4j.solve.error.Tangent;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.solve.outcome.Outcome;
import org.cbr4j.solve.problem.ReportedBox;
import org.cbr4j.solve.problem.Screened;
import org.cbr4j.solve.step.Iteration;
import org.cbr4j.solve.step.Snapshot;
import org.cbr4j.solve.step.SolverSettings;
import org.jspecify.annotations.Nullable;

/**
 * Checks the stop of a user's own problem against a second run, which follows how noise reaches
 * each iterate, as the rule auto does.
 */
final class SecondOpinion {
  /** The multiplications that the second run may spend on each of its products: a second or two. */
  private static final double BUDGET = 3e9;

  /** What a step costs beside its products, in the same unit. */
  private static final int OVERHEAD = 1000;

  /** A χ² under this shows that noise was fitted, so the stop is checked whatever that costs. */
  private static final double OVERFITTED = 0.25;

  /** A stop is late if the result lies this many times the noise of auto's choice from it. */
  private static final double FROM_AUTO = 2.5;

  /**
   * Among a few dozen data, auto often mistakes a chance pattern for signal. The cautious choice
   * lets a degree of freedom be used only if it lowers the deviance by this much, which is 2σ.
   */
  private static final double PRICE = 4;

  private static final double FROM_CAUTIOUS = 2;

  /**
   * A stop is early if a later iterate that fits plainly better lies this share of the result from
   * it.
   */
  private static final double MOVED = 0.2;

  /** Or so many times its own noise, since the result's errors would then be far too small. */
  private static final double BEYOND_NOISE = 3;

  /** An iterate of the second run. Its distance from the result and its noise are L2 norms. */
  private record Mark(int k, double distance, double noise, double deviance, double freedom) {
    double cost(double price) {
      return deviance + price * freedom;
    }
  }

  private final Outcome outcome;
  private final double[] result;
  private final ReportedBox window;
  private final List<Mark> marks = new ArrayList<>();
  private @Nullable Mark auto;

  private SecondOpinion(Outcome outcome) {
    this.outcome = outcome;
    result = outcome.solution();
    BitSet hidden = outcome.problem().window.hidden();
    hidden.or(outcome.dropped());
    window = outcome.problem().window.hiding(hidden);
  }

  static Optional<Finding> check(Outcome outcome) {
    Screened p = outcome.problem();
    if (!p.isOwn()
        || !outcome.trustsNoise()
        || outcome.isEmpirical()
        || outcome.contradictsNoise()) {
      return Optional.empty();
    }
    double cost = (1.0 + ErrorEstimate.probes(p)) * (Sparse.entriesOf(p.operator) + OVERHEAD),
        steps = BUDGET / cost;
    if (p.chiSquareOf(outcome.mean()) < OVERFITTED) {
      steps = Math.max(steps, outcome.iterate().k());
    }
    SecondOpinion opinion = new SecondOpinion(outcome);
    opinion.follow((int) Math.min(steps, outcome.run().settings().limit()));
    return opinion.early().or(opinion::late);
  }

  /** It goes on until auto is sure, and to the stop; and on from there while the fit gains. */
  private void follow(int most) {
    SolverSettings settings = outcome.run().settings();
    Iteration run = outcome.run().another(outcome.problem(), settings.start, settings.accelerated);
    ErrorEstimate estimate = new ErrorEstimate(run, 1);
    int stop = outcome.iterate().k(), size = outcome.problem().size();
    boolean sure = false;
    while (run.k() < most && !Thread.currentThread().isInterrupted()) {
      run.step();
      boolean met = estimate.advance() <= estimate.reached();
      if (estimate.isAtMark() || run.k() == stop) {
        marks.add(mark(run, estimate.tangents()));
      }
      if (!sure) {
        Snapshot choice = estimate.choice();
        auto = choice == null ? null : auto != null && auto.k == choice.k() ? auto : at(choice.k());
        sure = met;
      }
      if (sure
          && run.k() >= stop
          && estimate.isAtMark()
          && Misfit.isWithinNoise(run.deviance() / size, size)
          && cautious(most).filter(best -> 3 * best.k <= 2 * run.k()).isPresent()) {
        return;
      }
    }
  }

  private Mark mark(Iteration run, List<Tangent> tangents) {
    return new Mark(
        run.k(),
        Math.sqrt(window.squaredDistance(run.x, result)),
        Math.sqrt(Vectors.sum(tangents, each -> window.squaredNorm(each.x)) / tangents.size()),
        run.deviance(),
        Vectors.sum(tangents, Tangent::freedom) / tangents.size());
  }

  private @Nullable Mark at(int k) {
    return marks.stream().filter(mark -> mark.k == k).findFirst().orElse(null);
  }

  private Optional<Mark> cautious(int until) {
    return marks.stream()
        .filter(mark -> mark.k <= until)
        .min(Comparator.comparingDouble(mark -> mark.cost(PRICE)));
  }

  private Optional<Finding> late() {
    int stop = outcome.iterate().k();
    // auto goes by all the unknowns, and so by any that were dropped. It can also take a pause in
    // the fit for its end.
    Mark own = auto;
    if (own != null
        && outcome.dropped().isEmpty()
        && own.k < stop
        && own.distance > FROM_AUTO * own.noise
        && marks.stream()
            .allMatch(
                later ->
                    later.k <= own.k
                        || later.k > stop
                        || own.cost(2 * PRICE) < later.cost(2 * PRICE) + 2 * PRICE)) {
      return Optional.of(late(own));
    }
    // The minimum counts only if the stop lies well past it, and so does a run that the budget cut
    // short.
    return cautious(stop)
        .filter(
            mark ->
                2 * mark.k <= Math.min(stop, marks.get(marks.size() - 1).k)
                    && mark.distance > FROM_CAUTIOUS * mark.noise)
        .map(this::late);
  }

  private Finding late(Mark better) {
    return Kind.LATE_STOP.finding(
        "%s, so the result is probably rough with amplified noise. Iteration %d fits the data well enough, and differs from it by %s%%. %s",
        Text.format(
            outcome.reason() == StopReason.RULE_MET
                ? "the rule %s seems to have stopped too late"
                : "the rule %s did not fire, and the run seems to have gone too far",
            outcome.rule()),
        better.k,
        percent(better),
        cure(better));
  }

  private Optional<Finding> early() {
    Mark stop = at(outcome.iterate().k());
    if (stop == null || outcome.reason() != StopReason.RULE_MET) {
      return Optional.empty();
    }
    return cautious(Integer.MAX_VALUE)
        .filter(
            later ->
                later.k > stop.k
                    && later.cost(2) + PRICE < stop.cost(2)
                    && later.distance > Math.min(MOVED * norm(), BEYOND_NOISE * later.noise))
        .map(
            later ->
                Kind.EARLY_STOP.finding(
                    "the rule %s seems to have stopped too early, so the result probably lacks detail that the data hold. Iteration %d fits them plainly better, and differs from it by %s%%. %s",
                    outcome.rule(), later.k, percent(later), cure(later)));
  }

  private String cure(Mark better) {
    return better.equals(auto)
        ? Wording.of("Use {Stop.auto()}, which stops there")
        : Wording.of("Stop there instead ({fixed(%d)})", better.k);
  }

  private double norm() {
    return Math.sqrt(Simd.ROW.dot(result, result, 0));
  }

  private String percent(Mark other) {
    return other.distance > norm() ? "over 100" : Text.number(100 * other.distance / norm(), 2);
  }
}
