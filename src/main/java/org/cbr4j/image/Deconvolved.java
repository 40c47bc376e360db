package org.cbr4j.image;

import static org.cbr4j.internal.Checks.bad;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.threads.Parallel;
import org.cbr4j.internal.threads.Progress;
import org.cbr4j.operator.Precision;
import org.cbr4j.solve.MeasuredNoise;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.StopReason;
import tech.tablesaw.api.Table;

/**
 * An image that was deconvolved in pieces: channels, times or frames with a stop each, or tiles.
 */
public final class Deconvolved {
  /** A part of more values keeps the cores busy by itself. */
  private static final int LARGE = 1 << 20;

  private final Image observed;
  private final Image image;
  private final List<Run> runs;

  /**
   * What became of one part.
   *
   * @param name such as "time 3, channel 2", counted from 1
   * @param provenance none for a part that was empty, or was not reached
   * @param data how many of its pixels were used
   * @param unseen how many are given as 0 because they lie under a mask
   * @param tiles how many it was cut into. If several, its stop, noise and trace are a typical
   *     box's
   */
  public record Run(
      String name,
      Optional<Provenance> provenance,
      Optional<MeasuredNoise> noise,
      int data,
      int unseen,
      Precision precision,
      int tiles,
      List<String> warnings,
      Table trace) {
    private static Run skipped(String name, String why) {
      return new Run(
          name,
          Optional.empty(),
          Optional.empty(),
          0,
          0,
          Precision.FLOAT64,
          1,
          List.of(why),
          Table.create("trace"));
    }

    static Run of(String name, Result result) {
      return new Run(
          name,
          Optional.of(Provenance.of(result)),
          result.noise(),
          result.problem().size(),
          result.unseen(),
          result.problem().operator().precision(),
          1,
          result.warnings(),
          result.trace());
    }

    @Override
    public String toString() {
      return (name.isEmpty() ? "" : name + ": ")
          + provenance.map(Object::toString).orElse("not solved")
          + (tiles > 1 ? ", in " + tiles + " tiles" : "")
          + noise.map(measured -> "; the " + measured).orElse("");
    }
  }

  Deconvolved(Deconvolution job, Image observed, Solver solver) {
    this.observed = observed;
    List<ImageSlice> parts = job.parts();
    int side = job.tileSide();
    boolean tiled = job.tiles() > 1;
    Checks.memory(
        "an image of " + Text.shape(observed.shape()) + " with its result",
        17.0 * observed.raw().length);
    double[] values = new double[observed.raw().length];
    AtomicReferenceArray<Run> done = new AtomicReferenceArray<>(parts.size());
    boolean[] open = {true};
    IntFunction<Integer> solve =
        p -> {
          ImageSlice part = parts.get(p);
          BiConsumer<GuardedTile, double[]> keep =
              (tile, core) -> {
                synchronized (done) {
                  if (open[0]) {
                    part.paste(core, tile.coreCorner, tile.coreSides, values, observed);
                  }
                }
              };
          Run run = solved(job.only(part), part.name(observed), solver, tiled ? side : 0, keep);
          synchronized (done) {
            done.set(p, open[0] ? run : null);
          }
          return p;
        };
    if (tiled || values.length / parts.size() > LARGE) {
      try (Progress progress = new Progress("Parts", parts.size())) {
        for (int p = 0; p < parts.size() && !Thread.currentThread().isInterrupted(); p++) {
          progress.update(solve.apply(p) + 1);
        }
      }
    } else {
      try {
        Parallel.map("Parts", parts.size(), solve);
      } catch (CancellationException e) {
        // The workers may still be running, and must leave the result alone from here on.
        synchronized (done) {
          open[0] = false;
        }
      }
    }
    runs =
        IntStream.range(0, parts.size())
            .mapToObj(
                p -> Optional.ofNullable(done.get(p)).orElseGet(() -> unfinished(parts.get(p))))
            .toList();
    if (runs.stream().allMatch(run -> run.provenance.isEmpty())
        && !Thread.currentThread().isInterrupted()) {
      throw bad("all the data in use are zero: there is nothing to reconstruct");
    }
    image =
        observed
            .owning(values)
            .with(
                observed
                    .metadata()
                    .title("")
                    .provenance(provenance().orElse(null))
                    .warnings(warnings()));
  }

  /** In tiles of this side, or whole if that is 0. */
  private static Run solved(
      Deconvolution part,
      String name,
      Solver solver,
      int side,
      BiConsumer<GuardedTile, double[]> keep) {
    if (part.isEmpty()) {
      return Run.skipped(name, "there is nothing but zeros in it, and so in its result");
    }
    try {
      FramePoser frame = part.frame();
      if (side > 0) {
        return new TiledSolver(frame, side).solve(name, solver, keep);
      }
      Result result = solver.solve(frame.problem());
      keep.accept(
          GuardedTile.covering(GuardedTile.shape(frame.data), Integer.MAX_VALUE, new int[3]).get(0),
          result.toArray());
      return Run.of(name, result);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException((name.isEmpty() ? "" : name + ": ") + e.getMessage(), e);
    }
  }

  private Run unfinished(ImageSlice part) {
    return Run.skipped(
        part.name(observed), "the run was interrupted before it was solved, so it is 0");
  }

  /** That of the longest run, or of one whose rule did not fire; interrupted if any part was. */
  private Optional<Provenance> provenance() {
    return Provenance.worst(runs.stream().flatMap(run -> run.provenance.stream()))
        .map(
            worst ->
                Thread.currentThread().isInterrupted()
                    ? new Provenance(
                        worst.method(),
                        worst.rule(),
                        worst.tau(),
                        worst.iterations(),
                        StopReason.INTERRUPTED)
                    : worst);
  }

  /** All the parts together, with the input's shape and axes. */
  public Image image() {
    return image;
  }

  /** The input. */
  public Image observed() {
    return observed;
  }

  /** One for each part: by time, then frame, then channel. */
  public List<Run> runs() {
    return runs;
  }

  /** Each warning once, after the names of its parts unless it holds for all. */
  public List<String> warnings() {
    Map<String, List<String>> names = new LinkedHashMap<>();
    for (Run run : runs) {
      run.warnings.forEach(
          warning -> names.computeIfAbsent(warning, key -> new ArrayList<>()).add(run.name));
    }
    return names.entrySet().stream()
        .map(
            entry -> {
              List<String> where = entry.getValue();
              String more = where.size() > 1 ? " and " + (where.size() - 1) + " more" : "";
              return (where.size() == runs.size() ? "" : where.get(0) + more + ": ")
                  + entry.getKey();
            })
        .toList();
  }

  @Override
  public String toString() {
    return runs.stream().map(Run::toString).collect(Collectors.joining("\n"))
        + warnings().stream().map(warning -> "\nWarning: " + warning).collect(Collectors.joining());
  }
}
