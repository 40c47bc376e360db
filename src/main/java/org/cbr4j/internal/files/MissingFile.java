package org.cbr4j.internal.files;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** Helps with a file's name that was mistyped, or looked for in the wrong folder. */
final class MissingFile {
  /** The search stops after this many names, so that a huge folder does not delay the message. */
  private static final int MOST_NAMES = 20_000;

  private MissingFile() {}

  /** Returns the end of a message that begins "no such file". */
  static String whereabouts(Path missing) {
    Path firstMissing = missing.toAbsolutePath().normalize(), folder = firstMissing.getParent();
    while (folder != null && !Files.isDirectory(folder)) {
      firstMissing = folder;
      folder = folder.getParent();
    }
    if (folder == null) {
      return "";
    }
    String name = String.valueOf(firstMissing.getFileName());
    return (firstMissing.equals(missing.toAbsolutePath().normalize())
            ? " in " + folder
            : ", since " + folder + " has no folder " + name)
        + nearest(folder, name).map(near -> ". Did you mean " + near + "?").orElse("");
  }

  private static Optional<String> nearest(Path folder, String name) {
    int most = Math.max(1, stem(name).length() / 3);
    try (Stream<Path> entries = Files.list(folder)) {
      return entries
          .limit(MOST_NAMES)
          .map(entry -> String.valueOf(entry.getFileName()))
          .filter(
              other ->
                  !other.equals(name)
                      && !other.startsWith(".")
                      && distance(stem(other), stem(name)) <= most)
          .min(
              Comparator.comparing((String other) -> distance(other, name))
                  .thenComparing(other -> other));
    } catch (IOException | UncheckedIOException e) {
      return Optional.empty();
    }
  }

  private static String stem(String name) {
    return name.replaceFirst("(?<=.)\\.[^.]*(\\.gz)?$", "");
  }

  /**
   * Returns the Damerau–Levenshtein distance, ignoring case. No library of ours counts a swap as
   * one edit.
   */
  private static int distance(String one, String other) {
    char[] a = one.toLowerCase(Locale.ROOT).toCharArray(),
        b = other.toLowerCase(Locale.ROOT).toCharArray();
    int[][] edits = new int[a.length + 1][b.length + 1];
    for (int i = 0; i <= a.length; i++) {
      for (int j = 0; j <= b.length; j++) {
        edits[i][j] =
            i == 0 || j == 0
                ? i + j
                : Math.min(
                    Math.min(edits[i - 1][j], edits[i][j - 1]) + 1,
                    edits[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
        if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
          edits[i][j] = Math.min(edits[i][j], edits[i - 2][j - 2] + 1);
        }
      }
    }
    return edits[a.length][b.length];
  }
}
