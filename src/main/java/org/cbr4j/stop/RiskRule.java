package org.cbr4j.stop;

import org.cbr4j.internal.Wording;
import org.cbr4j.solve.Monitor;
import org.cbr4j.solve.Run;
import org.cbr4j.solve.StoppingRule;
import org.cbr4j.solve.step.Iteration;

/**
 * A rule that stops where an estimate of the error is least. The estimate comes from a second run
 * on randomly changed data, with a fixed seed, so that results repeat.
 */
public final class RiskRule extends StoppingRule {
  /** Makes the monitor of one run. */
  interface Estimate {
    Monitor of(Iteration run, long seed);
  }

  private final String kind;
  private final boolean trustsNoise;
  private final Estimate estimate;
  private final long seed;

  RiskRule(String kind, boolean trustsNoise, Estimate estimate, long seed) {
    super(seed == 1 ? kind : kind + "(seed=" + seed + ")");
    this.kind = kind;
    this.trustsNoise = trustsNoise;
    this.estimate = estimate;
    this.seed = seed;
  }

  /** With another seed than 1. */
  public RiskRule seed(long value) {
    return new RiskRule(kind, trustsNoise, estimate, value);
  }

  @Override
  protected boolean trustsNoise() {
    return trustsNoise;
  }

  @Override
  protected boolean needsSecondRun() {
    return true;
  }

  @Override
  protected String adviceAtLimit() {
    return Wording.of(
        "The solution was still improving: raise the limit ({maxIterations(n)}), or accelerate if you have not ({accelerated()})");
  }

  @Override
  protected Monitor monitor(Run run) {
    return estimate.of(Iteration.OF.apply(run), seed);
  }
}
