package org.cbr4j.internal.files;

import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.UUID;
import java.util.function.BiFunction;
import nom.tam.fits.BasicHDU;
import nom.tam.util.FitsOutputStream;
import tech.tablesaw.api.Table;

/** Writes files whole or not at all. */
public final class Output {
  private Output() {}

  /** Fills a stream. */
  public interface Content {
    void writeTo(OutputStream out) throws IOException;
  }

  public static void write(Path path, Content content) {
    write(Map.of(path, content));
  }

  /** Writes every file beside its place first, and moves them in only when all are complete. */
  public static void write(Map<Path, Content> files) {
    Map<Path, Path> drafts = new LinkedHashMap<>();
    Path current = Path.of("");
    try {
      for (Map.Entry<Path, Content> file : files.entrySet()) {
        current = file.getKey();
        if (Files.isDirectory(current)) {
          throw new IOException("it is a folder");
        }
        Path draft = draftFor(current);
        drafts.put(current, draft);
        try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(draft))) {
          file.getValue().writeTo(out);
        }
      }
      for (Map.Entry<Path, Path> draft : drafts.entrySet()) {
        current = draft.getKey();
        Files.move(draft.getValue(), current, StandardCopyOption.ATOMIC_MOVE);
      }
    } catch (IOException e) {
      throw new UncheckedIOException("cannot write " + current + ": " + Input.reason(e), e);
    } finally {
      drafts.values().forEach(draft -> draft.toFile().delete());
    }
  }

  /** A fresh name in the file's folder, which is made if need be. */
  static Path draftFor(Path path) throws IOException {
    Path folder = Objects.requireNonNull(path.toAbsolutePath().getParent());
    if (!Files.isDirectory(folder)) {
      Files.createDirectories(folder);
    }
    return folder.resolve(".cbr-" + UUID.randomUUID() + ".part");
  }

  public static Content text(String text) {
    return out -> out.write(text.getBytes(StandardCharsets.UTF_8));
  }

  public static Content csv(Table table) {
    return csv(
        table.columnNames(),
        table.rowCount(),
        (row, c) -> table.column(c).isMissing(row) ? "" : table.column(c).get(row));
  }

  /** {@code cells} is given a row and a column. */
  public static Content csv(
      List<String> names, int rows, BiFunction<Integer, Integer, Object> cells) {
    return out -> {
      for (int row = -1; row < rows; row++) {
        StringJoiner line = new StringJoiner(",", "", "\n");
        for (int c = 0; c < names.size(); c++) {
          line.add(cell(row < 0 ? names.get(c) : cells.apply(row, c)));
        }
        text(line.toString()).writeTo(out);
      }
    };
  }

  /** Text that a spreadsheet would run as a formula gets a leading apostrophe. */
  private static String cell(Object value) {
    String text = value.toString();
    if (value instanceof Number) {
      return text;
    }
    String inert = text.matches("(?s)\\s*[=+@-].*") ? "'" + text : text;
    return inert.matches("(?s).*[\",;\t\r\n].*") ? '"' + inert.replace("\"", "\"\"") + '"' : inert;
  }

  public static Content fits(BasicHDU<?>... units) {
    return out -> {
      // The caller closes the stream; closing these wrappers would only close it early.
      FitsOutputStream stream = new FitsOutputStream(out);
      for (BasicHDU<?> unit : units) {
        unit.write(stream);
      }
      stream.flush();
    };
  }

  /** An HDU that follows others which are already in the stream. */
  public static Content extension(BasicHDU<?> unit) {
    return out -> {
      // The library takes the first HDU of its stream for the primary, so give it one to drop.
      ByteArrayOutputStream both = new ByteArrayOutputStream();
      fits(new nom.tam.fits.NullDataHDU(), unit).writeTo(both);
      out.write(both.toByteArray(), 2880, both.size() - 2880);
    };
  }
}
