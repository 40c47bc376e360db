package org.cbr4j.solve.batch;

import static org.cbr4j.internal.Checks.bad;

import java.util.List;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.Operator;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.solve.problem.NoiseModel;
import org.cbr4j.solve.problem.PerDatum;
import org.cbr4j.solve.problem.ProblemParts;
import org.jspecify.annotations.Nullable;

/** Many data sets that share all the rest of a problem. */
public final class DataSets {
  public final ProblemParts like;
  public final SetLayout layout;

  /** What is doubtful about them all. */
  final List<Finding> findings;

  private final double[] data;
  private final double @Nullable [] sigma;

  /** {@code sigma}, if there is one, is laid out as the data are. */
  public DataSets(ProblemParts like, int[] shape, double[] data, double @Nullable [] sigma) {
    Operator h = like.operator;
    layout =
        SetLayout.of(shape, h)
            .orElseThrow(
                () ->
                    bad(
                        "the data have the shape %s, but many sets need the %d rows of H as their first or last axis",
                        Text.shape(shape), h.rows()));
    if (sigma != null && like.isGainGiven()) {
      throw bad("a gain turns data into counts, so it has no use with sigma");
    }
    String name = "the solution of " + layout.count() + " sets";
    Checks.memory(name, 16.0 * Checks.size(name, layout.count(), like.window.size()));
    this.like =
        like.with(new ProblemParts.Notes(like.notes.origin(), like.notes.isSimulated(), List.of()));
    this.data = data;
    this.sigma = sigma;
    findings =
        SetLayout.isAmbiguous(shape, h)
            ? Lists.plus(
                like.notes.findings(),
                Kind.ASSUMED_AXES.finding(
                    "the data's first and last axes both have %d values. A set was taken to run along the first, as a column of a table does; if it runs along the last, transpose the data",
                    h.rows()))
            : like.notes.findings();
  }

  /**
   * One set's problem. What the shared one leaves out by value is left out of this one by its own
   * values.
   */
  ProblemParts problem(int set) {
    double[] y = Vectors.scaled(layout.take(data, set), like.gain()),
        errors = sigma == null ? null : layout.take(sigma, set);
    ProblemParts own = like.withData(y).maskedByValue();
    return errors == null
        ? own
        : own.with(new NoiseModel.Gaussian(PerDatum.of(y.length, i -> errors[i]), false));
  }
}
