package org.cbr4j.flare;

import static org.cbr4j.internal.Checks.bad;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.cbr4j.image.Cube;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Imaging;
import org.cbr4j.image.Provenance;
import org.cbr4j.image.sources.CubeSources;
import org.cbr4j.image.sources.FitTarget;
import org.cbr4j.image.sources.Likelihood;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Jobs;
import org.cbr4j.internal.threads.StoppedCell;
import org.cbr4j.operator.Operator;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.Noise;
import org.cbr4j.solve.Problem;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.StopReason;
import org.cbr4j.solve.finding.Findings;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.solve.outcome.Outcome;
import org.cbr4j.solve.problem.NoiseModel;
import org.cbr4j.solve.problem.Origin;
import org.cbr4j.solve.problem.PerDatum;
import org.cbr4j.solve.problem.ProblemParts;
import org.cbr4j.solve.step.SolverSettings;
import tech.tablesaw.api.Table;

/** Measurements, a selection from them, and a grid: all that an image or a cube is made from. */
public record FlareView(Measurements data, Selection selection, Grid grid) implements Imaging {
  private static final int MOST_PIXELS_PER_SIDE = 4096;

  /** The side, in pixels, to which a field is widened unasked. */
  private static final int WIDEST = 256;

  public FlareView {
    check(grid);
  }

  public static Grid check(Grid grid) {
    Checks.between("the grid's width in pixels", grid.width(), 1, MOST_PIXELS_PER_SIDE);
    Checks.between("the grid's height in pixels", grid.height(), 1, MOST_PIXELS_PER_SIDE);
    if (!(grid.pixelSize() >= 1e-6 && grid.pixelSize() <= 1e6)) {
      throw bad(
          "a flare's pixels must be from 1e-6 to 1e6 arcseconds wide, but are %s",
          Text.number(grid.pixelSize()));
    }
    return grid;
  }

  /**
   * Solves again on ever wider fields while flux piles up on the edge, and takes the first on which
   * it does not. If there is none, the cause is another, and the first result stands.
   */
  <R> R widened(R first, Function<FlareView, R> solve, Function<R, List<Finding>> findings) {
    Predicate<R> piles = result -> findings.apply(result).stream().anyMatch(Kind.FIELD_EDGE::is);
    R last = first;
    for (int side = grid.width(); piles.test(last); ) {
      if (side >= WIDEST || Thread.currentThread().isInterrupted()) {
        return first;
      }
      side = Math.min(WIDEST + side % 2, 2 * side - side % 2);
      last =
          solve.apply(
              new FlareView(
                  data,
                  selection,
                  new Grid(side, side, grid.pixelSize(), grid.centerX(), grid.centerY())));
    }
    return Thread.currentThread().isInterrupted() ? first : last;
  }

  public List<Selection> split() {
    Checks.size("the cube", selection.imageCount(), grid.height(), grid.width());
    return selection.split();
  }

  public Cube solveAll(Solver solver) {
    List<Selection> parts = split();
    IntFunction<FlareView> part = i -> new FlareView(data, parts.get(i), grid);
    return StoppedCell.keepResultOf(
        () -> {
          List<Optional<Image>> done =
              Jobs.run("Intervals", parts.size(), i -> part.apply(i).solveOrBlank(solver));
          Image first =
              done.stream()
                  .flatMap(Optional::stream)
                  .findFirst()
                  .orElseThrow(() -> new CancellationException("no image was finished"));
          Cube cube =
              new Cube(
                  Lists.of(
                      parts.size(),
                      i -> done.get(i).orElseGet(() -> part.apply(i).notReached(first))),
                  selection.bands().size());
          return CubeSources.WITH_DATA.apply(cube).apply(i -> part.apply(i).fitTarget(solver));
        });
  }

  /** Solves this image again, since a cube does not keep its runs. */
  private Optional<FitTarget> fitTarget(Solver solver) {
    return Optional.of(data.rows(selection, grid))
        .filter(rows -> !rows.bins().isEmpty())
        .map(rows -> SolverSettings.forParts(solver).solve(problem(rows)))
        .map(
            result ->
                new FitTarget(image(result.toArray()), this, Likelihood.of(Outcome.of(result))));
  }

  private Image solveOrBlank(Solver solver) {
    Measurements.Rows rows = data.rows(selection, grid);
    if (!rows.bins().isEmpty()) {
      Result result = solver.solve(problem(rows));
      Jobs.checkInterrupt();
      return present(result).image();
    }
    Image blank = image(new double[grid.width() * grid.height()]);
    return blank.with(blank.metadata().findings(List.of(Kind.EMPTY.finding("%s", rows.size()))));
  }

  private Image notReached(Image finished) {
    Image blank = image(Vectors.filled(grid.width() * grid.height(), Double.NaN));
    Optional<Provenance> run = finished.metadata().provenance();
    return blank.with(
        blank
            .metadata()
            .provenance(
                new Provenance(
                    run.map(Provenance::method).orElse(""),
                    run.map(Provenance::rule).orElse("none"),
                    Double.NaN,
                    0,
                    StopReason.INTERRUPTED))
            .findings(List.of(Findings.notReached())));
  }

  /** Returns the rows of the selection, which must be one image and not empty. */
  public Measurements.Rows rows() {
    if (selection.imageCount() > 1) {
      throw bad(
          "these data hold %s: choose with time(..) and energy(..), or make them all with solveAll(solver)",
          cubeSize());
    }
    Measurements.Rows rows = data.rows(selection, grid);
    if (rows.bins().isEmpty()) {
      throw bad("the selection %s, %s is %s", selection.span(), selection.band(), rows.size());
    }
    return rows;
  }

  @Override
  public Problem problem() {
    return problem(rows());
  }

  private Problem problem(Measurements.Rows rows) {
    Problem problem = problem(rows, rows.bins());
    for (Finding warning : Lists.join(selection.warnings(data), rows.warnings())) {
      problem = problem.warn(warning);
    }
    return data.simulated() ? problem.simulated() : problem;
  }

  private Problem problem(Measurements.Rows rows, List<Bin> bins) {
    Operator h = new ModulationOperator(bins, data.origin(), grid);
    NoiseModel noise =
        data.noise() == Noise.POISSON
            ? NoiseModel.COUNTS
            : new NoiseModel.Gaussian(
                PerDatum.of(bins.size(), i -> bins.get(i).sigma()), data.isMirrored());
    Optional<Supplier<ProblemParts>> whole =
        bins.size() == rows.all().size()
            ? Optional.empty()
            : Optional.of(() -> ProblemParts.of(problem(rows, rows.all())));
    return new ProblemParts(h, Vectors.of(bins, Bin::datum))
        .with(noise)
        .with(
            new Origin.Instrument(
                rows.tau(),
                data.leastVariance(selection),
                data.hasStrayCounts(),
                rows.placeError(),
                whole))
        .toProblem()
        .background(Vectors.of(bins, Bin::background));
  }

  @Override
  public Image image(double[] solution) {
    return Image.of(
            Vectors.scaled(solution, 1 / (data.response() * grid.pixelSize() * grid.pixelSize())),
            grid)
        .with(data.metadata(selection));
  }

  @Override
  public List<Finding> findings(Result result) {
    return FieldEdge.warnings(result.toArray(), grid);
  }

  public Image backProjection() {
    return image(Diagnostics.backProjection(rows().bins(), data.origin(), grid))
        .title("Back-projection");
  }

  public Table profiles(Result result) {
    return Diagnostics.profiles(rows().bins(), result);
  }

  private String cubeSize() {
    int bands = selection.bands().size();
    return Text.format("%d times x %d energies", selection.imageCount() / bands, bands);
  }

  @Override
  public String toString() {
    Measurements.Rows rows =
        selection.imageCount() == 1
            ? data.rows(selection, grid)
            : Measurements.Rows.none(cubeSize());
    return Text.format(
        "%s%s %s, %s, %s\n%s from detectors %s; %s arcsec%s",
        data.simulated() ? "SIMULATED " : "",
        data.instrument(),
        data.kind(),
        selection.span(),
        selection.band(),
        rows.size(),
        rows.bins().size() < rows.all().size()
            ? rows.bins().stream().map(Bin::detector).distinct().toList()
            : selection.detectors(),
        grid,
        rows.notes().stream().map(note -> "\n" + note).collect(Collectors.joining()));
  }
}
