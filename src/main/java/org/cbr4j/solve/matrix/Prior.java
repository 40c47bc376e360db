package org.cbr4j.solve.matrix;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.cbr4j.internal.Boxes;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lazy;
import org.cbr4j.internal.Lists;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.mult.VectorVectorMult_DDRM;
import org.jspecify.annotations.Nullable;

/**
 * A Gaussian prior on u, the root of the unknowns over their flat level: u has the mean 1/2 and the
 * covariance size²·(K + 1/2), where K is a kernel of the distance between two unknowns, and the
 * constant leaves their common level free.
 *
 * <p>The figures were chosen on the problems of {@code ./cbr study matrices}, with other seeds.
 *
 * @param kernel an index of {@link #LENGTHS}
 * @param size an index of {@link #SIZES}
 */
public record Prior(int kernel, int size) {
  static final double MEAN = 0.5;
  static final double[] SIZES = {0.4, 1.2, 3.6, 10.8};

  /**
   * The kernels' lengths, as shares of the unknowns' longest side. The last makes them independent.
   */
  static final double[] LENGTHS = {1, 0.4, 0.2, 0.1, 0.05, 1 / 6.0, 1 / 15.0, 1 / 40.0, 0};

  static final int INDEPENDENT = LENGTHS.length - 1;

  /** So many kernels are Gaussians, for very smooth truths. The rest are Matérn's of order 5/2. */
  private static final int GAUSSIANS = 5;

  /**
   * A kernel's odds grow as this power of its length, since data that see little favour no length.
   */
  private static final double SMOOTH_BIAS = 0.4;

  /** A kernel of under so many unknowns' length is as good as independent. */
  private static final double SHORTEST = 0.5;

  private static final double NUGGET = 1e-7;

  /** A kernel's inverse, and what it adds to minus the log evidence at a size of 1. */
  record Precision(DMatrixRMaj matrix, double cost) {
    /**
     * Gives these unknowns a wide variance of their own. Each could lie anywhere, which lowers its
     * odds.
     */
    Precision withLines(List<Integer> lines, double size) {
      DMatrixRMaj freed = lines.isEmpty() ? matrix : matrix.copy();
      double variance = Math.max(9, matrix.numRows / 4.0) / (size * size), more = 0;
      for (int j : lines) {
        DMatrixRMaj row = CommonOps_DDRM.extractRow(freed, j, null);
        more += Math.log1p(variance * row.get(j)) / 2 + Math.log(matrix.numRows);
        VectorVectorMult_DDRM.rank1Update(-1 / (1 / variance + row.get(j)), freed, row, row);
      }
      return new Precision(freed, cost + more);
    }
  }

  /** The kernels for one shape of the unknowns, each inverted when it is first needed. */
  static final class Kernels {
    /** Many data sets share one shape. */
    private static volatile @Nullable Kernels latest;

    private final int[] shape;
    private final int side;
    private final List<Lazy<Precision>> precisions =
        Lists.of(LENGTHS.length, kernel -> new Lazy<>(() -> invert(kernel)));

    private Kernels(int[] shape) {
      this.shape = shape;
      side = IntStream.of(shape).max().orElse(1);
    }

    static Kernels of(int[] shape) {
      Kernels kernels = latest;
      if (kernels == null || !Arrays.equals(kernels.shape, shape)) {
        kernels = new Kernels(shape);
        latest = kernels;
      }
      return kernels;
    }

    boolean isDistinct(int kernel) {
      return kernel == INDEPENDENT || LENGTHS[kernel] * side >= SHORTEST;
    }

    Precision precision(int kernel) {
      return precisions.get(kernel).get();
    }

    private Precision invert(int kernel) {
      int count = Checks.size("the unknowns", shape);
      double length = LENGTHS[kernel] * side;
      List<double[]> places =
          Lists.of(count, j -> IntStream.of(Boxes.indices(j, shape)).asDoubleStream().toArray());
      Cholesky covariance = new Cholesky(count);
      for (int j = 0; j < count; j++) {
        for (int k = 0; k < count; k++) {
          double
              distance =
                  j == k
                      ? 0
                      : MathArrays.distance(places.get(j), places.get(k)) / Math.max(length, 1e-3),
              d = Math.sqrt(5) * distance;
          double value =
              kernel < GAUSSIANS
                  ? Math.exp(-distance * distance / 2)
                  : (1 + d + d * d / 3) * Math.exp(-d);
          covariance.matrix.set(j, k, value + 0.5 + (j == k ? NUGGET : 0));
        }
      }
      covariance.factorise();
      double cost = covariance.halfLogDeterminant() - SMOOTH_BIAS * Math.log(Math.max(length, 0.7));
      return new Precision(covariance.inverse(), cost);
    }
  }
}
