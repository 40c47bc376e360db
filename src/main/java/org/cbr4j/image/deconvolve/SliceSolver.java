package org.cbr4j.image.deconvolve;

import static org.cbr4j.internal.Checks.bad;

import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Jobs;
import org.cbr4j.internal.threads.Parallel;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.finding.Findings;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.solve.step.SolverSettings;

/** Solves each channel, time or frame of a deconvolution by itself, and joins the results. */
public final class SliceSolver {
  /** A slice of more values keeps the cores busy by itself. */
  private static final int LARGE = 1 << 20;

  private final DeconvolutionSettings job;
  private final Solver solver;
  private final TilePlan plan;
  private final List<ImageSlice> slices;
  private final double[] values;
  private final double[] residuals;
  private final BitSet flaws = new BitSet();

  public SliceSolver(DeconvolutionSettings job, Solver solver) {
    this.job = job;
    this.solver = SolverSettings.forParts(solver);
    plan = new TilePlan(job);
    slices = job.slices();
    int size = RawImage.values(job.data).length;
    Checks.memory("an image of " + Text.shape(job.data.shape()) + " with its result", 17.0 * size);
    values = Vectors.filled(size, Double.NaN);
    residuals = Vectors.filled(residualBytes(job) > 0 ? size : 0, Double.NaN);
  }

  /** The residuals are only for show, so they may take no more than an eighth of the heap. */
  static double residualBytes(DeconvolutionSettings job) {
    double bytes = 8.0 * RawImage.values(job.data).length;
    return 8 * bytes < Runtime.getRuntime().maxMemory() ? bytes : 0;
  }

  /** An interrupt keeps what each slice has reached, and leaves NaN in the rest. */
  public SolvedSlices solve() {
    boolean large = plan.count() > 1 || values.length / slices.size() > LARGE;
    List<Optional<Part>> done =
        Jobs.run("Parts", slices.size(), large ? 1 : Parallel.CORES, this::solve);
    List<Part> all =
        Lists.of(
            slices.size(),
            s ->
                done.get(s)
                    .orElseGet(
                        () -> Part.skipped(slices.get(s).name(job.data), Findings.notReached())));
    if (all.stream().allMatch(part -> part.fit().isEmpty())
        && !Thread.currentThread().isInterrupted()) {
      throw bad("all the data in use are zero: there is nothing to reconstruct");
    }
    return new SolvedSlices(job, all, values, residuals, flaws);
  }

  private Part solve(int index) {
    ImageSlice slice = slices.get(index);
    String name = slice.name(job.data);
    try {
      return solve(slice, name);

    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException((name.isEmpty() ? "" : name + ": ") + e.getMessage(), e);
    }
  }

  private Part solve(ImageSlice slice, String name) {
    DeconvolutionSettings one = job.only(slice);
    BiConsumer<GuardedTile, Optional<Result>> keep = (tile, result) -> keep(slice, tile, result);
    GuardedTile whole =
        GuardedTile.covering(RawImage.sides(one.data), Integer.MAX_VALUE, new int[3]).get(0);
    if (one.isEmpty()) {
      keep.accept(whole, Optional.empty());
      return Part.skipped(
          name,
          Kind.EMPTY.finding("there is nothing but zeros or blanks in it, so its result is 0"));
    }
    FrameProblem frame = new FrameProblem(one);
    synchronized (flaws) {
      frame.leftOut.flaws.stream().forEach(i -> flaws.set(slice.inWhole(i, job.data)));
    }
    if (plan.count() > 1) {
      return new TiledSolver(frame, plan).solve(name, solver, keep);
    }
    Result result = solver.solve(frame.problem());
    if (result.iterations() == 0) {
      return Part.skipped(name, Findings.notReached());
    }
    keep.accept(whole, Optional.of(result));
    return Part.of(name, result);
  }

  /** An empty tile has no result, and is 0. */
  private void keep(ImageSlice slice, GuardedTile tile, Optional<Result> result) {
    Supplier<double[]> zeros = () -> new double[Checks.size("a tile", tile.sides)];
    paste(slice, tile, result.map(Result::toArray).orElseGet(zeros), values);
    if (residuals.length > 0) {
      paste(slice, tile, result.map(Result::residuals).orElseGet(zeros), residuals);
    }
  }

  private void paste(ImageSlice slice, GuardedTile tile, double[] own, double[] whole) {
    slice.paste(tile.core(own), tile.coreCorner, tile.coreSides, whole, job.data);
  }
}
