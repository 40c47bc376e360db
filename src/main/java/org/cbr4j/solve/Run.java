package org.cbr4j.solve;

import static org.cbr4j.internal.Checks.bad;

import java.util.function.Consumer;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.threads.Progress;
import org.jspecify.annotations.Nullable;

/** A run that is stepped by hand, from {@link Solver#start}. It belongs to one thread. */
public final class Run {
  /** Pixels this far under the start become 0, long before their squares are slow subnormals. */
  private static final double NEGLIGIBLE = 1e-80;

  /** The same for float32. */
  private static final double COARSE_NEGLIGIBLE = 1e-20;

  private final Start start;
  private final double least;
  private final Iterate iterate;
  final @Nullable Extrapolation extrapolation;

  private double speed;
  private double distance;

  Run(Problem screened, Likelihood likelihood, Start start, boolean accelerated) {
    this.start = start;
    least = (likelihood.coarse ? COARSE_NEGLIGIBLE : NEGLIGIBLE) * start.scale();
    iterate = new Iterate(screened, likelihood, start.make());
    extrapolation = accelerated ? new Extrapolation(iterate) : null;
  }

  /** The current iterate, which is the start until a step is taken. */
  public Iterate current() {
    return iterate;
  }

  /** Takes one step. */
  public Iterate step() {
    double before = extrapolation == null ? 0 : iterate.deviance();
    multiply();
    if (extrapolation == null) {
      iterate.evaluate(iterate.k() + 1);
    } else {
      extrapolation.lead(before);
    }
    speed = 1 + (extrapolation == null ? 0 : extrapolation.factor() * speed);
    distance += speed;
    return iterate;
  }

  /** How many plain steps would have come about as far. */
  double distance() {
    return distance;
  }

  /** Reaches an earlier iterate again, in this run's scratch space. Null if interrupted. */
  @Nullable Snapshot replay(int k) {
    Run again = new Run(iterate.problem(), iterate.likelihood, start, extrapolation != null);
    try (Progress progress = new Progress("Going back to the best iterate", k)) {
      while (again.iterate.k() < k && !Thread.currentThread().isInterrupted()) {
        progress.update(again.step().k());
      }
    }
    iterate.likelihood.evaluate(iterate.x);
    return again.iterate.k() == k ? Snapshot.ofEnded(again.iterate) : null;
  }

  /** Takes several steps, or fewer if the thread is interrupted. */
  public Iterate step(int count) {
    Checks.between("the number of steps", count, 0, Solver.MOST_ITERATIONS);
    for (int i = 0; i < count && !Thread.currentThread().isInterrupted(); i++) {
      step();
    }
    return iterate;
  }

  private void multiply() {
    iterate.likelihood.step(iterate.x, least);
  }

  void checkUnstarted() {
    if (iterate.k() > 0) {
      throw bad(
          "a second run can join only at the start, but this one is at iteration %d", iterate.k());
    }
  }

  /** A second run from the same start, on other data. It is moved by {@link #follow}. */
  Run twin(Consumer<ProblemParts> change) {
    checkUnstarted();
    Problem other = iterate.problem().with(change);
    return new Run(other, Likelihood.of(other), start, extrapolation != null);
  }

  /** Takes the step that the leader has just taken, with the same extrapolation. */
  Iterate follow(Run leader) {
    if (leader.iterate.k() != iterate.k() + 1) {
      throw bad(
          "a second run must advance once a step: it is at %d, and the first at %d",
          iterate.k(), leader.iterate.k());
    }
    multiply();
    if (extrapolation == null || leader.extrapolation == null) {
      iterate.evaluate(iterate.k() + 1);
    } else {
      extrapolation.follow(leader.extrapolation);
    }
    return iterate;
  }

  @Override
  public String toString() {
    return "Run at " + iterate;
  }
}
