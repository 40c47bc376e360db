package org.cbr4j.solve;

import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.Simd;

/** A run that is stepped by hand, from {@link Solver#start}. It belongs to one thread. */
public final class Run {
  /** Pixels this far under the start become 0, long before their squares are slow subnormals. */
  private static final double NEGLIGIBLE = 1e-80;

  final double[] start;
  private final Iterate iterate;
  private final double least;

  Run(Problem screened, double[] start) {
    this.start = start;
    iterate = new Iterate(screened, start);
    least = NEGLIGIBLE * Math.min(Vectors.max(start), Vectors.max(Start.of(screened, null)));
  }

  /** The current iterate, which is the start until a step is taken. */
  public Iterate current() {
    return iterate;
  }

  /** Takes one step. */
  public Iterate step() {
    Simd.STEP.step(iterate.x, iterate.likelihood.gain, iterate.likelihood.loss, least, 0);
    iterate.evaluate(iterate.k() + 1);
    return iterate;
  }

  /** Takes several steps, or fewer if the thread is interrupted. */
  public Iterate step(int count) {
    Checks.between("the number of steps", count, 0, Solver.MOST_ITERATIONS);
    for (int i = 0; i < count && !Thread.currentThread().isInterrupted(); i++) {
      step();
    }
    return iterate;
  }

  @Override
  public String toString() {
    return "Run at " + iterate;
  }
}
