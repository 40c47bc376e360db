package org.cbr4j.plot.report;

import static org.cbr4j.plot.report.OutputFolder.name;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.commons.io.FileUtils;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.files.Input;
import org.cbr4j.internal.files.Output;
import org.cbr4j.internal.threads.Parallel;
import org.cbr4j.plot.Figure;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Kind;

/** The files of one report, which are written together. */
final class ReportFolder {
  private final OutputFolder folder;
  private final Map<Path, Output.Content> required = new LinkedHashMap<>();
  private final Map<Path, Output.Content> optional = new LinkedHashMap<>();

  /**
   * These are the warnings from making the files. After {@link #write}, they are all that the
   * summary warns of.
   */
  final List<Finding> findings = Collections.synchronizedList(new ArrayList<>());

  ReportFolder(OutputFolder folder) {
    this.folder = folder;
  }

  /** Adds a file whose failure fails the whole report. */
  void add(String name, Output.Content content) {
    required.put(target(name), content);
  }

  /** Adds a file whose failure costs only a warning. */
  void addExtra(String name, Output.Content content) {
    optional.put(target(name), content);
  }

  void addPicture(String name, Supplier<Figure> figure) {
    addExtra(name, out -> out.write(figure.get().png()));
  }

  private Path target(String name) {
    return folder.path().resolve(name);
  }

  /**
   * Writes all the required files and the summary, or nothing. Each optional file is written if it
   * can be made.
   */
  List<Path> write(JsonObject summary, boolean simulated, List<Finding> ofResult) {
    findings.addAll(ofResult);
    try (Output.Drafts drafts = new Output.Drafts()) {
      writeInParallel(drafts);
      required.forEach(drafts::add);

      optional.forEach(
          (file, content) -> {
            try {
              drafts.add(file, content);
            } catch (RuntimeException | LinkageError | VirtualMachineError e) {

              findings.add(
                  Kind.FILE_LEFT_OUT.finding(
                      "%s was left out, but the other files are whole: %s",
                      name(file), Checks.reason(e)));
            }
          });
      List<Path> targets =
          Lists.join(List.copyOf(required.keySet()), List.copyOf(optional.keySet()));
      List<Path> written = Lists.filter(targets, drafts.paths()::contains);
      // An earlier run's file that this one has read, such as a PSF, now belongs to this one.
      List<Path> kept = Lists.filter(folder.earlierFiles(), folder::isInput);
      SummaryJson.warn(summary, findings).addProperty("simulated", simulated);
      summary.addProperty("version", ReportFolder.class.getPackage().getImplementationVersion());
      summary.add(
          "files",
          SummaryJson.list(Lists.join(written, kept).stream().map(OutputFolder::name).toList()));
      JsonObject checksums = new JsonObject();
      written.forEach(file -> checksums.addProperty(name(file), checksum(drafts.draftOf(file))));
      kept.forEach(file -> checksums.addProperty(name(file), checksum(file)));
      summary.add("crc32", checksums);
      Gson json =
          new GsonBuilder().setPrettyPrinting().serializeNulls().disableHtmlEscaping().create();
      Path last = target(OutputFolder.SUMMARY);
      drafts.add(last, Output.text(json.toJson(summary) + "\n"));
      folder.replace(Lists.plus(targets, last), drafts);
      return Lists.plus(written, last);
    }
  }

  private static long checksum(Path file) {
    try {
      return FileUtils.checksumCRC32(file.toFile());
    } catch (IOException e) {
      throw Input.failure(file, e);
    }
  }

  /** A file that fails here, as for want of memory, is tried again alone by {@link #write}. */
  private void writeInParallel(Output.Drafts drafts) {

    List<Map.Entry<Path, Output.Content>> all =
        Lists.join(List.copyOf(required.entrySet()), List.copyOf(optional.entrySet()));

    Parallel.share(
        all.size(),
        2,
        (thread, i) -> {
          try {
            drafts.add(all.get(i).getKey(), all.get(i).getValue());
          } catch (RuntimeException | LinkageError | VirtualMachineError e) {
            // The second try reports it.
          }
        });
  }
}
