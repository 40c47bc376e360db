package org.cbr4j.internal.files;

import static org.cbr4j.internal.Checks.bad;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Locale;

/** What a file is, judged by its first bytes and never by its name. */
public enum FileKind {
  EMPTY("empty"),
  FITS("a FITS file"),
  NPY("a NumPy array"),
  PNG("a PNG image"),
  TIFF("a TIFF image"),
  JPEG("a JPEG image"),
  ZIP("a zip archive, such as a spreadsheet"),
  MATRIX_MARKET("a Matrix Market file"),
  LFS_POINTER("a Git LFS pointer, not the data (run 'git lfs pull', or download the raw file)"),
  WEB_PAGE("a web page, not the data (the download probably failed; fetch the raw file)"),
  TEXT("a text file"),
  BINARY("a binary file of unknown kind");

  private final String description;

  FileKind(String description) {
    this.description = description;
  }

  public static FileKind of(Path path) {
    String head;
    try (InputStream in = Input.open(path)) {
      head = new String(in.readNBytes(1024), StandardCharsets.ISO_8859_1);
    } catch (IOException e) {
      throw Input.failure(path, e);
    }
    if (head.isEmpty()) {
      return EMPTY;
    }
    if (head.startsWith("SIMPLE  =")) {
      return FITS;
    }
    if (head.startsWith("\223NUMPY")) {
      return NPY;
    }
    if (head.startsWith("\211PNG")) {
      return PNG;
    }
    if (head.matches("(?s)(II[*+]\\x00|MM\\x00[*+]).*")) {
      return TIFF;
    }
    if (head.startsWith("\377\330\377")) {
      return JPEG;
    }
    if (head.startsWith("PK\3\4")) {
      return ZIP;
    }
    // Without its zero bytes and its mark, the ASCII in UTF-16 reads as plain ASCII.
    String text =
        head.replace("\0", "")
            .replaceFirst("^(\357\273\277|\377\376|\376\377)", "")
            .strip()
            .toLowerCase(Locale.ROOT);
    if (text.lines().limit(1).anyMatch(line -> line.contains("%%matrixmarket"))) {
      return MATRIX_MARKET;
    }
    if (text.startsWith("version https://git-lfs")) {
      return LFS_POINTER;
    }
    if (text.matches("(?s)<(!doctype|!--|html|head|body|\\?xml|title|h1).*")) {
      return WEB_PAGE;
    }
    return (text.isEmpty() && !head.isBlank()) || text.chars().anyMatch(c -> c < '\t')
        ? BINARY
        : TEXT;
  }

  /** The error for a file of this kind, where something else is needed. */
  public IllegalArgumentException refuse(Path path, String needed) {
    return bad("%s is %s. Needed: %s", path, description, needed);
  }
}
