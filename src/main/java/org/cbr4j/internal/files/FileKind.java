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
  HDF5(
      "HDF5 (as are Imaris, NeXus and MATLAB 7.3 files), which is not read: save its array as .npy, with h5py"),
  CZI("Zeiss's CZI" + FileKind.BY_FIJI),
  ND2("Nikon's ND2" + FileKind.BY_FIJI),
  LIF("Leica's LIF" + FileKind.BY_FIJI),
  CAMERA_SPE(
      "Princeton Instruments' SPE, which is not read: export it from LightField as TIFF or CSV"),
  ANALYSER_SPE(
      "a multichannel analyser's SPE spectrum, which is not read: copy its counts, which start two lines under $DATA:, into a text file"),
  TEXT("a text file"),
  BINARY("a binary file of unknown kind");

  private static final String BY_FIJI =
      ", which is not read: save it as OME-TIFF, with Fiji's Bio-Formats or bfconvert";

  private final String description;

  FileKind(String description) {
    this.description = description;
  }

  public static FileKind of(Path path) {
    String head;
    try (InputStream in = Input.open(path)) {
      head = new String(in.readNBytes(4100), StandardCharsets.ISO_8859_1);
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
    if (head.startsWith("\211HDF") || head.startsWith("\211HDF", 512)) {
      return HDF5;
    }
    if (head.startsWith("ZISRAWFILE")) {
      return CZI;
    }
    if (head.startsWith("\332\316\276\n")) {
      return ND2;
    }
    if (head.startsWith("p\0\0\0") && head.startsWith("*", 8)) {
      return LIF;
    }
    if (head.startsWith("gE#\1", 2996)) {
      return CAMERA_SPE;
    }
    head = head.substring(0, Math.min(1024, head.length()));
    // Without its zero bytes and its mark, the ASCII in UTF-16 reads as plain ASCII.
    String text =
        head.replace("\0", "")
            .replaceFirst("^(\357\273\277|\377\376|\376\377)", "")
            .strip()
            .toLowerCase(Locale.ROOT);
    if (text.lines().limit(1).anyMatch(line -> line.contains("%%matrixmarket"))) {
      return MATRIX_MARKET;
    }
    if (text.matches("(?s)\\$(spec_id|spec_rem|date_mea|meas_tim|data):.*")) {
      return ANALYSER_SPE;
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
