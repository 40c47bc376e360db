package org.cbr4j.solve;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Parallel;
import org.cbr4j.solve.internal.Outcome;
import org.cbr4j.solve.internal.Screened;
import org.cbr4j.solve.internal.Verdict;
import org.cbr4j.solve.internal.noise.NoiseLine;
import org.cbr4j.solve.internal.noise.NoiseReading;

/** A parametric bootstrap: it solves data that are redrawn from a result's own prediction. */
final class Resampler {
  private Resampler() {}

  static <T> List<T> many(
      Outcome outcome, int count, long seed, Function<Optional<Result>, T> keep) {
    Checks.between("the number of resamples", count, 2, 100_000);
    Checks.memory(
        "a bootstrap of " + count + " resamples", 8.0 * count * outcome.problem().window.size());
    long[] seeds = LongStream.generate(new Draws(seed)::seed).limit(count).toArray();
    return Parallel.map("Resamples", count, r -> keep.apply(one(outcome, seeds[r])));
  }

  static Optional<Result> one(Outcome outcome, long seed) {
    Problem redrawn = redraw(outcome, seed);
    Verdict verdict = outcome.verdict();
    Solver solver = outcome.run().solver();
    Solver alike =
        verdict == null
            ? solver.fixed(Math.max(1, outcome.iterate().k()))
            : solver.with(s -> s.alone(verdict.rule()));
    return redrawn.noise() == Noise.POISSON && redrawn.total() == 0
        ? Optional.empty()
        : Optional.of(alike.solve(redrawn));
  }

  private static Problem redraw(Outcome outcome, long seed) {
    Screened parts = outcome.problem();
    double[] mean = outcome.mean();
    NoiseLine line = outcome.run().line();
    if (line != null && !parts.statesSigma()) {
      Draws draws = new Draws(seed);
      return new Problem(parts.withData(Vectors.of(mean.length, i -> line.draw(mean[i], draws))));
    }
    Problem problem = new Problem(parts);
    NoiseReading measured = outcome.reading().orElse(null);
    if (measured == null) {
      problem.checkLevelKnown("a bootstrap");
    }
    return problem.redraw(mean, measured == null ? i -> 1 : measured::at, seed);
  }
}
