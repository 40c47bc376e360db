package org.cbr4j.internal.files;

import static org.cbr4j.internal.Checks.bad;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Objects;
import java.util.zip.GZIPInputStream;

/** Opens users' files, gzipped or not, and words what goes wrong with them. */
public final class Input {
  private static final int BUFFER = 1 << 16;

  private Input() {}

  public static boolean isGzipped(Path path) throws IOException {
    try (InputStream in = Files.newInputStream(path)) {
      return in.read() == 0x1f && in.read() == 0x8b;
    }
  }

  public static InputStream open(Path path) throws IOException {
    if (Files.isDirectory(path)) {
      throw bad("%s is a folder, but a file is needed", path);
    }
    boolean gzipped = isGzipped(path);
    InputStream raw = Files.newInputStream(path);
    try {
      return new BufferedInputStream(gzipped ? new GZIPInputStream(raw, BUFFER) : raw, BUFFER);
    } catch (IOException e) {
      raw.close();
      throw e;
    }
  }

  /** The most bytes that the file can yield. Deflate packs no tighter than 1032 to 1. */
  public static double mostBytes(Path path) throws IOException {
    return Files.size(path) * (isGzipped(path) ? 1032.0 : 1);
  }

  public static RuntimeException failure(Path path, IOException cause) {
    if (cause instanceof EOFException) {
      return bad("%s is truncated: it ends too early. Copy or download it again", path);
    }
    String where = cause instanceof NoSuchFileException ? MissingFile.whereabouts(path) : "";
    return new UncheckedIOException("cannot read " + path + ": " + reason(cause) + where, cause);
  }

  static String reason(IOException cause) {
    if (cause instanceof NoSuchFileException) {
      return "no such file";
    }
    if (cause instanceof AccessDeniedException) {
      return "permission denied";
    }
    if (cause instanceof FileAlreadyExistsException) {
      return cause.getMessage() + " is a file, not a folder";
    }
    return Objects.requireNonNullElse(cause.getMessage(), cause.getClass().getSimpleName());
  }
}
