package org.cbr4j.plot.report;

import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.cbr4j.image.Cube;
import org.cbr4j.image.Point;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Tables;
import org.cbr4j.internal.files.Output;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/** The one table of a batch of flares. */
public final class FlareList {

  private FlareList() {}

  /** Writes a row for each image of each file. There must be at least one file. */
  public static Path write(Map<String, Cube> flares, OutputFolder folder) {
    Table all =
        flares.entrySet().stream()
            .map(flare -> rows(flare.getKey(), flare.getValue()))
            .reduce(Table::append)
            .orElseThrow();
    Path target = folder.path().resolve("flares.csv");
    try (Output.Drafts drafts = new Output.Drafts()) {
      drafts.add(target, Output.csv(all));
      folder.replace(List.of(target), drafts);
    }
    return target;
  }

  private static Table rows(String file, Cube cube) {
    List<Point> peaks =
        Lists.map(cube.images(), image -> image.flux() > 0 ? image.peak() : image.centroid());
    return cube.table()
        .insertColumn(0, StringColumn.create("file", Collections.nCopies(peaks.size(), file)))
        .insertColumn(6, Tables.numbers("peak_x", peaks.stream().mapToDouble(peak -> peak.x())))
        .insertColumn(7, Tables.numbers("peak_y", peaks.stream().mapToDouble(peak -> peak.y())));
  }
}
