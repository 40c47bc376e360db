package org.cbr4j.stix;

import static org.cbr4j.internal.Checks.bad;

import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.cbr4j.image.TimeRange;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.files.Places;

/** Finds the ephemeris of each day that is asked for, by its name, in some folders. */
final class Ephemerides implements Function<TimeRange, Pointing> {
  private final List<Path> folders;
  private final Map<LocalDate, Ephemeris> days = new ConcurrentHashMap<>();

  Ephemerides(List<Path> folders) {
    this.folders = folders;
  }

  @Override
  public Pointing apply(TimeRange interval) {
    return days.computeIfAbsent(day(interval), day -> new Ephemeris(find(interval)))
        .during(interval);
  }

  /** The highest version. A final one sorts after its provisional one, which ends in U. */
  private Path find(TimeRange interval) {
    String pattern = Text.format(".*stix.*ephemeris_%tY%<tm%<td.*\\.fits?(\\.gz)?", day(interval));
    return folders.stream()
        .flatMap(folder -> Places.filesIn(folder).stream())
        .filter(file -> name(file).matches(pattern))
        .max(
            Comparator.comparing(
                file -> name(file).replaceFirst(".*ephemeris", "").replace('.', '~')))
        .orElseThrow(
            () ->
                bad(
                    "STIX's pointing is in the day's ephemeris, and there is none beside the pixel file or in the data folder (CBR_DATA). %s",
                    whereToGet(interval)));
  }

  private static String name(Path file) {
    return file.getFileName().toString().toLowerCase(Locale.ROOT);
  }

  private static LocalDate day(TimeRange interval) {
    return LocalDate.ofInstant(interval.middle(), ZoneOffset.UTC);
  }

  static String whereToGet(TimeRange interval) {
    return Text.format(
        "Get solo_ANC_stix-asp-ephemeris_%tY%<tm%<td_V02.fits from https://pub099.cs.technik.fhnw.ch/data/fits/ANC/%<tY/%<tm/%<td/ASP/ and give it with --ephemeris, or ephemeris(..)",
        day(interval));
  }
}
