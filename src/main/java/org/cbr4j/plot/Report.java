package org.cbr4j.plot;

import com.google.gson.GsonBuilder;
import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonNull;
import com.google.gson.JsonObject;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.cbr4j.image.Cube;
import org.cbr4j.image.Image;
import org.cbr4j.image.Provenance;
import org.cbr4j.image.Reconstruction;
import org.cbr4j.internal.files.Output;
import org.cbr4j.io.ImageFiles;
import org.cbr4j.solve.MeasuredNoise;
import org.cbr4j.solve.Result;
import org.jspecify.annotations.Nullable;
import tech.tablesaw.api.Table;

/** Writes the folder of files that the command line gives: all of them, or none. */
public final class Report {
  /** Every name that a report may use. */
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

  /**
   * Writes image.fits and image.png, or solution.csv if the result is no image; trace.csv and
   * trace.png; and summary.json. Returns their paths.
   */
  public static List<Path> write(Result result, Path folder) {
    Map<String, Output.Content> files = new LinkedHashMap<>();
    JsonObject summary =
        summary(
            Optional.of(
                new Provenance(
                    result.method(),
                    result.rule(),
                    result.tau(),
                    result.iterations(),
                    result.stopReason())),
            result.warnings());
    summary.addProperty("simulated", result.problem().isSimulated());
    summary.addProperty("data", result.problem().size());
    summary.add("noise", result.noise().map(Report::describe).orElse(JsonNull.INSTANCE));
    if (result instanceof Reconstruction reconstruction) {
      Image image = reconstruction.image();
      files.put("image.fits", out -> ImageFiles.write(image, out));
      files.put("image.png", png(Plot.image(image)));
      describe(image, summary);
    } else {
      files.put(
          "solution.csv",
          out -> {
            for (double value : result.toArray()) {
              Output.text(value + "\n").writeTo(out);
            }
          });
    }
    files.put("trace.csv", Output.csv(trace(result)));
    files.put("trace.png", png(Plot.rules(result)));
    return write(files, summary, folder);
  }

  /**
   * Writes the cube as image.fits, its contact sheet as image.png, intervals.csv and summary.json,
   * whose top level speaks for the longest run, or for one whose rule did not fire.
   */
  public static List<Path> write(Cube cube, Path folder) {
    Optional<Provenance> worst =
        cube.images().stream()
            .flatMap(image -> image.metadata().provenance().stream())
            .max(
                Comparator.comparing(Provenance::stopReason).thenComparing(Provenance::iterations));
    JsonObject summary = summary(worst, cube.warnings());
    summary.addProperty("simulated", cube.image(0, 0).metadata().simulated());
    JsonArray intervals = new JsonArray();
    for (Image image : cube.images()) {
      intervals.add(
          describe(image, summary(image.metadata().provenance(), image.metadata().warnings())));
    }
    summary.add("intervals", intervals);
    Map<String, Output.Content> files = new LinkedHashMap<>();
    files.put("image.fits", out -> ImageFiles.write(cube, out));
    files.put("image.png", png(Plot.contactSheet(cube)));
    files.put("intervals.csv", Output.csv(cube.table()));
    return write(files, summary, folder);
  }

  /**
   * Where auto has taken CBR's place, CBR's columns keep theirs, for those who read by position.
   */
  private static Table trace(Result result) {
    Table trace = result.trace();
    return trace
            .columnNames()
            .equals(List.of("iteration", "auto_lhs", "auto_rhs", "cbr_lhs", "cbr_rhs"))
        ? trace.reorderColumns("iteration", "cbr_lhs", "cbr_rhs", "auto_lhs", "auto_rhs")
        : trace;
  }

  private static JsonElement describe(MeasuredNoise noise) {
    JsonObject json = new JsonObject();
    json.addProperty("model", noise.model().toString());
    json.addProperty("varianceRatio", finite(noise.varianceRatio()));
    json.addProperty("gain", finite(noise.gain()));
    json.addProperty("sigma", finite(noise.sigma()));
    json.addProperty("description", noise.toString());
    return json;
  }

  private static @Nullable Double finite(double value) {
    return Double.isFinite(value) ? value : null;
  }

  private static Output.Content png(Figure figure) {
    return out -> out.write(figure.png());
  }

  private static JsonObject summary(Optional<Provenance> run, List<String> warnings) {
    JsonObject summary = new JsonObject();
    summary.addProperty("iterations", run.map(Provenance::iterations).orElse(null));
    summary.addProperty("stopReason", run.map(each -> each.stopReason().name()).orElse(null));
    summary.addProperty(
        "rule", run.map(each -> each.rule().replaceFirst("\\(tau=[^()]*\\)$", "")).orElse(null));
    summary.addProperty("tau", run.map(Provenance::tau).filter(Double::isFinite).orElse(null));
    summary.addProperty("method", run.map(Provenance::method).orElse(null));
    JsonArray list = new JsonArray();
    warnings.forEach(list::add);
    summary.add("warnings", list);
    return summary;
  }

  private static JsonObject describe(Image image, JsonObject summary) {
    image
        .metadata()
        .time()
        .ifPresent(
            time -> {
              summary.addProperty("start", time.start().toString());
              summary.addProperty("end", time.end().toString());
            });
    image
        .metadata()
        .energy()
        .ifPresent(
            band -> {
              summary.addProperty("energyLow", band.low());
              summary.addProperty("energyHigh", band.high());
            });
    if (image.flux() > 0) {
      summary.addProperty("flux", image.flux());
      summary.addProperty("peakX", image.peak().x());
      summary.addProperty("peakY", image.peak().y());
    }
    return summary;
  }

  private static List<Path> write(
      Map<String, Output.Content> files, JsonObject summary, Path folder) {
    files.put(
        "summary.json",
        Output.text(
            new GsonBuilder()
                    .setPrettyPrinting()
                    .serializeNulls()
                    .disableHtmlEscaping()
                    .create()
                    .toJson(summary)
                + "\n"));
    Map<Path, Output.Content> placed = new LinkedHashMap<>();
    files.forEach((name, content) -> placed.put(folder.resolve(name), content));
    Output.write(placed);
    return List.copyOf(placed.keySet());
  }
}
