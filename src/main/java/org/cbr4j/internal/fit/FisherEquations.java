package org.cbr4j.internal.fit;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.RealVector;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.Simd;

/** The likelihood near a model, as a parabola in its values. */
public final class FisherEquations {
  /** This ridge keeps the equations solvable when the data cannot tell two values apart. */
  private static final double RIDGE = 1e-10;

  /** The slope of the likelihood's logarithm. */
  private final double[] gradient;

  private final double[][] information;

  /**
   * @param slopes the slope of the model's mean along each value
   * @param weights each datum's inverse variance
   * @param pull each datum's residual times its weight
   */
  public FisherEquations(List<double[]> slopes, double[] weights, double[] pull) {
    double[] weighted = new double[weights.length];
    gradient = Vectors.of(slopes, slope -> Simd.ROW.dot(slope, pull, 0));
    information = new double[gradient.length][gradient.length];
    for (int a = 0; a < gradient.length; a++) {
      double[] slope = slopes.get(a);
      for (int i = 0; i < weighted.length; i++) {
        weighted[i] = weights[i] * slope[i];
      }
      for (int b = 0; b <= a; b++) {
        information[a][b] = Simd.ROW.dot(weighted, slopes.get(b), 0);
        information[b][a] = information[a][b];
      }
    }
  }

  private FisherEquations(double[] gradient, double[][] information) {
    this.gradient = gradient;
    this.information = information;
  }

  /**
   * Returns the equations of some values alone, where the others are fitted anew at each change of
   * them.
   */
  public FisherEquations reducedTo(int[] kept) {
    double[] known = holding(kept);
    List<double[]> following = Lists.of(kept.length, a -> solve(information[kept[a]], known));
    return new FisherEquations(
        Vectors.of(
            kept.length, a -> gradient[kept[a]] - Simd.ROW.dot(gradient, following.get(a), 0)),
        Lists.of(
                kept.length,
                a ->
                    Vectors.of(
                        kept.length,
                        b ->
                            information[kept[a]][kept[b]]
                                - Simd.ROW.dot(information[kept[b]], following.get(a), 0)))
            .toArray(double[][]::new));
  }

  /**
   * Adds the equations of other data, times a weight. {@code places} says which of our values
   * theirs are.
   */
  public FisherEquations plus(double weight, FisherEquations other, int[] places) {
    double[] slopes = gradient.clone();
    double[][] sum = Stream.of(information).map(double[]::clone).toArray(double[][]::new);
    for (int a = 0; a < places.length; a++) {
      slopes[places[a]] += weight * other.gradient[a];
      for (int b = 0; b < places.length; b++) {
        sum[places[a]][places[b]] += weight * other.information[a][b];
      }
    }
    return new FisherEquations(slopes, sum);
  }

  /** The equations of no data. */
  public static FisherEquations none(int values) {
    return new FisherEquations(new double[values], new double[values][values]);
  }

  /** The weighted sum of equations in the same values. */
  public static FisherEquations sum(List<FisherEquations> all, IntToDoubleFunction weight) {
    int[] places = IntStream.range(0, all.get(0).gradient.length).toArray();
    FisherEquations sum = none(places.length);
    for (int i = 0; i < all.size(); i++) {
      sum = sum.plus(weight.applyAsDouble(i), all.get(i), places);
    }
    return sum;
  }

  double curvature(int value) {
    return information[value][value];
  }

  /**
   * The step to the parabola's top, with more curvature along each value. An infinite amount holds
   * it still.
   */
  public double[] step(IntToDoubleFunction damping) {
    return solve(gradient, Vectors.of(gradient.length, damping));
  }

  /** By how much the parabola says that a step lowers the deviance. */
  public double gain(double[] step) {
    return Vectors.sum(
        step.length, a -> step[a] * (2 * gradient[a] - Simd.ROW.dot(information[a], step, 0)));
  }

  /**
   * Returns a value's variance under the stated noise, if some others are known. It is infinite if
   * the data do not depend on the value.
   */
  public double variance(int value, int... known) {
    return curvature(value) > 0
        ? solve(Vectors.of(gradient.length, a -> a == value ? 1 : 0), holding(known))[value]
        : Double.POSITIVE_INFINITY;
  }

  private double[] holding(int[] values) {
    double[] damping = new double[gradient.length];
    IntStream.of(values).forEach(a -> damping[a] = Double.POSITIVE_INFINITY);
    return damping;
  }

  /** The values have different units, so the equations are first scaled to a diagonal of 1. */
  private double[] solve(double[] right, double[] damping) {
    int size = right.length;
    double[] scale =
        Vectors.of(size, a -> curvature(a) > 0 ? 1 / Math.sqrt(curvature(a) + damping[a]) : 0);
    double[][] matrix = new double[size][size];
    for (int a = 0; a < size; a++) {
      for (int b = 0; b <= a; b++) {
        matrix[a][b] = a == b ? 1 + RIDGE : information[a][b] * scale[a] * scale[b];
        matrix[b][a] = matrix[a][b];
      }
    }
    RealVector scaled =
        new LUDecomposition(new Array2DRowRealMatrix(matrix, false), 0)
            .getSolver()
            .solve(new ArrayRealVector(Vectors.of(size, a -> right[a] * scale[a]), false));
    return Vectors.of(size, a -> scaled.getEntry(a) * scale[a]);
  }
}
