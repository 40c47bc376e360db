package org.cbr4j.solve.matrix;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.cbr4j.internal.Normal;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.problem.ProblemParts;
import org.jspecify.annotations.Nullable;

/**
 * Each datum's variance. A stated noise stands unless the residuals contradict it. Otherwise it is
 * measured, as constant or as growing with the mean, whichever the residuals make likelier.
 * Outliers get a larger one.
 */
public final class Variances {
  /** Where nothing tells the noise, it is taken as this share of the data's root mean square. */
  public static final double ASSUMED = 0.02;

  /** Less noise than this share would be lost in the rounding of the normal equations. */
  private static final double LEAST = 1e-6;

  /** Another form of the noise must lower the deviance by this much to replace the first. */
  private static final double PRICE = 4;

  /**
   * A datum beyond so many standard deviations gets the variance that puts it there, so that its
   * pull fades.
   */
  private static final double FAR = 5;

  /** With fewer degrees of freedom left, the residuals cannot tell an outlier. */
  private static final double ENOUGH_FOR_OUTLIERS = 10;

  /** Data are steep if a fifth of them lie under this share of the largest. */
  private static final double STEEP = 1e-3;

  private final ProblemParts problem;
  private final double meanSize;
  private final double meanSquare;

  /**
   * The least positive datum, if the data fall by decades and never under 0, which constant noise
   * would not allow; or else 0.
   */
  private final double least;

  /** The variances of the noise; and the same with the outliers' raised. */
  private double[] bulk;

  private double[] values;
  private double ratio = Double.NaN;
  private double freedomLeft;
  private double[] distances = {};

  public Variances(ProblemParts problem) {
    this.problem = problem;
    meanSize = problem.sumOverUsed(i -> Math.abs(problem.data[i])) / problem.size();
    meanSquare = problem.sumOverUsed(i -> problem.data[i] * problem.data[i]) / problem.size();
    double[] sizes =
        IntStream.range(0, problem.data.length)
            .filter(i -> problem.used.at(i) > 0 && problem.data[i] != 0)
            .mapToDouble(i -> problem.data[i])
            .toArray();
    least =
        Vectors.min(sizes) > 0 && Vectors.quantile(sizes, 0.2) < STEEP * Vectors.max(sizes)
            ? Vectors.min(sizes)
            : 0;
    bulk =
        floored(
            problem.isLevelKnown()
                ? stated(Vectors.map(problem.data, y -> y + Math.min(1, meanSize)))
                : Vectors.map(
                    problem.data,
                    y ->
                        ASSUMED
                            * ASSUMED
                            * (least > 0
                                ? Math.max(least, y) * Math.min(Math.max(least, y), meanSize)
                                : meanSquare)));
    values = bulk;
  }

  public double at(int i) {
    return values[i];
  }

  public double[] weights() {
    return Vectors.of(values.length, i -> problem.used.at(i) / values[i]);
  }

  /** The variance over the stated one if the data contradict that, and otherwise NaN. */
  public double ratio() {
    return ratio;
  }

  /** Whether the fit leaves too few residuals to measure a noise that was not stated. */
  public boolean isAssumed() {
    return !problem.isLevelKnown() && freedomLeft < 2;
  }

  /**
   * Takes in a fit's prediction, and returns the root mean square of the variances' change in
   * logarithm.
   */
  public double update(double[] mean, double freedom) {
    freedomLeft = Math.max(problem.size() - freedom, 0.01);
    double[] before = values,
        whole =
            Vectors.of(
                mean.length, i -> problem.used.at(i) * Math.pow(problem.data[i] - mean[i], 2)),
        squares = clipped(whole);
    double[] stated = problem.isLevelKnown() ? stated(mean) : null;
    ratio = stated == null ? Double.NaN : chiSquared(squares, stated) / freedomLeft;
    if (stated != null && !isContradicted()) {
      ratio = Double.NaN;
      bulk = floored(stated);
    } else {
      bulk = floored(measured(mean, squares, stated));
    }
    distances =
        Vectors.of(
            mean.length,
            i -> freedomLeft < ENOUGH_FOR_OUTLIERS ? 0 : Math.sqrt(whole[i] / bulk[i]));
    values = Vectors.of(mean.length, i -> bulk[i] * Math.max(1, Math.pow(distances[i] / FAR, 2)));
    double[] changes =
        Vectors.of(
            mean.length, i -> problem.used.at(i) * Math.pow(Math.log(values[i] / before[i]), 2));
    // One new outlier among many data must get its step too.
    return Math.sqrt(Math.max(Vectors.sum(changes) / problem.size(), Vectors.max(changes) / 400));
  }

  /** Keeps outliers from raising the noise of the rest. The median residual says what is far. */
  private double[] clipped(double[] squares) {
    if (freedomLeft < ENOUGH_FOR_OUTLIERS) {
      return squares;
    }
    double median =
        Vectors.median(
            IntStream.range(0, squares.length)
                .filter(i -> problem.used.at(i) > 0)
                .mapToDouble(i -> squares[i] / bulk[i])
                .toArray());
    double scale =
        Math.max(1, median / Math.pow(Normal.MEDIAN_SIZE, 2) * problem.size() / freedomLeft);
    return Vectors.of(squares.length, i -> Math.min(squares[i], FAR * FAR * scale * bulk[i]));
  }

  /**
   * Returns the data that no noise explains, the farthest first. Real noise that was never stated
   * often has long tails.
   */
  public int[] outliers() {
    double far = problem.isLevelKnown() ? 1.5 * FAR : 10 * FAR;
    return IntStream.range(0, distances.length)
        .filter(i -> distances[i] > far)
        .boxed()
        .sorted(Comparator.comparingDouble(i -> -distances[i]))
        .mapToInt(i -> i)
        .toArray();
  }

  /** A count's weight is bounded, or else an empty bin would hold its unknowns at 0 for good. */
  private double[] stated(double[] mean) {
    return Vectors.of(
        mean.length,
        i ->
            problem.isPoisson()
                ? Math.max(mean[i], 0.5 * Math.min(1, meanSize))
                : Math.pow(problem.spread(i), 2));
  }

  /**
   * By Wilson and Hilferty's normal form of χ². Few counts always seem too quiet, since their
   * weights are bounded.
   */
  private boolean isContradicted() {
    double spread = 2 / (9 * freedomLeft), z = (Math.cbrt(ratio) - 1 + spread) / Math.sqrt(spread);
    boolean sparse =
        problem.isPoisson()
            && problem.sumOverUsed(i -> problem.data[i] < 5 ? 1 : 0) > problem.size() / 4.0;
    return freedomLeft >= 1 && (z > 3 || (z < -4 && ratio < 0.4 && !sparse));
  }

  private double[] measured(double[] mean, double[] squares, double @Nullable [] stated) {
    double[] level = Vectors.map(mean, value -> Math.max(value, 0.02 * meanSize)),
        constant = Vectors.filled(mean.length, 1);

    // What contradicts a stated noise is often an error of H, which is a share of the mean.
    List<double[]> forms =
        stated == null
            ? least > 0
                ? List.of(steep(mean), MathArrays.ebeMultiply(steep(mean), steep(mean)), constant)
                : List.of(constant, level)
            : List.of(stated, constant, level, MathArrays.ebeMultiply(level, level));
    double[] form =
        forms.get(
            Vectors.argmax(
                Vectors.of(
                    forms.size(), f -> -deviance(squares, forms.get(f)) - (f > 0 ? PRICE : 0))));
    double factor = chiSquared(squares, form) / freedomLeft;
    if (stated == null) {
      // The assumed noise counts as one more residual, and so decides only where there are few.
      double assumed =
          ASSUMED * ASSUMED * meanSquare * problem.size() / problem.sumOverUsed(i -> form[i]);
      return Vectors.scaled(
          form, Math.pow(factor / assumed, freedomLeft / (freedomLeft + 1)) * assumed);
    }
    return Vectors.of(form.length, i -> Math.max(factor * form[i], ratio > 1 ? stated[i] : 0));
  }

  private double[] steep(double[] mean) {
    return Vectors.map(mean, value -> Math.max(least, value));
  }

  private double chiSquared(double[] squares, double[] variances) {
    return problem.sumOverUsed(i -> squares[i] / variances[i]);
  }

  /**
   * Minus twice the log likelihood of the residuals, if their variances are this form times the
   * best factor.
   */
  private double deviance(double[] squares, double[] form) {
    return problem.sumOverUsed(i -> Math.log(form[i]))
        + problem.size() * Math.log(chiSquared(squares, form));
  }

  private double[] floored(double[] variances) {
    return Vectors.of(
        variances.length,
        i ->
            Math.max(
                variances[i],
                LEAST
                    * LEAST
                    * (problem.isLevelKnown() || least > 0
                        ? problem.data[i] * problem.data[i]
                        : meanSquare)));
  }
}
