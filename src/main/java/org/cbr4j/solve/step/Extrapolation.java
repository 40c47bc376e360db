package org.cbr4j.solve.step;

import org.cbr4j.internal.simd.Simd;

/**
 * Biggs and Andrews's vector extrapolation (Applied Optics 36, 1766): after a plain step, go on
 * along the last change, by a factor α that measures how alike the last two plain steps were. If
 * the likelihood then falls, the plain step stands.
 */
public final class Extrapolation {
  /**
   * α stays under k/(k + RAMP) and under CEILING. Bolder early steps are faster, but they change
   * which image the run passes through, and so what a rule returns.
   */
  private static final double RAMP = 40;

  private static final double CEILING = 0.95;

  private final Iteration iterate;

  /** The last iterate, the plain step that followed the one before it, and that step's change. */
  private final double[] point;

  private final double[] plain;
  private final double[] change;
  private double factor;

  public Extrapolation(Iteration iterate) {
    this.iterate = iterate;
    point = iterate.x.clone();
    plain = iterate.x.clone();
    change = new double[plain.length];
  }

  /** The iterate's x holds a plain step, from a point of this deviance. */
  void lead(double deviance) {
    double[] x = iterate.x;
    double along = 0, before = 0;
    for (int j = 0; j < x.length; j++) {
      double step = x[j] - point[j];
      along += step * change[j];
      before += change[j] * change[j];
      change[j] = step;
    }
    double ceiling = Math.min(CEILING, iterate.k() / (iterate.k() + RAMP));
    move(before > 0 ? Math.max(0, Math.min(ceiling, along / before)) : 0);
    if (factor > 0 && !(iterate.deviance() <= deviance)) {
      factor = 0;

      System.arraycopy(plain, 0, x, 0, x.length);
      iterate.evaluate(iterate.k());
    }
    System.arraycopy(x, 0, point, 0, x.length);
  }

  void follow(Extrapolation leader) {
    move(leader.factor);
  }

  /**
   * Turns the change of the latest plain step into that of the iterate, with α held fixed. {@code
   * last} holds the change of the plain step before, and takes the latest.
   */
  public void differentiate(double[] change, double[] last) {
    for (int j = 0; j < change.length; j++) {
      double now = change[j], push = factor * (now - last[j]);
      double shrink = plain[j] > 0 ? Math.min(1, iterate.x[j] / plain[j]) : 0;
      last[j] = now;
      change[j] = shrink * (2 * now - shrink * (now - push));
    }
  }

  /** The latest α. */
  double factor() {
    return factor;
  }

  private void move(double alpha) {
    factor = alpha;
    Simd.STEP.extrapolate(iterate.x, plain, alpha, 0);
    iterate.evaluate(iterate.k() + 1);
  }
}
