package org.cbr4j.internal;

import static org.cbr4j.internal.Checks.bad;

import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.DateTimeParseException;
import java.time.format.ResolverStyle;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads times as people type them, and as RHESSI's files store them. All are UT. */
public final class Times {
  private static final Instant RHESSI_EPOCH = Instant.parse("1979-01-01T00:00:00Z");
  private static final Pattern CLOCK =
      Pattern.compile(
          "(?i)(?:(.*?)(?:T|[\\s,_]+))?(\\d{1,2}):(\\d\\d)(?::(\\d\\d(?:[.,]\\d+)?))?\\s*(?:Z|UTC?|GMT|([+-]\\d\\d(?::?\\d\\d)?))?");
  private static final List<DateTimeFormatter> DATES =
      Stream.of(
              "uuuu-M-d",
              "uuuuMMdd",
              "d-MMM-uuuu",
              "d-MMMM-uuuu",
              "uuuu-MMM-d",
              "MMM-d-uuuu",
              "MMMM-d-uuuu",
              "d-MMM-uu")
          .map(
              pattern ->
                  new DateTimeFormatterBuilder()
                      .parseCaseInsensitive()
                      .appendPattern(pattern)
                      .toFormatter(Locale.ENGLISH)
                      .withResolverStyle(ResolverStyle.STRICT))
          .toList();

  private Times() {}

  /** From seconds since 1979, which count no leap seconds, just as Instant does not. */
  public static Instant fromRhessi(double seconds) {
    if (!(Math.abs(seconds) < 1e10)) {
      throw bad("%s is no time in seconds since 1979", Text.number(seconds));
    }
    return RHESSI_EPOCH.plusMillis(Math.round(1000 * seconds));
  }

  public static double toRhessi(Instant time) {
    return seconds(RHESSI_EPOCH, time);
  }

  /**
   * A date and time. A bare time of day is taken on the day that puts it closest to {@code near}.
   */
  public static Instant parse(String text, @Nullable Instant near) {
    Matcher parts = CLOCK.matcher(text.replaceAll("\\h", " ").strip());
    if (!parts.matches()) {
      throw unreadable(text);
    }
    try {
      double seconds =
          parts.group(4) == null ? 0 : Double.parseDouble(parts.group(4).replace(',', '.'));
      LocalTime clock =
          LocalTime.of(
              Integer.parseInt(parts.group(2)),
              Integer.parseInt(parts.group(3)),
              (int) seconds,
              (int) (seconds % 1 * 1e9));
      ZoneOffset zone = parts.group(5) == null ? ZoneOffset.UTC : ZoneOffset.of(parts.group(5));
      if (parts.group(1) != null && !parts.group(1).isEmpty()) {
        return attempt(parts.group(1), DateTimeFormatter.ISO_LOCAL_DATE)
            .orElseGet(() -> date(parts.group(1), text))
            .atTime(clock)
            .toInstant(zone);
      }
      if (near == null) {
        throw bad("the time %s needs a date, as in 2002-09-08T01:38:44", Text.quote(text));
      }
      Instant sameDay = LocalDate.ofInstant(near, zone).atTime(clock).toInstant(zone);
      return sameDay.plus(
          Duration.ofDays(Math.round(Duration.between(sameDay, near).toSeconds() / 86_400.0)));
    } catch (DateTimeException e) {
      throw unreadable(text);
    }
  }

  private static LocalDate date(String date, String whole) {
    if (date.matches("\\d{1,2}([-/.])\\d{1,2}\\1\\d{2,4}")) {
      throw bad(
          "the date in %s is ambiguous: write the year first (2002-09-08), or name the month (8-Sep-2002)",
          Text.quote(whole));
    }
    String dashed = date.replaceAll("[\\s/.,-]+", "-").replaceAll("(?i)\\bsept\\b", "sep");
    return DATES.stream()
        .flatMap(format -> attempt(dashed, format).stream())
        .findFirst()
        .orElseThrow(() -> unreadable(whole));
  }

  private static Optional<LocalDate> attempt(String date, DateTimeFormatter format) {
    try {
      return Optional.of(LocalDate.parse(date, format));
    } catch (DateTimeParseException e) {
      return Optional.empty();
    }
  }

  private static IllegalArgumentException unreadable(String text) {
    return bad(
        "cannot read the time %s: write it as 2002-09-08T01:38:44, 8-Sep-2002 01:38:44, or 01:38:44",
        Text.quote(text));
  }

  /** From one time to another, to the millisecond. */
  public static double seconds(Instant from, Instant to) {
    return Duration.between(from, to).toMillis() / 1000.0;
  }
}
