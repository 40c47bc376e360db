package org.cbr4j.solve.step;

import java.util.function.BiPredicate;
import org.cbr4j.solve.matrix.Posterior;
import org.cbr4j.solve.noise.NoiseLine;
import org.cbr4j.solve.noise.NoiseReading;
import org.cbr4j.solve.problem.Screened;
import org.jspecify.annotations.Nullable;

/** A method at its step k, as the loop and its rules see it. It belongs to one thread. */
public interface Stepper {
  /** The problem as it is being solved. */
  Screened problem();

  void step();

  int k();

  /** All the unknowns, for reading before the next step. */
  double[] x();

  /** x in an array that no later step changes. */
  default double[] keepX() {
    return x();
  }

  /** Hx + b, for reading before the next step. */
  double[] mean();

  /** CBR's r. */
  double residual();

  /** CBR's E. */
  double expectation();

  double deviance();

  double chiSquared();

  double squaredResidual();

  boolean hasOverflowed();

  /**
   * Whether the method's own test says that it is done. {@code compare} gets the test's two sides.
   */
  default boolean hasSettled(BiPredicate<Double, Double> compare) {
    return false;
  }

  /** The earlier iterate to keep, if the method has found that its model cannot fit. */
  default @Nullable Snapshot earlyStop() {
    return null;
  }

  /** The noise, if the method measures it. */
  default @Nullable NoiseLine noise() {
    return null;
  }

  /** The variance over the stated one, if the method measures it so. */
  default @Nullable NoiseReading reading() {
    return null;
  }

  /** The errors of x, if the method gives them. */
  default @Nullable Posterior posterior() {
    return null;
  }

  /** What x was drawn from, if it is not the unknowns themselves. */
  default @Nullable Drawing drawing() {
    return null;
  }

  /** An earlier iterate, or null if interrupted. One that is not kept is left to a new run. */
  default @Nullable Snapshot replay(int steps) {
    return Snapshot.unkept(steps);
  }
}
