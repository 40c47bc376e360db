package org.cbr4j.rhessi;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cbr4j.flare.Measurements;
import org.cbr4j.flare.Selection;
import org.cbr4j.image.EnergyBand;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Point;
import org.cbr4j.image.TimeRange;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.Noise;
import org.cbr4j.solve.finding.Kind;

/**
 * Visibilities for many intervals and bands. A slot whose rows were all empty has an empty list.
 *
 * @param raw the slots whose detectors have not been scaled to one flux
 * @param normalize whether to scale them
 * @param attenuators the state in each interval, where the file gives it
 */
record Visibilities(
    Map<Slot, List<Visibility>> slots,
    Set<Slot> raw,
    boolean normalize,
    Map<TimeRange, Integer> attenuators,
    Point origin,
    String unit,
    boolean simulated)
    implements Measurements {
  Visibilities(Map<Slot, List<Visibility>> slots, Point origin, String unit, boolean simulated) {
    this(slots, Set.of(), true, Map.of(), origin, unit, simulated);
  }

  Visibilities normalizing(boolean on) {
    return new Visibilities(slots, raw, on, attenuators, origin, unit, simulated);
  }

  record Slot(TimeRange time, EnergyBand energy) {}

  /** The key of a roll bin. Bands of one interval share their u and v exactly. */
  private record RollBin(int detector, float u, float v) {}

  @Override
  public String instrument() {
    return "RHESSI";
  }

  @Override
  public boolean isMirrored() {
    return true;
  }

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

  /**
   * Returns a slot's visibilities, normalised over all the file's detectors so that the flux does
   * not depend on which are chosen.
   */
  List<Visibility> in(TimeRange time, EnergyBand energy, List<Integer> detectors) {
    Slot slot = new Slot(time, energy);
    List<Visibility> all = slots.getOrDefault(slot, List.of());
    Calibration calibration = new Calibration(all);
    Map<Integer, Double> factors = new HashMap<>();
    return all.stream()
        .filter(each -> detectors.contains(each.detector()))
        .map(
            each ->
                normalize && raw.contains(slot)
                    ? each.scaled(factors.computeIfAbsent(each.detector(), calibration::factor))
                    : each)
        .toList();
  }

  /**
   * Bands add. Intervals are pooled after each is scaled to their mean flux: a plain average would
   * be biased wherever a roll bin is empty in a bright interval and not in a faint one.
   */
  @Override
  public Rows rows(Selection selection, Grid grid) {
    List<Integer> detectors = selection.detectors();
    List<EnergyBand> energies = selection.energies();
    List<Finding> warnings = new ArrayList<>(detectorWarnings(selection));
    attenuatorWarning(selection.times()).ifPresent(warnings::add);
    List<Visibility> relative = new ArrayList<>();
    double fluence = 0, seconds = 0;
    int unmatched = 0;
    for (TimeRange time : selection.times()) {
      List<List<Visibility>> bands =
          Lists.map(energies, energy -> Calibration.withFlooredErrors(in(time, energy, detectors)));
      List<Visibility> summed = bands.stream().reduce(Visibilities::add).orElseThrow();
      unmatched += bands.stream().mapToInt(List::size).sum() - bands.size() * summed.size();
      double flux = Vectors.median(summed, Visibility::flux);
      if (flux > 0) {
        summed.forEach(each -> relative.add(each.scaled(1 / flux)));
        double duration = Math.max(time.seconds(), 1e-3);
        fluence += flux * duration;
        seconds += duration;
      } else {
        warnings.add(
            Kind.DATA_LEFT_OUT.finding(
                "the interval %s has no usable visibilities, and was left out", time));
      }
    }
    if (unmatched > 0) {
      warnings.add(
          Kind.DATA_LEFT_OUT.finding(
              "%d visibilities were left out, because their roll bin is empty in another of the combined bands",
              unmatched));
    }
    if (relative.isEmpty()) {
      return Rows.none("empty: it has no usable visibilities in detectors " + detectors);
    }
    double mean = fluence / seconds;
    // The relative rows have a flux of 1.
    double error = Vectors.median(relative, Visibility::sigma);
    if (error > Math.sqrt(selection.times().size())) {
      warnings.add(
          Kind.FAINT.finding(
              "the visibilities' errors exceed the total flux, so the image may show only noise. Combine more time or energy ({time(..)} and {energy(..)})"));
    }
    return new Rows(
        relative.stream().flatMap(each -> each.scaled(mean).rows(mean)).toList(),
        relative.size() + " visibilities",
        warnings,
        List.of());
  }

  /** Nothing tells which of the states the user wants, so all the chosen intervals stay. */
  private Optional<Finding> attenuatorWarning(List<TimeRange> times) {
    List<TimeRange> known = Lists.filter(times, attenuators::containsKey);
    return known.stream()
        .filter(time -> !Objects.equals(attenuators.get(time), attenuators.get(known.get(0))))
        .findFirst()
        .map(
            time ->
                Kind.ATTENUATOR.finding(
                    "the attenuator went from state %d to %d by %s, and the image pools both, though they pass different energies and are calibrated differently. Image the times before and after that apart ({time(..)})",
                    attenuators.get(known.get(0)), attenuators.get(time), time.start()));
  }

  /**
   * Returns the warnings of the first slot that has any, since a bad detector is bad in all slots.
   */
  private List<Finding> detectorWarnings(Selection selection) {
    return selection.times().stream()
        .flatMap(time -> selection.energies().stream().map(energy -> new Slot(time, energy)))
        .map(
            slot ->
                new Calibration(slots.getOrDefault(slot, List.of()))
                    .warnings(selection.detectors(), normalize && raw.contains(slot)))
        .filter(warnings -> !warnings.isEmpty())
        .findFirst()
        .orElse(List.of());
  }

  private static List<Visibility> add(List<Visibility> band, List<Visibility> other) {
    Map<RollBin, Visibility> partners =
        other.stream()
            .collect(
                Collectors.toMap(Visibilities::rollBin, each -> each, (first, second) -> first));
    return band.stream()
        .flatMap(each -> Stream.ofNullable(partners.get(rollBin(each))).map(each::plus))
        .toList();
  }

  private static RollBin rollBin(Visibility each) {
    return new RollBin(each.detector(), (float) each.u(), (float) each.v());
  }
}
