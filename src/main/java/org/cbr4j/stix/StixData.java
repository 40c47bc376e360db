package org.cbr4j.stix;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.cbr4j.flare.internal.Bin;
import org.cbr4j.flare.internal.Measurements;
import org.cbr4j.flare.internal.Selection;
import org.cbr4j.image.EnergyBand;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.Point;
import org.cbr4j.image.TimeRange;
import org.cbr4j.image.internal.Sun;
import org.cbr4j.internal.Text;
import org.cbr4j.solve.Noise;
import org.jspecify.annotations.Nullable;

/** Pixel data with their background and pointing, as rows of the plane-wave operator. */
record StixData(PixelData pixels, @Nullable PixelData quiet, Function<TimeRange, Pointing> pointing)
    implements Measurements {
  /** The instrument team stops at r/E = 0.001 on rates, and r/E grows with the exposure. */
  private static final double TEAM_TAU = 0.001;

  /** The calibration source fades, and the channels are retuned about twice a year. */
  private static final Duration OLDEST_BACKGROUND = Duration.ofDays(60);

  private static final TimeRange SHIFTED_ENERGIES =
      new TimeRange(Instant.parse("2020-11-15T00:00:00Z"), Instant.parse("2020-12-05T00:00:00Z"));

  @Override
  public String instrument() {
    return "STIX";
  }

  @Override
  public String kind() {
    return "pixel data";
  }

  @Override
  public Noise noise() {
    return Noise.POISSON;
  }

  @Override
  public boolean simulated() {
    return pixels.simulated();
  }

  @Override
  public Point origin() {
    return new Point(0, 0);
  }

  @Override
  public List<Integer> detectors() {
    return Subcollimator.ALL.stream().map(Subcollimator::group).distinct().toList();
  }

  @Override
  public List<TimeRange> times() {
    return pixels.times();
  }

  @Override
  public List<EnergyBand> energies() {
    return pixels.channels();
  }

  @Override
  public boolean hasChannels() {
    return true;
  }

  @Override
  public double response() {
    return 1;
  }

  @Override
  public String unit() {
    return "ct / (cm2 s keV arcsec2)";
  }

  @Override
  public Metadata metadata() {
    return Measurements.super.metadata().observer(pixels.observer());
  }

  int[] frames(Selection chosen) {
    Set<TimeRange> times = new HashSet<>(chosen.times());
    return IntStream.range(0, pixels.frames().size())
        .filter(f -> times.contains(pixels.frames().get(f).time()))
        .toArray();
  }

  /** Why these time bins cannot make one image, if they cannot. */
  Optional<String> fault(int[] frames) {
    PixelData.State first = pixels.frames().get(frames[0]).state();
    for (int f : frames) {
      PixelData.Frame frame = pixels.frames().get(f);
      if (!frame.state().equals(first)) {
        return Optional.of(
            Text.format(
                "unusable: %s at %s. Choose a time (time(..), or --time) on one side of that",
                frame.state().regime() != first.regime()
                    ? "the rate control regime (rcr) changes from "
                        + first.regime()
                        + " to "
                        + frame.state().regime()
                    : "the mask of detectors or pixels changes",
                frame.time().start()));
      }
      if (Subcollimator.ALL.stream().anyMatch(grids -> !(frame.liveSeconds(grids) > 0))) {
        return Optional.of(
            "unusable: its triggers leave no live time in "
                + frame.time()
                + ". Choose another time (time(..), or --time)");
      }
    }
    return Subcollimator.ALL.stream()
            .anyMatch(grids -> IntStream.range(0, 8).anyMatch(pixel -> first.has(grids, pixel)))
        ? Optional.empty()
        : Optional.of(
            "unusable: no large pixel of an imaging detector is on, and the small ones are not calibrated here");
  }

  /** Of one image that has no {@link #fault}. It uses every detector, whichever are chosen. */
  FlareLocator sighting(Selection chosen) {
    return sighting(
        ColumnCounts.of(pixels, quiet, frames(chosen), chosen.energies()),
        pointing.apply(chosen.span()));
  }

  private FlareLocator sighting(List<ColumnCounts> tallies, Pointing direction) {
    return FlareLocator.of(tallies, direction, new Sun(pixels.observer().distance(), 0, 0));
  }

  @Override
  public Rows rows(Selection chosen, Grid grid) {
    int[] frames = frames(chosen);
    Optional<String> fault = fault(frames);
    if (fault.isPresent()) {
      return Rows.none(fault.get());
    }
    List<ColumnCounts> all = ColumnCounts.of(pixels, quiet, frames, chosen.energies());
    List<ColumnCounts> used =
        all.stream().filter(tally -> chosen.detectors().contains(tally.grids().group())).toList();
    if (used.stream().allMatch(tally -> tally.counts() == 0)) {
      return Rows.none("empty: it has no counts in detectors " + chosen.detectors());
    }
    Pointing direction = pointing.apply(chosen.span());
    Point center = new Point(grid.centerX(), grid.centerY());
    List<Bin> bins = used.stream().map(tally -> tally.row(direction, center)).toList();
    List<String> warnings = new ArrayList<>(flareWarnings(sighting(all, direction), grid));
    warnings.addAll(direction.warnings());
    warnings.addAll(backgroundWarnings(bins, chosen));
    if (pixels.frames().get(frames[0]).state().regime() > 0 && chosen.band().low() < 15) {
      warnings.add(
          "the attenuator was in (rcr is not 0), which takes most of the counts under about 12 keV. The image is in counts, so its flux does not compare with that of other times (time(..), or --time)");
    }
    if (SHIFTED_ENERGIES.overlaps(chosen.span())) {
      warnings.add(
          "from 15 November to 4 December 2020 the true energies were 1.6 keV under the file's; allow for that in the band (energy(..), or --energy)");
    }
    double tau =
        TEAM_TAU * used.stream().mapToDouble(ColumnCounts::exposure).average().orElseThrow();
    return new Rows(bins, Bin.counts(bins), warnings, problem -> problem.empiricalTau(tau));
  }

  private static List<String> flareWarnings(FlareLocator sighting, Grid grid) {
    if (!sighting.isFlare()) {
      return List.of(
          Text.format(
              "no flare was found: the counts are modulated by only %.1f sigma, which noise can do, so the image may show only noise. Choose another time or band (time(..) and energy(..), or --time and --energy)",
              sighting.significance()));
    }
    Point place = sighting.place();
    return Math.abs(place.x() - grid.centerX()) > grid.width() * grid.pixelSize() / 2
            || Math.abs(place.y() - grid.centerY()) > grid.height() * grid.pixelSize() / 2
        ? List.of(
            Text.format(
                "the flare is beyond the field's edge, at %s, so the image shows only its side lobes. Move the field (center(x, y), or --center %.0f,%.0f)",
                place, place.x(), place.y()))
        : List.of();
  }

  private List<String> backgroundWarnings(List<Bin> bins, Selection chosen) {
    if (quiet == null) {
      return List.of();
    }
    double counts = Arrays.stream(Bin.column(bins, Bin::datum)).sum(),
        background = Arrays.stream(Bin.column(bins, Bin::background)).sum();
    Duration age =
        Duration.between(Selection.span(quiet.times()).middle(), chosen.span().middle()).abs();
    int[] all = IntStream.range(0, quiet.frames().size()).toArray();
    String fault = null;
    if (background > 1.3 * counts + 5 * Math.sqrt(background)) {
      fault =
          Text.format(
              "has %s times the counts of the flare's data; are the two files swapped?",
              Text.number(background / counts, 2));
    } else if (age.compareTo(OLDEST_BACKGROUND) > 0) {
      fault =
          "was taken "
              + age.toDays()
              + " days from the flare, when the calibration may have differed.";
    } else if (new StixData(quiet, null, pointing).fault(all).isEmpty()
        && sighting(ColumnCounts.of(quiet, null, all, chosen.energies()), Pointing.NONE)
            .isFlare()) {
      fault = "holds a flare itself.";
    }
    return fault == null
        ? List.of()
        : List.of(
            "the background "
                + quiet.name()
                + " "
                + fault
                + " Give a quiet time of the same week (background(file), or --background)");
  }
}
