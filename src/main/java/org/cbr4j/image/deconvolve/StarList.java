package org.cbr4j.image.deconvolve;

import static org.cbr4j.internal.Checks.bad;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Point;
import org.cbr4j.image.sky.SkyPlaces;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Tables;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.TableStart;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.outcome.Outcome;
import org.cbr4j.solve.stars.FittedStars.Figures;
import org.cbr4j.solve.stars.FittedStars.Source;
import tech.tablesaw.api.BooleanColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/**
 * The stars of one channel, time or frame, in its pixels.
 *
 * @param width the FWHM at which they are drawn
 */
public record StarList(double width, List<Source> sources) {
  public static Optional<StarList> of(Result result) {
    return Optional.ofNullable(Outcome.of(result).iterate().stars())
        .map(stars -> new StarList(stars.width, stars.sources()));
  }

  /** Returns a tile's stars that lie in its core, at their places in the whole frame. */
  List<Source> inCore(GuardedTile tile) {
    return sources.stream()
        .map(source -> source.moved(tile.corner[1], tile.corner[2]))
        .filter(
            source ->
                tile.coreHolds(1, source.value().row())
                    && tile.coreHolds(2, source.value().column()))
        .toList();
  }

  /**
   * Lists the stars in the image's units, the brightest of each part first. A part's name is empty
   * if it is the only one.
   */
  public static Table table(Image image, Map<String, StarList> parts) {
    if (parts.isEmpty()) {
      throw bad(
          "no stars were fitted: if the frame holds some, solve with Solver.adaptive().stars()");
    }
    List<Source> all =
        parts.values().stream()
            .flatMap(
                part ->
                    part.sources.stream()
                        .sorted(Comparator.comparing(source -> -source.value().flux())))
            .toList();
    Grid grid = image.grid();
    double side = grid.pixelSize();
    Table table = TableStart.create(Text.marked("Sources", image.metadata().simulated()));
    add(table, all, "x", Figures::column, side, grid.x(0));
    add(table, all, "y", Figures::row, side, grid.y(0));
    add(table, all, "flux", Figures::flux, side * side, 0);
    add(table, all, "major", Figures::major, side, 0);
    add(table, all, "minor", Figures::minor, side, 0);
    SkyPlaces.of(image)
        .ifPresent(
            sky -> {
              List<Point> places =
                  Lists.map(all, source -> sky.at(source.value().column(), source.value().row()));
              table.addColumns(
                  Tables.numbers(sky.names.get(0), Vectors.of(places, Point::x), 8),
                  Tables.numbers(sky.names.get(1), Vectors.of(places, Point::y), 8));
            });
    table.addColumns(BooleanColumn.create("saturated", Lists.map(all, Source::saturated)));
    if (!parts.containsKey("")) {
      table.addColumns(
          StringColumn.create(
              "part",
              parts.entrySet().stream()
                  .flatMap(part -> part.getValue().sources.stream().map(source -> part.getKey()))));
    }
    return table;
  }

  private static void add(
      Table table,
      List<Source> sources,
      String name,
      ToDoubleFunction<Figures> figure,
      double scale,
      double origin) {
    table.addColumns(
        Tables.numbers(
            name,
            Vectors.of(sources, source -> origin + scale * figure.applyAsDouble(source.value()))),
        Tables.numbers(
            name + "_error",
            Vectors.of(sources, source -> scale * figure.applyAsDouble(source.error()))));
  }

  /** How many there are in all. */
  public static int count(List<StarList> parts) {
    return parts.stream().mapToInt(part -> part.sources.size()).sum();
  }
}
