package org.cbr4j.stix;

import static org.cbr4j.internal.Checks.bad;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.cbr4j.flare.Selection;
import org.cbr4j.image.EnergyBand;
import org.cbr4j.internal.Text;
import org.jspecify.annotations.Nullable;

/** The counts with no flare: those of a quiet time's file, typical ones, or none. */
record Background(@Nullable PixelData quiet, boolean isTypical) {
  static final Background NONE = new Background(null, false);
  static final Background TYPICAL = new Background(null, true);

  /** The instrument's own barium-133 makes most of the background, which fades as that decays. */
  private static final double HALF_LIFE_DAYS = 10.55 * 365.25;

  private static final Instant MEASURED = Instant.parse("2022-11-09T12:44:00Z");

  /** The nominal channels have these edges, in keV. */
  private static final double[] EDGES = {
    4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 18, 20, 22, 25, 28, 32, 36, 40, 45, 50, 56, 63,
    70, 76, 84, 100, 120, 150
  };

  /**
   * Each channel's rate, in counts cm⁻² s⁻¹ keV⁻¹, is the mean over the imaging detectors' large
   * pixels in the STIX team's request 2211098157. With the decay, it matches five other quiet times
   * from June 2020 to May 2023 within 3% at 6 to 10 keV.
   */
  private static final double[] RATES = {
    0.6663, 0.3031, 0.2127, 0.7512, 0.3764, 0.1030, 0.0770, 0.1472, 0.1242, 0.0611, 0.0490, 0.0477,
    0.0499, 0.0524, 0.0558, 0.0781, 0.1177, 1.3893, 0.3189, 0.0594, 0.0385, 0.0442, 0.0795, 0.0810,
    0.0620, 0.0817, 0.2704, 0.0418, 0.1924, 0.1825
  };

  /** On these days a new table of the pixels' energy edges (ELUT) took effect. */
  private static final List<LocalDate> ELUT_CHANGES =
      Stream.of(
              """
          2021-01-01 2021-05-25 2021-12-09 2022-06-01 2022-09-18 2023-01-19
          2023-01-30 2023-02-02 2023-06-19 2023-07-03 2023-07-31 2023-11-05
          2024-02-19 2024-07-31 2024-12-09 2025-06-09 2026-01-12 2026-06-15
          """
                  .split("\\s"))
          .map(LocalDate::parse)
          .toList();

  /** Returns a large pixel's counts per live second. */
  double rate(Subcollimator grids, int pixel, List<EnergyBand> bands, Instant time) {
    return quiet != null
        ? measured(quiet, grids, pixel, bands)
        : isTypical ? typical(bands, time) : 0;
  }

  private static double typical(List<EnergyBand> bands, Instant time) {
    double rate = 0;
    for (EnergyBand band : bands) {
      for (int c = 0; c < RATES.length && EDGES[c] < band.high(); c++) {
        rate +=
            RATES[c]
                * Math.max(0, Math.min(band.high(), EDGES[c + 1]) - Math.max(band.low(), EDGES[c]));
      }
    }
    return rate
        * ColumnCounts.PIXEL_AREA
        * Math.pow(2, (double) -Duration.between(MEASURED, time).toDays() / HALF_LIFE_DAYS);
  }

  /** Returns the mean rate over the whole of the quiet file. */
  private static double measured(
      PixelData quiet, Subcollimator grids, int pixel, List<EnergyBand> bands) {
    int[] channels = quiet.channelsOf(bands);
    if (channels.length == 0) {
      throw bad(
          "the background %s cannot give %s: its channels are %s. Choose another band ({energy(..)}) or background",
          quiet.name(),
          new EnergyBand(bands.get(0).low(), bands.get(bands.size() - 1).high()),
          quiet.channels());
    }
    double counts = 0, live = 0;
    for (int f = 0; f < quiet.frames().size(); f++) {
      if (quiet.frames().get(f).state().has(grids, pixel)) {
        counts += quiet.sum(f, grids, pixel, channels);
        live += quiet.frames().get(f).liveSeconds(grids);
      }
    }
    if (!(live > 0)) {
      throw bad(
          "the background %s has no live time in pixel %d of detector %d, which the flare's data use: choose another",
          quiet.name(), pixel, grids.index() + 1);
    }
    return counts / live;
  }

  /** Returns the first change of ELUT between the quiet file and a time, if there was one. */
  Optional<LocalDate> elutChangeBefore(Instant time) {
    Instant own = quiet == null ? time : Selection.span(quiet.times()).middle();
    return ELUT_CHANGES.stream()
        .filter(day -> isBefore(own, day) != isBefore(time, day))
        .findFirst();
  }

  private static boolean isBefore(Instant time, LocalDate day) {
    return LocalDate.ofInstant(time, ZoneOffset.UTC).isBefore(day);
  }

  /** Describes the background for the summary, with its share of the counts. */
  String describe(double share) {
    String which =
        quiet != null
            ? "that of " + Selection.span(quiet.times())
            : "a typical one for the date, since no file was given";
    return equals(NONE)
        ? "No background is allowed for"
        : Text.format(
            "The background is %s; it makes %s%% of the counts",
            which, Text.number(100 * share, 2));
  }
}
