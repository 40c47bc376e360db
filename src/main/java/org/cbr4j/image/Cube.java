package org.cbr4j.image;

import static org.cbr4j.internal.Checks.bad;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Times;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.internal.Findings;
import org.jspecify.annotations.Nullable;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/**
 * Images on one grid, for every time and every energy band of a flare. An interval with no usable
 * data is an image of zeros, whose warning says why.
 */
public final class Cube {
  private final List<Image> images;
  private final int energies;

  /** Images in order of time and then, within each time, of its {@code energies} bands. */
  public Cube(List<Image> images, int energies) {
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
    for (Image image : images) {
      Metadata about = image.metadata(),
          when = Metadata.NONE.time(about.time().orElse(null)).energy(about.energy().orElse(null));
      about.findings().forEach(each -> all.add(Findings.at(when, each)));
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
    return Table.create(
        marked("Intervals"),
        texts("start", m -> m.time().map(t -> t.start().toString())),
        texts("end", m -> m.time().map(t -> t.end().toString())),
        numbers("energy_low", image -> edge(image, EnergyBand::low)),
        numbers("energy_high", image -> edge(image, EnergyBand::high)),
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
    List<Optional<TimeRange>> times = Lists.of(times(), t -> image(t, 0).metadata().time());
    ToDoubleFunction<Optional<TimeRange>> seconds =
        time ->
            time.isEmpty() || times.get(0).isEmpty()
                ? Double.NaN
                : Times.seconds(times.get(0).get().start(), time.get().middle());
    Table table =
        Table.create(
            marked("Light curve"),
            StringColumn.create(
                "start",
                times.stream().map(time -> time.map(t -> t.start().toString()).orElse(""))),
            DoubleColumn.create("seconds", times.stream().mapToDouble(seconds)));
    for (int e = 0; e < energies; e++) {
      int band = e;
      String name =
          image(0, e)
              .metadata()
              .energy()
              .map(Object::toString)
              .filter(text -> !table.containsColumn(text))
              .orElse("band " + e);
      table.addColumns(
          DoubleColumn.create(name, Vectors.of(times(), t -> flux(image(t, band), region))));
    }
    return table;
  }

  /** A region's flux at one time, counted from 0, with a row for each band; also for each keV. */
  public Table spectrum(Region region, int time) {
    double[] flux = Vectors.of(energies, e -> flux(image(time, e), region));
    double[] low = Vectors.of(energies, e -> edge(image(time, e), EnergyBand::low));
    double[] high = Vectors.of(energies, e -> edge(image(time, e), EnergyBand::high));
    IntToDoubleFunction width =
        e -> image(time, e).metadata().unit().contains("keV") ? 1 : high[e] - low[e];
    return Table.create(
        marked("Spectrum"),
        DoubleColumn.create("energy_low", low),
        DoubleColumn.create("energy_high", high),
        DoubleColumn.create("flux", flux),
        DoubleColumn.create(
            "flux_per_kev", Vectors.of(energies, e -> flux[e] / width.applyAsDouble(e))));
  }

  private static double edge(Image image, Function<EnergyBand, Double> end) {
    return image.metadata().energy().map(end).orElse(Double.NaN);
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
    return DoubleColumn.create(name, Vectors.of(images, value));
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
    return Provenance.worst(
        images().stream().flatMap(image -> image.metadata().provenance().stream()));
  }

  @Override
  public String toString() {
    return Text.format(
        "%s of %d times x %d energies, %s",
        images.get(0).metadata().simulated() ? "Simulated cube" : "Cube",
        times(),
        energies,
        images.get(0).grid());
  }
}
