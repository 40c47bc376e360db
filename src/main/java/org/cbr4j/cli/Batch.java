package org.cbr4j.cli;

import static org.cbr4j.internal.Checks.bad;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.files.Output;

/** Several inputs, each with a folder of its own. One that fails does not stop the rest. */
final class Batch {
  private Batch() {}

  static void run(List<String> inputs, OutputOptions output, Consumer<String> job) {
    Path root = output.folder;
    Set<String> taken = new HashSet<>();
    List<String> failed = new ArrayList<>();
    for (int i = 0; i < inputs.size(); i++) {
      String input = inputs.get(i);
      output.say(Text.format("[%d/%d] %s", i + 1, inputs.size(), input));
      output.folder = root.resolve(folderName(input, taken));
      boolean written = false;
      try {
        job.accept(input);
        written = true;
      } catch (RuntimeException | OutOfMemoryError e) {
        if (!Interruption.isRequested()) {
          output.complain(
              input + ": " + (e instanceof OutOfMemoryError ? Main.tooLarge() : Checks.reason(e)));
          failed.add(input);
          warnOfEarlierRun(output);
        }
      } finally {
        output.folder = root;
      }
      if (written) {
        // A single run's results in the top folder must not pass for this batch's.
        output.destination().replace(List.of(), new Output.Drafts());
      }
      Interruption.worthSaving(false);
      Interruption.endWriting();
      int left = inputs.size() - i - (written ? 1 : 0);
      if ((output.interrupted || Interruption.isRequested()) && left > 0) {
        output.warn(
            Text.format(
                "%d file(s) are still to do, from %s on", left, inputs.get(inputs.size() - left)));
        throw new CancellationException();
      }
    }
    if (!failed.isEmpty()) {
      throw bad(
          "%d of %d files failed: %s", failed.size(), inputs.size(), String.join(", ", failed));
    }
  }

  /**
   * Returns the file's name without its ending, numbered if it is taken. Some file systems ignore
   * case.
   */
  private static String folderName(String input, Set<String> taken) {
    String stem =
        String.valueOf(Path.of(input).getFileName())
            .replaceFirst("(?i)(?<=.)(\\.ome)?\\.\\w{1,5}?(\\.[gf]z|\\.bz2)?(?=$|\\[)", "")
            .replaceAll("[\\[,]", "-")
            .replaceAll("]|^\\.+", "");
    String base = stem.isEmpty() ? "image" : stem, name = base;
    for (int copy = 2; !taken.add(name.toLowerCase(Locale.ROOT)); copy++) {
      name = base + "-" + copy;
    }
    return name;
  }

  /** A file that fails leaves its earlier results, which must not pass for this run's. */
  private static void warnOfEarlierRun(OutputOptions output) {
    if (Files.exists(output.folder.resolve("summary.json"))) {
      output.warn(
          "the summary.json in "
              + output.folder
              + ", and the files that it lists, are an earlier run's. Remove them, or choose another folder with --out");
    }
  }
}
