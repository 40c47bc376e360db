package org.cbr4j.solve.batch;

import static org.cbr4j.internal.Checks.bad;

import java.util.List;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.outcome.Outcome;

/**
 * How the unknowns scatter over a bootstrap. An unknown that the data barely see stays near its
 * start in every resample, or at 0, which would pass for precision. So its error is no less than
 * its own value, nor than the amount that adds one standard deviation to the prediction.
 */
public final class Scatter {
  /** The most unknowns that have a covariance: it then holds four million values. */
  public static final int MOST_UNKNOWNS = 2000;

  public final List<Finding> findings;
  private final List<double[]> samples;
  private final double[] errors;

  public Scatter(Outcome outcome, int resamples, long seed) {
    int size = outcome.problem().window.size();
    samples =
        Resampler.many(
            outcome,
            resamples,
            seed,
            solved -> solved.map(Result::toArray).orElseGet(() -> new double[size]));
    findings = Resampler.findings(samples.size(), resamples);
    double[] spread = Vectors.standardDeviations(samples);
    if (outcome.problem().isOwn()) {
      double[] x = outcome.problem().window.cut(outcome.iterate().x()),
          precision = outcome.barelySeen().precision();
      outcome.unmeasured().stream()
          .forEach(at -> spread[at] = Math.max(spread[at], Math.max(x[at], 1 / precision[at])));
    }
    errors = spread;
  }

  public static void checkSize(int unknowns) {
    if (unknowns > MOST_UNKNOWNS) {
      throw bad(
          "a covariance is worked out for at most %d unknowns, but there are %d. Their standard errors have no such limit",
          MOST_UNKNOWNS, unknowns);
    }
  }

  public double[] errors() {
    return errors.clone();
  }

  /**
   * Returns the covariance in row-major order, with the squared errors on its diagonal. Commons
   * Math's would copy two columns for each entry.
   */
  public double[] covariance() {
    int size = errors.length, count = samples.size();
    checkSize(size);
    double[][] gaps = new double[size][];
    for (int j = 0; j < size; j++) {
      int unknown = j;
      double[] values = Vectors.of(samples, sample -> sample[unknown]);
      double mean = Vectors.sum(values) / count;
      gaps[j] = Vectors.map(values, value -> value - mean);
    }
    double[] covariance = new double[size * size];
    for (int j = 0; j < size; j++) {
      covariance[j * size + j] = errors[j] * errors[j];
      for (int k = 0; k < j; k++) {
        covariance[j * size + k] = Simd.ROW.dot(gaps[j], gaps[k], 0) / (count - 1);
        covariance[k * size + j] = covariance[j * size + k];
      }
    }
    return covariance;
  }
}
