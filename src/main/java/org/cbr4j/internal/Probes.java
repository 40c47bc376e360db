package org.cbr4j.internal;

import java.util.function.BiConsumer;

/** Estimates (H∘H)ᵀv from the adjoint alone: for random signs η it is the mean of (Hᵀ(√v·η))². */
public final class Probes {
  private final BiConsumer<double[], double[]> adjoint;
  private final Draws draws = new Draws(1);
  private final double[] probe;
  private final double[] answer;

  public Probes(BiConsumer<double[], double[]> adjoint, int rows, int columns) {
    this.adjoint = adjoint;
    probe = new double[rows];
    answer = new double[columns];
  }

  public void estimate(double[] v, int count, double[] out) {
    blend(v, count, 1, out);
  }

  /** Replaces a share of {@code out} with an estimate from fresh probes. */
  public void blend(double[] v, int count, double share, double[] out) {
    for (int j = 0; j < out.length; j++) {
      out[j] = share < 1 ? out[j] * (1 - share) : 0;
    }
    for (int p = 0; p < count; p++) {
      for (int i = 0; i < probe.length; i++) {
        probe[i] = Math.sqrt(v[i]) * draws.sign();
      }
      adjoint.accept(probe, answer);
      for (int j = 0; j < out.length; j++) {
        out[j] += share / count * answer[j] * answer[j];
      }
    }
  }
}
