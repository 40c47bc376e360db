package org.cbr4j.stix;

import java.util.List;
import java.util.stream.IntStream;
import org.cbr4j.flare.Selection;
import org.cbr4j.image.EnergyBand;
import org.cbr4j.image.TimeRange;
import org.cbr4j.internal.Tables;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Times;
import org.cbr4j.internal.threads.TableStart;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/** The imaging detectors' count rate against time. */
final class LightCurve {
  private LightCurve() {}

  /**
   * Returns the detectors' counts s⁻¹ cm⁻² keV⁻¹, less the background. A frame with no live time
   * gets NaN.
   */
  static double[] rates(StixData data, int[] frames, List<EnergyBand> band) {
    PixelRows rows = data.defaultRows();
    return IntStream.of(frames)
        .mapToDouble(
            frame -> {
              List<ColumnCounts> columns =
                  ColumnCounts.of(data.pixels(), data.background(), rows, new int[] {frame}, band);
              return ColumnCounts.sum(columns, column -> column.counts() - column.background())
                  / ColumnCounts.sum(columns, ColumnCounts::exposure);
            })
        .toArray();
  }

  static Table of(StixData data, Selection chosen) {
    int[] frames = data.frames(chosen);
    List<TimeRange> times = chosen.times();
    Table table =
        TableStart.create(
            Text.marked("Light curve behind the grids", data.simulated()),
            StringColumn.create("start", times.stream().map(time -> time.start().toString())),
            StringColumn.create("end", times.stream().map(time -> time.end().toString())),
            Tables.numbers(
                "minutes",
                times.stream()
                    .mapToDouble(time -> Times.seconds(times.get(0).start(), time.middle()) / 60)),
            IntColumn.create("rcr", IntStream.of(frames).map(f -> data.frame(f).state().regime())));
    for (Selection.Band band : chosen.bands()) {
      if (!table.containsColumn(band.span().toString())) {
        table.addColumns(Tables.numbers(band.span().toString(), rates(data, frames, band.parts())));
      }
    }
    return table;
  }
}
