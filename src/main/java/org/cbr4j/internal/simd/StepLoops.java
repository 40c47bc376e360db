package org.cbr4j.internal.simd;

/** The elementwise loops of one multiplicative step. Each starts at index {@code from}. */
public class StepLoops {
  StepLoops() {}

  /**
   * Sets x ← x·(numerator + share·denominator)/denominator, or 0 where that is under {@code least}
   * or undefined.
   */
  public void step(
      double[] x,
      double[] numerator,
      double share,
      double[] denominator,
      double least,
      int from,
      int to) {
    for (int j = from; j < to; j++) {
      double next = x[j] * (numerator[j] / denominator[j] + share);
      x[j] = next > least && denominator[j] > 0 ? next : 0;
    }
  }

  /**
   * Takes the derivative of {@link #step}. On entry {@code next} holds the change of the numerator,
   * and on return the change of x.
   */
  public void stepChanges(
      double[] x,
      double[] change,
      double[] numerator,
      double share,
      double[] denominator,
      double[] next,
      int from,
      int to) {
    for (int j = from; j < to; j++) {
      double total = numerator[j] + share * denominator[j];
      next[j] = x[j] > 0 && total > 0 ? (change[j] * total + x[j] * next[j]) / denominator[j] : 0;
    }
  }

  /** Returns Σ (x·(share·a − b))². */
  public double squaredGap(double[] x, double share, double[] a, double[] b, int from, int to) {
    double sum = 0;
    for (int j = from; j < to; j++) {
      double term = x[j] * (share * a[j] - b[j]);
      sum += term * term;
    }
    return sum;
  }

  /** Returns Σ x²·weight. */
  public double weightedSquares(double[] x, double[] weight, int from) {
    double sum = 0;
    for (int j = from; j < x.length; j++) {
      sum += x[j] * x[j] * weight[j];
    }
    return sum;
  }

  /**
   * Sets mean ← max(mean + background, floor), and ratio ← mask·(y/mean − share). The background
   * and the mask are read at i plus their shifts.
   */
  public void ratios(
      double[] mean,
      double[] background,
      int backgroundShift,
      double floor,
      double[] mask,
      int maskShift,
      double[] y,
      double share,
      double[] ratio,
      int from,
      int to) {
    for (int i = from; i < to; i++) {
      double total = mean[i] + background[i + backgroundShift];
      mean[i] = total < floor ? floor : total;
      ratio[i] = mask[i + maskShift] * (y[i] / mean[i] - share);
    }
  }

  /** Computes the change of y/mean from the errors of y and the change of the mean. */
  public void ratioChanges(
      double[] errors,
      double[] y,
      double[] mean,
      double[] meanChange,
      double[] out,
      int from,
      int to) {
    for (int i = from; i < to; i++) {
      double inverse = 1 / mean[i];
      out[i] = (errors[i] - y[i] * inverse * meanChange[i]) * inverse;
    }
  }

  /** Sets out[i] ← numerator[i + shift]/denominator[i]. */
  public void divide(
      double[] numerator, int shift, double[] denominator, double[] out, int from, int to) {
    for (int i = from; i < to; i++) {
      out[i] = numerator[i + shift] / denominator[i];
    }
  }

  /**
   * Adds momentum to x: α times its change from {@code last}, which then takes x's old value. A
   * pixel that is falling is extrapolated in 1/x instead, so that it cannot reach zero.
   */
  public void extrapolate(double[] x, double[] last, double alpha, int from) {
    for (int j = from; j < x.length; j++) {
      double now = x[j], momentum = alpha * (now - last[j]);
      last[j] = now;
      x[j] = momentum >= 0 ? now + momentum : now * now / (now - momentum);
    }
  }

  /** Adds one run of an array to another, which it does not overlap. */
  public void add(double[] values, int to, int from, int count) {
    for (int i = 0; i < count; i++) {
      values[to + i] += values[from + i];
    }
  }

  /** Sets out ← mask·(a − b)/√variance, with {@code mask} shifted. Returns Σ out². */
  public double standardise(
      double[] a,
      double[] b,
      double[] variance,
      double[] mask,
      int shift,
      double[] out,
      int from,
      int to) {
    double sum = 0;
    for (int i = from; i < to; i++) {
      out[i] = mask[i + shift] * (a[i] - b[i]) / Math.sqrt(variance[i]);
      sum += out[i] * out[i];
    }
    return sum;
  }
}
