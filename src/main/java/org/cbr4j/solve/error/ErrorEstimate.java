package org.cbr4j.solve.error;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cbr4j.internal.Accessor;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.internal.threads.Parallel;
import org.cbr4j.solve.Monitor;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.noise.NoiseReading;
import org.cbr4j.solve.problem.ProblemParts;
import org.cbr4j.solve.step.Iteration;
import org.cbr4j.solve.step.Snapshot;
import org.jspecify.annotations.Nullable;

/**
 * Finds the iterate of least estimated ‖xₖ − truth‖². That is ‖xₖ‖² − 2⟨xₖ, truth⟩ plus a constant.
 * A later iterate x_J stands in for the truth, less the noise that the two share: ⟨xₖ, truth⟩ ≈
 * ⟨xₖ, x_J⟩ − φ⟨δxₖ, δx_J⟩, where δx is the response to noise of the stated level, and φ is the
 * measured variance over the stated one.
 */
public final class ErrorEstimate {
  public static final Accessor<ErrorEstimate, Monitor> MONITOR = new Accessor<>(Solver.class);

  /** Iterates are compared at four marks for each doubling of the run. */
  private static final double SPACING = Math.pow(2, 0.25);

  /** Enough marks to reach far behind any choice that is still open. */
  private static final int KEPT = 16;

  /** Iterate k is trusted once the run has reached LOOKAHEAD·k + EXTRA. */
  private static final double LOOKAHEAD = 3;

  private static final double EXTRA = 8;

  /** If the limit comes first, a minimum that lies two marks behind will do, with a warning. */
  private static final double LEAST_LOOKAHEAD = 1.4;

  /** Scores this close, over ‖x‖², are equal: the run has converged. */
  private static final double TIE = 1e-12;

  /** By chance, φ can fall by this factor as the run doubles. */
  private static final double CHANCE_FALL = 1.15;

  private static final int MOST_PROBES = 6;

  private final Iteration run;
  private final List<Tangent> tangents;
  private final BrightnessZones zones;
  private final NoiseMeter meter;
  private final List<Sketch> marks = new ArrayList<>();
  private @Nullable NoiseReading reading;
  private @Nullable Sketch best;
  private double due = 1;

  /** An iterate, its responses to noise, and the φ that it measured, by zone. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Sketch(
      int k, double distance, double[][] x, List<double[][]> changes, double[] phi) {}

  /** Joins a run that has taken no step yet. */
  public ErrorEstimate(Iteration run, long seed) {
    this.run = run;

    zones = new BrightnessZones(run.update);
    Draws seeds = new Draws(seed);
    tangents =
        Stream.generate(() -> new Tangent(run, seeds.seed()))
            .limit(probes(run.update.problem))
            .toList();
    meter = new NoiseMeter(run.update, tangents, zones);
  }

  /**
   * One draw of noise is a fair sample of many data, but not of few. In a small frame, a single
   * source of a few pixels may hold all the error.
   */
  private static long probes(ProblemParts problem) {
    double effort = problem.operator.isLocal() ? 400 : 120;
    return Math.max(1, Math.min(MOST_PROBES, Math.round(effort / Math.sqrt(problem.size()))));
  }

  /** Follows the run's latest step, and tells how far the run must go to trust its choice. */
  public double advance() {
    tangents.forEach(Tangent::advance);
    if (best == null || run.distance() + 0.5 >= due) {
      while (run.distance() + 0.5 >= due) {
        due *= SPACING;
      }
      best = rescore();
    }
    return LOOKAHEAD * best.distance + EXTRA;
  }

  /** Returns how many plain steps the run was worth when the choice was made. */
  public double reached() {
    return marks.get(marks.size() - 1).distance;
  }

  private Sketch rescore() {
    if (marks.size() == KEPT) {
      marks.remove(0);
    }
    reading = meter.read();
    double[][][] sketches = new double[1 + tangents.size()][][];
    IntConsumer sketch = s -> sketches[s] = zones.sketch(s == 0 ? run.x : tangents.get(s - 1).x);
    if (Parallel.isShort(run.x.length)) {
      IntStream.range(0, sketches.length).forEach(sketch);
    } else {
      Parallel.run(sketches.length, sketch);
    }
    Sketch newest =
        new Sketch(
            run.k(),
            run.distance(),
            sketches[0],
            List.of(sketches).subList(1, sketches.length),
            reading.byZone());
    marks.add(newest);
    double[] phi = extrapolatedPhi(newest);
    Sketch least = newest;
    double leastScore = Double.POSITIVE_INFINITY;
    for (Sketch mark : marks) {
      double score = score(mark, newest, phi);
      if (score + TIE * Math.abs(score) < leastScore) {
        least = mark;
        leastScore = score;
      }
    }
    return least;
  }

  /**
   * A φ that is still falling holds signal that is not yet fitted, as under a narrow PSF. It is
   * taken to go on falling, for three more doublings of the run, as it has over the last.
   */
  private double[] extrapolatedPhi(Sketch newest) {
    double[] now = newest.phi,
        before =
            marks.stream()
                .filter(m -> 2 * m.distance >= newest.distance)
                .findFirst()
                .orElseThrow()
                .phi;
    return Vectors.of(
        now.length,
        z ->
            CHANCE_FALL * now[z] < before[z]
                ? now[z] * Math.pow(CHANCE_FALL * now[z] / before[z], 3)
                : now[z]);
  }

  private static double score(Sketch mark, Sketch newest, double[] phi) {
    double score = 0;
    for (int z = 0; z < BrightnessZones.COUNT; z++) {
      double shared = 0;
      for (int p = 0; p < mark.changes.size(); p++) {
        shared += dot(mark.changes.get(p)[z], newest.changes.get(p)[z]) / mark.changes.size();
      }
      // Neither image is negative. In the dark, a derivative alone would overstate the noise.
      double overlap = Math.max(0, dot(mark.x[z], newest.x[z]) - phi[z] * shared);
      score += dot(mark.x[z], mark.x[z]) - 2 * overlap;
    }
    return score;
  }

  private static double dot(double[] a, double[] b) {
    return Simd.ROW.dot(a, b, 0);
  }

  /** The best iterate, if the run has gone well past it. */
  public @Nullable Snapshot choice() {
    return best == null || LEAST_LOOKAHEAD * best.distance > reached()
        ? null
        : Snapshot.unkept(best.k);
  }

  public @Nullable NoiseReading noise() {
    return reading;
  }
}
