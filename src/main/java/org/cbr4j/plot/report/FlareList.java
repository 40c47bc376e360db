package org.cbr4j.plot.report;

import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;
import org.cbr4j.image.Cube;
import org.cbr4j.image.Point;
import org.cbr4j.image.Sources;
import org.cbr4j.image.sources.SourceTables;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Tables;
import org.cbr4j.internal.files.Output;
import org.jspecify.annotations.Nullable;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/** The one table of a batch of flares. */
public final class FlareList {

  private FlareList() {}

  /** One file's images, and their sources if any were fitted. */
  public record Entry(Cube cube, @Nullable Sources sources) {}

  /** Writes a row for each image of each file. There must be at least one file. */
  public static Path write(Map<String, Entry> flares, OutputFolder folder) {
    Table all =
        flares.entrySet().stream()
            .map(flare -> rows(flare.getKey(), flare.getValue().cube))
            .reduce(Table::append)
            .orElseThrow();
    addSources(all, List.copyOf(flares.values()));
    Path target = folder.path().resolve("flares.csv");
    try (Output.Drafts drafts = new Output.Drafts()) {
      drafts.add(target, Output.csv(all));
      folder.replace(List.of(target), drafts);
    }
    return target;
  }

  /** Each source gets columns of its own, such as source0_flux. */
  private static void addSources(Table all, List<Entry> flares) {
    ToIntFunction<Entry> count =
        flare -> flare.sources == null ? 0 : SourceTables.OF.apply(flare.sources).count();
    for (int s = 0; s < flares.stream().mapToInt(count).max().orElse(0); s++) {
      for (String name :
          List.of(
              "x",
              "x_error",
              "y",
              "y_error",
              "flux",
              "flux_error",
              "significance",
              "major",
              "major_error",
              "minor",
              "minor_error")) {
        DoubleColumn column = DoubleColumn.create("source" + s + "_" + name);
        for (Entry flare : flares) {
          for (int image = 0, own = count.applyAsInt(flare);
              image < flare.cube.images().size();
              image++) {
            column.append(
                flare.sources == null || s >= own
                    ? Double.NaN
                    : flare.sources.doubleColumn(name).getDouble(image * own + s));
          }
        }
        all.addColumns(Tables.numbers(column.name(), column.asDoubleArray()));
      }
    }
    if (flares.stream().anyMatch(flare -> flare.sources != null)) {
      all.addColumns(
          StringColumn.create(
              "source_warnings",
              flares.stream()
                  .flatMap(
                      flare ->
                          Collections.nCopies(
                              flare.cube.images().size(),
                              flare.sources == null
                                  ? ""
                                  : String.join("; ", flare.sources.warnings()))
                              .stream())));
    }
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
