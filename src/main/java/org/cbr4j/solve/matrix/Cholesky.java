package org.cbr4j.solve.matrix;

import org.cbr4j.internal.Vectors;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.decomposition.chol.CholeskyDecompositionInner_DDRM;
import org.ejml.dense.row.linsol.chol.LinearSolverChol_DDRM;

/** A positive definite matrix, which its factor then overwrites. It is reused from step to step. */
final class Cholesky {
  final DMatrixRMaj matrix;
  private final LinearSolverChol_DDRM solver =
      new LinearSolverChol_DDRM(new CholeskyDecompositionInner_DDRM(true));

  Cholesky(int size) {
    matrix = new DMatrixRMaj(size, size);
  }

  /** Tells whether the matrix was positive definite, in spite of rounding. */
  boolean factorise() {
    return solver.setA(matrix);
  }

  double[] solve(double[] right) {
    DMatrixRMaj solution = new DMatrixRMaj(right.length, 1);
    solver.solve(DMatrixRMaj.wrap(right.length, 1, right), solution);
    return solution.data;
  }

  DMatrixRMaj inverse() {
    DMatrixRMaj inverse = new DMatrixRMaj(matrix.numRows, matrix.numRows);
    solver.invert(inverse);
    return inverse;
  }

  double halfLogDeterminant() {
    return Vectors.sum(matrix.numRows, j -> Math.log(matrix.get(j, j)));
  }
}
