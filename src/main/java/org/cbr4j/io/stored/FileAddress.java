package org.cbr4j.io.stored;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A file, and the part of it that brackets name, as in {@code file.fits[SCI,2]}. */
public record FileAddress(Path path, @Nullable String part) {
  private static final Pattern BRACKETS = Pattern.compile("(?s)(.+?)\\[([^/]*)]");

  /** A file whose own name ends in brackets is that file. */
  public static FileAddress of(Path given) {
    Matcher parts = BRACKETS.matcher(given.toString());
    return parts.matches() && !Files.exists(given)
        ? new FileAddress(given.getFileSystem().getPath(parts.group(1)), parts.group(2).strip())
        : new FileAddress(given, null);
  }
}
