package org.cbr4j.plot.internal.report;

import static org.cbr4j.solve.internal.Findings.finding;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import com.google.gson.JsonPrimitive;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lazy;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.files.Output;
import org.cbr4j.internal.threads.Parallel;
import org.cbr4j.plot.Figure;
import org.cbr4j.plot.Report;
import org.cbr4j.solve.Finding;
import org.jspecify.annotations.Nullable;

/**
 * The files of one report. Those in {@link Report#FILES} replace whatever has their name. The
 * others have names that users' own files often have, such as image.tif, so they replace only a
 * file that the folder's last report lists, and otherwise take a prefix.
 */
public final class ReportFolder {
  private static final String SUMMARY = "summary.json";

  private static final String CHECKSUMS = "crc32";
  private static final String OURS =
      "(cbr-)*(image|solution|trace|intervals|comparison|fit|overlay|picture|psf|errors|sources|unknowns|covariance|correlations|measured|sets|lightcurves|spectra)\\.(fits|tif|png|csv|npy)";

  private final Path path;
  private final List<Path> earlier;
  private final Map<Path, Output.Content> numbers = new LinkedHashMap<>();
  private final Map<Path, Output.Content> extras = new LinkedHashMap<>();

  private final List<Lazy<Figure>> figures = new ArrayList<>();
  private final List<Path> inputs;

  /** What was found as the extras were made; once it is written, all that the summary warns of. */
  final List<Finding> findings = new ArrayList<>();

  ReportFolder(Path path, List<Path> inputs) {
    this.inputs = inputs;
    this.path = path;
    earlier = listedExtras(path);
  }

  public static List<Path> replaceable(Path folder) {
    return Lists.join(Lists.map(Report.FILES, folder::resolve), listedExtras(folder));
  }

  private static List<Path> listedExtras(Path folder) {
    return listed(folder, file -> !Report.FILES.contains(name(file)));
  }

  /**
   * The wanted files of the folder's last report. Each is read whole for its checksum, so one that
   * will be replaced anyway should not be asked for. Only names such as ours count, since they are
   * removed.
   */
  private static List<Path> listed(Path folder, Predicate<Path> wanted) {
    try {
      JsonObject summary =
          JsonParser.parseString(Files.readString(folder.resolve(SUMMARY))).getAsJsonObject();
      return summary.getAsJsonArray("files").asList().stream()
          .map(JsonElement::getAsString)
          .filter(name -> name.matches(OURS))
          .map(folder::resolve)
          .filter(wanted)
          .filter(file -> isUnchanged(file, summary.getAsJsonObject(CHECKSUMS)))
          .toList();
    } catch (IOException | RuntimeException e) {
      return List.of();
    }
  }

  /** A file that the user has put in the place of ours is theirs. An older summary cannot tell. */
  private static boolean isUnchanged(Path file, @Nullable JsonObject checksums) {
    return checksums == null || new JsonPrimitive(checksum(file)).equals(checksums.get(name(file)));
  }

  private static long checksum(Path file) {
    try (CheckedInputStream in = new CheckedInputStream(Files.newInputStream(file), new CRC32())) {
      in.transferTo(OutputStream.nullOutputStream());
      return in.getChecksum().getValue();
    } catch (IOException e) {
      return -1;
    }
  }

  /** A file without which the report is worth nothing. */
  void add(String name, Output.Content content) {
    numbers.put(target(name), content);
  }

  /** A file whose failure costs only a warning. */
  void addExtra(String name, Output.Content content) {
    extras.put(target(name), content);
  }

  void addPicture(String name, Supplier<Figure> figure) {
    Lazy<Figure> once = new Lazy<>(figure);
    figures.add(once);
    addExtra(name, out -> out.write(once.get().png()));
  }

  private Path target(String name) {
    Path target = path.resolve(name);
    return Files.exists(target) && !Report.FILES.contains(name) && !earlier.contains(target)
        ? target("cbr-" + name)
        : target;
  }

  /** Writes the numbers and the summary, or nothing; and each extra that can be made. */
  List<Path> write(JsonObject summary, boolean simulated, List<Finding> ofResult) {
    findings.addAll(ofResult);
    // An earlier run's files must not pass for this one's.
    List<Path> stale = new ArrayList<>(earlier);
    try (Output.Drafts drafts = new Output.Drafts()) {
      writeSideBySide(drafts);
      numbers.forEach(drafts::add);

      extras.forEach(
          (file, content) -> {
            try {
              drafts.add(file, content);
            } catch (RuntimeException | LinkageError | VirtualMachineError e) {
              stale.add(file);
              findings.add(
                  finding(
                      "file-left-out",
                      "%s was left out, but the other files are whole: %s",
                      name(file),
                      Checks.reason(e)));
            }
          });
      List<Path> written =
          Lists.filter(
              Lists.join(List.copyOf(numbers.keySet()), List.copyOf(extras.keySet())),
              drafts.paths()::contains);
      stale.addAll(
          listed(
              path, file -> Report.FILES.contains(name(file)) && !drafts.paths().contains(file)));
      stale.removeAll(drafts.paths());
      List<Path> kept =
          Lists.filter(
              stale, file -> inputs.stream().anyMatch(input -> Output.isSame(input, file)));
      stale.removeAll(kept);
      SummaryJson.warn(summary, findings).addProperty("simulated", simulated);
      summary.addProperty("version", ReportFolder.class.getPackage().getImplementationVersion());
      summary.add(
          "files",
          SummaryJson.list(Lists.join(written, kept).stream().map(ReportFolder::name).toList()));
      JsonObject checksums = new JsonObject();
      written.forEach(file -> checksums.addProperty(name(file), checksum(drafts.draftOf(file))));
      kept.forEach(file -> checksums.addProperty(name(file), checksum(file)));
      summary.add(CHECKSUMS, checksums);
      Gson json =
          new GsonBuilder().setPrettyPrinting().serializeNulls().disableHtmlEscaping().create();
      drafts.add(path.resolve(SUMMARY), Output.text(json.toJson(summary) + "\n"));
      drafts.moveIn();
      Output.removeAbandoned(path);
      stale.stream().filter(Files::isRegularFile).forEach(file -> file.toFile().delete());
      return Lists.plus(written, path.resolve(SUMMARY));
    }
  }

  /** Whatever fails here, as for want of memory, is then tried by itself, and says why. */
  private void writeSideBySide(Output.Drafts drafts) {
    // A figure may have to solve again, which wants every core and must notice an interrupt.
    figures.forEach(figure -> attempt(figure::get));
    List<Map.Entry<Path, Output.Content>> all =
        Lists.join(List.copyOf(numbers.entrySet()), List.copyOf(extras.entrySet()));

    Parallel.share(
        all.size(),
        2,
        (thread, i) -> attempt(() -> drafts.add(all.get(i).getKey(), all.get(i).getValue())));
  }

  private static void attempt(Runnable work) {
    try {
      work.run();
    } catch (RuntimeException | LinkageError | VirtualMachineError e) {
      // The second try reports it.
    }
  }

  private static String name(Path file) {
    return String.valueOf(file.getFileName());
  }
}
