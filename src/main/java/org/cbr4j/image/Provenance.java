package org.cbr4j.image;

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
  boolean hasRule() {
    return !rule.equals("none");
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
