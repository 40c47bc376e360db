package org.cbr4j.image.pixels;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.cbr4j.image.Provenance;
import org.cbr4j.solve.StopReason;

/** Sums up the runs behind one file. */
public final class Provenances {
  private Provenances() {}

  /**
   * What speaks for several runs: the longest, or one whose rule did not fire. It is interrupted if
   * any was.
   */
  public static Optional<Provenance> worst(List<Provenance> runs, boolean interrupted) {
    boolean partial =
        interrupted || runs.stream().anyMatch(run -> run.stopReason() == StopReason.INTERRUPTED);
    return runs.stream()
        .max(
            Comparator.comparing((Provenance run) -> run.stopReason() == StopReason.ITERATION_LIMIT)
                .thenComparing(Provenance::iterations))
        .map(
            run ->
                partial
                    ? new Provenance(
                        run.method(),
                        run.rule(),
                        run.tau(),
                        run.iterations(),
                        StopReason.INTERRUPTED)
                    : run);
  }
}
