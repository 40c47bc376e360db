package org.cbr4j.solve.matrix;

import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.math3.util.MathArrays;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.Simd;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.mult.VectorVectorMult_DDRM;

/**
 * The fits under many priors, averaged by their evidence. A smooth truth so chooses a smooth prior,
 * and a mixture or a set of lines chooses none.
 *
 * @param covariance row-major. It holds the noise, what the data cannot tell, and how the fits
 *     differ
 * @param freedom the degrees of freedom that the fit has used
 * @param shares each prior's share of the evidence, where that is not negligible
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record Posterior(
    double[] x, double[] covariance, double freedom, Map<Prior, Double> shares) {
  private static final double LEAST_SHARE = 0.005;
  private static final int LONGEST = 200;

  /** {@code units} are those in which the data and the fits count each unknown. */
  static Posterior of(List<PriorFit> all, WeightedData data, double[] units) {
    double least = Vectors.min(Vectors.of(all, fit -> fit.cost));
    List<PriorFit> fits = Lists.filter(all, fit -> Math.exp(least - fit.cost) > LEAST_SHARE);
    if (fits.isEmpty()) {
      throw Checks.bad(
          "H is too near to singular for so little noise: give a larger sigma, or use {Stop.auto()}");
    }
    double total = Vectors.sum(fits, fit -> Math.exp(least - fit.cost)), freedom = 0;
    Map<Prior, Double> shares = new LinkedHashMap<>();
    int count = units.length;
    DMatrixRMaj mean = new DMatrixRMaj(count, 1), covariance = new DMatrixRMaj(count, count);
    for (PriorFit fit : fits) {
      double share = Math.exp(least - fit.cost) / total;
      shares.merge(fit.prior, share, Double::sum);
      CommonOps_DDRM.addEquals(mean, share, DMatrixRMaj.wrap(count, 1, fit.x()));
    }
    for (PriorFit fit : fits) {
      double share = Math.exp(least - fit.cost) / total;
      DMatrixRMaj own = fit.covariance(),
          gap = DMatrixRMaj.wrap(count, 1, MathArrays.ebeSubtract(fit.x(), mean.data));
      freedom += share * Simd.ROW.dot(own.data, data.gram().data, 0);
      own = fit.withRoomAtZero(own);
      VectorVectorMult_DDRM.rank1Update(1, own, gap, gap);
      CommonOps_DDRM.addEquals(covariance, share, own);
    }
    CommonOps_DDRM.multRows(units, covariance);
    CommonOps_DDRM.multCols(covariance, units);
    return new Posterior(
        MathArrays.ebeMultiply(mean.data, units), covariance.data, freedom, shares);
  }

  /**
   * Noise that neighbouring data share averages out more slowly. If the residuals, in standard
   * deviations, show that, the covariance grows by the length over which they are correlated.
   */
  public Posterior allowingFor(double[] residuals) {
    int count = residuals.length;
    double power = Simd.ROW.dot(residuals, residuals, 0), length = 1;
    for (int lag = 1; lag < count / 4; lag++) {
      int step = lag;
      double correlation =
          Vectors.sum(count - lag, i -> residuals[i] * residuals[i + step]) / power;
      if (!(correlation > (lag == 1 ? 3 / Math.sqrt(count) : 0)) || lag > LONGEST) {
        break;
      }
      length += 2 * correlation;
    }
    return length == 1
        ? this
        : new Posterior(x, Vectors.scaled(covariance, length), freedom, shares);
  }

  /** Returns the standard error of the sum of all unknowns but these. */
  public double errorOfSum(BitSet leftOut) {
    return Math.sqrt(
        Vectors.sum(
            covariance.length,
            e -> leftOut.get(e / x.length) || leftOut.get(e % x.length) ? 0 : covariance[e]));
  }
}
