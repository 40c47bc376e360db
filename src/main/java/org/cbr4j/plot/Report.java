package org.cbr4j.plot;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.cbr4j.image.Axes;
import org.cbr4j.image.Cube;
import org.cbr4j.image.Deconvolved;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.Provenance;
import org.cbr4j.image.Reconstruction;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.files.Output;
import org.cbr4j.io.ImageFiles;
import org.cbr4j.solve.Result;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/**
 * Writes the folder of files that the command line gives. A picture or TIFF that cannot be made is
 * left out, with a warning in summary.json. The other files are all written, or none is.
 */
public final class Report {
  /**
   * The names that a report takes whatever has them. Its other files never replace a user's own.
   */
  public static final List<String> FILES =
      List.of(
          "image.fits",
          "image.png",
          "solution.csv",
          "trace.csv",
          "trace.png",
          "intervals.csv",
          "summary.json");

  private Report() {}

  /** Every file in a folder that a report may replace: {@link #FILES}, and the last report's. */
  public static List<Path> replaces(Path folder) {
    return Folder.replaceable(folder);
  }

  /** The warnings of the report in a folder: the result's own, and one for each file left out. */
  public static List<String> warnings(Path folder) {
    return Folder.listed(folder, "warnings");
  }

  /**
   * Writes image.fits and image.png, or solution.csv if the result is no image; trace.csv and
   * trace.png; and summary.json. A deconvolution adds comparison.png, and image.tif or image.csv
   * like its input. Returns their paths.
   */
  public static List<Path> write(Result result, Path folder) {
    return write(result, new Folder(folder));
  }

  /** The same, with errors.csv: a standard error for each unknown, one a line. */
  public static List<Path> write(Result result, double[] errors, Path folder) {
    Folder files = new Folder(folder);
    files.add("errors.csv", lines(Checks.length("the errors", errors, result.toArray().length)));
    if (isShaped(result)) {
      files.addPicture(
          "errors.png", () -> Plot.image(shaped(result, errors).title("Standard error")));
    }
    return write(result, files);
  }

  private static List<Path> write(Result result, Folder files) {
    JsonObject summary =
        Summary.of(
            Optional.of(Provenance.of(result)),
            result.warnings(),
            result.noise(),
            result.problem().size(),
            result.unseen());
    summary.addProperty("simulated", result.problem().isSimulated());
    summary.addProperty("precision", result.problem().operator().precision().toString());
    if (result instanceof Reconstruction reconstruction) {
      Image image = reconstruction.image(), observed = reconstruction.observed().orElse(null);
      addImage(
          files,
          image,
          () -> observed == null ? Plot.image(image) : Plot.image(image).asinh(),
          summary);
      if (observed != null) {
        addLikeInput(files, image, () -> Comparison.of(observed, reconstruction));
      }
    } else {
      files.add("solution.csv", lines(result.toArray()));
      if (isShaped(result)) {
        Image image = shaped(result, result.toArray());
        addImage(files, image, () -> Plot.image(image), summary);
      }
    }
    files.add("trace.csv", traceCsv(result.traceColumns()));
    files.addPicture("trace.png", () -> Plot.rules(result));
    return files.write(summary);
  }

  /**
   * Writes the files of a deconvolution. The traces follow each other, with a column {@code part}.
   * summary.json lists the {@code parts}, and its top level speaks for the longest run.
   */
  public static List<Path> write(Deconvolved result, Path folder) {
    Image image = result.image();
    JsonObject summary =
        Summary.of(
            image.metadata().provenance(),
            result.warnings(),
            result.runs().size() == 1 ? result.runs().get(0).noise() : Optional.empty(),
            result.runs().stream().mapToLong(Deconvolved.Run::data).sum(),
            result.runs().stream().mapToLong(Deconvolved.Run::unseen).sum());
    summary.addProperty("simulated", image.metadata().simulated());
    summary.addProperty(
        "precision",
        result.runs().stream()
            .map(Deconvolved.Run::precision)
            .min(Comparator.naturalOrder())
            .orElseThrow()
            .toString());
    summary.addProperty(
        "tiles", result.runs().stream().mapToInt(Deconvolved.Run::tiles).max().orElseThrow());
    Folder files = new Folder(folder);
    addImage(files, image, () -> Comparison.channels(image), summary);
    addLikeInput(files, image, () -> Comparison.of(result));
    JsonArray parts = new JsonArray();
    Table traces = null,
        longest = Table.create("trace", tech.tablesaw.api.IntColumn.create("iteration"));
    for (Deconvolved.Run run : result.runs()) {
      JsonObject part =
          Summary.of(run.provenance(), run.warnings(), run.noise(), run.data(), run.unseen());
      part.addProperty("part", run.name());
      part.addProperty("precision", run.precision().toString());
      parts.add(part);
      if (run.trace().rowCount() > 0) {
        Table named =
            run.trace()
                .selectColumns(ordered(run.trace().columnNames()).toArray(String[]::new))
                .copy()
                .addColumns(
                    StringColumn.create(
                        "part", Collections.nCopies(run.trace().rowCount(), run.name())));
        traces = traces == null ? named : traces.append(named);
        longest = run.trace().rowCount() > longest.rowCount() ? run.trace() : longest;
      }
    }
    summary.add("parts", parts);
    files.add("trace.csv", Output.csv(traces == null ? longest : traces));
    Table drawn = longest;
    files.addPicture("trace.png", () -> Plot.rules(drawn));
    return files.write(summary);
  }

  /**
   * Writes the cube as image.fits, its contact sheet as image.png, intervals.csv and summary.json,
   * whose top level speaks for the longest run, or for one whose rule did not fire.
   */
  public static List<Path> write(Cube cube, Path folder) {
    JsonObject summary = Summary.of(cube.provenance(), cube.warnings());
    summary.addProperty("simulated", cube.image(0, 0).metadata().simulated());
    JsonArray intervals = new JsonArray();
    for (Image image : cube.images()) {
      intervals.add(
          Summary.describe(
              image, Summary.of(image.metadata().provenance(), image.metadata().warnings())));
    }
    summary.add("intervals", intervals);
    Folder files = new Folder(folder);
    files.add("image.fits", out -> ImageFiles.write(cube, out));
    files.addPicture("image.png", () -> Plot.contactSheet(cube));
    files.add("intervals.csv", Output.csv(cube.table()));
    return files.write(summary);
  }

  private static void addImage(
      Folder files, Image image, Supplier<Figure> picture, JsonObject summary) {
    files.add("image.fits", out -> ImageFiles.write(image, out));
    files.addPicture("image.png", picture);
    Summary.describe(image, summary);
  }

  private static void addLikeInput(Folder files, Image image, Supplier<Figure> comparison) {
    Axes axes = image.metadata().axes();
    if (image.shape().length == 1) {
      files.add(
          "image.csv", axes.places().isEmpty() ? lines(image.toArray()) : spectrum(image, axes));
    } else if (image.metadata().frame() == Metadata.Frame.TOP_DOWN) {
      files.addExtra("image.tif", out -> ImageFiles.writeTiff(image, out));
    }
    files.addPicture("comparison.png", comparison);
  }

  /** It has a header if its axis has a name, as it has if the input had a header. */
  private static Output.Content spectrum(Image signal, Axes axes) {
    double[] values = signal.toArray();
    if (axes.unit().isEmpty()) {
      return out -> {
        for (int i = 0; i < values.length; i++) {
          Output.text(axes.places().get(i) + "," + values[i] + "\n").writeTo(out);
        }
      };
    }
    String name = axes.unit().equalsIgnoreCase("deconvolved") ? "value" : "deconvolved";
    return Output.csv(
        Table.create(
            DoubleColumn.create(axes.unit(), axes.places()), DoubleColumn.create(name, values)));
  }

  private static Output.Content lines(double[] values) {
    return out -> {
      for (double value : values) {
        Output.text(value + "\n").writeTo(out);
      }
    };
  }

  private static boolean isShaped(Result result) {
    int rank = result.problem().solutionShape().length;
    return rank == 2 || rank == 3;
  }

  private static Image shaped(Result result, double[] values) {
    return Image.of(values, result.problem().solutionShape())
        .with(
            Metadata.NONE
                .frame(Metadata.Frame.TOP_DOWN)
                .provenance(Provenance.of(result))
                .warnings(result.warnings())
                .simulated(result.problem().isSimulated()));
  }

  /**
   * Where auto has taken CBR's place, CBR's columns keep theirs, for those who read by position.
   */
  private static List<String> ordered(List<String> names) {
    return names.equals(List.of("iteration", "auto_lhs", "auto_rhs", "cbr_lhs", "cbr_rhs"))
        ? List.of("iteration", "cbr_lhs", "cbr_rhs", "auto_lhs", "auto_rhs")
        : names;
  }

  private static Output.Content traceCsv(Map<String, double[]> trace) {
    List<String> names = ordered(List.copyOf(trace.keySet()));
    List<double[]> columns =
        names.stream().map(name -> trace.getOrDefault(name, new double[0])).toList();
    return Output.csv(
        names,
        columns.get(0).length,
        (row, column) -> {
          double value = columns.get(column)[row];
          return Double.isNaN(value) ? "" : column == 0 ? (Object) (row + 1) : (Object) value;
        });
  }
}
