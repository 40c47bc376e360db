package org.cbr4j.operator;

import static org.cbr4j.internal.Checks.bad;

import java.util.Arrays;
import java.util.List;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Nd;

/** Operators on the same unknowns, one above the other. */
final class Stack extends Operator {
  private final List<Operator> parts;

  Stack(List<Operator> parts) {
    super(
        new int[] {
          Checks.between(
              "the number of rows",
              parts.stream().mapToLong(Operator::rows).sum(),
              1,
              (int) Checks.MAX_VALUES)
        },
        parts.get(0).solutionShape());
    for (Operator part : parts) {
      if (part.columns() != columns()) {
        throw bad(
            "stacked operators need equal columns, but one has %d and another %d",
            columns(), part.columns());
      }
      Nd.checkShape("a stacked operator's solution", part.solutionShape(), solutionShape());
    }
    this.parts = parts;
  }

  @Override
  public boolean knowsSquare() {
    return parts.stream().allMatch(Operator::knowsSquare);
  }

  @Override
  public Precision precision() {
    return Precision.coarsest(parts.stream());
  }

  @Override
  public double noiseFloor() {
    return parts.stream().mapToDouble(Operator::noiseFloor).max().orElseThrow();
  }

  @Override
  public Workspace workspace() {
    Workspace[] inner = parts.stream().map(Operator::workspace).toArray(Workspace[]::new);
    double[][] pieces =
        parts.stream().map(part -> new double[part.rows()]).toArray(double[][]::new);
    double[] backProjection = new double[columns()];
    return new Workspace() {
      @Override
      public void apply(double[] x, double[] out) {
        for (int p = 0, at = 0; p < inner.length; at += pieces[p].length, p++) {
          inner[p].apply(x, pieces[p]);
          System.arraycopy(pieces[p], 0, out, at, pieces[p].length);
        }
      }

      @Override
      public void adjoint(double[] y, double[] out) {
        sum(y, false, out);
      }

      @Override
      public void adjointSquared(double[] v, double[] out) {
        sum(v, true, out);
      }

      private void sum(double[] weights, boolean squared, double[] out) {
        Arrays.fill(out, 0);
        for (int p = 0, at = 0; p < inner.length; at += pieces[p].length, p++) {
          System.arraycopy(weights, at, pieces[p], 0, pieces[p].length);
          if (squared) {
            inner[p].adjointSquared(pieces[p], backProjection);
          } else {
            inner[p].adjoint(pieces[p], backProjection);
          }
          for (int j = 0; j < out.length; j++) {
            out[j] += backProjection[j];
          }
        }
      }
    };
  }
}
