package org.cbr4j.flare;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.cbr4j.image.Cube;
import org.cbr4j.image.EnergyBand;
import org.cbr4j.image.FlareData;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Provenance;
import org.cbr4j.image.Reconstruction;
import org.cbr4j.image.TimeRange;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.Noise;
import org.cbr4j.solve.Problem;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.StopReason;
import org.cbr4j.solve.outcome.Outcome;
import org.cbr4j.solve.step.SolverSettings;
import tech.tablesaw.api.Table;

/** The methods of {@link FlareData} that are the same for every instrument. */
public abstract class ImagedFlare<S extends FlareData<S>> implements FlareData<S> {
  protected final Selection selection;
  private final Measurements measurements;
  protected final boolean isGridChosen;

  protected ImagedFlare(Selection selection, Measurements measurements, boolean isGridChosen) {
    this.isGridChosen = isGridChosen;
    this.selection = selection;
    this.measurements = measurements;
  }

  /** Returns the same data and grid with another selection. */
  protected abstract S with(Selection other);

  @Override
  public S time(String from, String to) {
    return time(Selection.parse(measurements, from, to));
  }

  @Override
  public S time(TimeRange range) {
    return with(selection.time(measurements, range));
  }

  @Override
  public S every(double seconds) {
    return with(selection.every(seconds));
  }

  /** Returns the selection, with the instrument's defaults for any time or band not chosen. */
  protected Selection chosen() {
    return selection;
  }

  /** Returns the data, selection and grid, with every default filled in. */
  protected abstract FlareView chosenView();

  @Override
  public List<Integer> detectors() {
    return selection.detectors();
  }

  @Override
  public Grid grid() {
    return chosenView().grid();
  }

  @Override
  public TimeRange time() {
    return chosen().span();
  }

  @Override
  public List<TimeRange> times() {
    return chosen().times();
  }

  @Override
  public EnergyBand energy() {
    return chosen().band();
  }

  @Override
  public List<EnergyBand> energies() {
    return chosen().energies();
  }

  @Override
  public Noise noise() {
    return measurements.noise();
  }

  @Override
  public Cube solveAll(Solver solver) {
    Cube cube = chosenView().solveAll(solver);
    return mayWiden(solver, cube.provenance().map(Provenance::stopReason))
        ? chosenView().widened(cube, view -> view.solveAll(solver), ImagedFlare::ofBrightest)
        : cube;
  }

  /** The findings of each band's brightest image. One faint image must not widen all the others. */
  private static List<Finding> ofBrightest(Cube cube) {
    return IntStream.range(0, cube.energies())
        .mapToObj(
            band ->
                cube.image(
                    Math.max(
                        0,
                        Vectors.argmax(
                            Vectors.of(cube.times(), time -> cube.image(time, band).flux()))),
                    band))
        .flatMap(image -> image.metadata().findings().stream())
        .toList();
  }

  /** Unless you chose the grid, a field that cuts its source is widened, and solved again. */
  @Override
  public Reconstruction present(Result result) {
    Solver solver = Outcome.of(result).run().solver();
    Reconstruction own = chosenView().present(result);
    return mayWiden(solver, Optional.of(result.stopReason()))
        ? chosenView().widened(own, solver::solve, Result::findings)
        : own;
  }

  /** A run that no rule stopped piles up on any edge, and a start fits only its own grid. */
  private boolean mayWiden(Solver solver, Optional<StopReason> reason) {
    return !isGridChosen
        && reason.equals(Optional.of(StopReason.RULE_MET))
        && SolverSettings.OF.apply(solver).start == null;
  }

  @Override
  public Problem problem() {
    return chosenView().problem();
  }

  @Override
  public Image image(double[] solution) {
    return chosenView().image(solution);
  }

  @Override
  public List<Finding> findings(Result result) {
    return chosenView().findings(result);
  }

  @Override
  public Image backProjection() {
    return chosenView().backProjection();
  }

  @Override
  public Table profiles(Result result) {
    return chosenView().profiles(result);
  }
}
