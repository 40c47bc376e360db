package org.cbr4j.image;

import static org.cbr4j.internal.Checks.bad;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import org.cbr4j.image.pixels.CubeTables;
import org.cbr4j.image.pixels.Provenances;
import org.cbr4j.image.sources.CubeSources;
import org.cbr4j.image.sources.FitTarget;
import org.cbr4j.image.sources.Measurement;
import org.cbr4j.image.sources.SourceRequest;
import org.cbr4j.image.sources.SourceTables;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Tables;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.StoppedCell;
import org.cbr4j.internal.threads.TableStart;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Findings;
import org.cbr4j.solve.finding.Kind;
import org.jspecify.annotations.Nullable;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/**
 * Images on one grid, for every time and every energy band of a flare. An interval with no usable
 * data is an image of zeros, whose warning says why. One that an interrupt left unsolved is NaN.
 */
public final class Cube {
  static {
    CubeSources.WITH_DATA.define(cube -> data -> new Cube(cube.images, cube.energies, data));
  }

  private final List<Image> images;
  private final int energies;
  private final @Nullable IntFunction<Optional<FitTarget>> data;

  /** Images in order of time and then, within each time, of its {@code energies} bands. */
  public Cube(List<Image> images, int energies) {
    this(images, energies, null);
  }

  private Cube(List<Image> images, int energies, @Nullable IntFunction<Optional<FitTarget>> data) {
    if (images.isEmpty() || energies < 1 || images.size() % energies != 0) {
      throw bad("%d images do not make whole rows of %d energy bands", images.size(), energies);
    }
    for (Image image : images) {
      if (image.shape().length != 2 || !image.grid().equals(images.get(0).grid())) {
        throw bad(
            "a cube's images must be two-dimensional and on one grid, but one is %s and another %s",
            images.get(0).grid(), image.grid());
      }
    }
    this.images = List.copyOf(images);
    this.energies = energies;
    this.data = data;
  }

  /** The number of time intervals. */
  public int times() {
    return images.size() / energies;
  }

  /** The number of energy bands. */
  public int energies() {
    return energies;
  }

  /** One image, counting from 0. */
  public Image image(int time, int energy) {
    return images.get(
        Checks.between("the time index", time, 0, times() - 1) * energies
            + Checks.between("the energy index", energy, 0, energies - 1));
  }

  /** Every image, in order of time and then of energy. */
  public List<Image> images() {
    return images;
  }

  /** Every image's warnings, each after its time and band. */
  public List<String> warnings() {
    return Findings.messages(findings());
  }

  /** The {@link #warnings}, each with its kind. */
  public List<Finding> findings() {
    List<Finding> all = new ArrayList<>();
    long lacking =
        images.stream()
            .filter(image -> image.metadata().findings().contains(Findings.notReached()))
            .count();
    if (lacking > 0) {
      all.add(
          Kind.INTERRUPTED.finding(
              "the run was interrupted after %d of its %d images, and the rest are NaN",
              images.size() - lacking, images.size()));
    }
    for (Image image : images) {
      Metadata about = image.metadata();
      about.findings().stream()
          .filter(each -> !each.equals(Findings.notReached()))
          .forEach(each -> all.add(CubeTables.at(about, each)));
    }
    return List.copyOf(all);
  }

  /** One row an image: its interval, band, flux, centroid, stop and warnings. */
  public Table table() {
    IntColumn iterations = IntColumn.create("iterations");
    for (Image image : images) {
      image
          .metadata()
          .provenance()
          .ifPresentOrElse(p -> iterations.append(p.iterations()), iterations::appendMissing);
    }
    return CubeTables.intervals(
            TableStart.create(marked("Intervals")), Lists.map(images, Image::metadata))
        .addColumns(
            numbers("flux", image -> flux(image, Region.all())),
            numbers("centroid_x", image -> image.centroid().x()),
            numbers("centroid_y", image -> image.centroid().y()),
            iterations,
            texts("stop_reason", m -> m.provenance().map(p -> p.stopReason().name())),
            texts("warnings", m -> Optional.of(String.join("; ", m.warnings()))));
  }

  /**
   * A region's flux, with a row for each time and a column for each band. Seconds count from the
   * start.
   */
  public Table lightCurve(Region region) {
    Table table =
        CubeTables.times(marked("Light curve"), Lists.of(times(), t -> image(t, 0).metadata()));
    for (int e = 0; e < energies; e++) {
      int band = e;
      String name = CubeTables.bandName(table, image(0, e).metadata(), e);
      table.addColumns(
          Tables.numbers(name, Vectors.of(times(), t -> flux(image(t, band), region))));
    }
    return table;
  }

  /**
   * A region's flux at one time, counted from 0, with a row for each band. {@code flux} is in the
   * images' own unit, which is over the whole band for RHESSI and for each keV for STIX; {@code
   * flux_per_kev} is for each keV for both. The last columns name the units. {@link #sources} gives
   * a spectrum with errors.
   */
  public Table spectrum(Region region, int time) {
    List<Metadata> bands = Lists.of(energies, e -> image(time, e).metadata());
    double[] flux = Vectors.of(energies, e -> flux(image(time, e), region));
    return CubeTables.withUnits(
        CubeTables.bands(TableStart.create(marked("Spectrum")), bands)
            .addColumns(
                Tables.numbers("flux", flux),
                Tables.numbers(
                    "flux_per_kev",
                    Vectors.of(energies, e -> flux[e] / CubeTables.kevIn(bands.get(e))))),
        bands.get(0));
  }

  /**
   * Fits so many Gaussian sources to the data of each image, for light curves and spectra with
   * errors. A source has one place and size throughout, from the bands in which it stands out, and
   * a flux in each image. The images are solved again for this.
   *
   * @throws IllegalArgumentException if the cube did not come from {@link FlareData#solveAll}, as
   *     one from a file did not
   * @see Reconstruction#sources(int)
   */
  public Sources sources(int count) {
    return sources(new SourceRequest(count, List.of()));
  }

  /** Fits a source from each of these places, in that order, to the data of each image. */
  public Sources sources(Point first, Point... others) {
    return sources(SourceRequest.of(first, others));
  }

  /**
   * Fits only the fluxes of sources whose places and sizes another fit has found, such as those of
   * a hard band. Any further sources start at the given places, and are free.
   */
  public Sources sources(Sources held, Point... others) {
    List<Measurement.Source> shapes = SourceTables.OF.apply(held).shapes();
    return sources(new SourceRequest(shapes.size() + others.length, List.of(others), shapes));
  }

  private Sources sources(SourceRequest request) {
    if (data == null) {
      throw bad(
          "sources are fitted to the data, but this cube holds only images: make it again with solveAll(solver)");
    }
    IntFunction<Optional<FitTarget>> targets = data;
    CubeSources fitted =
        StoppedCell.orKeep(this, () -> new CubeSources(request, images, energies, targets));
    return new Sources(new SourceTables(fitted.measurements, energies, true), fitted.findings);
  }

  /** An interval with no usable data has no flux, rather than one of 0. */
  private static double flux(Image image, Region region) {
    double flux = image.flux(region);
    return Double.isNaN(image.centroid().x()) ? Double.NaN : flux;
  }

  private String marked(String name) {
    return Text.marked(name, images.get(0).metadata().simulated());
  }

  private DoubleColumn numbers(String name, ToDoubleFunction<Image> value) {
    return Tables.numbers(name, Vectors.of(images, value));
  }

  private StringColumn texts(String name, Function<Metadata, Optional<String>> value) {
    return StringColumn.create(
        name, Lists.map(images, image -> value.apply(image.metadata()).orElse("")));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Cube that && energies == that.energies && images.equals(that.images);
  }

  @Override
  public int hashCode() {
    return images.hashCode();
  }

  /** The method, rule and stop of its longest run, or of one whose rule did not fire. */
  public Optional<Provenance> provenance() {
    return Provenances.worst(
        images().stream().flatMap(image -> image.metadata().provenance().stream()).toList(), false);
  }

  @Override
  public String toString() {
    return Text.format(
        "%s of %d times x %d energies, %s%s",
        images.get(0).metadata().simulated() ? "Simulated cube" : "Cube",
        times(),
        energies,
        images.get(0).grid(),
        Findings.lines(Findings.messages(Lists.filter(findings(), Kind.INTERRUPTED::is))));
  }
}
