package org.cbr4j.solve;

import static org.cbr4j.internal.Checks.bad;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import org.cbr4j.internal.threads.Parallel;
import org.cbr4j.operator.Operator;
import org.jspecify.annotations.Nullable;

/** A problem's state. It changes only between being copied and being handed to a new problem. */
final class ProblemParts {
  Operator operator;
  double[] data;
  @Nullable PerDatum sigma;
  PerDatum background;

  /** 1 or 0 for each datum, as a factor for the loops. */
  PerDatum used;

  ReportedBox window;
  double tau = Double.NaN;

  /** Whether tau was tuned on real data, and so does not rest on the stated noise. */
  boolean empirical;

  double saturation = Double.NaN;
  double startLevel = Double.NaN;
  double gain = 1;
  boolean screened;
  boolean simulated;
  boolean mirrored;

  /** If not, sigma is only a rough stand-in. */
  boolean levelKnown = true;

  List<String> warnings = List.of();

  ProblemParts(Operator operator, double[] data) {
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
    background = PerDatum.all(data.length, 0);
    used = PerDatum.all(data.length, 1);
    int[] shape = operator.solutionShape();
    window = new ReportedBox(shape, new int[shape.length], shape);
  }

  private ProblemParts(ProblemParts other) {
    operator = other.operator;
    data = other.data;
    sigma = other.sigma;
    background = other.background;
    used = other.used;
    window = other.window;
    tau = other.tau;
    empirical = other.empirical;
    gain = other.gain;
    startLevel = other.startLevel;
    saturation = other.saturation;
    screened = other.screened;
    simulated = other.simulated;
    mirrored = other.mirrored;
    levelKnown = other.levelKnown;
    warnings = other.warnings;
  }

  ProblemParts with(Consumer<ProblemParts> change) {
    ProblemParts copy = new ProblemParts(this);
    change.accept(copy);
    return copy;
  }

  ProblemParts keeping(IntPredicate keep) {
    return with(p -> p.used = PerDatum.of(data.length, i -> keep.test(i) ? used.at(i) : 0));
  }

  ProblemParts warn(String warning) {
    return with(p -> p.warnings = Stream.concat(warnings.stream(), Stream.of(warning)).toList());
  }

  /** The number of data in use. */
  int size() {
    return (int) used.sum();
  }

  double total() {
    return sumOverUsed(i -> data[i]);
  }

  double meanVariance() {
    return sumOverUsed(i -> Math.pow(spread(i), 2)) / size();
  }

  double sumOverUsed(IntToDoubleFunction term) {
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
  double spread(int i) {
    return sigma == null ? Math.sqrt(data[i]) : sigma.at(i);
  }

  /** Hx + b. */
  double[] mean(double[] x) {
    double[] product = operator.apply(x);
    java.util.Arrays.setAll(product, i -> product[i] + background.at(i));
    return product;
  }

  /** Errors with the data's covariance, from draws of unit variance. */
  double[] errors(java.util.function.DoubleSupplier unit) {
    double[] errors = new double[data.length];
    for (int i = 0; i < errors.length; i++) {
      errors[i] = mirrored && i % 2 == 1 ? -errors[i - 1] : spread(i) * unit.getAsDouble();
    }
    return errors;
  }
}
