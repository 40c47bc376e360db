package org.cbr4j.cli;

import static org.cbr4j.internal.Checks.bad;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.cbr4j.image.Cube;
import org.cbr4j.image.Image;
import org.cbr4j.image.Reconstruction;
import org.cbr4j.internal.Text;
import org.cbr4j.plot.Report;
import org.cbr4j.solve.Result;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** Where results go, and what is said of them. */
final class OutputOptions {
  private static final int MOST_WARNINGS = 12;

  @CommandLine.Spec(CommandLine.Spec.Target.MIXEE)
  CommandLine.Model.@Nullable CommandSpec command;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Folder for the results (default: out).")
  Path folder = Path.of("out");

  /** Refuses, before the work is done, a folder that cannot take the results without loss. */
  void check(@Nullable String... inputs) {
    Path existing = folder.toAbsolutePath();
    while (!Files.exists(existing)) {
      existing = Objects.requireNonNull(existing.getParent());
    }
    if (!Files.isDirectory(existing) || !Files.isWritable(existing)) {
      throw bad("cannot write to %s: %s is not a writable folder", folder, existing);
    }
    for (String input : inputs) {
      for (String name : Report.FILES) {
        if (input != null && isSame(Path.of(input), folder.resolve(name))) {
          throw bad(
              "the results could overwrite the input %s: choose another folder with --out", input);
        }
      }
    }
  }

  private static boolean isSame(Path one, Path other) {
    try {
      return Files.exists(one) && Files.isSameFile(one, other);
    } catch (IOException e) {
      return false;
    }
  }

  void say(Object text) {
    Objects.requireNonNull(command).commandLine().getOut().println(text);
  }

  void warn(String warning) {
    Objects.requireNonNull(command).commandLine().getErr().println("warning: " + warning);
  }

  void write(Result result) {
    // A set flag would break the writing.
    boolean interrupted = Thread.interrupted();
    List<Path> files = Report.write(result, folder);
    say(result.toString().lines().findFirst().orElseThrow());
    if (result instanceof Reconstruction reconstruction && !interrupted) {
      say("The brightest pixel is at " + reconstruction.image().peak());
    }
    finish(result.warnings(), files);
  }

  void write(Cube cube) {
    List<Path> files = Report.write(cube, folder);
    for (Image image : cube.images()) {
      say(
          image.metadata().unit("")
              + (image.flux() > 0
                  ? "; flux " + Text.number(image.flux(), 4) + ", peak at " + image.peak()
                  : "; empty"));
    }
    List<String> warnings = new ArrayList<>(cube.warnings());
    if (warnings.size() > MOST_WARNINGS) {
      warnings.subList(MOST_WARNINGS - 1, warnings.size()).clear();
      warnings.add(
          "and "
              + (cube.warnings().size() - warnings.size())
              + " more, which are in intervals.csv");
    }
    finish(warnings, files);
  }

  private void finish(List<String> warnings, List<Path> files) {
    warnings.forEach(this::warn);
    say(
        "Wrote "
            + files.stream()
                .map(file -> file.getFileName().toString())
                .collect(Collectors.joining(", "))
            + " in "
            + folder);
  }
}
