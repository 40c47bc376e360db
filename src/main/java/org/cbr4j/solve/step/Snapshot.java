package org.cbr4j.solve.step;

import java.util.Optional;
import org.cbr4j.solve.problem.ProblemParts;
import org.cbr4j.solve.stars.FittedStars;
import org.jspecify.annotations.Nullable;

/**
 * An iterate that outlives its step.
 *
 * @param drawing what x was drawn from, if it is not the unknowns themselves
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record Snapshot(double[] x, int k, @Nullable Drawing drawing) {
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
    return new Snapshot(x.clone(), k, drawing);
  }

  public @Nullable FittedStars stars() {
    return drawing == null ? null : drawing.stars();
  }

  public double resolution() {
    return drawing == null ? 0 : drawing.resolution();
  }

  /** The unknowns that H is applied to. */
  public double[] unknowns() {
    return drawing == null ? x : drawing.extended();
  }

  /** The data as it predicts them. */
  public double[] mean(ProblemParts problem) {
    double[] mean = problem.mean(unknowns());
    Optional.ofNullable(stars()).ifPresent(stars -> stars.addLight(mean));
    return mean;
  }
}
