package org.cbr4j.flare.internal;

import java.util.List;
import org.cbr4j.image.Cube;
import org.cbr4j.image.EnergyBand;
import org.cbr4j.image.FlareData;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.TimeRange;
import org.cbr4j.solve.Noise;
import org.cbr4j.solve.Problem;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.Solver;
import tech.tablesaw.api.Table;

/**
 * The verbs of {@link FlareData} that are the same for every instrument. Those that return the
 * instrument's own type stay with it, since compiled programs link to them there.
 */
public abstract class ImagedFlare<S extends FlareData<S>> implements FlareData<S> {
  protected final Selection selection;
  private final Noise noise;

  protected ImagedFlare(Selection selection, Noise noise) {
    this.selection = selection;
    this.noise = noise;
  }

  /** The selection, with any times that were left to the instrument filled in. */
  protected Selection chosen() {
    return selection;
  }

  /** With every default filled in. */
  protected abstract FlareView view();

  @Override
  public final List<Integer> detectors() {
    return selection.detectors();
  }

  @Override
  public final Grid grid() {
    return view().grid();
  }

  @Override
  public final TimeRange time() {
    return chosen().span();
  }

  @Override
  public final List<TimeRange> times() {
    return chosen().times();
  }

  @Override
  public final EnergyBand energy() {
    return selection.band();
  }

  @Override
  public final List<EnergyBand> energies() {
    return selection.energies();
  }

  @Override
  public final Noise noise() {
    return noise;
  }

  @Override
  public final Cube solveAll(Solver solver) {
    return view().solveAll(solver);
  }

  @Override
  public final Problem problem() {
    return view().problem();
  }

  @Override
  public final Image image(double[] solution) {
    return view().image(solution);
  }

  @Override
  public final List<String> warnings(double[] solution) {
    return view().warnings(solution);
  }

  @Override
  public final Image backProjection() {
    return view().backProjection();
  }

  @Override
  public final Table profiles(Result result) {
    return view().profiles(result);
  }
}
