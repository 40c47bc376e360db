package org.cbr4j.internal.fit;

import java.util.List;
import java.util.function.UnaryOperator;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.Simd;

/** A sum of squared residuals within bounds, whose slopes are taken by differences. */
public final class LeastSquares implements Descent.Model<LeastSquares> {
  private static final double STEP = 1e-6;

  private final UnaryOperator<double[]> residualsOf;
  private final double[] values;
  private final double[][] bounds;
  private final double[] residuals;

  private LeastSquares(UnaryOperator<double[]> residualsOf, double[] values, double[][] bounds) {
    this.residualsOf = residualsOf;
    this.values = values;
    this.bounds = bounds;
    residuals = residualsOf.apply(values);
  }

  public static LeastSquares fit(
      UnaryOperator<double[]> residualsOf,
      double[] start,
      double[] least,
      double[] most,
      int mostSteps) {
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
    List<double[]> slopes =
        Lists.of(
            values.length,
            a -> {
              double[] moved =
                  residualsOf.apply(
                      Vectors.of(values.length, b -> values[b] + (a == b ? STEP : 0)));
              return Vectors.of(moved.length, i -> (residuals[i] - moved[i]) / STEP);
            });
    return new FisherEquations(slopes, Vectors.filled(residuals.length, 1), residuals);
  }
}
