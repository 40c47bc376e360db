package org.cbr4j.operator;

import static org.cbr4j.internal.Checks.bad;

import java.util.stream.Stream;
import org.cbr4j.internal.Nd;

/**
 * The product AB. Its elementwise square does not follow from those of A and B, so random probes
 * estimate it.
 */
final class Composition extends Operator {
  private final Operator outer;
  private final Operator inner;

  Composition(Operator outer, Operator inner) {
    super(outer.dataShape(), inner.solutionShape());
    if (outer.columns() != inner.rows()) {
      throw bad(
          "cannot compose: the outer operator has %d columns, but the inner one has %d rows",
          outer.columns(), inner.rows());
    }
    Nd.checkShape("the inner operator's output", inner.dataShape(), outer.solutionShape());
    this.outer = outer;
    this.inner = inner;
  }

  @Override
  public Precision precision() {
    return Precision.coarsest(Stream.of(outer, inner));
  }

  @Override
  public double noiseFloor() {
    return outer.noiseFloor() + inner.noiseFloor();
  }

  @Override
  public Workspace workspace() {
    Workspace a = outer.workspace(), b = inner.workspace();
    double[] between = new double[inner.rows()];
    return new Workspace() {
      @Override
      public void apply(double[] x, double[] out) {
        b.apply(x, between);
        a.apply(between, out);
      }

      @Override
      public void adjoint(double[] y, double[] out) {
        a.adjoint(y, between);
        b.adjoint(between, out);
      }
    };
  }
}
