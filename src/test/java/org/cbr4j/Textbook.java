package org.cbr4j;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cbr4j.internal.Vectors;

/**
 * The paper's formulas on a stored matrix, written plainly, as the reference for every fast path.
 */
public final class Textbook {
  private final double[][] h;

  public Textbook(double[][] h) {
    this.h = h;
  }

  public double[] apply(double[] x) {
    return Vectors.of(
        h.length, i -> IntStream.range(0, x.length).mapToDouble(j -> h[i][j] * x[j]).sum());
  }

  public double[] adjoint(double[] y) {
    return Vectors.of(
        h[0].length, j -> IntStream.range(0, y.length).mapToDouble(i -> h[i][j] * y[i]).sum());
  }

  public Textbook squared() {
    return new Textbook(
        Stream.of(h)
            .map(row -> Arrays.stream(row).map(entry -> entry * entry).toArray())
            .toArray(double[][]::new));
  }

  public double[] em(double[] x, double[] y, double[] background) {
    double[] mean = apply(x);
    double[] back = adjoint(Vectors.of(y.length, i -> y[i] / (mean[i] + background[i]))),
        seen = adjoint(Vectors.filled(y.length, 1));
    return Vectors.of(x.length, j -> x[j] * back[j] / seen[j]);
  }

  public double[] isra(double[] x, double[] y) {
    double[] back = adjoint(y), normal = adjoint(apply(x));
    return Vectors.of(x.length, j -> x[j] * back[j] / normal[j]);
  }

  /** ‖x·Hᵀw‖². */
  public double residual(double[] x, double[] w) {
    double[] back = adjoint(w);
    return Vectors.sum(Vectors.of(x.length, j -> Math.pow(x[j] * back[j], 2)));
  }

  /** Σ x²·(H∘H)ᵀv. */
  public double expectation(double[] x, double[] v) {
    double[] back = squared().adjoint(v);
    return Vectors.sum(Vectors.of(x.length, j -> x[j] * x[j] * back[j]));
  }
}
