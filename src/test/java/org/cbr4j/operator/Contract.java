package org.cbr4j.operator;

import static org.cbr4j.Fixtures.assertClose;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.cbr4j.Fixtures;
import org.cbr4j.Textbook;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.traits.FloatProducts;

/** What every operator must do, checked against its matrix as the definition gives it. */
public final class Contract {
  private Contract() {}

  public static void check(Operator h, double[][] matrix, double tolerance) {
    Textbook plain = new Textbook(matrix);
    assertEquals(matrix.length, h.rows());
    assertEquals(matrix[0].length, h.columns());
    double[] x = Fixtures.positives(h.columns(), 1), y = Fixtures.positives(h.rows(), 2);
    checkPrecision(h);
    Workspace workspace = h.workspace();
    // Twice, on dirty buffers: nothing may be left over from one call to the next.
    for (int round = 0; round < 2; round++) {
      double[] product = Vectors.filled(h.rows(), Double.NaN),
          back = Vectors.filled(h.columns(), Double.NaN);
      workspace.apply(x, product);
      assertClose(plain.apply(x), product, tolerance);
      workspace.adjoint(y, back);
      assertClose(plain.adjoint(y), back, tolerance);
      workspace.adjointSquared(y, back);
      // The mean of 256 squared normal draws has a relative deviation of 0.09.
      assertClose(plain.squared().adjoint(y), back, h.knowsSquare() ? tolerance : 0.4);
      double weighed = workspace.weighSquares(x, y);
      if (!Double.isNaN(weighed)) {
        double[] variance = plain.squared().adjoint(y);
        double expected = Vectors.sum(Vectors.of(x.length, j -> x[j] * x[j] * variance[j]));
        assertEquals(expected, weighed, tolerance * expected);
      }
      checkSweep(workspace, plain, x, y, tolerance);
    }
    checkFloats(h, plain, x, y, Math.max(tolerance, 1e-6));
    assertArrayEquals(Fixtures.positives(h.columns(), 1), x);
    assertArrayEquals(Fixtures.positives(h.rows(), 2), y);
  }

  private static void checkSweep(
      Workspace workspace, Textbook plain, double[] x, double[] y, double tolerance) {
    double[] product = Vectors.filled(y.length, Double.NaN),
        weights = product.clone(),
        squares = product.clone(),
        back = Vectors.filled(x.length, Double.NaN);
    boolean filled =
        workspace.sweep(
            x,
            product,
            (from, to) -> IntStream.range(from, to).forEach(i -> weights[i] = y[i] * product[i]),
            weights,
            back,
            squares);
    double[] expected = plain.apply(x);
    assertClose(expected, product, tolerance);
    assertClose(plain.adjoint(Vectors.of(y.length, i -> y[i] * expected[i])), back, tolerance);
    if (filled) {
      assertClose(
          plain.squared().apply(Arrays.stream(x).map(value -> value * value).toArray()),
          squares,
          tolerance);
    }
  }

  private static void checkFloats(
      Operator h, Textbook plain, double[] x, double[] y, double tolerance) {
    FloatProducts floats = FloatProducts.of(h);
    float[] product = new float[y.length], back = new float[x.length];
    floats.apply(Fixtures.floats(x), product);
    assertClose(plain.apply(x), Vectors.widened(product), tolerance);
    floats.adjoint(Fixtures.floats(y), back);
    assertClose(plain.adjoint(y), Vectors.widened(back), tolerance);
    double[] variance = plain.squared().adjoint(y);
    assertClose(
        Vectors.sum(Vectors.of(x.length, j -> x[j] * x[j] * variance[j])),
        floats.weighSquares(Fixtures.floats(x), Fixtures.floats(y)),
        h.knowsSquare() ? tolerance : 0.4);
  }

  /** It says how it rounds, and so does whatever is built from it. */
  public static void checkPrecision(Operator h) {
    assertEquals(h.precision() == Precision.FLOAT64, Operators.adjointError(h) < 1e-12);
    double[] ones = Vectors.filled(h.rows(), 1);
    Operator same = Operators.of(h.rows(), h.rows(), y -> y, y -> y);
    for (Operator built :
        List.of(
            Operators.stack(h),
            Operators.scaleRows(h, ones),
            Operators.compose(same, h),
            Operators.of(h.rows(), h.columns(), h::apply, h::adjoint))) {
      assertEquals(h.precision(), built.precision(), built.getClass().getName());
      assertTrue(
          built.noiseFloor()
              >= Math.min(h.noiseFloor(), h.precision() == Precision.FLOAT32 ? 1e-6 : 1e-12));
    }
  }
}
