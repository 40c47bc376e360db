package org.cbr4j.solve;

import java.util.List;
import org.cbr4j.solve.noise.NoiseReading;
import org.cbr4j.solve.step.Snapshot;
import org.jspecify.annotations.Nullable;

/**
 * One rule's view of one run. Extend it, with {@link StoppingRule}, for a rule that keeps state.
 */
public abstract class Monitor {

  double left = Double.NaN;
  double right = Double.NaN;
  private @Nullable Snapshot marked;

  /** For subclasses. */
  protected Monitor() {}

  /** Whether the run may stop. It is called once for each iterate, in order. */
  protected abstract boolean isMet(Iterate iterate);

  /** The rule's τ, or NaN if it has none. */
  protected double tau() {
    return Double.NaN;
  }

  /** What the user should know if the rule has chosen iterate k. */
  protected List<String> warnings(int k) {
    return List.of();
  }

  /** Puts both sides of the rule in the trace, and tells whether left ≤ right. */
  protected final boolean compare(double left, double right) {
    this.left = left;
    this.right = right;
    return left <= right;
  }

  /**
   * Marks an iterate as the best so far, for a rule that knows its choice only in hindsight. When
   * the rule is met, or the limit is reached after the mark, the marked iterate is returned.
   */
  protected final void mark(Iterate iterate) {
    double[] x = iterate.stepper.x(), room = marked == null ? new double[x.length] : marked.x();
    System.arraycopy(x, 0, room, 0, room.length);
    marked = new Snapshot(room, iterate.k(), iterate.stepper.drawing());
  }

  /**
   * The iterate that it has chosen so far. One that was not kept is reached again from the start.
   */
  @Nullable Snapshot marked() {
    return marked;
  }

  /** The noise as the rule has measured it, if it does. */
  @Nullable NoiseReading noise() {
    return null;
  }

  List<Monitor> parts() {
    return List.of(this);
  }
}
