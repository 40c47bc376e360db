package org.cbr4j.flare;

import static org.cbr4j.internal.Checks.bad;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.cbr4j.image.EnergyBand;
import org.cbr4j.image.TimeRange;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Times;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Kind;
import org.jspecify.annotations.Nullable;

/**
 * The detectors, intervals and bands that are chosen from some measurements.
 *
 * @param askedTime what the user asked for, if anything
 * @param cadence the seconds in one image, or NaN: then a time that was asked for is one image, and
 *     otherwise each interval is
 */
public record Selection(
    List<Integer> detectors,
    List<TimeRange> times,
    @Nullable TimeRange askedTime,
    double cadence,
    List<Band> bands) {
  /** An interval or band gets a warning if it is wider than the one asked for by this factor. */
  private static final double MUCH_WIDER = 1.5;

  /** The bands of the data that one image adds up, and what the user asked for, if anything. */
  public record Band(List<EnergyBand> parts, @Nullable EnergyBand asked) {
    public EnergyBand span() {
      return new EnergyBand(parts.get(0).low(), parts.get(parts.size() - 1).high());
    }
  }

  /**
   * Selects every time and band, and the preferred detectors. If the data have none of those, it
   * selects all detectors.
   */
  public static Selection of(Measurements data, List<Integer> preferred) {
    List<Integer> present = Lists.filter(data.detectors(), preferred::contains);
    return new Selection(
        present.isEmpty() ? data.detectors() : present,
        data.times(),
        null,
        Double.NaN,
        Lists.map(data.energies(), band -> new Band(List.of(band), null)));
  }

  public Selection detectors(Measurements data, List<Integer> wanted) {
    List<Integer> present = data.detectors();
    List<Integer> missing = Lists.filter(wanted, detector -> !present.contains(detector));
    if (!missing.isEmpty()) {
      throw bad("there are no data for detector(s) %s; there are for %s", missing, present);
    }
    return new Selection(wanted, times, askedTime, cadence, bands);
  }

  /** Parses two times as people type them. A bare time of day is taken on the data's day. */
  static TimeRange parse(Measurements data, String from, String to) {
    Instant start = Times.parse(from, span(data.times()).middle());
    return new TimeRange(start, Times.parse(to, start));
  }

  /** Selects the interval that holds an instant, or the intervals whose middles lie in a range. */
  public Selection time(Measurements data, TimeRange wanted) {
    List<TimeRange> all = data.times();
    List<TimeRange> chosen =
        Lists.filter(all, time -> wanted.seconds() > 0 && holds(wanted, time.middle()));
    if (chosen.isEmpty()) {
      chosen =
          all.stream()
              .filter(time -> holds(time, wanted.middle()) || time.overlaps(wanted))
              .max(
                  Comparator.comparing((TimeRange time) -> holds(time, wanted.middle()))
                      .thenComparing(TimeRange::start))
              .stream()
              .toList();
    }
    if (chosen.isEmpty()) {
      throw bad(
          "there are no data at %s; they cover %s, in %d interval(s)",
          wanted.seconds() > 0 ? wanted : wanted.start(), span(all), all.size());
    }
    return new Selection(detectors, chosen, wanted, cadence, bands);
  }

  private static boolean holds(TimeRange range, Instant instant) {
    return !instant.isBefore(range.start()) && !instant.isAfter(range.end());
  }

  public Selection every(double seconds) {
    Checks.nonNegative("the seconds in an image", seconds);
    return new Selection(detectors, times, askedTime, seconds, bands);
  }

  /** Selects a band for each pair of a low and a high end. */
  public Selection bands(Measurements data, double... ends) {
    if (ends.length == 0 || ends.length % 2 != 0) {
      throw bad(
          "bands need a low and a high end each, as in bands(6, 10, 18, 28), but there are %d numbers",
          ends.length);
    }
    List<Band> chosen =
        Lists.of(ends.length / 2, b -> band(data, new EnergyBand(ends[2 * b], ends[2 * b + 1])));
    return new Selection(detectors, times, askedTime, cadence, chosen);
  }

  /**
   * Finds the wanted band, or else the bands whose middles lie in it, or else the band that holds
   * its middle.
   */
  private static Band band(Measurements data, EnergyBand wanted) {
    List<EnergyBand> all = data.energies();
    List<EnergyBand> chosen =
        all.contains(wanted)
            ? List.of(wanted)
            : Lists.filter(all, band -> wanted.high() > wanted.low() && holdsMiddle(wanted, band));
    if (chosen.isEmpty()) {
      chosen =
          all.stream()
              .filter(band -> holdsMiddle(band, wanted))
              .reduce((lower, higher) -> higher)
              .stream()
              .toList();
    }
    if (chosen.isEmpty()) {
      throw bad("there are no data at %s; the bands are %s", wanted, all);
    }
    for (int i = 1; i < chosen.size(); i++) {
      if (chosen.get(i).low() < chosen.get(i - 1).high()) {
        throw bad(
            "the bands %s and %s overlap, so they cannot be added: choose one",
            chosen.get(i - 1), chosen.get(i));
      }
    }
    return new Band(chosen, wanted);
  }

  private static boolean holdsMiddle(EnergyBand band, EnergyBand other) {
    double middle = (other.low() + other.high()) / 2;
    return middle >= band.low() && middle <= band.high();
  }

  /** Returns one selection for each image. */
  public List<Selection> split() {
    List<List<TimeRange>> groups = timeGroups();
    List<Selection> images = new ArrayList<>();
    for (List<TimeRange> group : groups) {
      TimeRange asked = groups.size() == 1 && askedTime != null ? askedTime : span(group);
      if (cadence < asked.seconds()) {
        asked = new TimeRange(asked.start(), asked.start().plusMillis(Math.round(1000 * cadence)));
      }

      for (Band band : bands) {
        images.add(new Selection(detectors, group, asked, Double.NaN, List.of(band)));
      }
    }
    return images;
  }

  /** An interval joins a group while its middle lies within the cadence of the group's start. */
  private List<List<TimeRange>> timeGroups() {
    if (Double.isNaN(cadence) && askedTime != null) {
      return List.of(times);
    }
    List<List<TimeRange>> groups = new ArrayList<>();
    for (int first = 0, next = 1; first < times.size(); next++) {
      if (next == times.size()
          || !(Duration.between(times.get(first).start(), times.get(next).middle()).toMillis()
              < 1000 * cadence)) {
        groups.add(times.subList(first, next));
        first = next;
      }
    }
    return groups;
  }

  public int imageCount() {
    return Math.multiplyExact(timeGroups().size(), bands.size());
  }

  /** Warns if one image holds a much wider interval or band than was asked for. */
  List<Finding> warnings(Measurements data) {
    List<Finding> warnings = new ArrayList<>();
    if (askedTime != null
        && askedTime.seconds() > 0
        && span().seconds() > MUCH_WIDER * askedTime.seconds()) {
      warnings.add(
          Kind.WIDER_TIME.finding(
              "%s s were asked for, but the image holds %s s, %s: the file has no shorter interval there. Ask for as much ({time(..)} or {every(..)}), or use a file with finer intervals",
              Text.number(askedTime.seconds()), Text.number(span().seconds()), span()));
    }
    EnergyBand asked = bands.get(0).asked(), got = band();
    if (asked != null
        && asked.high() > asked.low()
        && (data.hasChannels()
            ? !asked.equals(got)
            : got.high() - got.low() > MUCH_WIDER * (asked.high() - asked.low()))) {
      warnings.add(
          Kind.WIDER_BAND.finding(
              "%s was asked for, but the image holds %s. Choose a band ({energy(..)}) that runs between the file's edges, which are %s keV",
              asked,
              got,
              data.energies().stream()
                  .flatMap(band -> Stream.of(band.low(), band.high()))
                  .distinct()
                  .map(Text::number)
                  .toList()));
    }
    return warnings;
  }

  public static TimeRange span(List<TimeRange> times) {
    return new TimeRange(
        times.get(0).start(),
        times.stream().map(TimeRange::end).max(Comparator.naturalOrder()).orElseThrow());
  }

  public TimeRange span() {
    return span(times);
  }

  public List<EnergyBand> energies() {
    return bands.stream().flatMap(band -> band.parts().stream()).distinct().toList();
  }

  public EnergyBand band() {
    return new EnergyBand(
        energies().stream().mapToDouble(EnergyBand::low).min().orElseThrow(),
        energies().stream().mapToDouble(EnergyBand::high).max().orElseThrow());
  }
}
