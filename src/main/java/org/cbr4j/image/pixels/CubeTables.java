package org.cbr4j.image.pixels;

import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.cbr4j.image.EnergyBand;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.TimeRange;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Tables;
import org.cbr4j.internal.Times;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.TableStart;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Findings;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/** How a cube's tables and warnings give each image's time, band and unit. */
public final class CubeTables {
  /** So begins the note of an image that was made without its finest grids. */
  public static final String QUIET_GRIDS = "The grids under";

  private CubeTables() {}

  public static Table intervals(Table table, List<Metadata> rows) {
    return bands(
        table.addColumns(time("start", rows, TimeRange::start), time("end", rows, TimeRange::end)),
        rows);
  }

  public static Table bands(Table table, List<Metadata> rows) {
    return table.addColumns(
        Tables.numbers(
            "energy_low",
            Vectors.of(rows, row -> row.energy().map(EnergyBand::low).orElse(Double.NaN))),
        Tables.numbers(
            "energy_high",
            Vectors.of(rows, row -> row.energy().map(EnergyBand::high).orElse(Double.NaN))));
  }

  /** Seconds count from the first row's start to each row's middle. */
  public static Table times(String name, List<Metadata> rows) {
    Optional<TimeRange> first = rows.get(0).time();
    return TableStart.create(
        name,
        time("start", rows, TimeRange::start),
        Tables.numbers(
            "seconds",
            Vectors.of(
                rows,
                row ->
                    first
                        .flatMap(
                            from -> row.time().map(to -> Times.seconds(from.start(), to.middle())))
                        .orElse(Double.NaN))));
  }

  /** The name of a band's column, which the table does not have yet. */
  public static String bandName(Table table, Metadata about, int index) {
    return about
        .energy()
        .map(Object::toString)
        .filter(text -> !table.containsColumn(text))
        .orElse("band " + index);
  }

  /** What divides an image's flux to give that in one keV. STIX's is that already. */
  public static double kevIn(Metadata about) {
    return about.unit().contains("keV")
        ? 1
        : about.energy().map(band -> band.high() - band.low()).orElse(Double.NaN);
  }

  /** Adds the units of a spectrum's two fluxes. */
  public static Table withUnits(Table table, Metadata about) {
    String unit = Photometry.fluxUnit(about);
    return withText(
        withText(table, "flux_unit", unit),
        "flux_per_kev_unit",
        unit.isEmpty() || unit.contains("keV")
            ? unit
            : unit.matches("[^/]*/ \\([^/]*\\)") ? unit.replace(")", " keV)") : unit + " / keV");
  }

  /** A finding after the time and the band of its image. */
  public static Finding at(Metadata about, Finding finding) {
    return Findings.at(nameOf(about), finding);
  }

  public static String nameOf(Metadata about) {
    return Metadata.NONE
        .time(about.time().orElse(null))
        .energy(about.energy().orElse(null))
        .toString();
  }

  public static Table withText(Table table, String name, String text) {
    return table.addColumns(StringColumn.create(name, Collections.nCopies(table.rowCount(), text)));
  }

  private static StringColumn time(
      String name, List<Metadata> rows, Function<TimeRange, Instant> end) {
    return StringColumn.create(
        name, Lists.map(rows, row -> row.time().map(end).map(Instant::toString).orElse("")));
  }

  public static boolean lacksFinestGrids(Image image) {
    return image.metadata().origin().stream()
        .flatMap(origin -> origin.notes().stream())
        .anyMatch(note -> note.startsWith(QUIET_GRIDS));
  }
}
