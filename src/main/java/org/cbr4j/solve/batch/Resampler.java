package org.cbr4j.solve.batch;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Jobs;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.Noise;
import org.cbr4j.solve.Problem;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.solve.noise.NoiseLine;
import org.cbr4j.solve.noise.NoiseReading;
import org.cbr4j.solve.outcome.Outcome;
import org.cbr4j.solve.outcome.Verdict;
import org.cbr4j.solve.problem.ProblemParts;
import org.cbr4j.solve.problem.Screened;
import org.cbr4j.solve.step.SolverSettings;

/** A parametric bootstrap: it solves data that are redrawn from a result's own prediction. */
public final class Resampler {
  private Resampler() {}

  /** A part of each result that was finished. A draw with no counts has no result. */
  public static <T> List<T> many(
      Outcome outcome, int count, long seed, Function<Optional<Result>, T> keep) {
    Checks.between("the number of resamples", count, 2, 100_000);
    Checks.memory(
        "a bootstrap of " + count + " resamples", 8.0 * count * outcome.problem().window.size());
    long[] seeds = LongStream.generate(new Draws(seed)::seed).limit(count).toArray();
    return Jobs.atLeast(
        2,
        "Resamples",
        count,
        r -> {
          Optional<Result> solved = one(outcome, seeds[r]);
          Jobs.checkInterrupt();
          return keep.apply(solved);
        });
  }

  /** Says so if fewer resamples were finished than were asked for. */
  public static List<Finding> findings(int finished, int asked) {
    return finished == asked
        ? List.of()
        : List.of(
            Kind.INTERRUPTED.finding(
                "the bootstrap was interrupted, so the errors rest on %d of its %d resamples",
                finished, asked));
  }

  private static Optional<Result> one(Outcome outcome, long seed) {
    Problem redrawn = redraw(outcome, seed).toProblem();
    Verdict verdict = outcome.verdict();
    Solver solver = SolverSettings.forParts(outcome.run().solver());
    Solver alike =
        verdict == null
            ? solver.fixed(Math.max(1, outcome.iterate().k()))
            : solver.fixed(outcome.run().settings().limit()).stopWhen(verdict.rule());
    return redrawn.noise() == Noise.POISSON && redrawn.total() == 0
        ? Optional.empty()
        : Optional.of(alike.solve(redrawn));
  }

  private static ProblemParts redraw(Outcome outcome, long seed) {
    Screened parts = outcome.problem();
    double[] mean = outcome.mean();
    NoiseLine line = outcome.run().line();
    if (line != null && !parts.statesSigma()) {
      Draws draws = new Draws(seed);
      return parts.withData(Vectors.of(mean.length, i -> line.draw(mean[i], draws)));
    }

    NoiseReading measured = outcome.reading().orElse(null);
    if (measured == null) {
      parts.checkLevelKnown("a bootstrap");
    }
    return parts.redraw(mean, measured == null ? i -> 1 : measured::at, seed);
  }
}
