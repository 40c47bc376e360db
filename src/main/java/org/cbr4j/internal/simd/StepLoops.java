package org.cbr4j.internal.simd;

/** The elementwise loops of one multiplicative step. Each starts at index {@code from}. */
public class StepLoops {
  StepLoops() {}

  /** x ← x·gain/loss, or 0 where that is under {@code least} or undefined. */
  public void step(double[] x, double[] gain, double[] loss, double least, int from) {
    for (int j = from; j < x.length; j++) {
      double next = x[j] * (gain[j] / loss[j]);
      x[j] = next > least && loss[j] > 0 ? next : 0;
    }
  }

  /** Σ (x·(a − b))². */
  public double squaredGap(double[] x, double[] a, double[] b, int from) {
    double sum = 0;
    for (int j = from; j < x.length; j++) {
      double term = x[j] * (a[j] - b[j]);
      sum += term * term;
    }
    return sum;
  }

  /** Σ x²·weight. */
  public double weightedSquares(double[] x, double[] weight, int from) {
    double sum = 0;
    for (int j = from; j < x.length; j++) {
      sum += x[j] * x[j] * weight[j];
    }
    return sum;
  }

  /** mean ← max(mean + background, floor), inverse ← used/mean and ratio ← y·inverse. */
  public void ratios(
      double[] mean,
      double[] background,
      double floor,
      double[] used,
      double[] y,
      double[] inverse,
      double[] ratio,
      int from,
      int to) {
    for (int i = from; i < to; i++) {
      mean[i] = Math.max(mean[i] + background[i], floor);
      inverse[i] = used[i] / mean[i];
      ratio[i] = y[i] * inverse[i];
    }
  }

  /**
   * Moves x on by α times its change from {@code last}, which then takes x's old value. A pixel
   * that is falling is extrapolated in 1/x instead, so that it cannot reach zero.
   */
  public void extrapolate(double[] x, double[] last, double alpha, int from) {
    for (int j = from; j < x.length; j++) {
      double now = x[j], push = alpha * (now - last[j]);
      last[j] = now;
      x[j] = push >= 0 ? now + push : now * now / (now - push);
    }
  }
}
