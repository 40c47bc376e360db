package org.cbr4j.image;

import static org.cbr4j.internal.Checks.bad;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.threads.Progress;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.StopReason;

/**
 * Deconvolves a frame that is too large for the heap in overlapping tiles. The rule runs on a few
 * typical boxes, and every tile then takes as many steps, from the same start.
 */
final class TiledSolver {
  /** The run that auto makes, for each unknown and each datum, with room for a float64 square. */
  private static final double UNKNOWN_BYTES = 84;

  private static final double DATUM_BYTES = 56;
  private static final double USABLE = 0.85;
  private static final int LEAST_SIDE = 16;
  private static final int LEAST_GUARD = 32;

  /** A box on which the rule runs has about this many values, which is plenty to measure by. */
  private static final double PROBE = 3e6;

  private final FramePoser frame;
  private final int[] whole;
  private final int[] guard;
  private final int side;

  TiledSolver(FramePoser frame, int side) {
    this.frame = frame;
    this.side = side;
    whole = GuardedTile.shape(frame.data);
    guard = guard(frame.psfSides());
  }

  /** What a tile's edge gets wrong has died away within the PSF's own width. */
  private static int[] guard(int[] psf) {
    return GuardedTile.each(d -> psf[d] == 1 ? 0 : Math.max(LEAST_GUARD, psf[d]));
  }

  static int count(int[] whole, int[] psf, int side) {
    return Checks.size("the grid of tiles", GuardedTile.counts(whole, side, guard(psf)));
  }

  /** The longest side of a core whose run fits beside so many bytes; or 0 if none does. */
  static int fittingSide(int[] whole, int[] psf, double held) {
    double room = USABLE * (Runtime.getRuntime().maxMemory() - held);
    int[] guard = guard(psf);
    int longest = Arrays.stream(whole).max().orElseThrow();
    for (int pieces = 1, side = longest;
        pieces == 1 || side >= LEAST_SIDE;
        side = (longest - 1) / ++pieces + 1) {
      int[] counts = GuardedTile.counts(whole, side, guard);
      double data = 1, unknowns = 1;
      for (int d = 0; d < 3; d++) {
        double length = Math.min(whole[d], (whole[d] - 1) / counts[d] + 1 + 2.0 * guard[d]);
        data *= length;
        unknowns *= length + psf[d] - 1;
      }
      if (UNKNOWN_BYTES * unknowns + DATUM_BYTES * data <= room && unknowns <= Checks.MAX_VALUES) {
        return side;
      }
    }
    return 0;
  }

  /** Hands on each tile's core as it is finished. */
  Deconvolved.Run solve(String name, Solver solver, BiConsumer<GuardedTile, double[]> keep) {
    frame.checkValues();
    List<GuardedTile> tiles = GuardedTile.covering(whole, side, guard);
    Deconvolved.Run chosen = probe(name, solver);
    Provenance stop = chosen.provenance().orElseThrow();
    int steps = stop.iterations(), finished = 0, unseen = 0;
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
                .map(
                    solver.fixed(steps).observe(iterate -> progress.update(before + iterate.k()))
                        ::solve);
        if (result.isPresent() && result.get().iterations() < steps) {
          break;
        }
        double[] core =
            tile.core(
                result
                    .map(Result::toArray)
                    .orElseGet(() -> new double[Checks.size("a tile", tile.sides)]));
        unseen += frame.unseen(tile, core);
        keep.accept(tile, core);
        finished++;
      }
    }
    List<String> warnings = new ArrayList<>(frame.warnings());
    frame.maskWarning().ifPresent(warnings::add);
    warnings.addAll(chosen.warnings());
    if (stop.method().startsWith("accelerated")) {
      warnings.add(
          "each tile was accelerated by itself, so their seams may show: leave out --accelerate, or give Java the memory to work without tiles");
    }
    if (finished < tiles.size()) {
      warnings.add(
          Text.format(
              "the run was interrupted after %d of its %d tiles, and the rest are 0",
              finished, tiles.size()));
    }
    return new Deconvolved.Run(
        name,
        Optional.of(stop),
        chosen.noise(),
        frame.usedCount(),
        unseen,
        chosen.precision(),
        tiles.size(),
        warnings,
        chosen.trace());
  }

  /** The median run of three boxes. A count that is fixed anyway needs only one. */
  private Deconvolved.Run probe(String name, Solver solver) {
    List<Deconvolved.Run> runs = new ArrayList<>();
    for (GuardedTile box : typicalBoxes()) {
      Result result =
          solver.solve(
              frame
                  .problem(box)
                  .orElseThrow(
                      () -> bad("all the data in use are zero: there is nothing to reconstruct")));
      runs.add(Deconvolved.Run.of(name, result));
      if (result.rule().equals("none") || result.stopReason() == StopReason.INTERRUPTED) {
        break;
      }
    }
    runs.sort(Comparator.comparing(run -> run.provenance().orElseThrow().iterations()));
    return runs.get(runs.size() / 2);
  }

  /** Those at the quartiles of the frame's structure, since that is where its error lies. */
  private List<GuardedTile> typicalBoxes() {
    int most =
        (int)
            Math.max(
                4 * LEAST_SIDE,
                whole[1] == 1 ? PROBE : Math.sqrt(PROBE / Math.min(whole[0], side)));
    List<GuardedTile> boxes =
        GuardedTile.covering(whole, Math.min(side + guard[2], most), new int[3]);
    double[] power = boxes.stream().mapToDouble(frame::power).toArray();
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
