package org.cbr4j.operator;

import org.cbr4j.internal.Probes;
import org.jspecify.annotations.Nullable;

/**
 * An operator's products on reused buffers, for one thread. Extend it, with {@link Operator}, to
 * add a fast operator of your own. Every product overwrites {@code out} and leaves its input alone.
 */
public abstract class Workspace {
  private static final int PROBES = 256;

  /** Lets a subclass be made. */
  protected Workspace() {}

  /** Turns a range of Hx into the weights of a {@link #sweep}. Threads may share out the ranges. */
  @FunctionalInterface
  public interface Weigher {
    /** Fills the weights of rows {@code from} to {@code to}, the last excluded. */
    void weigh(int from, int to);
  }

  /** Writes the product Hx to {@code out}. */
  public abstract void apply(double[] x, double[] out);

  /** Writes the product Hᵀy to {@code out}. */
  public abstract void adjoint(double[] y, double[] out);

  /**
   * Writes (H∘H)ᵀv to {@code out}. By default it is estimated from 256 seeded probes of the
   * adjoint.
   */
  public void adjointSquared(double[] v, double[] out) {
    new Probes(this::adjoint, v.length, out.length).estimate(v, PROBES, out);
  }

  /** Returns Σ x²·(H∘H)ᵀv, or NaN if that would need an array for (H∘H)ᵀv. */
  public double weighSquares(double[] x, double[] v) {
    return Double.NaN;
  }

  /**
   * Takes one iteration's products: {@code product} ← Hx, then the weigher fills {@code weights},
   * then {@code backProjection} ← Hᵀ weights. A stored matrix does all of it in one pass over its
   * rows, which also yields (H∘H)x² at no cost.
   *
   * @return whether {@code squares} was given and now holds (H∘H)x²
   */
  public boolean sweep(
      double[] x,
      double[] product,
      Weigher weigher,
      double[] weights,
      double[] backProjection,
      double @Nullable [] squares) {
    apply(x, product);
    weigher.weigh(0, product.length);
    adjoint(weights, backProjection);
    return false;
  }
}
