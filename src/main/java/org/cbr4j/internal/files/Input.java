package org.cbr4j.internal.files;

import static org.cbr4j.internal.Checks.bad;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.io.input.XmlStreamReader;

/** Opens users' files, compressed or not, and turns I/O errors into messages. */
public final class Input {
  private static final int BUFFER = 1 << 16;

  private Input() {}

  /** A compression format, with its magic bytes and its largest ratio of expansion. */
  private enum Compression {
    GZIP("\\x1f\\x8b", 1032),
    BZIP2("BZh[1-9]1AY&SY", 46e6),
    NONE("", 1);

    private final Pattern magic;
    private final double largestRatio;

    Compression(String magic, double largestRatio) {
      this.magic = Pattern.compile(magic);
      this.largestRatio = largestRatio;
    }

    static Compression of(Path path) throws IOException {
      try (InputStream in = Files.newInputStream(path)) {
        String head = new String(in.readNBytes(10), StandardCharsets.ISO_8859_1);
        return Stream.of(values())
            .filter(each -> each.magic.matcher(head).lookingAt())
            .findFirst()
            .orElseThrow();
      }
    }
  }

  public static boolean isCompressed(Path path) throws IOException {
    return Compression.of(path) != Compression.NONE;
  }

  public static InputStream open(Path path) throws IOException {
    if (Files.isDirectory(path)) {
      throw bad("%s is a folder, but a file is needed", path);
    }
    Compression compression = Compression.of(path);
    InputStream raw = new BufferedInputStream(Files.newInputStream(path), BUFFER);
    try {
      return switch (compression) {
        case GZIP -> new BufferedInputStream(new GZIPInputStream(raw, BUFFER), BUFFER);
        case BZIP2 -> new BufferedInputStream(new BZip2CompressorInputStream(raw, true), BUFFER);
        case NONE -> raw;
      };
    } catch (IOException e) {
      raw.close();
      throw e;
    }
  }

  /** Reads UTF-8, or the encoding that a byte-order mark names. Any other byte becomes U+FFFD. */
  public static Reader text(InputStream bytes) throws IOException {
    return XmlStreamReader.builder().setInputStream(bytes).get();
  }

  /** Returns an upper bound on the file's size after decompression. */
  public static double mostBytes(Path path) throws IOException {
    return Files.size(path) * Compression.of(path).largestRatio;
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
