package org.cbr4j.study;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.function.Function;
import org.cbr4j.image.Reconstruction;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Jobs;
import org.cbr4j.solve.Solver;
import tech.tablesaw.api.Row;
import tech.tablesaw.api.Table;

/** What fitting the stars does for simulated fields, beside the same solver without it. */
final class StarStudy {
  private static final int FIELDS = 10;

  /** The constants were chosen on seeds under 1000. */
  private static final int FIRST_SEED = 5001;

  /** The figures of one field, by name. */
  private static final class Figures {
    private final Map<String, List<Double>> values = new HashMap<>();

    void add(String name, double... more) {
      Arrays.stream(more).forEach(values.computeIfAbsent(name, key -> new ArrayList<>())::add);
    }

    void add(String name, boolean holds) {
      add(name, holds ? 1 : 0);
    }
  }

  private StarStudy() {}

  @SuppressWarnings("EnumOrdinal") // It only gives each row scenes of its own.
  static void run(Path folder) {
    Sheet sheet =
        new Sheet(
            "sky",
            "psf",
            "ring_without",
            "ring_with",
            "extended_error_ratio",
            "flux_error_median",
            "flux_within_3_percent",
            "flux_within_2_errors",
            "stars_listed",
            "false_share",
            "found_share",
            "warned_share");
    for (StarScene.Sky sky : StarScene.Sky.values()) {
      List<Figures> all = new ArrayList<>();
      for (StarScene.Told told : StarScene.Told.values()) {
        List<Figures> own =
            Jobs.all(
                sky + " " + told,
                FIELDS,
                n ->
                    judge(
                        StarScene.of(
                            sky,
                            told,
                            FIRST_SEED + 100 * sky.ordinal() + FIELDS * told.ordinal() + n)));
        add(sheet, sky, told, own);
        all.addAll(told == StarScene.Told.OTHER_WINGS ? List.of() : own);
      }
      add(sheet, sky, "all but other_wings", all);
    }
    sheet.save(folder.resolve("stars.csv"));
  }

  private static Figures judge(StarScene scene) {
    Reconstruction with = Solver.adaptive().stars().solve(scene.job());
    double[] without = Solver.adaptive().noStars().solve(scene.job()).toArray();
    Figures figures = new Figures();
    figures.add("without", scene.rings(without));
    figures.add("with", scene.rings(with.toArray()));
    figures.add("extended", scene.extendedError(with.toArray()) / scene.extendedError(without));
    figures.add("warned", !with.warnings().isEmpty());
    Table table = with.sources();
    List<Row> listed = Lists.of(table.rowCount(), table::row);
    BiPredicate<StarScene.Point, Row> same =
        (star, row) -> star.distance(row.getDouble("x"), row.getDouble("y")) < scene.fwhm() / 2;
    listed.forEach(
        row ->
            figures.add("false", scene.stars().stream().noneMatch(star -> same.test(star, row))));
    for (StarScene.Point star : Lists.filter(scene.stars(), each -> each.height() > 30)) {
      Optional<Row> match = listed.stream().filter(row -> same.test(star, row)).findFirst();
      figures.add("found", match.isPresent());
      boolean isolated =
          scene.stars().stream()
                  .filter(other -> other.distance(star.x(), star.y()) < 3 * scene.fwhm())
                  .count()
              == 1;
      if (match.isPresent() && isolated && star.height() > 100) {
        double miss = Math.abs(match.get().getDouble("flux") - star.flux());
        figures.add("flux", miss / star.flux());
        figures.add("near", miss < 0.03 * star.flux());
        figures.add("covered", miss < 2 * match.get().getDouble("flux_error"));
      }
    }
    return figures;
  }

  private static void add(Sheet sheet, Object sky, Object told, List<Figures> fields) {
    Function<String, double[]> all =
        name ->
            fields.stream()
                .flatMap(field -> field.values.getOrDefault(name, List.of()).stream())
                .mapToDouble(value -> value)
                .toArray();
    Function<String, Double> median = all.andThen(Vectors::median),
        share = all.andThen(values -> Vectors.sum(values) / values.length);
    sheet.add(
        sky,
        told,
        median.apply("without"),
        median.apply("with"),
        median.apply("extended"),
        median.apply("flux"),
        share.apply("near"),
        share.apply("covered"),
        all.apply("false").length,
        share.apply("false"),
        share.apply("found"),
        share.apply("warned"));
  }
}
