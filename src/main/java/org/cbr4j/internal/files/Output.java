package org.cbr4j.internal.files;

import static org.cbr4j.internal.Checks.bad;

import com.univocity.parsers.csv.CsvWriter;
import com.univocity.parsers.csv.CsvWriterSettings;
import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.io.function.Uncheck;
import org.cbr4j.internal.Lists;
import tech.tablesaw.api.Table;

/** Writes files whole or not at all. */
public final class Output {
  private static final Pattern DRAFT =
      Pattern.compile("\\.cbr-(\\d{1,18})_[-\\p{XDigit}]{36}\\.part");

  private static final Pattern FORMULA = Pattern.compile("\\s*[=+@-]");

  private Output() {}

  /** Fills a stream. */
  public interface Content {
    void writeTo(OutputStream out) throws IOException;
  }

  public static void write(Path path, Content content) {
    if (Files.isDirectory(path)) {
      throw failure(path, new IOException("it is a folder"));
    }
    try (Drafts one = new Drafts()) {
      one.add(path, content);
      one.moveIn();
    }
  }

  /**
   * Temporary files beside their targets, which are moved into place only when all are complete.
   */
  public static final class Drafts implements AutoCloseable {
    private final Map<Path, Path> drafts = Collections.synchronizedMap(new LinkedHashMap<>());

    /**
     * Writes a temporary file beside {@code path}, unless it already has one. A failure leaves the
     * other drafts as they were. Threads may call this at once.
     */
    public void add(Path path, Content content) {
      if (drafts.containsKey(path)) {
        return;
      }
      Path draft = null;
      try {

        draft = draftFor(path);
        try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(draft))) {
          content.writeTo(out);
        }
        drafts.put(path, draft);
      } catch (IOException e) {
        throw failure(path, e);
      } finally {
        if (draft != null && !drafts.containsKey(path)) {
          draft.toFile().delete();
        }
      }
    }

    public List<Path> paths() {
      return List.copyOf(drafts.keySet());
    }

    /** Returns the temporary file that holds the content of {@code path}. */
    public Path draftOf(Path path) {
      return Objects.requireNonNull(drafts.get(path));
    }

    public void moveIn() {
      drafts.forEach(
          (path, draft) -> {
            try {
              Files.move(draft, path, StandardCopyOption.ATOMIC_MOVE);
            } catch (IOException e) {
              throw failure(path, e);
            }
          });
    }

    @Override
    public void close() {
      drafts.values().forEach(draft -> draft.toFile().delete());
    }
  }

  public static UncheckedIOException failure(Path path, IOException cause) {
    return new UncheckedIOException("cannot write " + path + ": " + Input.reason(cause), cause);
  }

  /** Returns an unused temporary name in the file's folder, and creates that folder if need be. */
  static Path draftFor(Path path) throws IOException {
    Path folder = Objects.requireNonNull(path.toAbsolutePath().getParent());
    if (!Files.isDirectory(folder)) {
      Files.createDirectories(folder);
    }
    Path draft =
        folder.resolve(".cbr-" + ProcessHandle.current().pid() + "_" + UUID.randomUUID() + ".part");
    draft.toFile().deleteOnExit();
    return draft;
  }

  /** Removes the drafts that a killed process has left in a folder. */
  public static void removeAbandoned(Path folder) {
    File[] files = folder.toFile().listFiles();
    for (File file : files == null ? new File[0] : files) {
      Matcher draft = DRAFT.matcher(file.getName());
      if (draft.matches() && ProcessHandle.of(Long.parseLong(draft.group(1))).isEmpty()) {
        file.delete();
      }
    }
  }

  /**
   * Refuses a folder that is not writable. It writes a trial file, since permissions alone can
   * mislead.
   */
  public static void probe(Path folder) {
    List<Path> missing =
        Stream.iterate(
                folder.toAbsolutePath(),
                each -> each != null && !Files.exists(each, LinkOption.NOFOLLOW_LINKS),
                Path::getParent)
            .toList();
    try {
      Files.delete(Files.write(draftFor(folder.resolve("probe")), new byte[1]));
    } catch (IOException e) {
      throw bad("cannot write to %s, which is not a writable folder: %s", folder, Input.reason(e));
    } finally {
      missing.forEach(made -> made.toFile().delete());
    }
  }

  public static byte[] bytes(Content content) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    Uncheck.run(() -> content.writeTo(bytes));
    return bytes.toByteArray();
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
      CsvWriterSettings settings = new CsvWriterSettings();
      settings.getFormat().setLineSeparator("\n");
      settings.setQuotationTriggers(';', '\t', '\r');
      settings.setQuoteEscapingEnabled(true);
      settings.trimValues(false);
      settings.setSkipEmptyLines(false);
      CsvWriter writer = new CsvWriter(out, StandardCharsets.UTF_8, settings);
      writer.writeRow(Lists.map(names, Output::cell));
      for (int row = 0; row < rows; row++) {
        for (int c = 0; c < names.size(); c++) {
          writer.addValue(cell(cells.apply(row, c)));
        }
        writer.writeValuesToRow();
      }
      writer.flush();
    };
  }

  /** Text that a spreadsheet would run as a formula gets a leading apostrophe. */
  private static String cell(Object value) {
    String text = value.toString();
    return !(value instanceof Number) && FORMULA.matcher(text).lookingAt() ? "'" + text : text;
  }

  /** Returns a file's last extension, in lower case and with its dot. */
  public static String ending(Path path) {
    return path.toString().toLowerCase(Locale.ROOT).replaceFirst("(?s).*\\.", ".");
  }

  public static boolean isSame(Path one, Path other) {
    try {
      return Files.exists(one) && Files.isSameFile(one, other);
    } catch (IOException e) {
      return false;
    }
  }
}
