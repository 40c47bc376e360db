package org.cbr4j.image.deconvolve;

import java.util.BitSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.cbr4j.image.pixels.FileErrors;
import org.cbr4j.internal.Normal;
import org.cbr4j.internal.Vectors;

/** Makes a file's standard deviations fit for use. */
final class FileNoise {
  /** Errors that are this many times too large are in another unit. Resampling explains less. */
  private static final double CONTRADICTED = 4;

  private FileNoise() {}

  private static boolean isValid(double sigma) {
    return sigma > 0 && sigma < Double.POSITIVE_INFINITY;
  }

  /**
   * Whether the errors are more than a placeholder, or the roots of counts, which are 0 for an
   * empty pixel.
   */
  static boolean isUsable(double[] sigma, double[] y) {
    int[] sample =
        Vectors.sample(sigma.length, 100_000).filter(i -> Double.isFinite(y[i])).toArray();
    return 2 * IntStream.of(sample).filter(i -> isValid(sigma[i])).count()
            > IntStream.of(sample).filter(i -> y[i] != 0).count()
        && IntStream.of(sample)
            .anyMatch(i -> isValid(sigma[i]) && Math.abs(sigma[i] * sigma[i] - y[i]) > 1e-4 * y[i]);
  }

  static BitSet invalid(double[] sigma, IntPredicate used) {
    BitSet invalid = new BitSet();
    IntStream.range(0, sigma.length)
        .filter(i -> !isValid(sigma[i]) && used.test(i))
        .forEach(invalid::set);
    return invalid;
  }

  /** Scales weights, and errors that the data contradict, to the data's second differences. */
  static double[] scaled(FileErrors errors, double[] y, IntPredicate used) {
    double[] sigma = errors.sigma();
    double ratio =
        Vectors.median(
                Vectors.sample(Math.max(0, y.length - 2), 100_000)
                    .filter(i -> used.test(i) && used.test(i + 1) && used.test(i + 2))
                    .mapToDouble(i -> Math.abs(y[i] - 2 * y[i + 1] + y[i + 2]) / sigma[i + 1])
                    .toArray())
            / (Math.sqrt(6) * Normal.MEDIAN_SIZE);
    boolean relative =
        errors.sigmaName().matches(FileErrors.WEIGHT) || ratio > 1 || ratio < 1 / CONTRADICTED;
    return relative && ratio > 0 ? Vectors.scaled(sigma, ratio) : sigma;
  }
}
