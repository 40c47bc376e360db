package org.cbr4j.solve.stars;

import java.util.Arrays;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.DecompositionSolver;
import org.apache.commons.math3.linear.RealVector;

/**
 * The normal equations of one star on a curved background, about its present form. The unknowns are
 * the changes of its flux; of its place (2) and its squeeze (3), each times the flux; and of the
 * background (6).
 */
final class StarEquations {
  static final int TERMS = 12;

  /** With only this many terms, the background is a plane. */
  static final int ON_A_PLANE = 9;

  private final double[][] normal = new double[TERMS][TERMS];
  private final double[] right = new double[TERMS];
  private double chiSquared;
  private int count;

  void add(double[] slopes, double gap, double weight) {
    count++;
    chiSquared += weight * gap * gap;
    for (int s = 0; s < TERMS; s++) {
      double weighed = weight * slopes[s];
      double[] line = normal[s];
      right[s] += weighed * gap;
      for (int t = 0; t <= s; t++) {
        line[t] += weighed * slopes[t];
      }
    }
  }

  /**
   * Expects a term to change by about so much, give or take a spread. A spread of 0 holds it still.
   */
  void expect(int term, double change, double spread) {
    double firmness = spread > 0 ? 1 / (spread * spread) : 1e9 * normal[0][0];
    normal[term][term] += firmness;
    right[term] += firmness * change;
  }

  /** Solves for the first so many terms, and holds the rest. */
  Solution solve(int terms) {
    return new Solution(terms);
  }

  final class Solution {
    final double[] change = new double[TERMS];

    private final int terms;
    private final DecompositionSolver solver;

    private Solution(int terms) {
      this.terms = terms;
      double[][] whole = new double[terms][terms];
      for (int s = 0; s < terms; s++) {
        for (int t = 0; t <= s; t++) {
          whole[s][t] = normal[s][t];
          whole[t][s] = normal[s][t];
        }
      }
      solver = new CholeskyDecomposition(new Array2DRowRealMatrix(whole, false), 1, 0).getSolver();
      System.arraycopy(solver.solve(first(right)).toArray(), 0, change, 0, terms);
    }

    private RealVector first(double[] values) {
      return new ArrayRealVector(Arrays.copyOf(values, terms), false);
    }

    /** The mean squared residual that is left, in variances. */
    double misfit() {
      return (chiSquared - first(change).dotProduct(first(right))) / (count - terms);
    }

    /**
     * The standard error of a sum of the first terms, each times its factor. A misfit adds to it.
     */
    double error(double... factors) {
      RealVector sum = first(factors);
      return Math.sqrt(sum.dotProduct(solver.solve(sum)) * Math.max(1, misfit()));
    }
  }
}
