package org.cbr4j.rhessi;

import static org.cbr4j.internal.Checks.bad;

import java.time.Instant;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cbr4j.image.Cube;
import org.cbr4j.image.EnergyBand;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Imaging;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.TimeRange;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Parallel;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Times;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.waves.Bin;
import org.cbr4j.internal.waves.Diagnostics;
import org.cbr4j.internal.waves.Measurements;
import org.cbr4j.internal.waves.ModulationOperator;
import org.cbr4j.internal.waves.Selection;
import org.cbr4j.operator.Operator;
import org.cbr4j.solve.Noise;
import org.cbr4j.solve.Problem;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.Solver;
import tech.tablesaw.api.Table;

/**
 * RHESSI data, a choice from them, and the grid to image them on. It is immutable. Until you
 * choose, it uses those of detectors 3 to 8 that it has, and 64 × 64 pixels of 1.25″ about the
 * data's centre.
 *
 * <p>A solution is in counts a second a detector for an event list, and in photons cm⁻² s⁻¹ for
 * visibilities, in each pixel. Its image is in photons cm⁻² s⁻¹ arcsec⁻².
 */
public final class Observation implements Imaging {
  private static final int MOST_PIXELS_A_SIDE = 4096;

  final Measurements data;
  final Selection selection;
  private final Grid grid;
  private final List<String> notes;

  Observation(Measurements data) {
    this(
        data,
        Selection.of(data, Collimators.range(3, 8)),
        new Grid(64, 64, 1.25, data.origin().x(), data.origin().y()),
        List.of());
  }

  private Observation(Measurements data, Selection selection, Grid grid, List<String> notes) {
    this.data = data;
    this.selection = selection;
    this.grid = grid;
    this.notes = notes;
  }

  private Observation with(Selection other) {
    return new Observation(data, other, grid, notes);
  }

  /** With lines for the summary, on how these data were found. */
  Observation noting(List<String> lines) {
    return new Observation(data, selection, grid, List.copyOf(lines));
  }

  /** The detectors from {@code first} to {@code last}, numbered from 1. */
  public Observation detectors(int first, int last) {
    return detectors(Collimators.range(first, last));
  }

  /** Any set of detectors, numbered from 1. */
  public Observation detectors(List<Integer> detectors) {
    return with(selection.detectors(data, Collimators.checked(detectors)));
  }

  /** The detectors in use. */
  public List<Integer> detectors() {
    return selection.detectors();
  }

  /** A square grid, with pixels of this many arcseconds. */
  public Observation grid(int pixels, double pixelSize) {
    return grid(pixels, pixels, pixelSize);
  }

  /** A grid of up to 4096 pixels a side, with pixels of this many arcseconds. */
  public Observation grid(int width, int height, double pixelSize) {
    return grid(new Grid(width, height, pixelSize, grid.centerX(), grid.centerY()));
  }

  /** A grid with its own centre, such as another image's. */
  public Observation grid(Grid other) {
    Checks.between("the grid's width in pixels", other.width(), 1, MOST_PIXELS_A_SIDE);
    Checks.between("the grid's height in pixels", other.height(), 1, MOST_PIXELS_A_SIDE);
    return new Observation(data, selection, other, notes);
  }

  /** The grid in use. */
  public Grid grid() {
    return grid;
  }

  /** With the grid's centre at x arcseconds west and y north of the Sun's. */
  public Observation center(double x, double y) {
    return grid(grid.center(x, y));
  }

  /** The interval that holds a time: ISO, {@code 8-Sep-2002 01:38:44}, or a time of day. */
  public Observation time(String time) {
    return time(time, time);
  }

  /** Combines the intervals whose middles lie between two times. */
  public Observation time(String from, String to) {
    Instant start = Times.parse(from, Selection.span(data.times()).middle());
    return time(new TimeRange(start, Times.parse(to, start)));
  }

  /** Combines the intervals whose middles lie in a range, or takes the one that overlaps it. */
  public Observation time(TimeRange range) {
    return with(selection.time(data, range));
  }

  /** From the start of the chosen intervals to their end. */
  public TimeRange time() {
    return Selection.span(selection.times());
  }

  /** The chosen intervals, which are at first all that there are. */
  public List<TimeRange> times() {
    return selection.times();
  }

  /**
   * Combines the bands whose middles lie between two energies in keV, or takes the one about them.
   */
  public Observation energy(double low, double high) {
    return with(selection.energy(data, new EnergyBand(low, high)));
  }

  /** From the lowest of the chosen bands to the highest. */
  public EnergyBand energy() {
    return selection.band();
  }

  /** The chosen bands, which are at first all that there are. */
  public List<EnergyBand> energies() {
    return selection.energies();
  }

  /** Poisson for an event list, which EM solves; Gaussian for visibilities, which ISRA solves. */
  public Noise noise() {
    return data.noise();
  }

  /**
   * One observation for each image. A time or energy that you chose is combined; else each is its
   * own.
   */
  public List<Observation> split() {
    Checks.size("the cube", selection.imageCount(), grid.height(), grid.width());
    return selection.split().stream().map(this::with).toList();
  }

  /** Solves every image of {@link #split}, in parallel. An empty one does not stop the others. */
  public Cube solveAll(Solver solver) {
    List<Observation> parts = split();
    return new Cube(
        Parallel.map("Intervals", parts.size(), i -> parts.get(i).solveOrBlank(solver)),
        selection.energyCount());
  }

  private Image solveOrBlank(Solver solver) {
    if (!chosenRows().bins().isEmpty()) {
      return solver.solve(this).image();
    }
    Image blank = image(new double[grid.width() * grid.height()]);
    return blank.with(blank.metadata().warnings(List.of(emptiness())));
  }

  private String emptiness() {
    return "empty: it has no usable visibilities in detectors " + detectors();
  }

  private Measurements.Rows chosenRows() {
    return data.rows(selection.detectors(), selection.times(), selection.energies());
  }

  Measurements.Rows rows() {
    if (selection.imageCount() > 1) {
      throw bad(
          "these data hold %d times x %d energies: choose with time(..) and energy(..), or make them all with solveAll(solver)",
          times().size(), energies().size());
    }
    Measurements.Rows rows = chosenRows();
    if (rows.bins().isEmpty()) {
      throw bad("the selection %s, %s is %s", time(), energy(), emptiness());
    }
    return rows;
  }

  @Override
  public Problem problem() {
    Measurements.Rows rows = rows();
    List<Bin> bins = rows.bins();
    Operator h = new ModulationOperator(bins, data.origin(), grid);
    double[] y = Bin.column(bins, Bin::datum);
    Problem problem =
        noise() == Noise.POISSON
            ? Problem.poisson(h, y)
            : Problem.gaussian(h, y, Bin.column(bins, Bin::sigma));
    problem = problem.background(Bin.column(bins, Bin::background));
    for (String warning : rows.warnings()) {
      problem = problem.warn(warning);
    }
    problem = data instanceof Visibilities ? problem.mirroredPairs() : problem;
    return data.simulated() ? problem.simulated() : problem;
  }

  @Override
  public Image image(double[] solution) {
    return Image.of(
            Vectors.scaled(solution, 1 / (data.response() * grid.pixelSize() * grid.pixelSize())),
            grid)
        .with(
            Metadata.NONE
                .frame(Metadata.Frame.SOLAR)
                .unit(data.unit())
                .time(time())
                .energy(energy())
                .simulated(data.simulated()));
  }

  /**
   * A quick look, with side lobes of both signs. A point source peaks at about its own pixel's
   * value.
   */
  public Image backProjection() {
    return image(Diagnostics.backProjection(rows().bins(), data.origin(), grid))
        .title("Back-projection");
  }

  /**
   * One row a datum: its detector and bin, what was observed and fitted, and (observed − fitted)/σ.
   */
  public Table profiles(Result result) {
    return Diagnostics.profiles(rows().bins(), result);
  }

  @Override
  public String toString() {
    String what =
        Text.format(
            "%sRHESSI %s, %s, %s",
            data.simulated() ? "SIMULATED " : "", data.kind(), time(), energy());
    String size = Text.format("%d times x %d energies", times().size(), energies().size());
    if (selection.imageCount() == 1) {
      List<Bin> bins = chosenRows().bins();
      size =
          data instanceof Visibilities
              ? bins.size() / 4 + " visibilities"
              : Text.format(
                  "%.0f counts in %d bins", Vectors.sum(Bin.column(bins, Bin::datum)), bins.size());
    }
    return Stream.concat(
            Stream.of(what, size + " from detectors " + detectors() + "; " + grid + " arcsec"),
            notes.stream())
        .collect(Collectors.joining("\n"));
  }
}
