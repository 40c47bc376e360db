package org.cbr4j.plot.report;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonNull;
import com.google.gson.JsonObject;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.Point;
import org.cbr4j.image.Provenance;
import org.cbr4j.image.deconvolve.Part;
import org.cbr4j.image.sources.Measurement;
import org.cbr4j.internal.Lists;
import org.cbr4j.operator.Precision;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.MeasuredNoise;
import org.cbr4j.solve.StopReason;
import org.cbr4j.solve.batch.SolvedSets;
import org.cbr4j.solve.finding.Findings;
import org.cbr4j.solve.finding.Kind;
import org.jspecify.annotations.Nullable;

/** The keys of summary.json. */
final class SummaryJson {
  private SummaryJson() {}

  /** Summarises the fits of one image's parts, with the stop of {@code run} at the top level. */
  static JsonObject of(Optional<Provenance> run, List<Part.Fit> fits) {
    JsonObject summary = of(run);
    summary.addProperty("data", fits.stream().mapToLong(Part.Fit::data).sum());
    summary.addProperty("unseen", fits.stream().mapToLong(Part.Fit::unseen).sum());
    summary.add(
        "noise",
        fits.size() == 1
            ? fits.get(0).noise().map(SummaryJson::describe).orElse(JsonNull.INSTANCE)
            : JsonNull.INSTANCE);
    summary.addProperty(
        "precision",
        fits.stream()
            .map(Part.Fit::precision)
            .sorted()
            .findFirst()
            .orElse(Precision.FLOAT64)
            .toString());
    return summary;
  }

  static JsonObject of(Part part) {
    return of(part.fit().map(Part.Fit::provenance), part.fit().stream().toList());
  }

  static JsonObject of(Optional<Provenance> run) {
    JsonObject summary = new JsonObject();
    summary.addProperty("iterations", run.map(Provenance::iterations).orElse(null));
    summary.addProperty("stopReason", run.map(each -> each.stopReason().name()).orElse(null));
    summary.addProperty(
        "rule", run.map(each -> each.rule().replaceFirst("\\(tau=[^()]*\\)$", "")).orElse(null));
    summary.addProperty("tau", run.map(Provenance::tau).filter(Double::isFinite).orElse(null));
    summary.addProperty("method", run.map(Provenance::method).orElse(null));
    return summary;
  }

  /** The top level describes the longest run. */
  static JsonObject of(SolvedSets solved) {
    SolvedSets.Summary longest =
        Collections.max(solved.summaries, Comparator.comparingInt(SolvedSets.Summary::iterations));
    boolean partial = solved.findings.stream().anyMatch(Kind.INTERRUPTED::is);
    JsonObject summary =
        of(
            Optional.of(
                new Provenance(
                    solved.example.run().method(),
                    solved.example.rule(),
                    Double.NaN,
                    longest.iterations(),
                    partial ? StopReason.INTERRUPTED : Objects.requireNonNull(longest.reason()))));
    summary.addProperty("sets", solved.summaries.size());
    summary.addProperty("chiSquare", finite(solved.median(SolvedSets.Summary::chiSquare)));
    return summary;
  }

  static JsonObject of(Measurement fit) {
    JsonObject json = new JsonObject();
    json.addProperty("sources", fit.sources().size());
    json.addProperty("flat", finite(fit.flat().value()));
    json.addProperty("flatError", finite(fit.flat().error()));
    json.addProperty("deviance", finite(fit.deviance()));
    json.addProperty("imageDeviance", finite(fit.imageDeviance()));
    json.addProperty("varianceFactor", finite(fit.varianceFactor()));
    return warn(json, fit.findings());
  }

  /** The kinds are a list of their own, since programs read the warnings as strings. */
  static JsonObject warn(JsonObject summary, List<Finding> findings) {
    summary.add("warnings", list(Findings.messages(findings)));
    summary.add("warningKinds", list(Lists.map(findings, Finding::kind)));
    return summary;
  }

  static JsonArray list(List<String> texts) {
    JsonArray list = new JsonArray();
    texts.forEach(list::add);
    return list;
  }

  static JsonObject describe(Image image, JsonObject summary) {
    Metadata metadata = image.metadata();
    metadata
        .time()
        .ifPresent(
            time -> {
              summary.addProperty("start", time.start().toString());
              summary.addProperty("end", time.end().toString());
            });
    metadata
        .energy()
        .ifPresent(
            band -> {
              summary.addProperty("energyLow", band.low());
              summary.addProperty("energyHigh", band.high());
            });
    metadata
        .origin()
        .ifPresent(
            origin -> {
              summary.addProperty("input", origin.file());
              summary.addProperty("counts", origin.counts());
              summary.addProperty("backgroundCounts", origin.background());
              summary.add("notes", list(origin.notes()));
            });
    double flux = image.flux();
    if (flux > 0) {
      Point peak = image.peak();
      summary.addProperty("flux", flux);
      summary.addProperty("peakX", peak.x());
      summary.addProperty("peakY", peak.y());
    }
    return summary;
  }

  private static JsonElement describe(MeasuredNoise noise) {
    JsonObject json = new JsonObject();
    json.addProperty("model", noise.model().toString());
    json.addProperty("varianceRatio", finite(noise.varianceRatio()));
    json.addProperty("gain", finite(noise.gain()));
    json.addProperty("sigma", finite(noise.sigma()));
    json.addProperty("offset", finite(noise.offset()));
    json.addProperty(
        "correlated", Double.isNaN(noise.correlation()) ? null : (Boolean) noise.isCorrelated());
    json.addProperty("description", noise.toString());
    return json;
  }

  static @Nullable Double finite(double value) {
    return Double.isFinite(value) ? value : null;
  }
}
