package org.cbr4j.plot.report;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.cbr4j.image.Cube;
import org.cbr4j.image.Deconvolved;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.Point;
import org.cbr4j.image.Reconstruction;
import org.cbr4j.image.Sources;
import org.cbr4j.image.deconvolve.Drawn;
import org.cbr4j.image.deconvolve.Part;
import org.cbr4j.image.deconvolve.SolvedSlices;
import org.cbr4j.image.deconvolve.StarList;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.image.pixels.ShapedProblem;
import org.cbr4j.image.psf.MadePsf;
import org.cbr4j.image.sky.Mapping;
import org.cbr4j.image.sources.SourceTables;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Tables;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.files.Output;
import org.cbr4j.io.fits.FitsImageWriter;
import org.cbr4j.io.numpy.NpyFile;
import org.cbr4j.io.picture.PictureFile;
import org.cbr4j.io.tiff.TiffWriter;
import org.cbr4j.plot.Figure;
import org.cbr4j.plot.ImageFigure;
import org.cbr4j.plot.Plot;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.Problem;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.Solutions;
import org.cbr4j.solve.batch.Scatter;
import org.cbr4j.solve.batch.SetsTable;
import org.cbr4j.solve.batch.SolvedSets;
import org.cbr4j.solve.finding.Findings;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.solve.outcome.Outcome;
import org.cbr4j.solve.problem.Origin;
import org.cbr4j.solve.problem.ProblemParts;
import org.jspecify.annotations.Nullable;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/** Decides which files a result's report holds, and writes it once. */
public final class ReportWriter {
  private static final int MOST_AS_TEXT = 1_000_000;

  private final ReportFolder files;
  private double @Nullable [] errors;
  private @Nullable Sources sources;

  public ReportWriter(OutputFolder folder) {
    files = new ReportFolder(folder);
  }

  /** Returns all the warnings of the written summary. */
  public List<Finding> findings() {
    return files.findings;
  }

  /** Adds fitted sources. {@code picture} shows the images that they were fitted on. */
  public ReportWriter sources(Sources fitted, ImageFigure picture) {
    SourceTables all = SourceTables.OF.apply(fitted);
    sources = fitted;
    files.findings.addAll(fitted.findings());
    files.add("sources.csv", Output.csv(fitted));
    files.addPicture(
        "sources.png",
        () ->
            fitted.warnings().isEmpty()
                ? picture.mark(fitted)
                : picture.mark(fitted).caption(Findings.lines(fitted.warnings()).strip()));
    if (all.times() > 1) {
      files.addPicture("lightcurves.png", () -> Plot.lightCurves(fitted));
    }
    if (all.bands > 1) {
      files.addPicture("spectra.png", () -> Plot.spectra(fitted, all.clearestTime()));
    }
    return this;
  }

  private void addSourceFit(JsonObject summary, int image) {
    if (sources != null) {
      summary.add("sourceFit", SummaryJson.of(SourceTables.OF.apply(sources).images.get(image)));
    }
  }

  public ReportWriter picture(String name, Supplier<Figure> figure) {
    files.addPicture(name, figure);
    return this;
  }

  public ReportWriter overlay(Image sun, List<Image> flares, Point shift) {
    files.addPicture(
        "overlay.png",
        () -> {
          // The flares' own warnings are in the summary already.
          ImageFigure figure =
              Plot.overlay(
                      sun,
                      flares.stream()
                          .map(flare -> flare.with(flare.metadata().findings(List.of())))
                          .toArray(Image[]::new))
                  .shift(shift.x(), shift.y());
          files.findings.addAll(figure.findings());
          return figure;
        });
    return this;
  }

  /**
   * Overlays every band of the interval nearest to the image of the Sun, by when their light left
   * the Sun.
   */
  public ReportWriter overlay(Image sun, Cube cube, Point shift) {
    double then = Mapping.secondsAtTheSun(sun);
    int nearest =
        Vectors.argmax(
            Vectors.of(
                cube.times(), t -> -Math.abs(Mapping.secondsAtTheSun(cube.image(t, 0)) - then)));
    return overlay(
        sun,
        cube.images().subList(nearest * cube.energies(), (nearest + 1) * cube.energies()),
        shift);
  }

  /** Adds the result of a PNG or JPEG, in the input's own colours and as many bits as that used. */
  public ReportWriter picture(Image input, Image result) {
    files.addExtra(
        "picture.png",
        out ->
            PictureFile.writePng(result, Vectors.max(RawImage.values(input)) > 255 ? 16 : 8, out));
    return this;
  }

  /** Adds the errors of a bootstrap, and their covariance if the unknowns are few enough. */
  public ReportWriter errors(Result result, Scatter scatter) {
    double[] values = scatter.errors();
    errors = values;
    files.findings.addAll(scatter.findings);
    if (values.length <= Scatter.MOST_UNKNOWNS) {
      double[] covariance = scatter.covariance();
      files.add("covariance.csv", ReportTables.lines(covariance, values.length));
      files.addPicture("correlations.png", () -> Plot.correlations(result, covariance));
    }
    files.add("errors.csv", ReportTables.lines(values, 1));
    // An unmeasured unknown's error would set the scale.
    double[] shown = values.clone();
    IntStream.of(result.unmeasured()).forEach(at -> shown[at] = Double.NaN);
    double largest = Math.max(0, Vectors.max(shown));
    shaped(result)
        .ifPresent(
            image ->
                files.addPicture(
                    "errors.png",
                    () ->
                        Plot.image(
                                image
                                    .with(Vectors.map(values, value -> Math.min(value, largest)))
                                    .title("Standard error"))
                            .withoutWarnings()));
    return this;
  }

  public List<Path> write(Result result) {
    if (errors == null && Outcome.of(result).posterior().isPresent()) {
      errors(result, new Scatter(Outcome.of(result), Scatter.RESAMPLES, 1));
    }
    Problem problem = result.problem();
    Part whole = Part.of("", result);
    JsonObject summary = SummaryJson.of(whole);
    if (result instanceof Reconstruction own) {
      Image image = own.image();
      addImage(image, () -> Plot.image(image), summary);
      if (own.observed().isPresent()) {
        addDeconvolution(image, () -> Plot.comparison(own), own.psf());
        if (ProblemParts.of(problem).notes.origin() instanceof Origin.Frame frame) {
          addFlaws(image, frame.flaws());
        }
        summary.addProperty("goodnessOfFit", SummaryJson.finite(own.goodnessOfFit()));
      }
      addDrawing(List.of(Drawn.of(own)), own::sources, summary);
      addSourceFit(summary, 0);
    } else {
      addUnknowns(result, summary);
      files.addPicture("fit.png", () -> Plot.fit(result));
      summary.addProperty("chiSquare", SummaryJson.finite(result.chiSquare()));
    }
    files.add("trace.csv", ReportTables.traceCsv(List.of(whole), false));
    files.addPicture("trace.png", () -> Plot.rules(result));

    return files.write(summary, problem.isSimulated(), result.findings());
  }

  public List<Path> write(Deconvolved result) {
    Image image = result.image();
    SolvedSlices solved = SolvedSlices.OF.apply(result);
    JsonObject summary = SummaryJson.of(image.metadata().provenance(), solved.fits());
    summary.addProperty("tiles", solved.fits().stream().mapToInt(Part.Fit::tiles).max().orElse(1));
    addImage(image, () -> Plot.image(result), summary);
    addDeconvolution(image, () -> Plot.comparison(result), Optional.of(result.psf()));
    addFlaws(image, solved.flaws);
    addDrawing(solved.drawn(), result::sources, summary);
    summary.addProperty("goodnessOfFit", SummaryJson.finite(result.goodnessOfFit()));
    JsonArray parts = new JsonArray();
    for (Part part : solved.parts) {
      JsonObject own = SummaryJson.of(part);
      own.addProperty("part", part.name());
      parts.add(SummaryJson.warn(own, part.findings()));
    }
    summary.add("parts", parts);
    files.add("trace.csv", ReportTables.traceCsv(solved.parts, true));
    files.addPicture(
        "trace.png",
        () ->
            Plot.rules(
                Collections.max(
                    Lists.map(result.runs(), Deconvolved.Run::trace),
                    Comparator.comparing(Table::rowCount))));
    return files.write(summary, image.metadata().simulated(), result.findings());
  }

  /**
   * {@code names} holds the sets' names, or is empty. The errors, {@code bars}, are laid out as the
   * solutions are.
   */
  public List<Path> write(Solutions solutions, List<String> names, double @Nullable [] resampled) {
    SolvedSets solved = SolvedSets.OF.apply(solutions);
    double[] bars = resampled == null ? solved.errors : resampled;
    JsonObject summary = SummaryJson.of(solved);
    addArray("solution", solved.values, solved.shape());
    files.add("measured.npy", NpyFile.write(solved.measured(), solved.shape(), true));
    if (bars != null) {
      addArray("errors", Checks.length("the errors", bars, solved.values.length), solved.shape());
    }
    Table sets = solutions.table();
    files.add(
        "sets.csv",
        Output.csv(
            names.isEmpty() ? sets : sets.insertColumn(1, StringColumn.create("name", names))));
    if (solved.values.length <= MOST_AS_TEXT) {
      files.add("unknowns.csv", Output.csv(SetsTable.unknowns(solved, names, bars)));
    }
    files.addPicture("solution.png", () -> Plot.solution(solutions));
    return files.write(summary, solved.sets.like.notes.isSimulated(), solutions.findings());
  }

  private void addArray(String name, double[] values, int[] shape) {
    files.add(name + ".npy", NpyFile.write(values, shape, false));
    if (shape.length == 2 && values.length <= MOST_AS_TEXT) {
      files.add(name + ".csv", ReportTables.lines(values, shape[1]));
    }
  }

  public List<Path> write(Cube cube) {
    JsonObject summary = SummaryJson.of(cube.provenance());
    JsonArray intervals = new JsonArray();
    for (Image image : cube.images()) {
      JsonObject interval =
          SummaryJson.describe(image, SummaryJson.of(image.metadata().provenance()));
      addSourceFit(interval, intervals.size());
      intervals.add(SummaryJson.warn(interval, image.metadata().findings()));
    }
    summary.add("intervals", intervals);
    files.add("image.fits", FitsImageWriter.cube(cube));
    files.addPicture("image.png", () -> Plot.contactSheet(cube).withoutWarnings());
    files.add("intervals.csv", Output.csv(cube.table()));
    return files.write(summary, cube.image(0, 0).metadata().simulated(), cube.findings());
  }

  private void addUnknowns(Result result, JsonObject summary) {
    double[] bars = errors;
    files.add("solution.csv", ReportTables.lines(result.toArray(), 1));
    Table table = result.unknowns();
    if (bars != null) {
      table.insertColumn(table.columnCount() - 1, Tables.numbers("error", bars));
    }
    files.add("unknowns.csv", Output.csv(table));
    summary.addProperty("total", Outcome.of(result).total());
    summary.addProperty("unmeasured", result.unmeasured().length);
    shaped(result)
        .ifPresentOrElse(
            image -> addImage(image, () -> Plot.image(result), summary),
            () ->
                files.addPicture(
                    "solution.png",
                    () -> bars == null ? Plot.solution(result) : Plot.solution(result, bars)));
  }

  private void addImage(Image image, Supplier<ImageFigure> picture, JsonObject summary) {
    files.add("image.fits", FitsImageWriter.image(image));
    files.addPicture("image.png", () -> picture.get().withoutWarnings());
    SummaryJson.describe(image, summary);
  }

  private void addDeconvolution(Image image, Supplier<Figure> comparison, Optional<Image> psf) {
    if (image.shape().length == 1) {
      files.add("image.csv", ReportTables.signal(image));
    }
    addTiff("image.tif", image);
    files.addPicture("comparison.png", comparison);
    // Only a PSF that was made or cleaned is written, since the user has any other already.
    // One that was mended unasked has a name of its own, since the user's may be psf.fits.
    boolean isMended = image.metadata().findings().stream().anyMatch(Kind.PSF_MENDED::is);
    psf.filter(MadePsf::is).ifPresent(made -> addPsf(isMended ? "psf-mended" : "psf", made));
  }

  private void addFlaws(Image image, BitSet flaws) {
    if (!flaws.isEmpty()) {
      Image map = image.with(Vectors.of(RawImage.values(image).length, i -> flaws.get(i) ? 1 : 0));
      files.addExtra(
          "left-out.fits",
          FitsImageWriter.image(
              map.with(
                  map.metadata()
                      .unit("")
                      .findings(List.of())
                      .title("1 where a flaw was left out"))));
    }
  }

  private void addDrawing(List<Drawn> drawn, Supplier<Table> sources, JsonObject summary) {
    if (Drawn.resolution(drawn) > 0) {
      summary.addProperty("resolution", Drawn.resolution(drawn));
    }
    List<StarList> parts = Drawn.stars(drawn);
    if (!parts.isEmpty()) {
      files.add("sources.csv", Output.csv(sources.get()));
      summary.addProperty("stars", StarList.count(parts));
      summary.addProperty("starWidth", parts.get(0).width());
    }
  }

  private void addPsf(String name, Image psf) {
    files.addExtra(name + ".fits", FitsImageWriter.image(psf));
    addTiff(name + ".tif", psf);
    files.addPicture(name + ".png", () -> Plot.psf(psf));
  }

  private void addTiff(String name, Image image) {
    if (image.metadata().frame() == Metadata.Frame.TOP_DOWN && image.shape().length > 1) {
      files.addExtra(name, out -> TiffWriter.write(image, out));
    }
  }

  private static Optional<Image> shaped(Result result) {
    int rank = result.problem().solutionShape().length;
    return rank == 2 || rank == 3 ? Optional.of(ShapedProblem.imageOf(result)) : Optional.empty();
  }
}
