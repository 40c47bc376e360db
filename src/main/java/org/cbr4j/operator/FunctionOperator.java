package org.cbr4j.operator;

import static org.cbr4j.internal.Checks.bad;

import java.util.function.UnaryOperator;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Text;

/** A user's own products. They get copies, and what they return is checked every time. */
final class FunctionOperator extends Operator {
  private final UnaryOperator<double[]> forward;
  private final UnaryOperator<double[]> backward;
  private final Precision precision;

  FunctionOperator(
      int[] dataShape,
      int[] solutionShape,
      UnaryOperator<double[]> forward,
      UnaryOperator<double[]> backward) {
    super(dataShape, solutionShape);
    this.forward = forward;
    this.backward = backward;
    double error = Operators.adjointError(this);
    // The tolerance is loose enough for functions that work in float32.
    if (error > 1e-5) {
      throw bad(
          "the adjoint function is not the transpose of the forward one: the dot test is off by %s",
          Text.number(error, 2));
    }
    // The dot test's error also reveals the functions' precision.
    precision = error > 1e-12 ? Precision.FLOAT32 : Precision.FLOAT64;
  }

  @Override
  public Precision precision() {
    return precision;
  }

  /** The floor is not 0, since the functions may use an FFT. */
  @Override
  public double noiseFloor() {
    return precision == Precision.FLOAT32 ? 1e-6 : 1e-12;
  }

  @Override
  public Workspace workspace() {
    return new Workspace() {
      @Override
      public void apply(double[] x, double[] out) {
        call("the forward function's result", forward, x, out);
      }

      @Override
      public void adjoint(double[] y, double[] out) {
        call("the adjoint function's result", backward, y, out);
      }
    };
  }

  private static void call(
      String name, UnaryOperator<double[]> function, double[] in, double[] out) {
    double[] result = Checks.length(name, function.apply(in.clone()), out.length);
    for (int i = 0; i < out.length; i++) {
      out[i] =
          Double.isFinite(result[i]) ? result[i] : Checks.finite(name + "[" + i + "]", result[i]);
    }
  }
}
