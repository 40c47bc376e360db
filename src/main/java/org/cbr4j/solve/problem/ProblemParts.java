package org.cbr4j.solve.problem;

import static org.cbr4j.internal.Checks.bad;

import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Parallel;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.traits.NamedColumns;
import org.cbr4j.solve.Finding;
import org.jspecify.annotations.Nullable;

/** A problem's state. It changes only between being copied and being handed to a new problem. */
public class ProblemParts {
  public Operator operator;
  public double[] data;
  public @Nullable PerDatum sigma;
  public PerDatum background;

  /** 1 or 0 for each datum, as a factor for the loops. */
  public PerDatum used;

  public ReportedBox window;
  public double tau = Double.NaN;

  /** Whether tau was tuned on real data, and so does not rest on the stated noise. */
  public boolean empirical;

  public double saturation = Double.NaN;
  public double startLevel = Double.NaN;

  /** How many data were never measured, so that no one expects a result there. */
  public int absent;

  public double gain = 1;
  public boolean gainGiven;

  public boolean simulated;
  public boolean mirrored;

  /** Whether H is our own model of an instrument, whose results have checks of their own. */
  public boolean instrument;

  /** The variance over the stated one, as far as it is known without a fit. */
  public double leastVariance = 1;

  /** Whether the instrument has more counts than its grids modulate, which no field explains. */
  public boolean hasStrayCounts;

  public boolean dropsBarelySeen;
  public boolean masksNaN;

  /** The sides of the array in which the data were given, if it has several. */
  public int @Nullable [] givenShape;

  /** One for each unknown, or none. */
  public List<String> names;

  /** If not, sigma is only a rough stand-in. */
  public boolean levelKnown = true;

  public List<Finding> findings = List.of();

  /** Where a datum of a blur lies, in the words of a message. */
  public IntFunction<String> place;

  public ProblemParts(Operator operator, double[] data) {
    if (data.length != operator.rows()) {
      throw bad(
          "y has %d values, but H has %d rows%s",
          data.length,
          operator.rows(),
          data.length == operator.columns()
              ? " and " + data.length + " columns: is H transposed?"
              : "");
    }
    this.operator = operator;
    this.data = data;
    names = NamedColumns.namesOf(operator);
    int[] sides = operator.dataShape();
    place = index -> Datum.place(index, sides);
    background = PerDatum.all(data.length, 0);
    used = PerDatum.all(data.length, 1);
    int[] shape = operator.solutionShape();
    window = new ReportedBox(shape, new int[shape.length], shape);
  }

  ProblemParts(ProblemParts other) {
    operator = other.operator;
    data = other.data;
    sigma = other.sigma;
    background = other.background;
    used = other.used;
    window = other.window;
    tau = other.tau;
    empirical = other.empirical;
    gain = other.gain;
    absent = other.absent;
    gainGiven = other.gainGiven;
    startLevel = other.startLevel;
    saturation = other.saturation;

    simulated = other.simulated;
    mirrored = other.mirrored;
    instrument = other.instrument;
    leastVariance = other.leastVariance;
    hasStrayCounts = other.hasStrayCounts;
    dropsBarelySeen = other.dropsBarelySeen;
    names = other.names;
    masksNaN = other.masksNaN;
    givenShape = other.givenShape;
    levelKnown = other.levelKnown;
    findings = other.findings;
    place = other.place;
  }

  public ProblemParts with(Consumer<ProblemParts> change) {
    ProblemParts copy = new ProblemParts(this);
    change.accept(copy);
    return copy;
  }

  public ProblemParts posed() {
    return this;
  }

  public ProblemParts withData(double[] y) {
    return with(p -> p.data = y);
  }

  public ProblemParts keeping(IntPredicate keep) {
    return with(p -> p.used = PerDatum.of(data.length, i -> keep.test(i) ? used.at(i) : 0));
  }

  public ProblemParts warn(Finding finding) {
    return with(p -> p.findings = Lists.plus(findings, finding));
  }

  /** The data that are at or over the level of saturation. */
  public BitSet saturated() {
    BitSet full = new BitSet();
    for (int i = 0; !Double.isNaN(saturation) && i < data.length; i++) {
      if (data[i] >= saturation) {
        full.set(i);
      }
    }
    return full;
  }

  /** Whether H is a user's own, of which nothing is known. */
  public boolean isOwn() {
    return !instrument && !operator.isLocal();
  }

  /** The names of the reported unknowns, or none. */
  public List<String> reportedNames() {
    return names.size() == window.size() ? names : List.of();
  }

  public boolean statesSigma() {
    return sigma != null && levelKnown;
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
    return sigma == null ? Math.sqrt(data[i]) : sigma.at(i);
  }

  /** The standard deviation of a datum of this mean. That of a count is at least 1. */
  public double deviation(int i, double mean) {
    return sigma == null ? Math.sqrt(Math.max(1, mean)) : sigma.at(i);
  }

  /** A datum less its mean, in {@linkplain #deviation standard deviations}. */
  public double residual(int i, double mean) {
    return (data[i] - mean) / deviation(i, mean);
  }

  /** The mean squared {@link #residual} of a solution. */
  public double chiSquare(double[] x) {
    return chiSquareOf(mean(x));
  }

  /** The same of predicted data. */
  public double chiSquareOf(double[] mean) {
    return sumOverUsed(i -> Math.pow(residual(i, mean[i]), 2)) / size();
  }

  /** Hx + b. */
  public double[] mean(double[] x) {
    double[] product = operator.apply(x);
    java.util.Arrays.setAll(product, i -> product[i] + background.at(i));
    return product;
  }

  /** Errors with the data's covariance, from draws of unit variance. */
  public double[] errors(java.util.function.DoubleSupplier unit) {
    double[] errors = new double[data.length];
    for (int i = 0; i < errors.length; i++) {
      errors[i] = mirrored && i % 2 == 1 ? -errors[i - 1] : spread(i) * unit.getAsDouble();
    }
    return errors;
  }

  public void checkLevelKnown(String user) {
    if (!levelKnown) {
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
    return least < 0 && !levelKnown
        ? " (the data go down to " + Text.number(least) + ", and counts cannot be negative)"
        : "";
  }

  /** Fresh data about a mean, whose variance is the stated one times a factor for each datum. */
  public ProblemParts redraw(double[] mean, IntToDoubleFunction factor, long seed) {
    Draws draws = new Draws(seed);
    double[] errors = sigma == null ? null : errors(draws::normal);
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
