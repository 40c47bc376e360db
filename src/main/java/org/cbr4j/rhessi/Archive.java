package org.cbr4j.rhessi;

import static org.cbr4j.internal.Checks.bad;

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
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Times;
import org.cbr4j.internal.files.Places;
import org.cbr4j.internal.files.WebFolders;

/**
 * NASA's public archive of RHESSI visibilities. This client follows the layout that other public
 * code uses, and has not been run against the live archive.
 */
public final class Archive {
  private static final List<String> HOMES =
      List.of(
          "https://hesperia.gsfc.nasa.gov/rhessi_extras/visibility_fits_v2/",
          "https://umbra.nascom.nasa.gov/rhessi/rhessi_extras/visibility_fits_v2/");
  private static final Pattern NAME =
      Pattern.compile(
          "hsi_vis_(\\d{8})_([01]\\d|2[0-3])([0-5]\\d)_([01]\\d|2[0-3])([0-5]\\d)_\\w{1,40}\\.fits");

  private static final String SETTING = "CBR_ARCHIVE";
  private final WebFolders web;
  private final Places places;

  /** The roots are tried in turn. */
  Archive(List<URI> roots, Places places) {
    web = new WebFolders(roots, SETTING, places.downloader());
    this.places = places;
  }

  static Archive in(Places places) {
    return new Archive(WebFolders.roots(SETTING, HOMES), places);
  }

  /**
   * The visibility file that covers a date and time: from the data folder or the cache if it is
   * there, and else by download, from the archive or its mirror. {@code CBR_ARCHIVE} names a server
   * to use instead.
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
      return NAME.matcher(text).results().flatMap(Entry::of).distinct().toList();
    }

    private static Stream<Entry> of(MatchResult name) {
      try {
        LocalDate day = LocalDate.parse(name.group(1), DateTimeFormatter.BASIC_ISO_DATE);
        Instant start = Instant.parse(day + "T" + name.group(2) + ":" + name.group(3) + ":00Z");
        Instant end = Instant.parse(day + "T" + name.group(4) + ":" + name.group(5) + ":00Z");
        return Stream.of(
            new Entry(
                name.group(), day, start, end.isBefore(start) ? end.plusSeconds(86_400) : end));
      } catch (DateTimeParseException e) {
        return Stream.empty();
      }
    }

    boolean covers(Instant time) {
      return !time.isBefore(start) && time.isBefore(end.plusSeconds(60));
    }

    /**
     * Returns how far inside the file a time lies. Its first and last minutes are only partly
     * covered.
     */
    Duration margin(Instant time) {
      return Collections.min(
          List.of(Duration.between(start.plusSeconds(60), time), Duration.between(time, end)));
    }
  }

  Path find(Instant time) {
    Path cache = places.cache().resolve("visibilities");
    Map<Entry, Path> local = new HashMap<>();
    for (Path file : Lists.join(Places.filesIn(cache), Places.filesIn(places.dataFolder()))) {
      Entry.in(file.getFileName().toString().toLowerCase(Locale.ROOT))
          .forEach(entry -> local.put(entry, file));
    }
    Optional<Path> held = best(local.keySet(), time).map(local::get);
    return held.orElseGet(() -> web.fromAny(root -> download(root, time, cache)));
  }

  private Path download(URI root, Instant time, Path cache) {
    LocalDate day = LocalDate.ofInstant(time, ZoneOffset.UTC);
    List<Entry> listed = list(root, day);
    Entry entry =
        best(listed, time).or(() -> best(list(root, day.minusDays(1)), time)).orElse(null);
    if (entry != null) {
      return places
          .downloader()
          .fetch(
              folder(root, entry.day()).resolve(entry.name()),
              cache.resolve(entry.name()),
              Rhessi::read);
    }
    if (listed.isEmpty()) {
      web.checkRoot(root, "20[01]\\d", "2002/");
    }
    throw bad(
        "the archive has no visibilities for %s: %s",
        time,
        listed.isEmpty()
            ? "it lists no files for " + day
            : "that day's files are " + listed.stream().map(Entry::name).limit(50).toList());
  }

  private static Optional<Entry> best(Collection<Entry> entries, Instant time) {
    return entries.stream()
        .filter(entry -> entry.covers(time))
        .max(Comparator.comparing((Entry entry) -> entry.margin(time)).thenComparing(Entry::name));
  }

  private List<Entry> list(URI root, LocalDate day) {
    return Entry.in(String.join(" ", web.list(folder(root, day), NAME)));
  }

  private static URI folder(URI root, LocalDate day) {
    return root.resolve(day.toString().replace('-', '/') + "/");
  }
}
