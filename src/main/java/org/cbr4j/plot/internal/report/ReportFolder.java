package org.cbr4j.plot.internal.report;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.files.Output;
import org.cbr4j.plot.Figure;
import org.cbr4j.plot.Report;

/**
 * The files of one report. Those in {@link Report#FILES} replace whatever has their name. The
 * others have names that users' own files often have, such as image.tif, so they replace only a
 * file that the folder's last report lists, and otherwise take a prefix.
 */
public final class ReportFolder {
  private static final String SUMMARY = "summary.json";

  private final Path path;
  private final List<Path> replaceable;
  private final Map<Path, Output.Content> numbers = new LinkedHashMap<>();
  private final Map<Path, Output.Content> extras = new LinkedHashMap<>();

  private final List<String> warnings = new ArrayList<>();

  public ReportFolder(Path path) {
    this.path = path;
    replaceable = replaceable(path);
  }

  public static List<Path> replaceable(Path folder) {
    return Stream.concat(Report.FILES.stream(), listed(folder, "files").stream())
        .map(folder::resolve)
        .toList();
  }

  /** A list in the summary of the folder's last report, if it has one. */
  public static List<String> listed(Path folder, String key) {
    try {
      JsonObject summary =
          JsonParser.parseString(Files.readString(folder.resolve(SUMMARY))).getAsJsonObject();
      return summary.getAsJsonArray(key).asList().stream().map(JsonElement::getAsString).toList();
    } catch (IOException | RuntimeException e) {
      return List.of();
    }
  }

  /** A file without which the report is worth nothing. */
  public void add(String name, Output.Content content) {
    numbers.put(target(name), content);
  }

  /** A file whose failure costs only a warning. */
  public void addExtra(String name, Output.Content content) {
    extras.put(target(name), content);
  }

  public void addPicture(String name, Supplier<Figure> figure) {
    addExtra(name, out -> out.write(figure.get().png()));
  }

  /** For a picture that finds, as it is made, something that the summary should say. */
  public void warn(String warning) {
    warnings.add(warning);
  }

  private Path target(String name) {
    Path target = path.resolve(name);
    return Files.exists(target) && !replaceable.contains(target) ? target("cbr-" + name) : target;
  }

  /** Writes the numbers and the summary, or nothing; and each extra that can be made. */
  public List<Path> write(JsonObject summary) {
    try (Output.Drafts drafts = new Output.Drafts()) {
      numbers.forEach(drafts::add);
      List<Path> failed = new ArrayList<>();
      extras.forEach(
          (file, content) -> {
            try {
              drafts.add(file, content);
            } catch (RuntimeException | LinkageError | VirtualMachineError e) {
              failed.add(file);
              warn(
                  name(file) + " was left out, but the other files are whole: " + Checks.reason(e));
            }
          });
      warnings.forEach(summary.getAsJsonArray("warnings")::add);
      JsonArray names = new JsonArray();
      // What an earlier report left stays ours to replace.
      Stream.concat(
              drafts.paths().stream(),
              replaceable.stream()
                  .filter(
                      file ->
                          Files.exists(file)
                              && !failed.contains(file)
                              && !Report.FILES.contains(name(file))))
          .map(ReportFolder::name)
          .distinct()
          .forEach(names::add);
      summary.add("files", names);
      Gson json =
          new GsonBuilder().setPrettyPrinting().serializeNulls().disableHtmlEscaping().create();
      drafts.add(path.resolve(SUMMARY), Output.text(json.toJson(summary) + "\n"));
      drafts.moveIn();
      // An earlier run's picture must not pass for this one's.
      failed.stream().filter(Files::isRegularFile).forEach(file -> file.toFile().delete());
      return drafts.paths();
    }
  }

  private static String name(Path file) {
    return String.valueOf(file.getFileName());
  }
}
