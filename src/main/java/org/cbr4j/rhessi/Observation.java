package org.cbr4j.rhessi;

import static org.cbr4j.internal.Checks.bad;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cbr4j.flare.FlareView;
import org.cbr4j.flare.ImagedFlare;
import org.cbr4j.flare.Measurements;
import org.cbr4j.flare.Selection;
import org.cbr4j.image.Grid;
import org.cbr4j.internal.Lists;

/**
 * RHESSI data, a choice from them, and the grid to image them on. It is immutable. Until you
 * choose, it uses those of detectors 3 to 8 that it has, and 64 × 64 pixels of 1.25″ about the
 * data's centre, which a solver widens if they cut the source; and each interval and band is an
 * image of its own.
 *
 * <p>A solution is in counts a second a detector for an event list, and in photons cm⁻² s⁻¹ for
 * visibilities, in each pixel. Its image is in photons cm⁻² s⁻¹ arcsec⁻².
 */
public final class Observation extends ImagedFlare<Observation> {
  /**
   * The detectors' efficiency varies widely across a band whose ends differ by over this factor.
   */
  private static final double BROAD_BAND_RATIO = 2.5;

  final Measurements data;
  private final FlareView view;
  private final List<String> notes;

  Observation(Measurements data) {
    this(
        new FlareView(
            data,
            Selection.of(data, Collimators.range(3, 8)),
            new Grid(64, 64, 1.25, data.origin().x(), data.origin().y())),
        false,
        List.of());
  }

  private Observation(FlareView view, boolean isGridChosen, List<String> notes) {
    super(view.selection(), view.data(), isGridChosen);
    data = view.data();
    this.view = view;
    this.notes = notes;
  }

  /**
   * @hidden
   */
  @Override
  protected FlareView chosenView() {
    return view;
  }

  /**
   * @hidden
   */
  @Override
  protected Observation with(Selection other) {
    return new Observation(new FlareView(data, other, grid()), isGridChosen, notes);
  }

  /** Returns a copy whose summary ends with these lines on how the data were found. */
  Observation noting(List<String> lines) {
    return new Observation(view, isGridChosen, List.copyOf(lines));
  }

  /**
   * Sets whether raw visibilities are scaled so that every detector has the same total flux, as in
   * SolarSoft. They are scaled by default.
   */
  public Observation normalize(boolean on) {
    if (!(data instanceof Visibilities visibilities)) {
      throw bad("only visibilities are normalised, but this is a %s", data.kind());
    }
    return new Observation(
        new FlareView(visibilities.normalizing(on), selection, grid()), isGridChosen, notes);
  }

  @Override
  public Observation detectors(int first, int last) {
    return detectors(Collimators.range(first, last));
  }

  @Override
  public Observation detectors(List<Integer> detectors) {
    return with(selection.detectors(data, Collimators.checked(detectors)));
  }

  @Override
  public Observation grid(int width, int height, double pixelSize) {
    return grid(new Grid(width, height, pixelSize, grid().centerX(), grid().centerY()));
  }

  @Override
  public Observation grid(Grid other) {
    return new Observation(new FlareView(data, selection, other), true, notes);
  }

  @Override
  public Observation center(double x, double y) {
    return new Observation(
        new FlareView(data, selection, grid().center(x, y)), isGridChosen, notes);
  }

  @Override
  public Observation bands(double... lowAndHigh) {
    return with(selection.bands(data, lowAndHigh));
  }

  @Override
  public List<Observation> split() {
    return Lists.map(view.split(), part -> with(part).grid(grid()));
  }

  Measurements.Rows rows() {
    return view.rows();
  }

  @Override
  public String toString() {
    Stream<String> broad =
        selection.energies().stream()
            .filter(band -> !data.simulated() && band.high() > BROAD_BAND_RATIO * band.low())
            .limit(1)
            .map(
                band ->
                    "The file turns the counts of "
                        + band
                        + " into photons by one factor, so that band's flux is rough: narrower bands can add up to twice as much");
    return Stream.of(Stream.of(view.toString()), broad, notes.stream())
        .flatMap(lines -> lines)
        .collect(Collectors.joining("\n"));
  }
}
