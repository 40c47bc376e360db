package org.cbr4j.stix;

import static org.cbr4j.internal.Checks.bad;

import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cbr4j.flare.FlareView;
import org.cbr4j.flare.ImagedFlare;
import org.cbr4j.flare.Selection;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Point;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Text;
import org.jspecify.annotations.Nullable;
import tech.tablesaw.api.Table;

/**
 * STIX pixel data, a choice from them, and the grid to image them on. It is immutable. Until you
 * choose, it takes 6 to 10 keV, the brightest minute, a typical background, the grids that show
 * more than noise, and a field of 2″ pixels that holds the flare, which it finds on the Sun; its
 * summary says what it chose.
 *
 * <p>A detector's number here is that of its label: 3 stands for 3a, 3b and 3c, which resolve 15″,
 * and 10 for those that resolve 171″. Times are the spacecraft's UTC, and places are as it sees
 * them. An image is in counts cm⁻² s⁻¹ keV⁻¹ arcsec⁻², and a solution is that times a pixel's area.
 */
public final class StixObservation extends ImagedFlare<StixObservation> {
  private final StixData data;

  /** The grid's size is null until it is chosen. Its centre plays no part. */
  private final @Nullable Grid size;

  private final @Nullable Point center;

  private final boolean bandChosen;

  /**
   * If the file was found by a time, the minute about that time is imaged instead of the brightest.
   */
  private final @Nullable Instant near;

  /** The view is made on first use, since filling in its defaults needs the ephemeris. */
  private volatile @Nullable FlareView view;

  private StixObservation(
      StixData data,
      Selection selection,
      @Nullable Grid size,
      @Nullable Point center,
      boolean bandChosen,
      @Nullable Instant near) {
    super(selection, data, size != null);
    this.data = data;
    this.size = size;
    this.center = center;
    this.bandChosen = bandChosen;
    this.near = near;
  }

  static StixObservation of(StixData data, @Nullable Instant near) {
    return new StixObservation(data, Defaults.thermal(data), null, null, false, near);
  }

  /**
   * @hidden
   */
  @Override
  protected StixObservation with(Selection other) {
    return new StixObservation(data, other, size, center, bandChosen, near);
  }

  private StixObservation with(StixData other) {
    return new StixObservation(other, selection, size, center, bandChosen, near);
  }

  private StixObservation withBands(Selection other) {
    return new StixObservation(data, other, size, center, true, near);
  }

  /** Takes the pointing from this file, instead of one that is found by its name. */
  public StixObservation ephemeris(Path file) {
    return with(data.with(new Ephemeris(file)::during));
  }

  /** Takes the pointing from the file of this name. */
  public StixObservation ephemeris(String file) {
    return ephemeris(Path.of(file));
  }

  /**
   * Takes the background from a quiet time's pixel data, instead of a typical one. It goes into the
   * model; the counts stay raw.
   */
  public StixObservation background(Path file) {
    return with(data.with(new Background(PixelFile.read(file), false)));
  }

  /** Takes the background from the pixel data in the file of this name. */
  public StixObservation background(String file) {
    return background(Path.of(file));
  }

  /** Assumes no background at all, which makes a weak flare too bright. */
  public StixObservation noBackground() {
    return with(data.with(Background.NONE));
  }

  /** Images these rows of pixels. By default both are used, unless one is in shadow. */
  public StixObservation rows(PixelRows rows) {
    return with(data.with(rows));
  }

  /**
   * Returns a row for each time bin of the chosen time or else of the whole file: its start, end,
   * middle in {@code minutes} and {@code rcr}, and for each band, such as {@code 6-10 keV}, the
   * counts cm⁻² s⁻¹ keV⁻¹ on the detectors, less the background. That is the rate behind the grids,
   * which pass about a quarter, so an image's flux is about four times as large.
   */
  public Table lightCurve() {
    return LightCurve.of(data, selection);
  }

  /** Returns the whole Sun's back-projection through the coarse grids, in standard deviations. */
  public Image fullSun() {
    Selection image = Defaults.clearest(data, chosen());
    Image map = locate(image).map();
    return map.with(
        data.metadata()
            .time(image.span())
            .energy(image.band())
            .unit("sigma")
            .title("Back-projection of the whole Sun"));
  }

  /**
   * Returns the flare's place: the peak of {@link #fullSun}, refined with every grid. A faint
   * source is sought near the thermal one, or the file's brightest, unless that peak fits clearly
   * better.
   */
  public Point position() {
    return locate(Defaults.clearest(data, chosen())).place();
  }

  private FlareLocator locate(Selection image) {
    Optional<String> fault = data.fault(image);
    if (fault.isPresent()) {
      throw bad("the selection %s, %s is %s", image.span(), image.band(), fault.get());
    }
    return data.locate(image);
  }

  private boolean isTimeChosen() {
    return selection.askedTime() != null || !Double.isNaN(selection.cadence());
  }

  /**
   * @hidden
   */
  @Override
  protected Selection chosen() {
    FlareView known = view;
    if (known != null) {
      return known.selection();
    }
    Selection timed =
        isTimeChosen()
            ? selection
            : near != null
                ? Defaults.around(data, selection, near)
                : Defaults.peak(data, selection);
    if (bandChosen || !isAttenuated(timed)) {
      return timed;
    }
    Selection hard = Defaults.throughAttenuator(data, timed);
    return isTimeChosen() || near != null
        ? hard
        : Defaults.peak(data, Defaults.throughAttenuator(data, selection));
  }

  private boolean isAttenuated(Selection times) {
    return IntStream.of(data.frames(times)).allMatch(f -> data.frame(f).isAttenuated());
  }

  /**
   * @hidden
   */
  @Override
  protected FlareView chosenView() {
    FlareView known = view;
    if (known == null) {
      Selection chosen = chosen();
      Grid grid = size;
      Point middle = center;
      if (grid == null || middle == null) {
        Selection image = Defaults.clearest(data, chosen);
        middle = middle == null ? locate(image).place() : middle;
        if (grid == null) {
          int side = Defaults.side(data, image, middle);
          grid = new Grid(side, side, Defaults.PIXEL_SIZE, 0, 0);
        }
      }
      known = new FlareView(data, chosen, grid.center(middle.x(), middle.y()));
      view = known;
    }
    return known;
  }

  @Override
  public StixObservation detectors(int first, int last) {
    Checks.between("the last detector", last, Math.min(first, 10), 10);
    return detectors(IntStream.rangeClosed(Math.max(0, first), last).boxed().toList());
  }

  @Override
  public StixObservation detectors(List<Integer> detectors) {
    if (detectors.isEmpty() || !data.detectors().containsAll(detectors)) {
      throw bad(
          "STIX's detectors go by the numbers of their labels, and 3 to 10 are calibrated for imaging, but the choice is %s",
          detectors);
    }
    return with(data.keepingQuietGrids())
        .with(selection.detectors(data, detectors.stream().distinct().sorted().toList()));
  }

  @Override
  public StixObservation grid(int width, int height, double pixelSize) {
    return new StixObservation(
        data,
        selection,
        FlareView.check(new Grid(width, height, pixelSize, 0, 0)),
        center,
        bandChosen,
        near);
  }

  @Override
  public StixObservation grid(Grid other) {
    return grid(other.width(), other.height(), other.pixelSize())
        .center(other.centerX(), other.centerY());
  }

  @Override
  public StixObservation center(double x, double y) {
    return new StixObservation(
        data,
        selection,
        size,
        new Point(Checks.finite("the centre's x", x), Checks.finite("the centre's y", y)),
        bandChosen,
        near);
  }

  @Override
  public StixObservation bands(double... lowAndHigh) {
    return withBands(selection.bands(data, lowAndHigh));
  }

  @Override
  public List<StixObservation> split() {
    return chosenView().split().stream().map(part -> withBands(part).grid(grid())).toList();
  }

  @Override
  public String toString() {
    try {
      return chosenView() + "\n" + choices();
    } catch (IllegalArgumentException e) {
      return Text.format(
          "STIX pixel data, %s, in %d time bins. It cannot be imaged as it is: %s",
          Selection.span(data.times()), data.times().size(), e.getMessage());
    }
  }

  private String choices() {
    List<String> chose = new ArrayList<>();
    if (!isTimeChosen() && near != null) {
      chose.add("the minute about " + near + ", in " + data.pixels().name());
    } else if (!isTimeChosen()) { // A quiet time's file may hold one bin of an hour.
      String what = chosen().span().seconds() > 2 * Defaults.MINUTE ? "time bin" : "minute";
      chose.add("the brightest " + what + " of " + Selection.span(data.times()));
    }
    if (!bandChosen && isAttenuated(chosen())) {
      chose.add(energy() + ", which gets through the attenuator that was in");
    }
    Selection image = Defaults.clearest(data, chosen());
    if (center == null) {
      FlareLocator location = locate(image);
      chose.add(
          location.isFlare()
              ? "the flare's place, found at " + location.place()
              : "the likeliest place, though no flare was found");
    }
    if (size == null) {
      chose.add("the field's size");
    }

    return (chose.isEmpty() ? "" : "Chosen for you: " + String.join("; ", chose) + "\n")
        + "Seen from Solar Orbiter"
        + data.metadata(image).origin().stream()
            .flatMap(origin -> origin.notes().stream())
            .map(note -> "\n" + note)
            .collect(Collectors.joining());
  }
}
