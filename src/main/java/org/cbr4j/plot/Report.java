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
import org.cbr4j.image.Imaging;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.Provenance;
import org.cbr4j.image.Reconstruction;
import org.cbr4j.image.internal.RawImage;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.files.Output;
import org.cbr4j.io.ImageFiles;
import org.cbr4j.plot.internal.report.FlareList;
import org.cbr4j.plot.internal.report.ReportFolder;
import org.cbr4j.plot.internal.report.ReportTables;
import org.cbr4j.plot.internal.report.SummaryJson;
import org.cbr4j.solve.Result;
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
    return ReportFolder.replaceable(folder);
  }

  /**
   * Writes image.fits and image.png, or solution.csv and fit.png if the result is no image;
   * trace.csv and trace.png; and summary.json. A deconvolution adds comparison.png, and image.tif
   * or image.csv like its input, and psf.fits and psf.png if its PSF was made or cleaned. Returns
   * their paths.
   */
  public static List<Path> write(Result result, Path folder) {
    return write(result, new ReportFolder(folder));
  }

  /** The same, with overlay.png: the flare's contours on an image of the Sun. */
  public static List<Path> write(Reconstruction result, Image sun, Path folder) {
    ReportFolder files = new ReportFolder(folder);
    addOverlay(files, sun, List.of(result.image()));
    return write(result, files);
  }

  private static void addOverlay(ReportFolder files, Image sun, List<Image> flares) {
    files.addPicture(
        "overlay.png",
        () -> {
          ImageFigure figure = FlareOverlay.of(sun, flares);
          figure.warnings().forEach(files::warn);
          return figure;
        });
  }

  /** The same, with errors.csv: a standard error for each unknown, one a line. */
  public static List<Path> write(Result result, double[] errors, Path folder) {
    ReportFolder files = new ReportFolder(folder);
    files.add(
        "errors.csv",
        ReportTables.lines(Checks.length("the errors", errors, result.toArray().length)));
    if (isShaped(result)) {
      files.addPicture(
          "errors.png", () -> Plot.image(shaped(result, errors).title("Standard error")));
    }
    return write(result, files);
  }

  private static List<Path> write(Result result, ReportFolder files) {
    JsonObject summary =
        SummaryJson.of(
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
        addLikeInput(files, image, () -> Comparison.of(reconstruction));
        reconstruction.psf().ifPresent(psf -> addPsf(files, psf));
      }
    } else {
      files.add("solution.csv", ReportTables.lines(result.toArray()));
      files.addPicture("fit.png", () -> Plot.fit(result));
      double chiSquare = result.chiSquare();
      summary.addProperty("chiSquare", Double.isFinite(chiSquare) ? chiSquare : null);
      if (isShaped(result)) {
        Image image = shaped(result, result.toArray());
        addImage(files, image, () -> Plot.image(image), summary);
      }
    }
    files.add("trace.csv", ReportTables.traceCsv(result.traceColumns()));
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
        SummaryJson.of(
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
    ReportFolder files = new ReportFolder(folder);
    addImage(files, image, () -> Comparison.channels(image), summary);
    addLikeInput(files, image, () -> Comparison.of(result));
    addPsf(files, result.psf());
    JsonArray parts = new JsonArray();
    Table traces = null,
        longest = Table.create("trace", tech.tablesaw.api.IntColumn.create("iteration"));
    for (Deconvolved.Run run : result.runs()) {
      JsonObject part =
          SummaryJson.of(run.provenance(), run.warnings(), run.noise(), run.data(), run.unseen());
      part.addProperty("part", run.name());
      part.addProperty("precision", run.precision().toString());
      parts.add(part);
      if (run.trace().rowCount() > 0) {
        Table named = Table.create("trace");
        ReportTables.headings(run.trace().columnNames())
            .forEach(
                (heading, name) ->
                    named.addColumns(run.trace().column(name).copy().setName(heading)));
        named.addColumns(
            StringColumn.create("part", Collections.nCopies(run.trace().rowCount(), run.name())));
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
    return write(cube, new ReportFolder(folder));
  }

  /**
   * The same, with overlay.png: each band's contours, at the time nearest to an image of the Sun.
   */
  public static List<Path> write(Cube cube, Image sun, Path folder) {
    ReportFolder files = new ReportFolder(folder);
    addOverlay(files, sun, FlareOverlay.nearestInTime(cube, sun));
    return write(cube, files);
  }

  private static List<Path> write(Cube cube, ReportFolder files) {
    JsonObject summary = SummaryJson.of(cube.provenance(), cube.warnings());
    summary.addProperty("simulated", cube.image(0, 0).metadata().simulated());
    JsonArray intervals = new JsonArray();
    for (Image image : cube.images()) {
      intervals.add(
          SummaryJson.describe(
              image, SummaryJson.of(image.metadata().provenance(), image.metadata().warnings())));
    }
    summary.add("intervals", intervals);
    files.add("image.fits", out -> ImageFiles.write(cube, out));
    files.addPicture("image.png", () -> Plot.contactSheet(cube));
    files.add("intervals.csv", Output.csv(cube.table()));
    return files.write(summary);
  }

  /** Writes flares.csv, with a row for each image of each named flare, and returns its path. */
  public static Path writeList(Map<String, Cube> flares, Path folder) {
    Checks.between("the number of flares", flares.size(), 1, Integer.MAX_VALUE);
    return FlareList.write(flares, folder);
  }

  private static void addImage(
      ReportFolder files, Image image, Supplier<Figure> picture, JsonObject summary) {
    files.add("image.fits", out -> ImageFiles.write(image, out));
    files.addPicture("image.png", picture);
    SummaryJson.describe(image, summary);
  }

  private static void addLikeInput(ReportFolder files, Image image, Supplier<Figure> comparison) {
    Axes axes = image.metadata().axes();
    if (image.shape().length == 1) {
      files.add(
          "image.csv",
          axes.places().isEmpty()
              ? ReportTables.lines(image.toArray())
              : ReportTables.spectrum(image, axes));
    } else if (image.metadata().frame() == Metadata.Frame.TOP_DOWN) {
      files.addExtra("image.tif", out -> ImageFiles.writeTiff(image, out));
    }
    files.addPicture("comparison.png", comparison);
  }

  /** Only one that was made or cleaned has a title. The user has any other already. */
  private static void addPsf(ReportFolder files, Image psf) {
    if (psf.metadata().title().isEmpty()) {
      return;
    }
    files.addExtra("psf.fits", out -> ImageFiles.write(psf, out));
    if (psf.metadata().frame() == Metadata.Frame.TOP_DOWN && psf.shape().length > 1) {
      files.addExtra("psf.tif", out -> ImageFiles.writeTiff(psf, out));
    }
    files.addPicture("psf.png", () -> Plot.psf(psf));
  }

  private static boolean isShaped(Result result) {
    int rank = result.problem().solutionShape().length;
    return rank == 2 || rank == 3;
  }

  private static Image shaped(Result result, double[] values) {
    return RawImage.holding(Imaging.of(result.problem()).present(result).image(), values);
  }
}
