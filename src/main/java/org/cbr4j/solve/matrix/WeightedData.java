package org.cbr4j.solve.matrix;

import org.apache.commons.math3.util.MathArrays;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.internal.threads.Parallel;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * The data under fixed weights W, as χ² = xᵀGx − 2bᵀx + c. No fit then depends on their number.
 *
 * @param gram G = HᵀWH
 * @param backProjection b = HᵀWy
 * @param squares c = yᵀWy
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record WeightedData(DMatrixRMaj gram, double[] backProjection, double squares) {
  public static WeightedData of(double[][] columns, double[] y, double[] weights) {
    int count = columns.length;
    DMatrixRMaj gram = new DMatrixRMaj(count, count);
    Parallel.share(
        count,
        Parallel.parts((long) count * count * y.length / 8),
        (thread, j) -> {
          double[] weighted = MathArrays.ebeMultiply(columns[j], weights);
          for (int k = 0; k <= j; k++) {
            gram.set(j, k, Simd.ROW.dot(weighted, columns[k], 0));
            gram.set(k, j, gram.get(j, k));
          }
        });
    double[] weighted = MathArrays.ebeMultiply(y, weights);
    return new WeightedData(
        gram,
        Vectors.of(count, j -> Simd.ROW.dot(columns[j], weighted, 0)),
        Simd.ROW.dot(y, weighted, 0));
  }

  /** Returns the equations for unknowns that are counted in these units. */
  WeightedData inUnits(double[] units) {
    DMatrixRMaj scaled = gram.copy();
    CommonOps_DDRM.multRows(units, scaled);
    CommonOps_DDRM.multCols(scaled, units);
    return new WeightedData(scaled, MathArrays.ebeMultiply(backProjection, units), squares);
  }
}
