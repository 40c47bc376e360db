package org.cbr4j.operator;

/** Hᵀ. Its square is estimated, since H knows only the square of its own adjoint. */
final class Transposed extends Operator {
  private final Operator h;

  Transposed(Operator h) {
    super(h.solutionShape(), h.dataShape());
    this.h = h;
  }

  @Override
  public Workspace workspace() {
    Workspace products = h.workspace();
    return new Workspace() {
      @Override
      public void apply(double[] x, double[] out) {
        products.adjoint(x, out);
      }

      @Override
      public void adjoint(double[] y, double[] out) {
        products.apply(y, out);
      }
    };
  }

  @Override
  public double noiseFloor() {
    return h.noiseFloor();
  }

  @Override
  public Precision precision() {
    return h.precision();
  }
}
