package org.cbr4j.rhessi;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cbr4j.image.EnergyBand;
import org.cbr4j.image.Point;
import org.cbr4j.image.TimeRange;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.waves.Measurements;
import org.cbr4j.solve.Noise;

/**
 * Visibilities for many intervals and bands. A slot whose rows were all empty has an empty list.
 */
record Visibilities(Map<Slot, List<Visibility>> slots, Point origin, String unit, boolean simulated)
    implements Measurements {
  record Slot(TimeRange time, EnergyBand energy) {}

  /** A roll bin. Bands of one interval share their u and v exactly. */
  private record Place(int detector, float u, float v) {}

  @Override
  public String kind() {
    return "visibilities";
  }

  @Override
  public Noise noise() {
    return Noise.GAUSSIAN;
  }

  @Override
  public double response() {
    return 1;
  }

  @Override
  public List<Integer> detectors() {
    return slots.values().stream()
        .flatMap(List::stream)
        .map(Visibility::detector)
        .distinct()
        .sorted()
        .toList();
  }

  @Override
  public List<TimeRange> times() {
    return slots.keySet().stream()
        .map(Slot::time)
        .distinct()
        .sorted(Comparator.comparing(TimeRange::start).thenComparing(TimeRange::end))
        .toList();
  }

  @Override
  public List<EnergyBand> energies() {
    return slots.keySet().stream()
        .map(Slot::energy)
        .distinct()
        .sorted(Comparator.comparingDouble(EnergyBand::low).thenComparingDouble(EnergyBand::high))
        .toList();
  }

  List<Visibility> in(TimeRange time, EnergyBand energy, List<Integer> detectors) {
    return slots.getOrDefault(new Slot(time, energy), List.of()).stream()
        .filter(each -> detectors.contains(each.detector()))
        .toList();
  }

  /**
   * Bands add. Intervals are pooled after each is scaled to their mean flux: a plain average would
   * be biased wherever a roll bin is empty in a bright interval and not in a faint one.
   */
  @Override
  public Rows rows(List<Integer> detectors, List<TimeRange> times, List<EnergyBand> energies) {
    List<String> warnings = new ArrayList<>();
    List<Visibility> relative = new ArrayList<>();
    double fluence = 0, seconds = 0;
    int unmatched = 0;
    for (TimeRange time : times) {
      List<List<Visibility>> bands =
          energies.stream().map(energy -> in(time, energy, detectors)).toList();
      List<Visibility> summed = bands.stream().reduce(Visibilities::add).orElseThrow();
      unmatched += bands.stream().mapToInt(List::size).sum() - bands.size() * summed.size();
      double flux = Vectors.quantile(summed.stream().mapToDouble(Visibility::flux).toArray(), 0.5);
      if (flux > 0) {
        summed.forEach(each -> relative.add(each.scaled(1 / flux)));
        double duration = Math.max(time.seconds(), 1e-3);
        fluence += flux * duration;
        seconds += duration;
      } else {
        warnings.add("the interval " + time + " has no usable visibilities, and was left out");
      }
    }
    if (unmatched > 0) {
      warnings.add(
          unmatched
              + " visibilities were left out, because their roll bin is empty in another of the combined bands");
    }
    double mean = fluence / seconds;
    return new Rows(
        relative.stream().flatMap(each -> each.scaled(mean).rows(mean)).toList(), warnings);
  }

  private static List<Visibility> add(List<Visibility> band, List<Visibility> other) {
    Map<Place, Visibility> partners =
        other.stream()
            .collect(Collectors.toMap(Visibilities::place, each -> each, (first, second) -> first));
    return band.stream()
        .flatMap(each -> Stream.ofNullable(partners.get(place(each))).map(each::plus))
        .toList();
  }

  private static Place place(Visibility each) {
    return new Place(each.detector(), (float) each.u(), (float) each.v());
  }
}
