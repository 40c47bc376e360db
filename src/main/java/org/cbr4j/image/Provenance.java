package org.cbr4j.image;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.StopReason;

/** How an image was reconstructed. A rule with no τ has NaN. */
public record Provenance(
    String method, String rule, double tau, int iterations, StopReason stopReason) {
  /** The method, rule and stop of a result. */
  public static Provenance of(Result result) {
    return new Provenance(
        result.method(), result.rule(), result.tau(), result.iterations(), result.stopReason());
  }

  /** Whether a rule was to choose the iterate. If not, the rule's name is "none". */
  public boolean hasRule() {
    return !rule.equals("none");
  }

  /** That of the longest run, or of one whose rule did not fire; interrupted if any run was. */
  static Optional<Provenance> worst(List<Provenance> runs, boolean interrupted) {
    boolean partial =
        interrupted || runs.stream().anyMatch(run -> run.stopReason == StopReason.INTERRUPTED);
    return runs.stream()
        .max(
            Comparator.comparing((Provenance run) -> run.stopReason == StopReason.ITERATION_LIMIT)
                .thenComparing(Provenance::iterations))
        .map(
            run ->
                partial
                    ? new Provenance(
                        run.method, run.rule, run.tau, run.iterations, StopReason.INTERRUPTED)
                    : run);
  }

  @Override
  public String toString() {
    return switch (stopReason) {
      case RULE_MET -> method + ", " + (hasRule() ? rule + " stop at " : "") + "k = " + iterations;
      case ITERATION_LIMIT ->
          method + ", k = " + iterations + (hasRule() ? " (limit; " + rule + " did not fire)" : "");
      case INTERRUPTED -> method + ", interrupted at k = " + iterations;
    };
  }
}
