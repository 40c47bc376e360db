package org.cbr4j.plot;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import org.cbr4j.image.Extent;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.Point;
import org.cbr4j.image.Sources;
import org.cbr4j.image.TimeRange;
import org.cbr4j.image.pixels.CubeTables;
import org.cbr4j.image.sources.Measurement;
import org.cbr4j.image.sources.SourceTables;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Vectors;
import org.cbr4j.io.Columns;
import org.cbr4j.plot.drawing.Marks;
import tech.tablesaw.api.Table;

/** The pictures of fitted sources. */
final class SourceCharts {
  /** At most this many bands get a panel of light curves. */
  private static final int MOST_PANELS = 12;

  private static final int MOST_NUMBERED = 20;

  /** A flux of under so many errors is drawn as a limit that is as many above it. */
  private static final double LIMIT = 2;

  private SourceCharts() {}

  static List<Marks.Label> labels(Table table) {
    if (!(table instanceof Sources sources)) {
      double[] x = Columns.vector(table, "x"), y = Columns.vector(table, "y");
      return Lists.of(
          x.length,
          row ->
              new Marks.Label(
                  new Point(x[row], y[row]),
                  row < MOST_NUMBERED ? "" + row : "",
                  null,
                  false,
                  about -> true));
    }
    SourceTables all = SourceTables.OF.apply(sources);
    List<Marks.Label> labels = new ArrayList<>();
    for (Measurement image : all.images) {
      Predicate<Metadata> shown =
          about ->
              !all.isCube
                  || (about.time().equals(image.about().time())
                      && about.energy().equals(image.about().energy()));
      for (int s = 0; s < all.count(); s++) {
        Measurement.Source source = image.sources().get(s);
        double angle = source.angle().value();
        if (!Double.isNaN(source.flux().value())) {
          labels.add(
              new Marks.Label(
                  new Point(source.x().value(), source.y().value()),
                  "" + s,
                  new Extent(
                      source.major().value(),
                      source.minor().value(),
                      Double.isNaN(angle) ? 0 : angle),
                  Double.isNaN(source.minor().error()),
                  shown));
        }
      }
    }
    return labels;
  }

  static Figure lightCurves(Sources sources) {
    SourceTables all = SourceTables.OF.apply(sources);
    List<Chart> panels = new ArrayList<>();
    for (int band : Vectors.sample(all.bands, MOST_PANELS).toArray()) {
      List<Measurement> images = Lists.of(all.times(), t -> all.images.get(t * all.bands + band));
      List<TimeRange> times = Lists.map(images, image -> image.about().time().orElseThrow());
      Chart chart =
          Charts.againstTime(
                  marked(images.get(0).about().energy().orElseThrow().toString(), all),
                  times.get(0).start(),
                  unit(all.unit()))
              .size(all.bands == 1 ? 760 : 520, 340);
      panels.add(
          fluxes(
              chart,
              images,
              Vectors.of(times, time -> time.start().toEpochMilli()),
              Vectors.of(times, time -> time.end().toEpochMilli()),
              image -> 1));
    }
    return Figure.grid(panels, 2);
  }

  /** Adds each source's flux times a factor. One that noise could give is an upper limit. */
  private static Chart fluxes(
      Chart empty,
      List<Measurement> images,
      double[] from,
      double[] to,
      ToDoubleFunction<Measurement> factor) {
    Chart chart = empty;
    for (int s = 0; s < images.get(0).sources().size(); s++) {
      double[] values = new double[images.size()], errors = new double[values.length];
      BitSet limits = new BitSet();
      for (int i = 0; i < values.length; i++) {
        Measurement.Source source = images.get(i).sources().get(s);
        double scale = factor.applyAsDouble(images.get(i)),
            flux = scale * source.flux().value(),
            error = scale * source.flux().error();
        limits.set(i, source.significance() < LIMIT);
        values[i] = limits.get(i) ? Math.max(0, flux) + LIMIT * error : flux;
        errors[i] = limits.get(i) ? Double.NaN : error;
      }
      chart = chart.binned("source " + s, from, to, values, errors, limits);
    }
    return chart;
  }

  static Chart spectra(Sources sources, int time) {
    SourceTables all = SourceTables.OF.apply(sources);
    Table first = sources.spectrum(0, time);
    List<Measurement> images = all.images.subList(time * all.bands, (time + 1) * all.bands);
    Chart chart =
        new Chart(
                marked(images.get(0).about().time().map(Object::toString).orElse("Spectra"), all),
                "keV",
                unit(first.stringColumn("flux_per_kev_unit").get(0)))
            .logX()
            .logY();
    return fluxes(
        chart,
        images,
        Columns.vector(first, "energy_low"),
        Columns.vector(first, "energy_high"),
        image -> 1 / CubeTables.kevIn(image.about()));
  }

  private static String marked(String title, SourceTables all) {
    return Charts.marked(title, all.images.get(0).about().simulated());
  }

  private static String unit(String plain) {
    return plain.isEmpty() ? "flux" : plain.replace("cm2", "cm²");
  }
}
