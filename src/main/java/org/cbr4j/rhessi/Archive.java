package org.cbr4j.rhessi;

import static org.cbr4j.internal.Checks.bad;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.cbr4j.internal.Times;
import org.cbr4j.internal.files.Places;

/**
 * NASA's public archive of RHESSI visibilities. This client follows the layout that other public
 * code uses, and has not been run against the live archive.
 */
public final class Archive {
  private static final String HOME =
      "https://hesperia.gsfc.nasa.gov/rhessi_extras/visibility_fits_v2/";
  private static final Pattern NAME =
      Pattern.compile(
          "hsi_vis_(\\d{8})_([01]\\d|2[0-3])([0-5]\\d)_([01]\\d|2[0-3])([0-5]\\d)_\\w{1,40}\\.fits");

  private final URI root;
  private final Places places;

  Archive(URI root, Places places) {
    if (!"https".equals(root.getScheme()) && !"http".equals(root.getScheme())) {
      throw bad("the archive's address must start with http:// or https://, but is %s", root);
    }
    this.root = root.toString().endsWith("/") ? root : URI.create(root + "/");
    this.places = places;
  }

  static Archive in(Places places) {
    return new Archive(URI.create(Places.setting("CBR_ARCHIVE").orElse(HOME)), places);
  }

  /**
   * The visibility file that covers a date and time: from the data folder or the cache if it is
   * there, and else by download. {@code CBR_ARCHIVE} names a mirror.
   *
   * @throws IllegalArgumentException if the archive has no such file
   * @throws java.io.UncheckedIOException if the archive cannot be reached
   */
  public static Path fetch(String time) {
    return in(Places.fromEnvironment()).find(Times.parse(time, null));
  }

  /** A file's name gives whole minutes, and its end may be on the next day. */
  private record Entry(String name, LocalDate day, Instant start, Instant end) {
    static List<Entry> in(String text) {
      return NAME.matcher(text)
          .results()
          .flatMap(
              parts -> {
                try {
                  LocalDate day = LocalDate.parse(parts.group(1), DateTimeFormatter.BASIC_ISO_DATE);
                  Instant start =
                      day.atTime(Integer.parseInt(parts.group(2)), Integer.parseInt(parts.group(3)))
                          .toInstant(ZoneOffset.UTC);
                  Instant end =
                      day.atTime(Integer.parseInt(parts.group(4)), Integer.parseInt(parts.group(5)))
                          .toInstant(ZoneOffset.UTC);
                  return Stream.of(
                      new Entry(
                          parts.group(),
                          day,
                          start,
                          end.isBefore(start) ? end.plus(Duration.ofDays(1)) : end));
                } catch (DateTimeParseException e) {
                  return Stream.empty();
                }
              })
          .distinct()
          .toList();
    }

    boolean covers(Instant time) {
      return !time.isBefore(start) && time.isBefore(end.plusSeconds(60));
    }

    /** How far inside a time lies; the minutes at the ends are only partly covered. */
    Duration margin(Instant time) {
      return Collections.min(
          List.of(Duration.between(start.plusSeconds(60), time), Duration.between(time, end)));
    }
  }

  Path find(Instant time) {
    Path cache = places.cache().resolve("visibilities");
    Map<Entry, Path> local = new HashMap<>();
    for (Path file :
        Stream.concat(Places.filesIn(cache).stream(), Places.filesIn(places.dataFolder()).stream())
            .toList()) {
      Entry.in(file.getFileName().toString().toLowerCase(Locale.ROOT))
          .forEach(entry -> local.put(entry, file));
    }
    Optional<Path> held = best(local.keySet(), time).map(local::get);
    if (held.isPresent()) {
      return held.get();
    }
    LocalDate day = LocalDate.ofInstant(time, ZoneOffset.UTC);
    List<Entry> listed = list(day);
    Entry entry =
        best(listed, time)
            .or(() -> best(list(day.minusDays(1)), time))
            .orElseThrow(
                () ->
                    bad(
                        "the archive has no visibilities for %s: %s",
                        time,
                        listed.isEmpty()
                            ? "it lists no files for " + day
                            : "that day's files are "
                                + listed.stream().map(Entry::name).limit(50).toList()));
    return places
        .downloader()
        .fetch(
            folder(entry.day()).resolve(entry.name()), cache.resolve(entry.name()), Rhessi::read);
  }

  private static Optional<Entry> best(Collection<Entry> entries, Instant time) {
    return entries.stream()
        .filter(entry -> entry.covers(time))
        .max(Comparator.comparing((Entry entry) -> entry.margin(time)).thenComparing(Entry::name));
  }

  private List<Entry> list(LocalDate day) {
    String page = places.downloader().page(folder(day)).orElse("index of");
    List<Entry> entries = Entry.in(page);
    if (entries.isEmpty()
        && !page.toLowerCase(Locale.ROOT)
            .matches("(?s).*(index of|directory listing|parent directory).*")) {
      String problem =
          "the archive sent a web page that is no list of files, perhaps an error page, for "
              + folder(day);
      throw new UncheckedIOException(problem, new IOException(problem));
    }
    return entries;
  }

  private URI folder(LocalDate day) {
    return root.resolve(day.toString().replace('-', '/') + "/");
  }
}
