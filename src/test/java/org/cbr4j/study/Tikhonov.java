package org.cbr4j.study;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.DecompositionSolver;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.util.MathArrays;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.Operator;

/**
 * The peer: non-negative least squares with a penalty on second differences, whose weight is chosen
 * by AIC.
 */
final class Tikhonov {
  private Tikhonov() {}

  static double[] solve(Operator h, double[] y, double[] sigma) {
    int count = h.columns();
    RealMatrix a = MatrixUtils.createRealMatrix(h.rows(), count),
        bends = MatrixUtils.createRealMatrix(count - 2, count);
    for (int j : IntStream.range(0, count).toArray()) {
      a.setColumn(j, MathArrays.ebeDivide(h.apply(Vectors.of(count, k -> k == j ? 1 : 0)), sigma));
    }
    for (int j = 0; j < count - 2; j++) {
      bends.setSubMatrix(new double[][] {{1, -2, 1}}, j, j);
    }
    RealMatrix gram = a.transpose().multiply(a), penalty = bends.transpose().multiply(bends);
    double[] data = MathArrays.ebeDivide(y, sigma),
        right = a.preMultiply(data),
        x = new double[count],
        best = x;
    double least = Double.POSITIVE_INFINITY;
    for (double power = 4; power >= -8; power -= 0.5) {
      RealMatrix normal =
          gram.add(penalty.scalarMultiply(Math.pow(10, power) * gram.getTrace() / count));
      x = nonNegative(normal, right, x);
      int[] free = positive(x);
      double freedom =
          free.length == 0
              ? 0
              : solver(normal, free).solve(gram.getSubMatrix(free, free)).getTrace();
      double aic = Math.pow(MathArrays.distance(a.operate(x), data), 2) + 2 * freedom;
      best = aic < least ? x : best;
      least = Math.min(least, aic);
    }
    return best;
  }

  /** Lawson and Hanson's active sets, from a start that is not negative. */
  private static double[] nonNegative(RealMatrix normal, double[] right, double[] start) {
    double[] x = start.clone();
    double tiny = 1e-12 * MathArrays.safeNorm(right);
    for (int round = 0; round < 5 * x.length; round++) {
      int[] free = positive(x);
      double[] goal =
          free.length == 0
              ? new double[0]
              : solver(normal, free)
                  .solve(new ArrayRealVector(Vectors.of(free.length, f -> right[free[f]])))
                  .toArray();
      double[] reach =
          Vectors.of(free.length, f -> goal[f] > 0 ? 1 : x[free[f]] / (x[free[f]] - goal[f]));
      double share = Arrays.stream(reach).min().orElse(1);
      for (int f = 0; f < free.length; f++) {
        x[free[f]] =
            goal[f] <= 0 && reach[f] == share ? 0 : x[free[f]] + share * (goal[f] - x[free[f]]);
      }
      if (share == 1) {
        double[] fitted = normal.operate(x),
            pull = Vectors.of(x.length, j -> x[j] > 0 ? 0 : right[j] - fitted[j]);
        if (Vectors.max(pull) <= tiny) {
          break;
        }
        x[Vectors.argmax(pull)] = 1e-200;
      }
    }
    return x;
  }

  private static int[] positive(double[] x) {
    return IntStream.range(0, x.length).filter(j -> x[j] > 0).toArray();
  }

  private static DecompositionSolver solver(RealMatrix normal, int[] free) {
    return new LUDecomposition(normal.getSubMatrix(free, free), 0).getSolver();
  }
}
