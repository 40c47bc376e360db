package org.cbr4j.rhessi;

import java.util.List;
import org.cbr4j.flare.Bin;
import org.cbr4j.flare.Measurements;
import org.cbr4j.flare.Selection;
import org.cbr4j.image.EnergyBand;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Point;
import org.cbr4j.image.TimeRange;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.Noise;

/** Counts in bins of roll and phase, or of time, for one interval and one band. */
record EventList(
    List<Bin> bins,
    Point origin,
    TimeRange time,
    EnergyBand energy,
    double response,
    String unit,
    boolean simulated,
    List<Finding> warnings)
    implements Measurements {
  @Override
  public String instrument() {
    return "RHESSI";
  }

  @Override
  public String kind() {
    return "calibrated event list";
  }

  @Override
  public Noise noise() {
    return Double.isNaN(bins.get(0).sigma()) ? Noise.POISSON : Noise.GAUSSIAN;
  }

  @Override
  public List<Integer> detectors() {
    return bins.stream().map(Bin::detector).distinct().sorted().toList();
  }

  @Override
  public List<TimeRange> times() {
    return List.of(time);
  }

  @Override
  public List<EnergyBand> energies() {
    return List.of(energy);
  }

  @Override
  public Rows rows(Selection selection, Grid grid) {
    List<Bin> chosen = Lists.filter(bins, bin -> selection.detectors().contains(bin.detector()));

    long clipped = chosen.stream().filter(bin -> bin.amplitude() > 1).count();
    List<String> notes =
        clipped == 0
            ? List.of()
            : List.of(
                Text.format(
                    "In %d rows, the modulation amplitude (MODAMP) was cut to 1, so that H is not negative",
                    clipped));
    return new Rows(Lists.map(chosen, Bin::clipped), Bin.counts(chosen), warnings, notes);
  }
}
