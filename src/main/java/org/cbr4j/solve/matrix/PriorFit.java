package org.cbr4j.solve.matrix;

import java.util.List;
import org.apache.commons.math3.util.MathArrays;
import org.cbr4j.internal.Vectors;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.mult.MatrixVectorMult_DDRM;
import org.ejml.dense.row.mult.VectorVectorMult_DDRM;

/**
 * The likeliest unknowns under one prior, by Newton's method, and that prior's evidence, by
 * Laplace's. The unknowns are x = ((u + √(u² + ε))/2)², which is about u² above 0 and about 0
 * below.
 */
final class PriorFit {
  private static final double EPSILON = 0.01;
  private static final int MOST_STEPS = 100;

  /** The fit ends when a step gains less log probability than this. */
  private static final double ENOUGH = 0.05;

  /** A longer kernel ties an unknown at 0 to its neighbours. */
  private static final double ROUGH = 0.07;

  final Prior prior;

  /** The unknowns that stand out of the prior, as lines do of a continuum. */
  final List<Integer> lines;

  /** Minus the logarithm of the evidence, up to a constant. It is infinite if the fit failed. */
  final double cost;

  private final WeightedData data;
  private final DMatrixRMaj precision;
  private final double firmness;
  private final Cholesky hessian;
  private Point best;

  /** One value of u, with minus its log probability and what the next step needs. */
  private final class Point {
    final double[] u;
    final double[] x;
    final double[] slope;

    /** The data's pull on x, and the prior's on u. */
    final double[] pull;

    final double[] restoring;
    final double cost;

    Point(double[] u) {
      this.u = u;
      x = new double[u.length];
      slope = new double[u.length];
      double[] offset = new double[u.length];
      for (int j = 0; j < u.length; j++) {
        double r = Math.sqrt(u[j] * u[j] + EPSILON);
        x[j] = (u[j] + r) * (u[j] + r) / 4;
        slope[j] = 2 * x[j] / r;
        offset[j] = u[j] - Prior.MEAN;
      }
      pull = times(data.gram(), x);
      restoring = times(precision, offset);
      double sum = data.squares();
      for (int j = 0; j < u.length; j++) {
        pull[j] = data.backProjection()[j] - pull[j];
        restoring[j] *= firmness;
        sum += offset[j] * restoring[j] - x[j] * (data.backProjection()[j] + pull[j]);
      }
      cost = sum / 2;
    }
  }

  PriorFit(WeightedData data, Prior.Kernels kernels, Prior prior, double[] start) {
    this(data, kernels, prior, start, List.of());
  }

  PriorFit(
      WeightedData data, Prior.Kernels kernels, Prior prior, double[] start, List<Integer> lines) {
    this.lines = lines;
    this.data = data;
    this.prior = prior;
    double size = Prior.SIZES[prior.size()];
    Prior.Precision kernel = kernels.precision(prior.kernel()).withLines(lines, size);
    precision = kernel.matrix();
    firmness = 1 / (size * size);
    hessian = new Cholesky(start.length);
    best = new Point(start);
    for (int k = 0; k < MOST_STEPS && step(); ) {
      k++;
    }
    cost =
        factorise(false)
            ? best.cost
                + hessian.halfLogDeterminant()
                + kernel.cost()
                + start.length * Math.log(size)
            : Double.POSITIVE_INFINITY;
  }

  /** Takes a step, shortened until it gains, and tells whether another is worth taking. */
  private boolean step() {
    if (!factorise(true)) {
      return false;
    }
    Point from = best;
    double[] step =
        hessian.solve(
            Vectors.of(from.u.length, j -> from.slope[j] * from.pull[j] - from.restoring[j]));
    for (double share = 1; share > 1e-4; share /= 2) {
      Point next = new Point(MathArrays.ebeAdd(from.u, MathArrays.scale(share, step)));
      if (next.cost < from.cost) {
        best = next;
        return from.cost - next.cost > ENOUGH || share < 0.2;
      }
    }
    return false;
  }

  /**
   * Factorises the Gauss–Newton Hessian. The curvature of x(u) halves the number of steps where the
   * data push an unknown to 0. It is left out of the evidence and the errors, which it would make
   * too small.
   */
  private boolean factorise(boolean withCurvature) {
    int count = best.u.length;
    double[] out = hessian.matrix.data,
        gram = data.gram().data,
        prior = precision.data,
        slope = best.slope;
    for (int j = 0; j < count; j++) {
      for (int k = j, at = j * count + j; k < count; k++, at++) {
        out[at] = firmness * prior[at] + slope[j] * slope[k] * gram[at];
      }
      double square = best.u[j] * best.u[j] + EPSILON,
          curvature = slope[j] * (2 * Math.sqrt(square) - best.u[j]) / square;
      out[j * count + j] =
          out[j * count + j] * (1 + 1e-13)
              + (withCurvature ? Math.max(0, -best.pull[j] * curvature) : 0);
    }
    return hessian.factorise();
  }

  double[] u() {
    return best.u;
  }

  double[] x() {
    return best.x;
  }

  /** The data's pull on each unknown: the slope of their log likelihood. */
  double[] pull() {
    return best.pull;
  }

  /**
   * For each unknown, what the data tell of it that the fit cannot take up elsewhere: the diagonal
   * of G − GCG. Row j of {@code answer} gets the fit's answer to a unit of that unknown.
   */
  double[] information(DMatrixRMaj covariance, DMatrixRMaj answer) {
    DMatrixRMaj gram = data.gram();
    int count = gram.numRows;
    CommonOps_DDRM.mult(gram, covariance, answer);
    return Vectors.of(
        count,
        j ->
            Math.max(
                1e-6 * gram.get(j, j),
                gram.get(j, j) - Vectors.sum(count, k -> answer.get(j, k) * gram.get(j, k))));
  }

  /**
   * Laplace's covariance gives an unknown at 0 no error. So under a rough prior, each unknown that
   * is near 0 adds the range that the data allow it, and what the others would then give up.
   */
  DMatrixRMaj withRoomAtZero(DMatrixRMaj covariance) {
    int count = best.u.length;
    if (Prior.LENGTHS[prior.kernel()] > ROUGH || Vectors.min(best.u) > 0) {
      return covariance;
    }
    DMatrixRMaj answer = new DMatrixRMaj(count, count), all = covariance.copy();
    double[] information = information(covariance, answer);
    for (int j = 0; j < count; j++) {
      if (best.u[j] < 0) {
        double room = 1 / (Math.sqrt(information[j]) + Math.max(0, -best.pull[j]) + firmness);
        DMatrixRMaj way = CommonOps_DDRM.extractRow(answer, j, null);
        way.add(0, j, -1);
        VectorVectorMult_DDRM.rank1Update(room * room, all, way, way);
      }
    }
    return all;
  }

  DMatrixRMaj covariance() {
    DMatrixRMaj covariance = hessian.inverse();
    CommonOps_DDRM.multRows(best.slope, covariance);
    CommonOps_DDRM.multCols(covariance, best.slope);
    return covariance;
  }

  private static double[] times(DMatrixRMaj matrix, double[] vector) {
    DMatrixRMaj product = new DMatrixRMaj(vector.length, 1);
    MatrixVectorMult_DDRM.multTransA_reorder(
        matrix, DMatrixRMaj.wrap(vector.length, 1, vector), product);
    return product.data;
  }
}
