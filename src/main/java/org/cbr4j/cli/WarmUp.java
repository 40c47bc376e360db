package org.cbr4j.cli;

import java.util.Arrays;
import org.cbr4j.image.check.PrecisionChoice;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.operator.Boundary;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;
import org.cbr4j.operator.Precision;
import org.cbr4j.operator.traits.FloatProducts;
import org.cbr4j.plot.Plot;

/** Has a spare core load and compile code while the command reads and checks its data. */
final class WarmUp {
  private WarmUp() {}

  /**
   * Does without the vector loops, whose compiling a short job would not repay. It must come before
   * their first use.
   */
  static void beBrief() {
    if (Main.ownsProcess) {
      System.setProperty(Simd.BRIEF, "true");
    }
  }

  /** The first picture costs a quarter of a second. */
  static void graphics() {
    double[] line = {0, 1};
    inBackground(() -> Plot.chart("x", "x", "y").line("", line, line).size(100, 100).png());
  }

  /** The first float32 transform costs half a second. Only a large image will need one. */
  static void transforms(int[] shape) {
    if (Arrays.stream(shape).reduce(1, Math::multiplyExact) >= PrecisionChoice.LARGE) {
      inBackground(WarmUp::convolve);
    }
  }

  /** Convolves on a grid of 24 × 24 × 48, whose transforms have every kind of stage. */
  private static void convolve() {
    int[] psfShape = {5, 5, 5}, center = {2, 2, 2}, shape = {20, 20, 44};
    Operator h =
        Operators.convolution(
            Vectors.filled(125, 1), psfShape, center, shape, Boundary.EXTEND, Precision.FLOAT32);
    FloatProducts products = FloatProducts.of(h);
    float[] x = new float[h.columns()], y = new float[h.rows()];
    for (int round = 0; round < 8; round++) {
      products.apply(x, y);
    }
  }

  private static void inBackground(Runnable job) {
    Thread thread = new Thread(job, "cbr4j-warm-up");
    // The real job will fail in the same way, and say so.
    thread.setUncaughtExceptionHandler((failed, failure) -> {});
    thread.setDaemon(true);
    thread.start();
  }
}
