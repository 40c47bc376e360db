package org.cbr4j.stop;

import java.util.function.ToDoubleFunction;
import org.cbr4j.solve.Iterate;
import org.cbr4j.solve.Monitor;
import org.cbr4j.solve.Run;
import org.cbr4j.solve.StoppingRule;

/**
 * A rule that stops where an estimate of the error is least. The estimate comes from a second run
 * on randomly changed data, with a fixed seed, so that results repeat.
 */
public final class RiskRule extends StoppingRule {
  /** Makes the score of one run. */
  interface Score {
    ToDoubleFunction<Iterate> of(Run run, long seed);
  }

  private final String kind;
  private final Score score;
  private final long seed;

  RiskRule(String kind, Score score, long seed) {
    super(seed == 1 ? kind : kind + "(seed=" + seed + ")");
    this.kind = kind;
    this.score = score;
    this.seed = seed;
  }

  /** With another seed than 1. */
  public RiskRule seed(long value) {
    return new RiskRule(kind, score, value);
  }

  @Override
  protected Monitor monitor(Run run) {
    return new Minimum(score.of(run, seed));
  }
}
