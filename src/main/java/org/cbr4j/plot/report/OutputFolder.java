package org.cbr4j.plot.report;

import static org.cbr4j.internal.Checks.bad;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.files.Output;
import org.cbr4j.internal.files.Places;

/**
 * The folder that takes a run's files. Whatever is in their way moves, with the rest of the earlier
 * run, into a numbered folder inside it.
 *
 * @param inputs the files that the run has read, which stay where they are
 * @param overwrite whether files are removed instead of moved
 * @param log is told of a move, in one line
 */
public record OutputFolder(Path path, List<Path> inputs, boolean overwrite, Consumer<String> log) {
  static final String SUMMARY = "summary.json";

  /**
   * Refuses, before any work is done, a folder that takes no files or has an input under one of
   * these names.
   */
  public void check(String namePattern) {
    Output.probe(path);
    refuseInputs(Lists.filter(Places.filesIn(path), file -> name(file).matches(namePattern)));
  }

  private void refuseInputs(List<Path> targets) {
    for (Path target : targets) {
      if (isInput(target)) {
        throw bad("the results could overwrite the input %s: choose another output folder", target);
      }
    }
  }

  boolean isInput(Path file) {
    return inputs.stream().anyMatch(input -> Output.isSame(input, file));
  }

  /** Returns the files that the folder's summary lists, if cbr4j wrote it. */
  List<Path> earlierFiles() {
    try {
      JsonObject summary =
          JsonParser.parseString(Files.readString(path.resolve(SUMMARY))).getAsJsonObject();
      if (!summary.has("stopReason")) {
        return List.of();
      }
      List<String> names =
          Lists.plus(
              Lists.map(summary.getAsJsonArray("files").asList(), JsonElement::getAsString),
              SUMMARY);
      return Lists.filter(Places.filesIn(path), file -> names.contains(name(file)));
    } catch (IOException | RuntimeException e) {
      return List.of();
    }
  }

  /**
   * Clears the folder of the earlier run and of anything that has one of these names, and moves the
   * drafts in.
   */
  public void replace(List<Path> targets, Output.Drafts drafts) {
    refuseInputs(targets);
    File lock = path.resolve(".cbr-lock").toFile();
    try {
      // Two runs must not mix their files. A lock that lasts five seconds is a killed process's.
      long deadline = System.nanoTime() + 5_000_000_000L;
      while (!lock.createNewFile() && System.nanoTime() - deadline < 0) {
        LockSupport.parkNanos(10_000_000);
      }
      clear(
          Lists.join(targets, earlierFiles()).stream()
              .filter(file -> Files.exists(file, LinkOption.NOFOLLOW_LINKS) && !isInput(file))
              .distinct()
              .toList());
      drafts.moveIn();
    } catch (IOException e) {
      throw Output.failure(path, e);
    } finally {
      lock.delete();
    }
    Output.removeAbandoned(path);
  }

  private void clear(List<Path> files) throws IOException {
    if (files.isEmpty()) {
      return;
    }
    if (overwrite && files.stream().noneMatch(Files::isDirectory)) {
      for (Path file : files) {
        Files.delete(file);
      }
      return;
    }
    Path earlier = Files.createDirectory(path.resolve("earlier-" + (lastNumber() + 1)));
    for (Path file : files) {
      Files.move(file, earlier.resolve(name(file)));
    }
    log.accept(Text.format("Moved %d earlier file(s) to %s", files.size(), earlier));
  }

  /** Gaps are not filled, so that the highest number is always the latest. */
  private long lastNumber() throws IOException {
    try (Stream<Path> entries = Files.list(path)) {
      return entries
          .map(OutputFolder::name)
          .filter(name -> name.matches("earlier-\\d{1,18}"))
          .mapToLong(name -> Long.parseLong(name.replace("earlier-", "")))
          .max()
          .orElse(0);
    }
  }

  static String name(Path file) {
    return String.valueOf(file.getFileName());
  }
}
