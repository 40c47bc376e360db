package org.cbr4j.stop;

import java.util.function.ToDoubleFunction;
import org.cbr4j.solve.Iterate;
import org.cbr4j.solve.Monitor;

/**
 * Chooses the iterate at which a score is least. That is known only in hindsight, so the run goes
 * on for half as long again, and 20 steps more, before the minimum is believed. The trace shows the
 * score on the left, and its least value so far on the right.
 */
final class Minimum extends Monitor {
  private final ToDoubleFunction<Iterate> score;
  private double least = Double.POSITIVE_INFINITY;
  private int leastAt;

  Minimum(ToDoubleFunction<Iterate> score) {
    this.score = score;
  }

  @Override
  protected boolean isMet(Iterate iterate) {
    double value = score.applyAsDouble(iterate);
    if (value < least) {
      least = value;
      leastAt = iterate.k();
      mark(iterate);
    }
    compare(value, least);
    return iterate.k() >= 1.5 * leastAt + 20;
  }
}
