package org.cbr4j.image.sources;

import java.util.List;
import java.util.stream.IntStream;
import org.cbr4j.image.Sources;
import org.cbr4j.image.pixels.CubeTables;
import org.cbr4j.image.pixels.Photometry;
import org.cbr4j.image.sources.Measurement.Source;
import org.cbr4j.image.sources.Measurement.Value;
import org.cbr4j.internal.Accessor;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Tables;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.TableStart;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/** The tables of fitted sources. Those of a cube begin with each row's time and band. */
public final class SourceTables {
  public static final Accessor<Sources, SourceTables> OF = new Accessor<>(Sources.class);

  /** The images' measurements, in order of time and then of energy. */
  public final List<Measurement> images;

  public final int bands;
  public final boolean isCube;

  public SourceTables(List<Measurement> images, int bands, boolean isCube) {
    this.images = images;
    this.bands = bands;
    this.isCube = isCube;
  }

  public int count() {
    return images.get(0).sources().size();
  }

  public int times() {
    return images.size() / bands;
  }

  /**
   * The time at which the highest band's sources are brightest, where a spectrum reaches farthest.
   */
  public int clearestTime() {
    return Vectors.argmax(
        Vectors.of(
            times(),
            t ->
                images.get((t + 1) * bands - 1).sources().stream()
                    .mapToDouble(each -> each.flux().value())
                    .filter(Double::isFinite)
                    .sum()));
  }

  public String unit() {
    return Photometry.fluxUnit(images.get(0).about());
  }

  public String name(String plain) {
    return Text.marked(plain, images.get(0).about().simulated());
  }

  public Table sources() {
    List<Source> all = images.stream().flatMap(image -> image.sources().stream()).toList();
    Table table = start("Sources", Lists.of(all.size(), row -> images.get(row / count())));
    table.addColumns(
        IntColumn.create("source", IntStream.range(0, all.size()).map(row -> row % count())));
    add(table, "x", Lists.map(all, Source::x));
    add(table, "y", Lists.map(all, Source::y));
    add(table, "flux", Lists.map(all, Source::flux));
    add(table, "major", Lists.map(all, Source::major));
    add(table, "minor", Lists.map(all, Source::minor));
    add(table, "angle", Lists.map(all, Source::angle));
    table.addColumns(StringColumn.create("upper_limit", Lists.map(all, Source::limits)));
    return CubeTables.withText(table, "flux_unit", unit())
        .addColumns(Tables.numbers("significance", Vectors.of(all, Source::significance)));
  }

  public Table fit() {
    Table table = start("Fit of the sources", images);
    add(table, "flat", Lists.map(images, Measurement::flat));
    return table.addColumns(
        Tables.numbers("deviance", Vectors.of(images, Measurement::deviance)),
        Tables.numbers("image_deviance", Vectors.of(images, Measurement::imageDeviance)),
        Tables.numbers("variance_factor", Vectors.of(images, Measurement::varianceFactor)));
  }

  public Table lightCurve(int source) {
    Checks.between("the source's number", source, 0, count() - 1);
    Table table =
        CubeTables.times(
            name("Light curve of source " + source),
            Lists.of(times(), t -> images.get(t * bands).about()));
    for (int e = 0; e < bands; e++) {
      int band = e;
      String name = CubeTables.bandName(table, images.get(e).about(), e);
      List<Value> fluxes =
          Lists.of(times(), t -> images.get(t * bands + band).sources().get(source).flux());
      table.addColumns(
          Tables.numbers(name, Vectors.of(fluxes, Value::value)),
          Tables.numbers(name + " error", Vectors.of(fluxes, Value::error)));
    }
    return CubeTables.withText(table, "flux_unit", unit());
  }

  public Table spectrum(int source, int time) {
    Checks.between("the source's number", source, 0, count() - 1);
    List<Measurement> row =
        images.subList(
            Checks.between("the time index", time, 0, times() - 1) * bands, (time + 1) * bands);
    Table table =
        CubeTables.bands(
            TableStart.create(name("Spectrum of source " + source)),
            Lists.map(row, Measurement::about));
    add(table, "flux", Lists.map(row, image -> image.sources().get(source).flux()));
    add(
        table,
        "flux_per_kev",
        Lists.map(
            row,
            image ->
                image.sources().get(source).flux().times(1 / CubeTables.kevIn(image.about()))));
    return CubeTables.withUnits(table, images.get(0).about());
  }

  /** A line for each source, and one on the fit. */
  public String describe() {
    List<Source> listed = shapes();
    return String.join(
            "",
            Lists.of(
                count(),
                s ->
                    Text.format(
                        "Source %d: %s%s\n",
                        s,
                        isCube
                            ? ""
                            : ("flux " + listed.get(s).flux() + " " + unit()).strip()
                                + Text.format(
                                    ", of significance %.1f, ", listed.get(s).significance()),
                        listed.get(s).describe())))
        + describeFit();
  }

  /** Each source as the first image with data has it. */
  public List<Source> shapes() {
    return fitted().get(0).sources();
  }

  private List<Measurement> fitted() {
    return Lists.filter(images, image -> !Double.isNaN(image.deviance()));
  }

  public String describeFit() {
    List<Measurement> fitted = fitted();
    String sources =
        count() + (images.get(0).about().simulated() ? " simulated" : "") + " source(s)";
    return Text.format(
        "%s leave a %sdeviance of %s a datum, and the image%s %s; noise alone gives about 1",
        isCube
            ? "In " + fitted.size() + " image(s), " + sources + " and flat light"
            : "The " + sources + " and flat light of " + fitted.get(0).flat(),
        isCube ? "median " : "",
        Text.number(Vectors.median(fitted, Measurement::deviance), 4),
        isCube ? "s themselves" : " itself",
        Text.number(Vectors.median(fitted, Measurement::imageDeviance), 4));
  }

  private Table start(String name, List<Measurement> rows) {
    Table table = TableStart.create(name(name));
    return isCube ? CubeTables.intervals(table, Lists.map(rows, Measurement::about)) : table;
  }

  private static void add(Table table, String name, List<Value> values) {
    table.addColumns(
        Tables.numbers(name, Vectors.of(values, Value::value)),
        Tables.numbers(name + "_error", Vectors.of(values, Value::error)));
  }
}
