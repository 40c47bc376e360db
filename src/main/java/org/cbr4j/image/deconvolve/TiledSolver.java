package org.cbr4j.image.deconvolve;

import static org.cbr4j.internal.Checks.bad;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Progress;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.StopReason;
import org.cbr4j.solve.finding.Findings;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.solve.outcome.Outcome;
import org.cbr4j.solve.stars.FittedStars;
import org.cbr4j.solve.step.SolverSettings;

/**
 * Deconvolves a frame that is too large for the heap in overlapping tiles. The rule runs on a few
 * typical boxes, and every tile then takes as many steps, from the same start.
 */
final class TiledSolver {
  /** A box on which the rule runs has about this many values, which is plenty to measure by. */
  private static final double PROBE = 3e6;

  private final FrameProblem frame;
  private final int[] whole;
  private final int[] guard;
  private final int side;
  private final int largestSideThatFits;

  TiledSolver(FrameProblem frame, TilePlan plan) {
    this.frame = frame;
    side = plan.side;
    largestSideThatFits = plan.largestSideThatFits;
    whole = RawImage.sides(frame.data);
    guard = TilePlan.guard(frame.psfSides());
  }

  /** Hands on each tile as it is finished. An empty one has no result. */
  Part solve(String name, Solver solver, BiConsumer<GuardedTile, Optional<Result>> keep) {
    frame.checkValues(SolverSettings.OF.apply(solver).isAdaptive());
    List<GuardedTile> tiles = GuardedTile.covering(whole, side, guard);
    Probe probe = probe(name, solver);
    Part.Fit typical = probe.part.fit().orElseThrow();
    List<FittedStars.Source> stars = new ArrayList<>();
    int steps = probe.part.iterations(), finished = 0, unseen = 0;
    try (Progress progress =
        Progress.timed(tiles.size() + " tiles, iterations", (long) tiles.size() * steps)) {
      for (GuardedTile tile : tiles) {
        if (Thread.currentThread().isInterrupted()) {
          break;
        }
        long before = (long) finished * steps;
        Optional<Result> result =
            frame
                .problem(tile)
                .map(probe.alike.observe(iterate -> progress.update(before + iterate.k()))::solve);
        if (result.isPresent() && result.get().iterations() < steps) {
          break;
        }
        double[] core =
            tile.core(
                result
                    .map(Result::toArray)
                    .orElseGet(() -> new double[Checks.size("a tile", tile.sides)]));
        unseen += frame.unseen(tile, core);
        keep.accept(tile, result);
        result.flatMap(StarList::of).ifPresent(own -> stars.addAll(own.inCore(tile)));
        finished++;
      }
    }
    if (finished == 0) {
      return Part.skipped(name, Findings.notReached());
    }
    List<Finding> warnings =
        new ArrayList<>(Findings.unexplained(Lists.join(frame.warnings(), probe.part.findings())));
    frame.maskWarning().ifPresent(warnings::add);
    if (SolverSettings.OF.apply(solver).accelerated
        && !SolverSettings.OF.apply(solver).isAdaptive()) {
      warnings.add(
          Kind.SEAMS.finding(
              "each tile was accelerated by itself, so their seams may show: do not accelerate ({accelerated()}), or give Java the memory to work without tiles"));
    }
    if (finished < tiles.size()) {
      warnings.add(
          Kind.INTERRUPTED.finding(
              "the run was interrupted after %d of its %d tiles, and the rest are NaN",
              finished, tiles.size()));
    }
    Drawn all =
        new Drawn(
            typical.drawn().resolution(),
            typical.drawn().stars().map(some -> new StarList(some.width(), stars)));
    return new Part(
        name,
        Optional.of(
            new Part.Fit(
                typical.provenance(),
                typical.noise(),
                frame.usedCount(),
                unseen,
                typical.precision(),
                tiles.size(),
                typical.trace(),
                all,
                typical.goodness())),
        warnings);
  }

  /** A box's run, and the solver that treats a tile in the same way. */
  private record Probe(Part part, Solver alike) {}

  /** The median run of three boxes. A count that is fixed anyway needs only one. */
  private Probe probe(String name, Solver solver) {
    List<Probe> runs = new ArrayList<>();
    for (GuardedTile box : typicalBoxes()) {
      Result result =
          solver.solve(
              frame
                  .problem(box)
                  .orElseThrow(
                      () -> bad("all the data in use are zero: there is nothing to reconstruct")));
      runs.add(new Probe(Part.of(name, result), solver.fixed(result)));
      if (Outcome.of(result).verdict() == null || result.stopReason() == StopReason.INTERRUPTED) {
        break;
      }
    }
    runs.sort(Comparator.comparing(probe -> probe.part.iterations()));
    return runs.get(runs.size() / 2);
  }

  /**
   * Returns the boxes at the quartiles of the frame's structure, since that is where its error
   * lies.
   */
  private List<GuardedTile> typicalBoxes() {
    int most =
        (int)
            Math.max(
                4 * TilePlan.LEAST_SIDE,
                whole[1] == 1 ? PROBE : Math.sqrt(PROBE / Math.min(whole[0], largestSideThatFits)));
    List<GuardedTile> boxes =
        GuardedTile.covering(whole, Math.min(largestSideThatFits + guard[2], most), new int[3]);
    double[] power = Vectors.of(boxes, frame::power);
    List<Integer> ranked =
        IntStream.range(0, power.length)
            .boxed()
            .sorted(Comparator.comparing(b -> -power[b]))
            .toList();
    double total = Arrays.stream(power).sum(), passed = 0;
    List<GuardedTile> typical = new ArrayList<>();
    for (int b : ranked) {
      if (typical.isEmpty()
          ? passed + power[b] >= total / 4
          : (int) (4 * (passed + power[b]) / total) > (int) (4 * passed / total)
              && passed < 0.75 * total) {
        typical.add(boxes.get(b));
      }
      passed += power[b];
    }
    return typical;
  }
}
