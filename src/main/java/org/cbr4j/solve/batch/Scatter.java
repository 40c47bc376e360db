package org.cbr4j.solve.batch;

import static org.cbr4j.internal.Checks.bad;

import java.util.BitSet;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.matrix.Posterior;
import org.cbr4j.solve.outcome.Outcome;

/**
 * The errors of the unknowns: the adaptive fit's own, or else their scatter over a bootstrap.
 *
 * <p>An unknown that the data barely see stays near its start in every resample, or at 0, which
 * would pass for precision. So its error in a bootstrap is no less than its own value, nor than the
 * amount that adds one standard deviation to the prediction.
 */
public final class Scatter {
  /** The most unknowns that have a covariance: it then holds four million values. */
  public static final int MOST_UNKNOWNS = 2000;

  /** The resamples of a bootstrap for which no number was given. */
  public static final int RESAMPLES = 100;

  public final List<Finding> findings;
  private final Supplier<double[]> covariance;
  private final double[] errors;

  public Scatter(Outcome outcome, int resamples, long seed) {
    int size = outcome.problem().window.size();
    double[] own = outcome.posterior().map(Posterior::covariance).orElse(null);
    List<double[]> samples =
        own != null
            ? List.of()
            : Resampler.many(
                outcome,
                resamples,
                seed,
                solved -> solved.map(Result::toArray).orElseGet(() -> new double[size]));
    findings = own != null ? List.of() : Resampler.findings(samples.size(), resamples);
    covariance = () -> own != null ? own.clone() : covariance(samples);
    errors =
        own != null
            ? Vectors.of(size, j -> Math.sqrt(own[j * size + j]))
            : Vectors.standardDeviations(samples);
    if (outcome.problem().isOwn()) {
      double[] x = outcome.iterate().x(), precision = outcome.barelySeen().precision();
      BitSet dropped = outcome.dropped();
      for (int at : outcome.unmeasured().stream().toArray()) {
        errors[at] =
            own == null || precision[at] == 0
                ? Math.max(errors[at], Math.max(x[at], 1 / precision[at]))
                : Math.hypot(errors[at], dropped.get(at) ? x[at] : 0);
      }
    }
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

  /** Returns the covariance in row-major order, with the squared errors on its diagonal. */
  public double[] covariance() {
    checkSize(errors.length);
    double[] values = covariance.get();
    IntStream.range(0, errors.length)
        .forEach(j -> values[j * errors.length + j] = errors[j] * errors[j]);
    return values;
  }

  /** Commons Math's covariance would copy two columns for each entry. */
  private static double[] covariance(List<double[]> samples) {
    int size = samples.get(0).length, count = samples.size();
    double[][] gaps = new double[size][];
    for (int j = 0; j < size; j++) {
      int unknown = j;
      double[] values = Vectors.of(samples, sample -> sample[unknown]);
      double mean = Vectors.sum(values) / count;
      gaps[j] = Vectors.map(values, value -> value - mean);
    }
    double[] covariance = new double[size * size];
    for (int j = 0; j < size; j++) {
      for (int k = 0; k < j; k++) {
        covariance[j * size + k] = Simd.ROW.dot(gaps[j], gaps[k], 0) / (count - 1);
        covariance[k * size + j] = covariance[j * size + k];
      }
    }
    return covariance;
  }
}
