package org.cbr4j.solve.adaptive;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.Function;
import org.apache.commons.math3.util.MathArrays;
import org.cbr4j.internal.Lazy;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Workspace;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.solve.matrix.Posterior;
import org.cbr4j.solve.matrix.Prior;
import org.cbr4j.solve.matrix.PriorSearch;
import org.cbr4j.solve.matrix.Variances;
import org.cbr4j.solve.matrix.WeightedData;
import org.cbr4j.solve.noise.NoiseReading;
import org.cbr4j.solve.problem.Datum;
import org.cbr4j.solve.problem.NoiseModel;
import org.cbr4j.solve.problem.PerDatum;
import org.cbr4j.solve.problem.ProblemParts;
import org.cbr4j.solve.problem.Screened;
import org.cbr4j.solve.problem.Screening;
import org.cbr4j.solve.problem.WildEntry;
import org.cbr4j.solve.step.Start;
import org.cbr4j.solve.step.Stepper;
import org.cbr4j.solve.step.Update;
import org.jspecify.annotations.Nullable;

/**
 * The adaptive solver on a small matrix. Each step finds the {@link Posterior} under the present
 * {@link Variances}, and then takes those anew from its residuals. It belongs to one thread.
 */
public final class MatrixFit implements Stepper {
  /** The time grows as the cube of the unknowns, and is some seconds at this many. */
  private static final int MOST_UNKNOWNS = 400;

  private static final long MOST_ENTRIES = 10_000_000;

  /** The variances have settled when their logarithms change by less than this. */
  private static final double SETTLED = 0.2;

  /** After a larger change than this, every prior is tried again. */
  private static final double ALIKE = 0.7;

  /** By now the variances can only be swinging between two forms that fit alike. */
  private static final int MOST_STEPS = 12;

  private final Screened problem;
  private final double[][] columns;
  private final double[] signal;
  private final Variances variances;
  private final PriorSearch search;
  private final Lazy<Update> statistics;
  private @Nullable Posterior posterior;
  private double[] x;
  private double[] mean;
  private double change = Double.POSITIVE_INFINITY;
  private int k;

  public static boolean suits(ProblemParts problem) {
    Operator h = problem.operator;
    return problem.isOwn()
        && h.columns() <= MOST_UNKNOWNS
        && (long) h.rows() * h.columns() <= MOST_ENTRIES;
  }

  /**
   * Screens a problem with no trust that its data are counts. Negative values show that they are
   * not. So do fractions, but only a fit needs to know that, since {@code Stop.auto()} takes counts
   * in any unit.
   */
  public static Screened screen(ProblemParts posed, boolean isFitted) {
    boolean unknown =
        posed.isPoisson()
            && !posed.isGainGiven()
            && posed.sumOverUsed(
                    i ->
                        posed.data[i] < 0 || (isFitted && posed.data[i] != Math.rint(posed.data[i]))
                            ? 1
                            : 0)
                > 0;
    ProblemParts problem =
        unknown ? posed.with(new NoiseModel.Unknown(PerDatum.all(posed.data.length, 1))) : posed;
    WildEntry.check(problem);
    return Screening.screen(problem, posed, isFitted);
  }

  /**
   * {@code method} gives the statistics for the rules that watch. If the shortlist is empty, all
   * priors are tried.
   */
  public MatrixFit(Screened problem, Function<Screened, Update> method, List<Prior> shortlist) {
    this.problem = problem;
    int count = problem.operator.columns();
    Workspace h = problem.operator.workspace();
    columns = new double[count][problem.data.length];
    for (int j = 0; j < count; j++) {
      double[] unit = new double[count];
      unit[j] = 1;
      h.apply(unit, columns[j]);
    }
    signal = Vectors.of(problem.data.length, i -> problem.data[i] - problem.background.at(i));
    variances = new Variances(problem);
    double[] share =
        Vectors.of(
            signal.length,
            i -> problem.used.at(i) / (problem.statesSigma() ? problem.spread(i) : 1));
    double total =
        Start.light(
            Simd.ROW.dot(signal, share, 0),
            () -> Arrays.stream(MathArrays.ebeMultiply(problem.data, share)));
    search =
        new PriorSearch(
            problem.window.shape(),
            Vectors.of(count, j -> Simd.ROW.dot(columns[j], share, 0)),
            total,
            shortlist);
    statistics = new Lazy<>(() -> method.apply(problem));
    x = search.flat();
    mean = problem.mean(x);
  }

  @Override
  public void step() {
    posterior = search.solve(WeightedData.of(columns, signal, variances.weights()), change < ALIKE);
    x = posterior.x();
    mean = problem.mean(x);
    change = variances.update(mean, posterior.freedom());
    posterior =
        posterior.allowingFor(
            Vectors.of(
                mean.length,
                i ->
                    problem.used.at(i) * (problem.data[i] - mean[i]) / Math.sqrt(variances.at(i))));
    k++;
  }

  @Override
  public boolean hasSettled(BiPredicate<Double, Double> compare) {
    return compare.test(change, SETTLED) || k >= MOST_STEPS;
  }

  /**
   * Returns the problem with what the fit has found, and with the σ that it measured if none was
   * stated.
   */
  @Override
  public Screened problem() {
    ProblemParts found =
        problem.isLevelKnown()
            ? problem
            : problem.with(
                new NoiseModel.Unknown(PerDatum.of(mean.length, i -> Math.sqrt(variances.at(i)))));
    if (k > 0 && variances.isAssumed()) {
      found =
          found.warn(
              Kind.ASSUMED_NOISE.finding(
                  "there are too few data to measure their noise, so the errors assume about %.0f%% of their size. Give sigma ({Problem.gaussian(..)})",
                  100 * Variances.ASSUMED));
    }
    int[] far = variances.outliers();
    if (far.length > 0) {
      found =
          found.warn(
              Kind.OUTLIERS.finding(
                  "no solution comes near %d of the data, so they were given next to no weight. The worst is %s = %s, where the model gives %s. If they are sound, H is wrong there",
                  far.length,
                  Datum.name("y", far[0], problem.operator.dataShape()),
                  Text.number(problem.data[far[0]] / problem.gain(), 4),
                  Text.number(mean[far[0]] / problem.gain(), 4)));
    }
    return new Screened(found, problem.posed());
  }

  @Override
  public @Nullable NoiseReading reading() {
    if (!problem.isLevelKnown()) {
      return NoiseReading.uniform(1);
    }
    return Double.isNaN(variances.ratio())
        ? null
        : new NoiseReading(
            variances.ratio(),
            Vectors.of(
                mean.length, i -> variances.at(i) / Math.pow(problem.deviation(i, mean[i]), 2)),
            i -> i);
  }

  @Override
  public @Nullable Posterior posterior() {
    return posterior;
  }

  @Override
  public int k() {
    return k;
  }

  @Override
  public double[] x() {
    return x;
  }

  @Override
  public double[] mean() {
    return mean;
  }

  private Update evaluated() {
    statistics.get().evaluate(x);
    return statistics.get();
  }

  @Override
  public double residual() {
    return evaluated().residual(x, 0, x.length);
  }

  @Override
  public double expectation() {
    return evaluated().expectation(x, k);
  }

  @Override
  public double deviance() {
    return chiSquared();
  }

  @Override
  public double chiSquared() {
    return problem.sumOverUsed(i -> Math.pow(problem.data[i] - mean[i], 2) / variances.at(i));
  }

  @Override
  public double squaredResidual() {
    return problem.sumOverUsed(i -> Math.pow(problem.data[i] - mean[i], 2));
  }

  @Override
  public boolean hasOverflowed() {
    return !Double.isFinite(Vectors.sum(x));
  }
}
