package org.cbr4j.image.deconvolve;

import java.util.List;
import java.util.Optional;
import org.cbr4j.image.Provenance;
import org.cbr4j.operator.Precision;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.MeasuredNoise;
import org.cbr4j.solve.Problem;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.outcome.Outcome;
import org.cbr4j.solve.outcome.Trace;

/**
 * What became of one channel, time or frame.
 *
 * @param name such as "time 3, channel 2", counted from 1
 * @param fit none for a part that was empty, or was not reached
 */
public record Part(String name, Optional<Fit> fit, List<Finding> findings) {
  /**
   * A part's run. If it was cut into tiles, the stop, the noise and the trace are a typical box's.
   *
   * @param data how many of its pixels were used
   * @param unseen how many are given as 0 because they lie under a mask
   */
  public record Fit(
      Provenance provenance,
      Optional<MeasuredNoise> noise,
      int data,
      int unseen,
      Precision precision,
      int tiles,
      Trace trace,
      Drawn drawn,
      double goodness) {}

  public static Part of(String name, Result result) {
    Problem problem = result.problem();
    return new Part(
        name,
        Optional.of(
            new Fit(
                Provenance.of(result),
                result.noise(),
                problem.size(),
                result.unseen(),
                problem.operator().precision(),
                1,
                Outcome.of(result).run().trace(),
                Drawn.of(result),
                result.goodnessOfFit())),
        result.findings());
  }

  static Part skipped(String name, Finding why) {
    return new Part(name, Optional.empty(), List.of(why));
  }

  int iterations() {
    return fit.map(run -> run.provenance.iterations()).orElse(0);
  }

  @Override
  public String toString() {
    return (name.isEmpty() ? "" : name + ": ")
        + fit.map(
                run ->
                    run.provenance
                        + (run.tiles > 1 ? ", in " + run.tiles + " tiles" : "")
                        + run.noise.map(measured -> "; the " + measured).orElse(""))
            .orElse("not solved");
  }
}
