package org.cbr4j.io.numpy;

import static org.cbr4j.internal.Checks.bad;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.files.FileKind;
import org.cbr4j.internal.files.Input;
import org.cbr4j.io.stored.StoredArray;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;
import org.jspecify.annotations.Nullable;

/** NumPy's .npz: named arrays, or one of SciPy's sparse matrices. */
public final class NpzFile implements AutoCloseable {
  private final Path path;
  private final ZipFile zip;
  private final List<String> names;

  public NpzFile(Path path) throws IOException {
    this.path = path;
    zip = new ZipFile(path.toFile());
    names =
        zip.stream()
            .map(ZipEntry::getName)
            .filter(name -> name.endsWith(".npy"))
            .map(name -> name.substring(0, name.length() - 4))
            .toList();
    if (names.isEmpty()) {
      zip.close();
      throw FileKind.ZIP.refuse(
          path, "an .npz file; save a spreadsheet as CSV, and unpack anything else");
    }
  }

  public boolean isSparse() {
    return names.containsAll(List.of("format", "shape", "data"));
  }

  /** Reads the array of this name, or the only one. */
  public StoredArray numbers(@Nullable String name) throws IOException {
    if (name == null && isSparse()) {
      throw bad("%s is a sparse matrix, which can only be H", path);
    }
    if (name == null ? names.size() > 1 : !names.contains(name)) {
      throw bad(
          "%s holds the arrays %s: name one, as in '%s[%s]'",
          path, names, path.getFileName(), names.get(0));
    }
    ZipEntry entry = zip.getEntry((name == null ? names.get(0) : name) + ".npy");
    return NpyFile.read(
        path,
        zip.getInputStream(entry),
        Math.min((double) entry.getSize(), 1032 * Input.mostBytes(path)));
  }

  public Operator sparse() throws IOException {
    String format;
    try (InputStream in = zip.getInputStream(zip.getEntry("format.npy"))) {
      // The format's three letters end the file, as bytes or in UTF-32.
      format =
          new String(in.readNBytes(4096), StandardCharsets.ISO_8859_1)
              .replace("\0", "")
              .replaceFirst("(?s).*\n", "");
    }
    if (!List.of("csr", "csc", "coo").contains(format)) {
      throw bad(
          "%s is a sparse matrix of format %s: save it after tocsr()", path, Text.quote(format));
    }
    int[] shape = indices("shape");
    if (shape.length != 2) {
      throw bad("%s has the shape %s, but a matrix needs two dimensions", path, Text.shape(shape));
    }
    double[] values = numbers("data").flat(Checks.MAX_ENTRIES);
    int[] rows, columns;
    if (names.contains("coords")) {
      int[] both = indices("coords");
      rows = Arrays.copyOf(both, both.length / 2);
      columns = Arrays.copyOfRange(both, both.length / 2, both.length);
    } else {
      rows =
          format.equals("csr")
              ? lines(shape[0], values.length)
              : indices(format.equals("coo") ? "row" : "indices");
      columns =
          format.equals("csc")
              ? lines(shape[1], values.length)
              : indices(format.equals("coo") ? "col" : "indices");
    }
    return Operators.sparse(shape[0], shape[1], rows, columns, values);
  }

  /** Expands indptr into each entry's row for CSR, or its column for CSC. */
  private int[] lines(int count, int entries) throws IOException {
    int[] starts = indices("indptr"), lines = new int[entries];
    boolean valid = starts.length == count + 1L && starts[0] == 0 && starts[count] == entries;
    for (int line = 0; valid && line < count; line++) {
      valid = starts[line] <= starts[line + 1] && starts[line + 1] <= entries;
      Arrays.fill(lines, starts[line], valid ? starts[line + 1] : starts[line], line);
    }
    if (!valid) {
      throw bad(
          "%s is damaged: its indptr does not fit its shape and its %d entries", path, entries);
    }
    return lines;
  }

  private int[] indices(String name) throws IOException {
    return Arrays.stream(numbers(name).flat(Checks.MAX_ENTRIES))
        .mapToInt(index -> (int) index)
        .toArray();
  }

  @Override
  public void close() throws IOException {
    zip.close();
  }
}
