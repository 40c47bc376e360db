package org.cbr4j.solve.step;

import org.cbr4j.solve.problem.ProblemParts;
import org.cbr4j.solve.stars.FittedStars;
import org.jspecify.annotations.Nullable;

/**
 * An iterate that outlives its step.
 *
 * @param stars those that are drawn in x, if stars were fitted
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record Snapshot(double[] x, int k, @Nullable FittedStars stars) {
  public Snapshot(double[] x, int k) {
    this(x, k, null);
  }

  /** One that is too large to keep on the chance that it is wanted. Its x is empty. */
  public static Snapshot unkept(int k) {
    return new Snapshot(new double[0], k);
  }

  public boolean isKept() {
    return x.length > 0;
  }

  public Snapshot copy() {
    return new Snapshot(x.clone(), k, stars);
  }

  /** The data as it predicts them. */
  public double[] mean(ProblemParts problem) {
    return stars == null ? problem.mean(x) : stars.mean(problem, x);
  }
}
