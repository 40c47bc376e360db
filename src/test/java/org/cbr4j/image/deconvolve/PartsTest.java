package org.cbr4j.image.deconvolve;

import static org.cbr4j.Fixtures.assertClose;
import static org.cbr4j.Fixtures.assertRefused;
import static org.cbr4j.Found.assertFound;
import static org.cbr4j.Found.assertKinds;
import static org.cbr4j.image.SimulatedFrames.PSF;
import static org.cbr4j.image.SimulatedFrames.stacked;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.cbr4j.image.Deconvolution;
import org.cbr4j.image.Deconvolved;
import org.cbr4j.image.Image;
import org.cbr4j.image.SimulatedFrames;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.StopReason;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.stop.Stop;
import org.junit.jupiter.api.Test;

/** A channel, time or frame comes out as it would from a file of its own. */
class PartsTest {
  private static final Solver CBR = Solver.em().stopWhen(Stop.cbr()).maxIterations(150);
  private static final List<Image> PLANES =
      IntStream.range(0, 6).mapToObj(i -> SimulatedFrames.star(500 << i, i)).toList();

  private static void assertAlone(Deconvolution own, Image part) {
    assertClose(CBR.solve(own).toArray(), part.toArray(), 1e-12);
  }

  @Test
  void eachChannelHasItsOwnPsfAndEachTimeItsOwnStop() {
    List<Image> psfs = List.of(PSF, SimulatedFrames.spot(21, 10, 10, 1.2));
    Image series = stacked("TCYX", PLANES, 3, 2),
        keep = PLANES.get(0).with(Vectors.of(1024, i -> i % 50 == 7 ? 0 : 1));
    Deconvolved result = Deconvolution.of(series, psfs).mask(keep).solveAll(CBR);
    for (int i = 0; i < 6; i++) {
      assertAlone(
          Deconvolution.of(PLANES.get(i), psfs.get(i % 2)).mask(keep),
          result.image().slice('T', i / 2).slice('C', i % 2));
    }
    assertEquals("time 3, channel 1", result.runs().get(4).name());
    assertEquals(series.metadata().axes(), result.image().metadata().axes());
    assertArrayEquals(
        result.image().toArray(),
        Deconvolution.of(series, stacked("CYX", psfs, 2))
            .mask(keep)
            .solveAll(CBR)
            .image()
            .toArray());
    assertRefused(() -> CBR.solve(Deconvolution.of(series, PSF)), "solveAll");
    assertRefused(() -> Deconvolution.of(series, List.of(PSF, PSF, PSF)), "3 PSFs", "2 channel");
  }

  @Test
  void aFlatPsfTakesAStackFrameByFrame() {
    Deconvolved result = Deconvolution.of(stacked("", PLANES, 6), PSF).solveAll(CBR);
    assertAlone(Deconvolution.of(PLANES.get(4), PSF), result.image().slice('Z', 4));
    assertEquals("frame 5", result.runs().get(4).name());
  }

  @Test
  void noLightPassesIntoAnEmptyChannel() {
    Image dark = PLANES.get(0).with(new double[1024]);
    Image stack =
        stacked(
            "ZCYX", List.of(PLANES.get(0), dark, PLANES.get(3), dark, PLANES.get(1), dark), 3, 2);
    Deconvolved result = Deconvolution.ofFwhm(stack, 2).solveAll(CBR);
    assertAlone(
        Deconvolution.ofFwhm(
            stacked("ZYX", List.of(PLANES.get(0), PLANES.get(3), PLANES.get(1)), 3), 2),
        result.image().slice('C', 0));
    assertEquals(0, result.image().slice('C', 1).flux());
    String said = assertFound(Kind.EMPTY, result.findings());
    assertTrue(said.contains("channel 2:"), said);
  }

  @Test
  void aChannelOfNaNIsSkipped() {
    double[] values = stacked("CYX", PLANES, 6).toArray();
    Arrays.fill(values, 1024, 2048, Double.NaN);
    Deconvolved result =
        Deconvolution.of(stacked("CYX", PLANES, 6).with(values), PSF).solveAll(CBR);
    assertKinds(SolvedSlices.OF.apply(result).parts.get(1).findings(), Kind.EMPTY);
    assertTrue(result.runs().get(2).provenance().isPresent());
  }

  @Test
  void aBadPartIsNamed() {
    double[] values = stacked("CYX", PLANES, 6).toArray();
    values[2 * 1024 + 5] = -1;
    assertRefused(
        () -> Deconvolution.of(stacked("CYX", PLANES, 6).with(values), PSF).gain(1).solveAll(CBR),
        "channel 3",
        "negative");
  }

  @Test
  void anInterruptKeepsWhatIsFinished() {
    // By the time that the last one starts, no more than a core's worth of others are unfinished.
    int times = Runtime.getRuntime().availableProcessors() + 3;
    List<Image> planes =
        IntStream.range(0, times)
            .mapToObj(t -> SimulatedFrames.star(t == times - 1 ? 1e5 : 1e3, t))
            .toList();
    Thread caller = Thread.currentThread();
    AtomicBoolean pressed = new AtomicBoolean();
    Solver stopped =
        CBR.observe(
            iterate -> {
              if (iterate.problem().total() > 5e4 && !pressed.getAndSet(true)) {
                caller.interrupt();
                while (!Thread.currentThread().isInterrupted()) {
                  LockSupport.parkNanos(10_000_000L);
                }
              }
            });
    Deconvolved result = Deconvolution.of(stacked("TYX", planes, times), PSF).solveAll(stopped);
    assertTrue(Thread.interrupted());
    assertEquals(
        StopReason.INTERRUPTED, result.image().metadata().provenance().orElseThrow().stopReason());
    int[] finished =
        IntStream.range(0, times)
            .filter(
                t ->
                    result
                        .runs()
                        .get(t)
                        .provenance()
                        .filter(run -> run.stopReason() != StopReason.INTERRUPTED)
                        .isPresent())
            .toArray();
    assertTrue(finished.length >= 3 && finished.length < times);
    // The one that was running keeps its first iterate.
    assertArrayEquals(
        Solver.em().maxIterations(1).solve(Deconvolution.of(planes.get(times - 1), PSF)).toArray(),
        result.image().slice('T', times - 1).toArray(),
        1e-9);
    for (int t : finished) {
      assertAlone(Deconvolution.of(planes.get(t), PSF), result.image().slice('T', t));
    }
  }
}
