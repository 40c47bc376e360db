package org.cbr4j.internal.fit;

import java.util.List;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.Simd;

/** A sum of squared residuals within bounds. */
public final class LeastSquares implements Descent.Model<LeastSquares> {
  private static final double STEP = 1e-6;

  /** What a model leaves of its data. */
  public interface Residuals {
    double[] at(double[] values);

    /** Returns the model's slope along each value, by differences unless it is known. */
    default List<double[]> slopes(double[] values, double[] residuals) {
      return Lists.of(
          values.length,
          a -> {
            double[] moved = at(Vectors.of(values.length, b -> values[b] + (a == b ? STEP : 0)));
            return Vectors.of(moved.length, i -> (residuals[i] - moved[i]) / STEP);
          });
    }
  }

  private final Residuals residualsOf;
  private final double[] values;
  private final double[][] bounds;
  private final double[] residuals;

  private LeastSquares(Residuals residualsOf, double[] values, double[][] bounds) {
    this.residualsOf = residualsOf;
    this.values = values;
    this.bounds = bounds;
    residuals = residualsOf.at(values);
  }

  public static LeastSquares fit(
      Residuals residualsOf, double[] start, double[] least, double[] most, int mostSteps) {
    return Descent.from(
            new LeastSquares(residualsOf, start, new double[][] {least, most}), mostSteps)
        .model();
  }

  @Override
  public double[] values() {
    return values;
  }

  @Override
  public double[][] bounds() {
    return bounds;
  }

  @Override
  public LeastSquares with(double[] others) {
    return new LeastSquares(residualsOf, others, bounds);
  }

  @Override
  public double deviance() {
    return Simd.ROW.dot(residuals, residuals, 0);
  }

  @Override
  public double dataCount() {
    return residuals.length;
  }

  @Override
  public FisherEquations equations() {
    return new FisherEquations(
        residualsOf.slopes(values, residuals), Vectors.filled(residuals.length, 1), residuals);
  }
}
