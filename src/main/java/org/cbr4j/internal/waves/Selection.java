package org.cbr4j.internal.waves;

import static org.cbr4j.internal.Checks.bad;

import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import org.cbr4j.image.EnergyBand;
import org.cbr4j.image.TimeRange;

/** The detectors, intervals and bands that are chosen from some measurements. */
public record Selection(
    List<Integer> detectors,
    List<TimeRange> times,
    List<EnergyBand> energies,
    boolean joinTimes,
    boolean joinEnergies) {
  /** Everything, through those of the preferred detectors that are there, or else through all. */
  public static Selection of(Measurements data, List<Integer> preferred) {
    List<Integer> usual = data.detectors().stream().filter(preferred::contains).toList();
    return new Selection(
        usual.isEmpty() ? data.detectors() : usual, data.times(), data.energies(), false, false);
  }

  public Selection detectors(Measurements data, List<Integer> wanted) {
    List<Integer> present = data.detectors();
    List<Integer> missing =
        wanted.stream().filter(detector -> !present.contains(detector)).toList();
    if (!missing.isEmpty()) {
      throw bad("there are no data for detector(s) %s; there are for %s", missing, present);
    }
    return new Selection(wanted, times, energies, joinTimes, joinEnergies);
  }

  /** The interval that holds an instant, or the intervals whose middles lie in a range. */
  public Selection time(Measurements data, TimeRange wanted) {
    List<TimeRange> all = data.times();
    List<TimeRange> chosen =
        all.stream().filter(time -> wanted.seconds() > 0 && holds(wanted, time.middle())).toList();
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
    return new Selection(detectors, chosen, energies, true, joinEnergies);
  }

  private static boolean holds(TimeRange range, Instant instant) {
    return !instant.isBefore(range.start()) && !instant.isAfter(range.end());
  }

  /**
   * The band itself, or the bands whose middles lie in it, or else the one that holds its middle.
   */
  public Selection energy(Measurements data, EnergyBand wanted) {
    List<EnergyBand> all = data.energies();
    List<EnergyBand> chosen =
        all.contains(wanted)
            ? List.of(wanted)
            : all.stream()
                .filter(band -> wanted.high() > wanted.low() && holdsMiddle(wanted, band))
                .toList();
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
    return new Selection(detectors, times, chosen, joinTimes, true);
  }

  private static boolean holdsMiddle(EnergyBand band, EnergyBand other) {
    double middle = (other.low() + other.high()) / 2;
    return middle >= band.low() && middle <= band.high();
  }

  /** One selection for each image: an axis that was chosen from is combined, and another is not. */
  public List<Selection> split() {
    return groups(times, joinTimes).stream()
        .flatMap(
            time ->
                groups(energies, joinEnergies).stream()
                    .map(energy -> new Selection(detectors, time, energy, true, true)))
        .toList();
  }

  public int energyCount() {
    return joinEnergies ? 1 : energies.size();
  }

  public int imageCount() {
    return Math.multiplyExact(joinTimes ? 1 : times.size(), energyCount());
  }

  private static <T> List<List<T>> groups(List<T> items, boolean joined) {
    return joined ? List.of(items) : items.stream().map(List::of).toList();
  }

  public static TimeRange span(List<TimeRange> times) {
    return new TimeRange(
        times.get(0).start(),
        times.stream().map(TimeRange::end).max(Comparator.naturalOrder()).orElseThrow());
  }

  public EnergyBand band() {
    return new EnergyBand(
        energies.get(0).low(), energies.stream().mapToDouble(EnergyBand::high).max().orElseThrow());
  }
}
