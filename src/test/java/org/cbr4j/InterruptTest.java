package org.cbr4j;

import static org.cbr4j.Found.assertFound;
import static org.cbr4j.Found.assertKinds;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.cbr4j.image.Cube;
import org.cbr4j.image.FlareData;
import org.cbr4j.image.Image;
import org.cbr4j.image.Imaging;
import org.cbr4j.image.Reconstruction;
import org.cbr4j.image.Scene;
import org.cbr4j.image.Uncertainty;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Parallel;
import org.cbr4j.io.ImageFiles;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;
import org.cbr4j.plot.Report;
import org.cbr4j.rhessi.Rhessi;
import org.cbr4j.solve.Problem;
import org.cbr4j.solve.Solutions;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.StopReason;
import org.cbr4j.solve.StoppingRule;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.stix.Stix;
import org.cbr4j.stop.Stop;
import org.cbr4j.stop.Trials;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;
import tech.tablesaw.api.Table;

/**
 * An interrupted job keeps what it has finished, and says that it is partial. All data are
 * simulated.
 */
class InterruptTest {
  private static final int FINISHED = 3;
  private static final Operator H = Operators.dense(Fixtures.blur(5, 1));
  private static final INDArray TRUTH = Nd.array(new double[] {200, 900, 400, 100, 700});
  private static final Solver FIVE = Solver.em().stopWhen(Stop.after(5));

  /**
   * Five steps. Later runs than so many wait, and interrupt the caller once every worker is
   * waiting.
   */
  private static StoppingRule interruptingAfter(int runs) {
    Thread caller = Thread.currentThread();
    AtomicInteger begun = new AtomicInteger();
    return Stop.below(
        "five",
        0,
        () -> {
          boolean late = begun.incrementAndGet() > runs;
          return iterate -> {
            while (late && !Thread.currentThread().isInterrupted()) {
              if (begun.get() >= runs + Parallel.CORES) {
                caller.interrupt();
              }
              Thread.onSpinWait();
            }

            return 5 - iterate.k();
          };
        });
  }

  private static <T> T interrupted(Supplier<T> job) {
    try {
      return job.get();
    } finally {
      assertTrue(Thread.interrupted());
    }
  }

  @Test
  void setsKeepTheFinishedOnes() {
    int count = 200;
    Problem problem = Problem.poisson(H).simulate(TRUTH, 1);
    INDArray data = Nd4j.zeros(DataType.DOUBLE, count, 10).addRowVector(problem.data());
    Solutions all =
        interrupted(
            () -> Solver.em().stopWhen(interruptingAfter(FINISHED)).solveAll(problem, data));
    double[] alone = FIVE.solve(problem).toArray();
    for (int set = 0; set < count; set++) {
      boolean solved = all.table().getString(set, "stop_reason").equals("RULE_MET");
      assertArrayEquals(
          solved ? alone : Vectors.filled(5, Double.NaN),
          Fixtures.flat(all.solution().getRow(set)));
    }
    assertEquals(5 * FINISHED, all.measured().sumNumber().intValue());
    assertTrue(assertFound(Kind.INTERRUPTED, all.findings()).contains("197 of the 200"));
  }

  @Test
  void aCubeKeepsTheFinishedImagesThroughItsReport(@TempDir Path folder) {
    FlareData<?> flare = Stix.standIn(1).every(0);
    Cube cube =
        interrupted(() -> flare.solveAll(Solver.em().stopWhen(interruptingAfter(FINISHED))));
    assertFound(Kind.INTERRUPTED, cube.findings());
    assertEquals(StopReason.INTERRUPTED, cube.provenance().orElseThrow().stopReason());
    Report.write(cube, folder);
    List<Image> stored = ImageFiles.readCube(folder.resolve("image.fits")).images();
    assertEquals(FINISHED, stored.stream().filter(image -> image.flux() > 0).count());
    assertTrue(Arrays.stream(stored.get(stored.size() - 1).toArray()).allMatch(Double::isNaN));
  }

  @Test
  void aBootstrapKeepsTheFinishedResamples() {
    Imaging imaging = Imaging.of(Problem.poisson(H).simulate(TRUTH, 1));
    Reconstruction result = Solver.em().stopWhen(interruptingAfter(1 + FINISHED)).solve(imaging);
    Uncertainty errors = interrupted(() -> result.bootstrap(200, 1));
    assertEquals(FINISHED, errors.resamples().size());
    assertTrue(
        assertFound(Kind.INTERRUPTED, errors.standardDeviation().metadata().findings())
            .contains("3 of its 200"));
  }

  @Test
  void trialsKeepTheFinishedDraws() {
    Table table =
        interrupted(
            () ->
                Trials.of(TRUTH, 200, seed -> Problem.poisson(H).simulate(TRUTH, seed))
                    .compare(Solver.em().maxIterations(9), interruptingAfter(FINISHED)));
    assertEquals(FINISHED, table.intColumn("times fired").get(1));
    assertEquals("after 3 of 200 draws", table.getString(1, "interrupted"));
  }

  @Test
  void aRunSaysThatItWasStoppedAndAFitOfSourcesGivesNothing() {
    Reconstruction whole = FIVE.solve(Rhessi.simulate(Scene.paper()).poisson(1));
    Thread.currentThread().interrupt();
    assertKinds(FIVE.solve(Problem.poisson(H).simulate(TRUTH, 1)).findings(), Kind.INTERRUPTED);
    interrupted(() -> assertThrows(CancellationException.class, () -> whole.sources(2)));
  }
}
