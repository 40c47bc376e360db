package org.cbr4j.solve.step;

import static org.cbr4j.internal.Checks.bad;

import java.util.function.Function;
import org.cbr4j.internal.Accessor;
import org.cbr4j.internal.threads.Parallel;
import org.cbr4j.internal.threads.Progress;
import org.cbr4j.solve.Run;
import org.cbr4j.solve.problem.Screened;
import org.jspecify.annotations.Nullable;

/** The paper's iteration, x ← x·numerator/denominator, at its step k. It belongs to one thread. */
public final class Iteration implements Stepper {
  /** Pixels this far under the start become 0, long before their squares are slow subnormals. */
  private static final double NEGLIGIBLE = 1e-80;

  /** In float32, pixels this far under the start become 0. */
  static final double COARSE_NEGLIGIBLE = 1e-20;

  /** The iteration behind a run, for the rules that follow it with a second one. */
  public static final Accessor<Run, Iteration> OF = new Accessor<>(Run.class);

  public final Update update;
  public final double[] x;
  public final @Nullable Extrapolation extrapolation;
  private final Start start;
  private final Function<Screened, Update> method;

  /** These two lambdas are made once, so that a step allocates nothing. */
  private final Parallel.Range stepping;

  private final Parallel.Share squaring;

  private int k;
  private double speed;
  private double distance;

  /** Each of these is NaN until it is first asked for at this step. */
  private double residual;

  private double expectation;
  private double deviance;

  private Iteration(
      Function<Screened, Update> method, Update update, Start start, boolean accelerated) {
    this.method = method;
    this.update = update;
    this.start = start;
    double least = (update.isFloat32 ? COARSE_NEGLIGIBLE : NEGLIGIBLE) * start.scale();
    double[] own = start.make();
    x = own;
    stepping = (from, to) -> update.step(own, least, from, to);
    squaring = (from, to) -> update.residual(own, from, to);
    evaluate(0);
    extrapolation = accelerated ? new Extrapolation(this) : null;
  }

  /** Starts from the given x, or else from a flat image. */
  public static Iteration start(
      Function<Screened, Update> method,
      Screened screened,
      double @Nullable [] given,
      boolean accelerated) {
    Update update = method.apply(screened);
    return new Iteration(
        method, update, new Start(screened, j -> update.denominator[j], given), accelerated);
  }

  @Override
  public Screened problem() {
    return update.problem;
  }

  @Override
  public void step() {
    double before = extrapolation == null ? 0 : deviance();
    Parallel.ranges(x.length, stepping);
    if (extrapolation == null) {
      evaluate(k + 1);
    } else {
      extrapolation.lead(before);
    }
    speed = 1 + (extrapolation == null ? 0 : extrapolation.factor() * speed);
    distance += speed;
  }

  /** Declares that x now holds iterate {@code index}. */
  void evaluate(int index) {
    k = index;
    update.evaluate(x);
    residual = Double.NaN;
    expectation = Double.NaN;
    deviance = Double.NaN;
  }

  @Override
  public int k() {
    return k;
  }

  @Override
  public double[] x() {
    return x;
  }

  @Override
  public double[] keepX() {
    return x.clone();
  }

  @Override
  public double[] mean() {
    return update.mean;
  }

  /** How many plain steps would have come about as far. */
  public double distance() {
    return distance;
  }

  @Override
  public double residual() {
    residual = Double.isNaN(residual) ? Parallel.sum(x.length, squaring) : residual;
    return residual;
  }

  @Override
  public double expectation() {
    expectation = Double.isNaN(expectation) ? update.expectation(x, k) : expectation;
    return expectation;
  }

  @Override
  public double chiSquared() {
    return update.chiSquared();
  }

  @Override
  public double squaredResidual() {
    return update.squaredResidual();
  }

  @Override
  public boolean hasOverflowed() {
    return !Double.isFinite(residual());
  }

  @Override
  public double deviance() {
    deviance = Double.isNaN(deviance) ? update.deviance() : deviance;
    return deviance;
  }

  /** Repeats the run in its own scratch space, so that it needs no more memory than x. */
  @Override
  public @Nullable Snapshot replay(int steps) {
    Iteration again = new Iteration(method, update, start, extrapolation != null);
    try (Progress progress = new Progress("Going back to iterate " + steps, steps)) {
      while (again.k < steps && !Thread.currentThread().isInterrupted()) {
        again.step();
        progress.update(again.k);
      }
    }
    update.evaluate(x);
    return again.k == steps ? new Snapshot(again.x, steps) : null;
  }

  public void checkUnstarted() {
    if (k > 0) {
      throw bad("a second run can join only at the start, but this one is at iteration %d", k);
    }
  }

  /** Refuses a follower, now at iteration {@code behind}, that has missed a step or is early. */
  public void checkOneAhead(int behind) {
    if (k != behind + 1) {
      throw bad(
          "a second run must advance once a step: it is at %d, and the first at %d", behind, k);
    }
  }

  /** A second run from the same start, on other data. It is moved by {@link #follow}. */
  public Iteration twin(double[] data) {
    checkUnstarted();
    return new Iteration(
        method, method.apply(update.problem.withData(data)), start, extrapolation != null);
  }

  /** Takes the step that the leader has just taken, with the same extrapolation. */
  public void follow(Iteration leader) {
    leader.checkOneAhead(k);
    Parallel.ranges(x.length, stepping);
    if (extrapolation == null || leader.extrapolation == null) {
      evaluate(k + 1);
    } else {
      extrapolation.follow(leader.extrapolation);
    }
  }
}
