package org.cbr4j.internal.threads;

import static org.cbr4j.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import org.cbr4j.image.Scene;
import org.cbr4j.internal.Checks;
import org.cbr4j.rhessi.Rhessi;
import org.cbr4j.solve.Solver;
import org.junit.jupiter.api.Test;

class ParallelTest {
  @Test
  void everyPartRunsOnceWhateverElseIsRunning() {
    IntStream.range(0, 8)
        .parallel()
        .forEach(
            caller -> {
              int[] runs = new int[13];
              for (int round = 0; round < 2000; round++) {
                Parallel.run(13, part -> runs[part]++);
              }
              assertArrayEquals(IntStream.generate(() -> 2000).limit(13).toArray(), runs);
            });
  }

  @Test
  void aFailureReachesTheCaller() {
    assertRefused(
        () -> Parallel.run(8, part -> Checks.between("the part", part, 0, 6)), "the part", "7");
    assertRefused(
        () -> Jobs.all("", 8, job -> Checks.between("the job", job, 0, 6)), "the job", "7");
  }

  @Test
  void anInterruptCancelsEveryJob() {
    Thread.currentThread().interrupt();
    assertThrows(
        CancellationException.class,
        () ->
            Jobs.all(
                "",
                4,
                job ->
                    Solver.em()
                        .maxIterations(10_000_000)
                        .solve(Rhessi.simulate(Scene.paper()).poisson(job))));
    assertTrue(Thread.interrupted());
  }
}
