package org.cbr4j.io.text;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.cbr4j.internal.files.Input;
import org.jspecify.annotations.Nullable;

/** A text file's lines, numbered from 1. */
final class TextLines implements AutoCloseable {

  private static final Pattern OPENING_QUOTE =
      Pattern.compile("(?:^|[,;\t|])\"(?:[^\"]++|\"\")*+$");

  /** JASCO's and PerkinElmer's spectrometers write their data after this line. */
  static final String DATA_FOLLOW = "XYDATA|#DATA";

  private final BufferedReader reader;
  private boolean hasFooter;
  private int number;

  /** A line with something on it. */
  record Line(int number, String text) {}

  TextLines(Path path) throws IOException {
    reader = new BufferedReader(Input.text(Input.open(path)));
  }

  /**
   * Returns the next line that is not blank, without byte-order marks and the like, or null at the
   * end.
   */
  @Nullable Line next() throws IOException {
    for (String raw = reader.readLine(); raw != null; raw = reader.readLine()) {
      number++;
      String text =
          raw.replace("\ufeff", "").replace("\u200b", "").replace("\032", "").replace("\0", "");
      text = text.indexOf('\033') < 0 ? text : text.replaceAll("\033\\[[\\d;]*m", "");
      if (!text.isBlank()) {
        return new Line(number, text);
      }
    }
    return null;
  }

  /** Reads as {@link #next} does, but a line break inside a quoted cell does not end the line. */
  @Nullable Line nextRow() throws IOException {
    Line row = next();
    // JASCO's footer is mostly numbers, so it must be skipped or it would pass for data.
    hasFooter |= row != null && row.text().strip().equals("XYDATA");
    if (hasFooter
        && row != null
        && (row.text().startsWith("#####") || row.text().startsWith("["))) {
      reader.skip(Long.MAX_VALUE);
      return null;
    }
    for (int joined = 0; row != null && joined < 100 && opensQuote(row.text()); joined++) {
      Line more = next();
      if (more == null) {
        break;
      }
      row = new Line(row.number(), row.text() + " " + more.text());
    }
    return row;
  }

  private static boolean opensQuote(String text) {
    return text.indexOf('"') >= 0
        && text.chars().filter(c -> c == '"').count() % 2 == 1
        && OPENING_QUOTE.matcher(text).find();
  }

  @Override
  public void close() throws IOException {
    reader.close();
  }
}
