package org.cbr4j.solve;

import static org.cbr4j.internal.Checks.bad;

import java.util.function.UnaryOperator;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;
import org.cbr4j.operator.traits.Blur;
import org.cbr4j.solve.problem.Mask;
import org.cbr4j.solve.problem.NoiseModel;
import org.cbr4j.solve.problem.Origin;
import org.cbr4j.solve.problem.PerDatum;
import org.cbr4j.solve.problem.ProblemParts;
import org.cbr4j.solve.problem.ReportedBox;
import org.cbr4j.solve.problem.Screening;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * The task of finding x ≥ 0 from data y whose mean is Hx + b, with a model of their noise.
 *
 * <pre>{@code
 * var h = Operators.dense(new double[][] {{1, 0.5}, {0.5, 1}, {1, 1}});
 * var problem = Problem.poisson(h, new double[] {410, 290, 480}).background(5);
 * var x = Solver.em().stopWhen(Stop.cbr()).solve(problem).solution();
 * }</pre>
 *
 * <p>The background b and the errors σ are in the unit of y, and x is in that unit over the unit of
 * H. Poisson data must be counts, or have a {@link #gain}. Each option returns a new problem. The
 * values of y are checked when solving starts, so that a mask can still leave bad ones out.
 */
public final class Problem implements Solvable<Result> {
  static {
    ProblemParts.OF.define(problem -> problem.parts);
    ProblemParts.PROBLEM.define(Problem::new);
  }

  final ProblemParts parts;

  Problem(ProblemParts parts) {
    this.parts = parts;
  }

  /**
   * Counts that are yet to be {@linkplain #simulate simulated}, or {@linkplain Solver#solveAll
   * given}.
   */
  public static Problem poisson(Operator h) {
    return poisson(h, new double[h.rows()]);
  }

  /**
   * Counts with Poisson noise. They need not be whole numbers.
   *
   * @throws IllegalArgumentException if y does not have one value for each row of H
   */
  public static Problem poisson(Operator h, double[] y) {
    return new Problem(new ProblemParts(h, y.clone()));
  }

  /**
   * Counts with Poisson noise. They need not be whole numbers.
   *
   * @throws IllegalArgumentException if y does not fit the shape of H's data
   */
  public static Problem poisson(Operator h, INDArray y) {
    return poisson(h, Nd.values("y", y, h.dataShape())).givenAs(y);
  }

  /**
   * Data with Gaussian noise of unknown level, for a rule that measures it: {@code Stop.auto()}.
   */
  public static Problem gaussian(Operator h, double[] y) {
    return poisson(h, y).with(p -> p.with(new NoiseModel.Unknown(PerDatum.all(y.length, 1))));
  }

  /**
   * Data with Gaussian noise of unknown level, for a rule that measures it: {@code Stop.auto()}.
   */
  public static Problem gaussian(Operator h, INDArray y) {
    return gaussian(h, Nd.values("y", y, h.dataShape())).givenAs(y);
  }

  /** Data with Gaussian noise that are yet to be {@linkplain #simulate simulated}. */
  public static Problem gaussian(Operator h, double sigma) {
    return gaussian(h, new double[h.rows()], sigma);
  }

  /**
   * Data with Gaussian noise of one standard deviation.
   *
   * @throws IllegalArgumentException if σ is not positive, or y does not fit H
   */
  public static Problem gaussian(Operator h, double[] y, double sigma) {
    Checks.positive("sigma", sigma);
    return poisson(h, y).sigma(PerDatum.all(h.rows(), sigma));
  }

  /** Data with Gaussian noise of one standard deviation. */
  public static Problem gaussian(Operator h, INDArray y, double sigma) {
    return gaussian(h, Nd.values("y", y, h.dataShape()), sigma).givenAs(y);
  }

  /**
   * Data with a standard deviation each. The fit weighs each datum by 1/σ².
   *
   * @throws IllegalArgumentException if y or σ does not have one value for each row of H
   */
  public static Problem gaussian(Operator h, double[] y, double[] sigma) {
    return poisson(h, y)
        .sigma(PerDatum.of(Checks.length("sigma", sigma, h.rows()).length, i -> sigma[i]));
  }

  /** Data with a standard deviation each. The fit weighs each datum by 1/σ². */
  public static Problem gaussian(Operator h, INDArray y, INDArray sigma) {
    return gaussian(h, Nd.values("y", y, h.dataShape()), Nd.values("sigma", sigma, h.dataShape()))
        .givenAs(y);
  }

  private Problem sigma(PerDatum sigma) {
    return with(p -> p.with(new NoiseModel.Gaussian(sigma, false)));
  }

  private Problem givenAs(INDArray y) {
    return with(p -> p.givenAs(Nd.shape(y)));
  }

  private Problem with(UnaryOperator<ProblemParts> change) {
    return new Problem(change.apply(parts.posed()));
  }

  /** With a known background b, the same for each datum. Do not subtract it from y. */
  public Problem background(double b) {
    Checks.finite("the background", b);
    return with(p -> p.withBackground(PerDatum.all(p.data.length, p.gain() * b)));
  }

  /** With a known background b for each datum. Do not subtract it from y. */
  public Problem background(double[] b) {
    Checks.length("the background", b, parts.data.length);
    return with(p -> p.withBackground(PerDatum.of(b.length, i -> b[i] * p.gain())));
  }

  /** With a known background b for each datum. Do not subtract it from y. */
  public Problem background(INDArray b) {
    return background(Nd.values("the background", b, operator().dataShape()));
  }

  /**
   * For Poisson data that are not in counts: this many counts make one of their units. The data,
   * the background and H are all multiplied by it, so x keeps its units.
   *
   * @throws IllegalArgumentException if it is not positive, or the noise is Gaussian
   */
  public Problem gain(double counts) {
    Checks.positive("the gain", counts);
    if (noise() != Noise.POISSON) {
      throw Checks.bad("a gain turns data into counts, so it has no use with sigma");
    }
    ProblemParts p = parts.posed();
    return new Problem(
        p.with(
                p.operator instanceof Blur blur
                    ? blur.times(counts)
                    : Operators.scaleRows(p.operator, Vectors.filled(p.data.length, counts)))
            .withData(Vectors.scaled(p.data, counts))
            .withBackground(PerDatum.of(p.data.length, i -> p.background.at(i) * counts))
            .with(new Mask(p.used, p.mask.saturation() * counts, p.mask.dropsNaN()))
            .with(new NoiseModel.Poisson(p.gain() * counts, true)));
  }

  /** Uses only the data where {@code keep} is true. The others may hold anything. Masks add up. */
  public Problem mask(boolean[] keep) {
    return mask(Vectors.of(keep.length, i -> keep[i] ? 1 : 0));
  }

  /** Uses only the data where {@code keep} is true, or 1. */
  public Problem mask(INDArray keep) {
    return mask(Nd.values("the mask", keep, operator().dataShape()));
  }

  /**
   * Uses only the data where {@code keep} is 1.
   *
   * @throws IllegalArgumentException if it has another length than y, or a value that is neither 0
   *     nor 1
   */
  public Problem mask(double[] keep) {
    Checks.length("the mask", keep, parts.data.length);
    Checks.mask(keep);
    Problem masked = with(p -> p.keeping(i -> keep[i] > 0));
    return Screening.thinMask(Vectors.sum(keep), keep.length).map(masked::warn).orElse(masked);
  }

  /** Leaves out the data where {@code flags} is not 0, as in a file of data quality. */
  public Problem bad(double[] flags) {
    return mask(Vectors.of(flags.length, i -> flags[i] == 0 ? 1 : 0));
  }

  /** Leaves out the data where {@code flags} is true, or not 0. */
  public Problem bad(INDArray flags) {
    return bad(Nd.values("the flags", flags, operator().dataShape()));
  }

  /** Leaves out the data at or above a level, in their own units, at which the detector clips. */
  public Problem saturation(double level) {
    double scaled = Checks.finite("the saturation level", level) * parts.gain();
    return with(p -> p.with(new Mask(p.used, scaled, p.mask.dropsNaN())).maskedByValue());
  }

  /**
   * Reports the unknowns, in row-major order, as a picture or a volume of this shape.
   *
   * @throws IllegalArgumentException if the sides do not multiply to the number of unknowns
   */
  public Problem shape(int... sides) {
    if (Checks.size("the shape", sides) != parts.posed().operator.columns()) {
      throw Checks.bad(
          "a shape of %s does not fit the %d unknowns", Text.shape(sides), operator().columns());
    }
    return with(p -> p.with(ReportedBox.all(sides)));
  }

  /**
   * Declares that H numbers an array of data column by column, as MATLAB's {@code y(:)} does. The
   * data, and whatever goes with them, stay as you gave them.
   *
   * @throws IllegalArgumentException if the data were not given as an array of several rows and
   *     columns
   */
  public Problem columnMajor() {
    return with(
        p ->
            p.columnMajor()
                .orElseThrow(
                    () ->
                        Checks.bad(
                            "only data that are given in rows and columns can be read column by column, but these are one list")));
  }

  /** Leaves out the data that are NaN. */
  public Problem maskNaN() {
    return with(p -> p.with(new Mask(p.used, p.mask.saturation(), true)).maskedByValue());
  }

  /**
   * Gives as 0 the unknowns that the data {@linkplain Result#unmeasured barely see}, so that they
   * spoil no sum and no picture. They still take part in the fit, so the stop and the other
   * unknowns do not change.
   */
  public Problem dropBarelySeen() {
    return parts.notes.origin() instanceof Origin.User user
        ? with(p -> p.with(new Origin.User(user.names(), user.dataShape(), true)))
        : this;
  }

  /** Marks the data as simulated, which every summary and picture then says. */
  public Problem simulated() {
    return with(p -> p.with(new ProblemParts.Notes(p.notes.origin(), true, p.notes.findings())));
  }

  /** With a warning of a kind of your own, which every result will carry. */
  public Problem warn(Finding finding) {
    return with(p -> p.warn(finding));
  }

  /** The operator H, times any {@link #gain}. */
  public Operator operator() {
    return parts.operator;
  }

  /** A copy of the data y, times any {@link #gain}. */
  public INDArray data() {
    return Nd.array(parts.data, operator().dataShape());
  }

  /** Whether the noise is Poisson or Gaussian. */
  public Noise noise() {
    return parts.isPoisson() ? Noise.POISSON : Noise.GAUSSIAN;
  }

  /** Whether the data are marked as simulated. */
  public boolean isSimulated() {
    return parts.notes.isSimulated();
  }

  /** The shape in which solutions are reported. */
  public int[] solutionShape() {
    return parts.window.shape();
  }

  /** The number of data in use, N. */
  public int size() {
    return parts.size();
  }

  /** The sum of the data in use, Σy, times any {@link #gain}. */
  public double total() {
    return parts.total();
  }

  /**
   * CBR's default τ, an inverse squared signal-to-noise ratio that does not depend on units: N/Σy
   * for counts, and N/Σ(y/σ)² for Gaussian data. The first is the paper's, and the second replaces
   * its 1/σ², which depends on the units. STIX data and frames of under one count a pixel bring a τ
   * of their own.
   */
  public double defaultTau() {
    if (!Double.isNaN(parts.notes.origin().tau())) {
      return parts.notes.origin().tau();
    }
    return size()
        / (noise() == Noise.POISSON
            ? total()
            : parts.sumOverUsed(i -> Math.pow(parts.data[i] / parts.spread(i), 2)));
  }

  /**
   * The same problem on simulated data: Hx + b with a fresh, seeded draw of this noise.
   *
   * @throws IllegalArgumentException if x does not fit H or has a negative value, or the noise's
   *     level is unknown
   */
  public Problem simulate(INDArray x, long seed) {
    double[] truth =
        Checks.length("x", Nd.values("x", x, operator().solutionShape()), operator().columns());
    parts.checkLevelKnown("a simulation");
    return new Problem(parts.redraw(parts.mean(Checks.nonNegative("x", truth)), i -> 1, seed))
        .simulated();
  }

  @Override
  public Problem problem() {
    return this;
  }

  @Override
  public Result present(Result result) {
    return result;
  }

  @Override
  public String toString() {
    return Text.format(
        "%s%s problem: %d data, %d unknowns",
        isSimulated() ? "Simulated " : "", noise(), size(), operator().columns());
  }
}
