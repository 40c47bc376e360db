package org.cbr4j.plot;

import com.google.gson.GsonBuilder;
import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.cbr4j.internal.files.Output;

/**
 * The files of one report. Those in {@link Report#FILES} replace whatever has their name. The
 * others have names that users' own files often have, such as image.tif, so they replace only a
 * file that the folder's last report lists, and otherwise take a prefix.
 */
final class Folder {
  private static final String SUMMARY = "summary.json";

  private final Path path;
  private final List<Path> replaceable;
  private final Map<Path, Output.Content> files = new LinkedHashMap<>();

  Folder(Path path) {
    this.path = path;
    replaceable = replaceable(path);
  }

  static List<Path> replaceable(Path folder) {
    return Stream.concat(Report.FILES.stream(), listed(folder).stream())
        .map(folder::resolve)
        .toList();
  }

  private static List<String> listed(Path folder) {
    try {
      JsonObject summary =
          JsonParser.parseString(Files.readString(folder.resolve(SUMMARY))).getAsJsonObject();
      return summary.getAsJsonArray("files").asList().stream()
          .map(JsonElement::getAsString)
          .toList();
    } catch (IOException | RuntimeException e) {
      return List.of();
    }
  }

  void add(String name, Output.Content content) {
    Path target = path.resolve(name);
    if (Files.exists(target) && !replaceable.contains(target)) {
      add("cbr-" + name, content);
    } else {
      files.put(target, content);
    }
  }

  void add(String name, Figure figure) {
    add(name, out -> out.write(figure.png()));
  }

  /** Writes them all, or none. */
  List<Path> write(JsonObject summary) {
    JsonArray names = new JsonArray();
    // What an earlier report left stays ours to replace.
    Stream.concat(
            files.keySet().stream(),
            replaceable.stream()
                .filter(file -> Files.exists(file) && !Report.FILES.contains(name(file))))
        .map(Folder::name)
        .distinct()
        .forEach(names::add);
    summary.add("files", names);
    add(
        SUMMARY,
        Output.text(
            new GsonBuilder()
                    .setPrettyPrinting()
                    .serializeNulls()
                    .disableHtmlEscaping()
                    .create()
                    .toJson(summary)
                + "\n"));
    Output.write(files);
    return List.copyOf(files.keySet());
  }

  private static String name(Path file) {
    return String.valueOf(file.getFileName());
  }
}
