package org.cbr4j.plot;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.cbr4j.image.Extent;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.Point;
import org.cbr4j.image.Sources;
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
    List<Table> curves = Lists.of(all.count(), sources::lightCurve);
    double[] seconds = Columns.vector(curves.get(0), "seconds");
    String since =
        "seconds since "
            + curves.get(0).stringColumn("start").get(0).replace('T', ' ').replace("Z", " UT");
    List<Chart> panels = new ArrayList<>();
    for (int band : Vectors.sample(all.bands, MOST_PANELS).toArray()) {
      String name = curves.get(0).column(2 + 2 * band).name();
      Chart chart =
          new Chart(marked(name, all), since, unit(all.unit()))
              .size(all.bands == 1 ? 760 : 520, 340);
      for (int s = 0; s < curves.size(); s++) {
        chart =
            chart.errorBars(
                "source " + s,
                seconds,
                Columns.vector(curves.get(s), name),
                Columns.vector(curves.get(s), name + " error"));
      }
      panels.add(chart);
    }
    return Figure.grid(panels, 2);
  }

  static Chart spectra(Sources sources, int time) {
    SourceTables all = SourceTables.OF.apply(sources);
    List<Table> spectra = Lists.of(all.count(), s -> sources.spectrum(s, time));
    Table first = spectra.get(0);
    double[] middles =
        first
            .doubleColumn("energy_low")
            .add(first.doubleColumn("energy_high"))
            .divide(2)
            .asDoubleArray();
    Chart chart =
        new Chart(
                marked(
                    all.images
                        .get(time * all.bands)
                        .about()
                        .time()
                        .map(Object::toString)
                        .orElse("Spectra"),
                    all),
                "keV",
                unit(first.stringColumn("flux_per_kev_unit").get(0)))
            .logX()
            .logY();
    for (int s = 0; s < spectra.size(); s++) {
      double[] fluxes = Columns.vector(spectra.get(s), "flux_per_kev"),
          errors = Columns.vector(spectra.get(s), "flux_per_kev_error");
      chart =
          chart.errorBars(
              "source " + s,
              middles,
              Vectors.of(fluxes.length, e -> fluxes[e] > errors[e] ? fluxes[e] : Double.NaN),
              errors);
    }
    // A logarithmic axis cannot show a flux that may be 0.
    for (int s = 0; s < spectra.size(); s++) {
      double[] fluxes = Columns.vector(spectra.get(s), "flux_per_kev"),
          errors = Columns.vector(spectra.get(s), "flux_per_kev_error");
      double[] upper =
          Vectors.of(
              fluxes.length,
              e -> fluxes[e] > errors[e] ? Double.NaN : Math.max(0, fluxes[e]) + 2 * errors[e]);
      chart = Vectors.max(upper) > 0 ? chart.points("upper limit of " + s, middles, upper) : chart;
    }
    return chart;
  }

  private static String marked(String title, SourceTables all) {
    return Charts.marked(title, all.images.get(0).about().simulated());
  }

  private static String unit(String plain) {
    return plain.isEmpty() ? "flux" : plain.replace("cm2", "cm²");
  }
}
