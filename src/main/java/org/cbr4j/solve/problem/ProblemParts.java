package org.cbr4j.solve.problem;

import static org.cbr4j.internal.Checks.bad;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleSupplier;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.cbr4j.internal.Accessor;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.Wording;
import org.cbr4j.internal.threads.Parallel;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.traits.ColumnMajorRows;
import org.cbr4j.operator.traits.NamedColumns;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.Problem;
import org.cbr4j.solve.finding.Kind;
import org.jspecify.annotations.Nullable;

/**
 * A problem as the solvers hold it: H, y, the background, the mask and the noise. It is immutable.
 */
public class ProblemParts {
  public static final Accessor<Problem, ProblemParts> OF = new Accessor<>(Problem.class);
  public static final Accessor<ProblemParts, Problem> PROBLEM = new Accessor<>(Problem.class);

  public final Operator operator;
  public final double[] data;
  public final PerDatum background;
  public final Mask mask;

  /** The mask's factors. */
  public final PerDatum used;

  public final NoiseModel noise;
  public final ReportedBox window;
  public final Notes notes;

  /** What a result says of the problem, and no step reads. */
  public record Notes(Origin origin, boolean isSimulated, List<Finding> findings) {}

  /** A user's counts, with no background and no mask. */
  public ProblemParts(Operator h, double[] y) {
    this(
        h,
        y,
        PerDatum.all(y.length, 0),
        Mask.none(y.length),
        NoiseModel.COUNTS,
        ReportedBox.all(h.solutionShape()),
        new Notes(
            new Origin.User(NamedColumns.namesOf(h), new int[0], false),
            false,
            NamedColumns.axisOf(h).isEmpty()
                ? List.of()
                : List.of(
                    Kind.AXIS_LEFT_OUT.finding(
                        "the first column of H, %s, is an axis, so it was left out. To solve for it too, write [1:] after the file's name",
                        Text.quote(NamedColumns.axisOf(h))))));
    if (y.length != h.rows()) {
      throw bad(
          "y has %d values, but H has %d rows%s",
          y.length,
          h.rows(),
          y.length == h.columns()
              ? " and "
                  + y.length
                  + Wording.of(
                      " columns: if H is stored transposed, transpose it ({Operators.transpose(h)})")
              : "");
    }
  }

  ProblemParts(
      Operator h,
      double[] y,
      PerDatum b,
      Mask mask,
      NoiseModel noise,
      ReportedBox window,
      Notes notes) {
    operator = h;
    data = y;
    background = b;
    this.mask = mask;
    used = mask.used();
    this.noise = noise;
    this.window = window;
    this.notes = notes;
  }

  public static ProblemParts of(Problem problem) {
    return OF.apply(problem);
  }

  public Problem toProblem() {
    return PROBLEM.apply(this);
  }

  /** The problem before it was {@linkplain Screened screened}. */
  public ProblemParts posed() {
    return this;
  }

  public ProblemParts with(Operator h) {
    return new ProblemParts(h, data, background, mask, noise, window, notes);
  }

  public ProblemParts with(Mask other) {
    return new ProblemParts(operator, data, background, other, noise, window, notes);
  }

  public ProblemParts with(NoiseModel other) {
    return new ProblemParts(operator, data, background, mask, other, window, notes);
  }

  public ProblemParts with(ReportedBox other) {
    return new ProblemParts(operator, data, background, mask, noise, other, notes);
  }

  public ProblemParts with(Notes other) {
    return new ProblemParts(operator, data, background, mask, noise, window, other);
  }

  public ProblemParts with(Origin origin) {
    return with(new Notes(origin, notes.isSimulated, notes.findings));
  }

  public ProblemParts withData(double[] y) {
    return new ProblemParts(operator, y, background, mask, noise, window, notes);
  }

  public ProblemParts withBackground(PerDatum b) {
    return new ProblemParts(operator, data, b, mask, noise, window, notes);
  }

  /** Remembers the sides of the array in which a user gave the data. */
  public ProblemParts givenAs(int[] shape) {
    int[] sides = Nd.squeeze(shape);
    return sides.length > 1 && notes.origin instanceof Origin.User user
        ? with(new Origin.User(user.names(), sides, user.dropsBarelySeen()))
        : this;
  }

  /**
   * Returns the problem with H's rows numbered column by column, unless the data were given as one
   * list.
   */
  public Optional<ProblemParts> columnMajor() {
    return notes.origin instanceof Origin.User user && user.dataShape().length > 1
        ? Optional.of(with(new ColumnMajorRows(operator, user.dataShape())))
        : Optional.empty();
  }

  public ProblemParts keeping(IntPredicate keep) {
    return with(mask.keeping(data.length, keep));
  }

  /** Leaves out the data that are saturated or NaN, where the mask asks for that. */
  public ProblemParts maskedByValue() {
    return keeping(i -> !mask.drops(data[i]));
  }

  public ProblemParts warn(Finding finding) {
    return with(new Notes(notes.origin, notes.isSimulated, Lists.plus(notes.findings, finding)));
  }

  /** Each datum's standard deviation, or null for counts. */
  public @Nullable PerDatum sigma() {
    return noise instanceof NoiseModel.Gaussian stated
        ? stated.sigma()
        : noise instanceof NoiseModel.Unknown unknown ? unknown.roughSigma() : null;
  }

  public boolean isPoisson() {
    return noise instanceof NoiseModel.Poisson;
  }

  public boolean isLevelKnown() {
    return !(noise instanceof NoiseModel.Unknown);
  }

  public boolean isMirrored() {
    return noise instanceof NoiseModel.Gaussian stated && stated.isMirrored();
  }

  public double gain() {
    return noise instanceof NoiseModel.Poisson counts ? counts.gain() : 1;
  }

  public boolean isGainGiven() {
    return noise instanceof NoiseModel.Poisson counts && counts.isGainGiven();
  }

  /** Whether CBR's default τ was tuned on real data, and so does not rest on the stated noise. */
  public boolean hasEmpiricalTau() {
    return notes.origin instanceof Origin.Instrument imager && imager.tau() > 0;
  }

  public boolean dropsBarelySeen() {
    return notes.origin instanceof Origin.User user && user.dropsBarelySeen();
  }

  /** The level of the flat start, or NaN if the data are to set it. */
  public double startLevel() {
    return notes.origin instanceof Origin.Frame frame ? frame.startLevel() : Double.NaN;
  }

  /** Where a datum of a blur lies, in the words of a message. */
  public String place(int index) {
    return notes.origin instanceof Origin.Frame frame
        ? frame.place().apply(index)
        : Datum.place(index, operator.dataShape());
  }

  /** The data that are at or over the level of saturation. */
  public BitSet saturated() {
    BitSet full = new BitSet();
    for (int i = 0; !Double.isNaN(mask.saturation()) && i < data.length; i++) {
      if (data[i] >= mask.saturation()) {
        full.set(i);
      }
    }
    return full;
  }

  /** Whether H is a user's own, of which nothing is known. */
  public boolean isOwn() {
    return notes.origin instanceof Origin.User && !operator.isLocal();
  }

  /** The names of the reported unknowns, or none. */
  public List<String> reportedNames() {
    return notes.origin instanceof Origin.User user && user.names().size() == window.size()
        ? user.names()
        : List.of();
  }

  public boolean statesSigma() {
    return noise instanceof NoiseModel.Gaussian;
  }

  /** Whether the user gave a σ or a gain. A file's own errors are no such word. */
  public boolean isNoiseGiven() {
    return isGainGiven()
        || (statesSigma()
            && !(notes.origin instanceof Origin.Frame frame && frame.fileSigma().isPresent()));
  }

  /** The number of data in use. */
  public int size() {
    return (int) used.sum();
  }

  public double total() {
    return sumOverUsed(i -> data[i]);
  }

  public double meanVariance() {
    return sumOverUsed(i -> Math.pow(spread(i), 2)) / size();
  }

  public double sumOverUsed(IntToDoubleFunction term) {
    return Parallel.sum(
        data.length,
        (from, to) -> {
          double sum = 0;
          for (int i = from; i < to; i++) {
            sum += used.at(i) > 0 ? term.applyAsDouble(i) : 0;
          }
          return sum;
        });
  }

  /** The standard deviation of a datum; for a count, as the count itself estimates it. */
  public double spread(int i) {
    PerDatum sigma = sigma();
    return sigma == null ? Math.sqrt(data[i]) : sigma.at(i);
  }

  /** The standard deviation of a datum of this mean. That of a count is at least 1. */
  public double deviation(int i, double mean) {
    return isPoisson() ? Math.sqrt(Math.max(1, mean)) : spread(i);
  }

  /** A datum less its mean, in {@linkplain #deviation standard deviations}. */
  public double residual(int i, double mean) {
    return (data[i] - mean) / deviation(i, mean);
  }

  /** The mean squared {@link #residual} of a solution. */
  public double chiSquare(double[] x) {
    return chiSquareOf(mean(x));
  }

  /** The mean squared {@link #residual} of predicted data. */
  public double chiSquareOf(double[] mean) {
    return sumOverUsed(i -> Math.pow(residual(i, mean[i]), 2)) / size();
  }

  /** Hx + b. */
  public double[] mean(double[] x) {
    double[] product = operator.apply(x);
    Arrays.setAll(product, i -> product[i] + background.at(i));
    return product;
  }

  /** Errors with the data's covariance, from draws of unit variance. */
  public double[] errors(DoubleSupplier unit) {
    double[] errors = new double[data.length];
    for (int i = 0; i < errors.length; i++) {
      errors[i] = isMirrored() && i % 2 == 1 ? -errors[i - 1] : spread(i) * unit.getAsDouble();
    }
    return errors;
  }

  public void checkLevelKnown(String user) {
    if (!isLevelKnown()) {
      throw bad(
          "%s needs the noise level, which is unknown%s: give sigma ({sigma(..)}), or use {Stop.auto()}, which measures it. If a background was subtracted, you can also give the raw counts and the background ({background(b)})",
          user, notCounts());
    }
  }

  /** Why the data were not taken as counts, in brackets, if a value shows it. */
  public String notCounts() {
    double least =
        IntStream.range(0, data.length)
            .filter(i -> used.at(i) > 0 && data[i] < 0)
            .mapToDouble(i -> data[i])
            .min()
            .orElse(0);
    return least < 0 && !isLevelKnown()
        ? " (the data go down to " + Text.number(least) + ", and counts cannot be negative)"
        : "";
  }

  /** Fresh data about a mean, whose variance is the stated one times a factor for each datum. */
  public ProblemParts redraw(double[] mean, IntToDoubleFunction factor, long seed) {
    Draws draws = new Draws(seed);
    double[] errors = isPoisson() ? null : errors(draws::normal);
    IntToDoubleFunction datum =
        i -> {
          double f = factor.applyAsDouble(i);
          if (errors != null) {
            return mean[i] + Math.sqrt(f) * errors[i];
          }
          return f > 0 ? f * draws.poisson(mean[i] / f) : Math.max(0, mean[i]);
        };
    return withData(Vectors.of(mean.length, datum));
  }
}
