package org.cbr4j.internal.files;

import static org.cbr4j.internal.Checks.bad;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Locale;
import java.util.regex.Pattern;
import org.apache.commons.io.IOUtils;

/** What a file is, judged by its first bytes and never by its name. */
public enum FileKind {
  EMPTY("\\z", "empty"),
  FITS("SIMPLE {2}=", "a FITS file"),
  NPY("\\x93NUMPY", "a NumPy array"),
  PNG("\\x89PNG", "a PNG image"),
  TIFF("II[*+]\\x00|MM\\x00[*+]", "a TIFF image"),
  JPEG("\\xff\\xd8\\xff", "a JPEG image"),
  ZIP("PK\\x03\\x04", "a zip archive, such as a spreadsheet"),
  HDF5(
      "(.{512})?\\x89HDF",
      "HDF5 (as are Imaris, NeXus and MATLAB 7.3 files), which is not read: save its array as .npy, with h5py. MATLAB's arrays come out of that transposed"),
  MATLAB(
      "MATLAB \\d.\\d MAT-file",
      "a MATLAB file, which is not read: in MATLAB or Octave, write each array as text, by dlmwrite with the option 'precision', 17. Or in Python, take it from scipy.io.loadmat, and write it with numpy.save, or with scipy.sparse.save_npz if it is sparse"),
  CZI("ZISRAWFILE", "Zeiss's CZI" + FileKind.BY_FIJI),
  ND2("\\xda\\xce\\xbe\\n", "Nikon's ND2" + FileKind.BY_FIJI),
  LIF("p\\x00{3}.{4}\\*", "Leica's LIF" + FileKind.BY_FIJI),
  DELTAVISION(
      "(?=.{0,12}\\x00\\x00).{96}(\\xa0\\xc0|\\xc0\\xa0)", "DeltaVision's DV" + FileKind.BY_FIJI),
  CAMERA_SPE(
      ".{2996}gE#\\x01",
      "Princeton Instruments' SPE, which is not read: export it from LightField as TIFF or CSV"),
  // From here on, the patterns are matched against the start of the file as text.
  MATRIX_MARKET("[^\\r\\n]*%matrixmarket", "a Matrix Market file"),
  ANALYSER_SPE(
      "\\$(spec_id|spec_rem|date_mea|meas_tim|data):",
      "a multichannel analyser's SPE spectrum, which is not read: copy its counts, which start two lines under $DATA:, into a text file"),
  LFS_POINTER(
      "version https://git-lfs",
      "a Git LFS pointer, not the data (run 'git lfs pull', or download the raw file)"),
  WEB_PAGE(
      "<(!doctype|!--|html|head|body|\\?xml|title|h1)",
      "a web page, not the data (the download probably failed; fetch the raw file)"),
  BINARY(".*[\\x00-\\x08]", "a binary file of unknown kind"),
  TEXT(".", "a text file");

  private static final String BY_FIJI =
      ", which is not read: save it as OME-TIFF, with Fiji's Bio-Formats or bfconvert";

  private final Pattern start;
  private final String description;

  FileKind(String start, String description) {
    this.start = Pattern.compile(start, Pattern.DOTALL);
    this.description = description;
  }

  public static FileKind of(Path path) {
    String head, text;
    try (InputStream in = Input.open(path)) {
      byte[] bytes = in.readNBytes(4100);
      head = new String(bytes, StandardCharsets.ISO_8859_1);
      text =
          IOUtils.toString(Input.text(new ByteArrayInputStream(bytes, 0, 1024)))
              .replace("\0", "")
              .strip()
              .toLowerCase(Locale.ROOT);
    } catch (IOException e) {
      throw Input.failure(path, e);
    }
    for (FileKind kind : values()) {
      if (kind.start.matcher(kind.compareTo(MATRIX_MARKET) < 0 ? head : text).lookingAt()) {
        return kind;
      }
    }
    return head.isBlank() ? TEXT : BINARY;
  }

  /** Returns the error for a file of this kind, where another kind is needed. */
  public IllegalArgumentException refuse(Path path, String needed) {
    return bad("%s is %s. Needed: %s", path, description, needed);
  }
}
