package org.cbr4j.stix;

import static org.cbr4j.internal.Checks.bad;

import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.cbr4j.image.TimeRange;
import org.cbr4j.internal.Lazy;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Wording;
import org.cbr4j.internal.files.Places;
import org.cbr4j.internal.files.WebFolders;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Kind;
import org.jspecify.annotations.Nullable;

/**
 * Finds STIX's files in the data folder, the cache or the instrument team's archive. It follows the
 * layout that the team's own code uses, and has not been run against the live archive.
 */
final class StixArchive {
  private static final String HOME = "https://pub099.cs.technik.fhnw.ch/data/fits/";

  private static final String SETTING = "CBR_STIX_ARCHIVE";
  private static final Pattern PIXELS =
      Pattern.compile(
          "(?i)solo_L1_stix-sci-xray-cpd(?:-sup\\d)?_(\\d{8}T\\d{6})-(\\d{8}T\\d{6})_V\\d\\dU?_(\\d+)[-\\d]*\\.fits");

  private static final DateTimeFormatter STAMP =
      DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmss", Locale.ROOT).withZone(ZoneOffset.UTC);

  /** A file lies under the day of its start, and none is longer than this. */
  private static final Duration LONGEST = Duration.ofMinutes(390);

  /**
   * A name does not show which request is best, but a file may take 250 MB. Downloads go beyond
   * this number only until one file is good.
   */
  private static final int MOST_DOWNLOADS = 4;

  /** No request can be much better than one with bins this short. */
  private static final double FINE_SECONDS = 21;

  /** Bins up to this long give the minute that is imaged by default. */
  private static final double GOOD_SECONDS = 61;

  /**
   * A final version ranks over any provisional one, which may hold only part of its time; and then
   * a later over an earlier.
   */
  private static final Comparator<String> BY_VERSION =
      Comparator.comparing((String name) -> !isProvisional(name))
          .thenComparing(name -> name.toUpperCase(Locale.ROOT).replaceFirst(".*_V(\\d\\d)", "$1"));

  private final WebFolders web;
  private final Places places;
  private final Path cache;

  StixArchive(List<URI> roots, Places places) {
    web = new WebFolders(roots, SETTING, places.downloader());
    this.places = places;
    cache = places.cache().resolve("stix");
  }

  static StixArchive fromEnvironment() {
    return new StixArchive(WebFolders.roots(SETTING, List.of(HOME)), Places.fromEnvironment());
  }

  /** Returns the local files by name. The samples lie in the cache's top folder. */
  private Map<String, Path> local(@Nullable Path beside) {
    Map<String, Path> files = new TreeMap<>();
    for (Path folder : new Path[] {places.cache(), cache, places.dataFolder(), beside}) {
      Places.filesIn(folder).forEach(file -> files.put("" + file.getFileName(), file));
    }
    return files;
  }

  private static boolean isProvisional(String name) {
    return name.matches("(?i).*_V\\d\\dU.*");
  }

  /** A file of pixel data, and why a better one may have been missed. */
  record Found(Path file, List<Finding> warnings) {}

  /** The files that cover one time, each with a cost by which they are ranked. */
  private static final class Candidates {
    private final Instant time;
    private final Map<Path, Double> costs = new TreeMap<>();
    private final List<String> faults = new ArrayList<>();

    Candidates(Instant time) {
      this.time = time;
    }

    /** The best has several time bins, both rows of pixels, and the shortest bin at the time. */
    void add(Supplier<Path> source) {
      try {
        Path file = source.get();
        PixelData data = PixelFile.read(file);
        PixelData.Frame frame = data.frames().get(Defaults.nearest(data, time));
        costs.put(
            file,
            (data.frames().size() == 1 ? 2e6 : 0)
                + (frame.state().lacksARow() ? 1e6 : 0)
                + frame.seconds());
      } catch (IllegalArgumentException | UncheckedIOException e) {
        fault(e);
      }
    }

    void fault(RuntimeException e) {
      if (Thread.currentThread().isInterrupted()) {
        throw e;
      }
      faults.add(String.valueOf(e.getMessage()));
    }

    Optional<Path> best() {
      return costs.keySet().stream()
          .min(
              Comparator.comparing((Path file) -> costs.getOrDefault(file, 0.0))
                  .thenComparing(file -> "" + file.getFileName(), BY_VERSION.reversed()));
    }

    /** Returns whether some file has several bins, both rows, and a bin of at most this length. */
    boolean hasBinsOf(double seconds) {
      return costs.values().stream().anyMatch(cost -> cost <= seconds);
    }
  }

  /**
   * Finds the best file of pixel data for a time. The archive is asked unless a local file is final
   * and has short bins, or downloads are off.
   */
  Found pixels(Instant time) {
    Map<String, Path> local = local(null);
    Candidates found = new Candidates(time);
    covering(local.keySet(), time)
        .forEach(name -> found.add(() -> Objects.requireNonNull(local.get(name))));
    Optional<Path> held = found.best();
    boolean isLocalEnough =
        held.isPresent()
            && (places.downloader().offline()
                || (found.hasBinsOf(FINE_SECONDS)
                    && !isProvisional("" + held.get().getFileName())));
    try {
      if (!isLocalEnough) {
        web.fromAny(root -> download(root, found));
      }
    } catch (IllegalArgumentException | UncheckedIOException e) {
      if (held.isEmpty() && found.faults.isEmpty()) {
        throw e;
      }
      found.fault(e);
    }
    String faults = String.join("; ", found.faults);
    return new Found(
        found
            .best()
            .orElseThrow(
                () -> bad("no file of STIX's pixel data for %s can be imaged: %s", time, faults)),
        faults.isEmpty() || found.hasBinsOf(GOOD_SECONDS)
            ? List.of()
            : List.of(
                Kind.COARSE_FILE.finding(
                    "this file has long time bins or one row of pixels, and a better one may exist, but %s",
                    faults)));
  }

  /** Returns the best version of each request that covers a time, in the order of their ends. */
  private static List<String> covering(Collection<String> names, Instant time) {
    String stamp = STAMP.format(time);
    Map<String, String> requests = new TreeMap<>();
    for (String name : names) {
      Matcher parts = PIXELS.matcher(name.toUpperCase(Locale.ROOT));
      if (parts.lookingAt()
          && name.substring(parts.end()).matches("(?i)(\\.gz)?")
          && parts.group(1).compareTo(stamp) <= 0
          && parts.group(2).compareTo(stamp) >= 0) {
        requests.merge(
            parts.group(2) + parts.group(1) + parts.group(3),
            name,
            (one, other) -> BY_VERSION.compare(one, other) < 0 ? other : one);
      }
    }
    return List.copyOf(requests.values());
  }

  private Candidates download(URI root, Candidates found) {
    Instant time = found.time;
    Map<String, URI> listed = new TreeMap<>();
    for (LocalDate day :
        Stream.of(time, time.minus(LONGEST)).map(StixArchive::day).distinct().toList()) {
      URI folder = folder(root, "L1", day, "SCI");
      web.list(folder, PIXELS).forEach(name -> listed.put(name, folder.resolve(name)));
    }
    List<String> names = covering(listed.keySet(), time);
    if (names.isEmpty()) {
      if (listed.isEmpty()) {
        web.checkRoot(root, "L1", "L1/");
      }
      throw bad(
          "the archive has no pixel data for %s, by the spacecraft's clock: it has only the times that were requested. %s",
          time,
          listed.isEmpty()
              ? "There are none that day"
              : "That day's are "
                  + listed.keySet().stream()
                      .map(name -> PIXELS.matcher(name).replaceFirst("$1-$2"))
                      .distinct()
                      .limit(30)
                      .toList());
    }
    List<String> held = Lists.map(found.costs.keySet(), file -> "" + file.getFileName());
    for (int i = 0;
        i < names.size() && (i < MOST_DOWNLOADS || !found.hasBinsOf(GOOD_SECONDS));
        i++) {
      String name = names.get(i);
      if (!held.contains(name)) {
        found.add(
            () ->
                places
                    .downloader()
                    .fetch(listed.getOrDefault(name, root), cache.resolve(name), PixelFile::read));
      }
    }
    return found;
  }

  /**
   * Returns the pointing as a function of time. Each day's ephemeris is sought once, and may also
   * lie beside the pixel file.
   */
  Function<TimeRange, Pointing> pointing(@Nullable Path beside) {
    Map<LocalDate, Function<TimeRange, Pointing>> days = new ConcurrentHashMap<>();
    return interval ->
        days.computeIfAbsent(day(interval.middle()), day -> pointing(day, beside)).apply(interval);
  }

  private Function<TimeRange, Pointing> pointing(LocalDate day, @Nullable Path beside) {
    List<Path> files;
    try {
      files = ephemerides(day, beside);
    } catch (IllegalArgumentException | UncheckedIOException e) {
      return interval -> {
        throw bad(
            "STIX's pointing is in the day's ephemeris. There is none beside the pixel file or in the data folder (CBR_DATA), and none could be fetched: %s. %s",
            e.getMessage(), whereToGet(interval));
      };
    }
    List<Lazy<Ephemeris>> ranked = Lists.map(files, file -> new Lazy<>(() -> new Ephemeris(file)));
    return interval ->
        ranked.stream()
            .map(Lazy::get)
            .filter(each -> each.covers(interval))
            .findFirst()
            .orElse(ranked.get(0).get())
            .during(interval);
  }

  static String whereToGet(TimeRange interval) {
    return Wording.of(
        "Get solo_ANC_stix-asp-ephemeris_%1$tY%1$tm%1$td_V02.fits from %2$sANC/%1$tY/%1$tm/%1$td/ASP/ and give it with {ephemeris(..)}",
        day(interval.middle()), HOME);
  }

  /**
   * Returns a day's ephemerides, the best first. A provisional one is fetched each time, since the
   * archive overwrites it, and later renames it.
   */
  private List<Path> ephemerides(LocalDate day, @Nullable Path beside) {
    Map<String, Path> files = local(beside);
    String wanted = Text.format("(?i).*stix.*ephemeris_%tY%<tm%<td.*\\.fits?(\\.gz)?", day);
    files.keySet().removeIf(name -> !name.matches(wanted));
    try {
      if (files.keySet().stream().allMatch(StixArchive::isProvisional)) {
        web.fromAny(root -> downloadEphemerides(root, day))
            .forEach(file -> files.put("" + file.getFileName(), file));
      }
    } catch (IllegalArgumentException | UncheckedIOException e) {
      if (files.isEmpty()) {
        throw e;
      }
    }
    return files.entrySet().stream()
        .sorted(Map.Entry.comparingByKey(BY_VERSION.reversed()))
        .map(Map.Entry::getValue)
        .toList();
  }

  /** Downloads the latest final ephemeris, or else all the provisional ones. */
  private List<Path> downloadEphemerides(URI root, LocalDate day) {
    Pattern name =
        Pattern.compile(
            Text.format(
                "solo_(ANC|L2)_stix-(asp|aux)-ephemeris_%tY%<tm%<td_V\\d\\dU?\\.fits", day));
    // The archive formerly kept ephemerides under L2.
    for (URI folder : List.of(folder(root, "ANC", day, "ASP"), folder(root, "L2", day, "AUX"))) {
      List<String> listed = web.list(folder, name).stream().sorted(BY_VERSION.reversed()).toList();
      if (!listed.isEmpty()) {
        return Lists.map(
            isProvisional(listed.get(0)) ? listed : listed.subList(0, 1),
            each ->
                places
                    .downloader()
                    .fetch(folder.resolve(each), cache.resolve(each), Ephemeris::new));
      }
    }
    throw bad("the archive lists none for %s", day);
  }

  private static LocalDate day(Instant time) {
    return LocalDate.ofInstant(time, ZoneOffset.UTC);
  }

  private static URI folder(URI root, String level, LocalDate day, String kind) {
    return root.resolve(Text.format("%s/%tY/%<tm/%<td/%s/", level, day, kind));
  }
}
