package org.cbr4j.operator;

import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Nd;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * A non-negative matrix H of N rows (data) and M columns (unknowns), which need not be stored.
 * Operators are immutable and may be shared by threads. {@link Operators} makes them.
 */
public abstract class Operator {
  private final int[] dataShape;
  private final int[] solutionShape;
  private final int rows;
  private final int columns;

  /** Data and unknowns are laid out row-major in these shapes. */
  protected Operator(int[] dataShape, int[] solutionShape) {
    this.dataShape = dataShape.clone();
    this.solutionShape = solutionShape.clone();
    rows = Checks.size("the data", dataShape);
    columns = Checks.size("the solution", solutionShape);
  }

  /** The products on Java arrays, with scratch space for one thread. */
  public abstract Workspace workspace();

  /** The number of data, N. */
  public final int rows() {
    return rows;
  }

  /** The number of unknowns, M. */
  public final int columns() {
    return columns;
  }

  /** The shape of Hx. */
  public final int[] dataShape() {
    return dataShape.clone();
  }

  /** The shape of x. */
  public final int[] solutionShape() {
    return solutionShape.clone();
  }

  /** Whether the workspace has its own, exact {@link Workspace#adjointSquared}. */
  public boolean knowsSquare() {
    return false;
  }

  /**
   * The fraction of a product's largest value under which its others are rounding noise. It is 0
   * for sums of non-negative terms, and more where terms cancel, as in an FFT.
   */
  public double noiseFloor() {
    return 0;
  }

  /** The arithmetic of its products. */
  public Precision precision() {
    return Precision.FLOAT64;
  }

  /**
   * Whether H is a blur: the data form an image, each of whose pixels mostly sees the unknowns at
   * its own place. {@code Stop.auto()} then allows for noise that neighbours share, or that varies
   * with brightness in an unknown way.
   */
  public boolean isLocal() {
    return false;
  }

  /** The product Hx: the data that x would give with no noise. */
  public final double[] apply(double[] x) {
    double[] out = new double[rows];
    workspace().apply(Checks.length("x", x, columns), out);
    return out;
  }

  /** The product Hx, in the shape of the data. */
  public final INDArray apply(INDArray x) {
    return Nd.array(apply(Nd.values("x", x, solutionShape)), dataShape);
  }

  /** The product Hᵀy: the back-projection of y. */
  public final double[] adjoint(double[] y) {
    double[] out = new double[columns];
    workspace().adjoint(Checks.length("y", y, rows), out);
    return out;
  }

  /** The product Hᵀy, in the shape of the solution. */
  public final INDArray adjoint(INDArray y) {
    return Nd.array(adjoint(Nd.values("y", y, dataShape)), solutionShape);
  }

  /** (H∘H)ᵀv for variances v ≥ 0: the variance of Hᵀ applied to independent noise. */
  public final double[] adjointSquared(double[] v) {
    double[] out = new double[columns];
    workspace().adjointSquared(Checks.nonNegative("v", Checks.length("v", v, rows)), out);
    return out;
  }

  @Override
  public String toString() {
    return "Operator of " + rows + " rows and " + columns + " columns";
  }
}
