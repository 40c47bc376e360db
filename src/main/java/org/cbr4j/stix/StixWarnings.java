package org.cbr4j.stix;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.cbr4j.flare.Selection;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Point;
import org.cbr4j.image.TimeRange;
import org.cbr4j.internal.Text;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Kind;

/** What could make one STIX image wrong. */
final class StixWarnings {
  /** An older background is doubtful, since the calibration source fades and the detectors age. */
  private static final Duration OLDEST_BACKGROUND = Duration.ofDays(60);

  /** Beyond this share of the counts, an error of the background is magnified in the flux. */
  private static final double DOUBTFUL_SHARE = 0.5;

  private static final TimeRange SHIFTED_ENERGIES =
      new TimeRange(Instant.parse("2020-11-15T00:00:00Z"), Instant.parse("2020-12-05T00:00:00Z"));

  private StixWarnings() {}

  static List<Finding> ofFlare(FlareLocator location, Grid grid) {
    if (!location.isFlare()) {
      return List.of(
          Kind.NO_FLARE.finding(
              "no flare was found in this time and band: there is no significant source, since the counts are modulated by only %.1f sigma, which noise can do, so the image may show only noise. Choose another time or band ({time(..)} and {energy(..)})",
              location.significance()));
    }
    Point place = location.place();
    return location.isBeyond(grid)
        ? List.of(
            Kind.BEYOND_FIELD.finding(
                "the flare is beyond the field's edge, at %s, so the image shows only its side lobes. Move the field ({center(%.0f, %.0f)})",
                place, place.x(), place.y()))
        : List.of();
  }

  static List<Finding> ofInstrument(StixData data, Selection chosen) {
    List<Finding> warnings = new ArrayList<>();
    int[] frames = data.frames(chosen);
    if (data.frame(frames[0]).isAttenuated() && chosen.band().low() < Defaults.HARD_BAND.low()) {
      warnings.add(
          Kind.ATTENUATOR.finding(
              "the attenuator was in (rcr is not 0), which takes most of the counts under about 15 keV. The image is in counts, so its flux does not compare with that of other times. Choose a higher band ({energy(..)})"));
    }
    if (SHIFTED_ENERGIES.overlaps(chosen.span())) {
      warnings.add(
          Kind.ENERGY_SHIFT.finding(
              "from 15 November to 4 December 2020 the true energies were 1.6 keV under the file's; allow for that in the band ({energy(..)})"));
    }
    if (data.pixels().hasDoubtfulTriggers()) {
      warnings.add(
          Kind.TRIGGERS.finding(
              "the file's keyword DATAWARN says that its triggers may be wrong, and so may the live time and the flux. Use another file of this time, if there is one"));
    }
    Shadow shadow = data.shadow(chosen);
    if (shadow.lit() != PixelRows.BOTH && shadow.lit() != data.rowsFor(chosen)) {
      warnings.add(
          Kind.SHADOW.finding(
              "the %s, so the flux comes out too low. Use the lit row ({rows(PixelRows.%S)})",
              shadow, shadow.lit().name().toLowerCase(java.util.Locale.ROOT)));
    }
    return warnings;
  }

  static Optional<Finding> ofBackground(
      StixData data, Selection chosen, List<ColumnCounts> used, boolean isFlare) {
    double counts = ColumnCounts.sum(used, ColumnCounts::counts),
        background = ColumnCounts.sum(used, ColumnCounts::background);
    PixelData quiet = data.background().quiet();
    double share = background / counts;
    if (quiet != null) {
      String swapped =
          "has "
              + Text.number(share, 2)
              + " times the counts of the flare's data; are the two files swapped?";
      return (background > 1.3 * counts + 5 * Math.sqrt(background)
              ? Optional.of(swapped)
              : faultOfQuietFile(data, quiet, chosen))
          .map(fault -> backgroundWarning("the background " + quiet.name() + " " + fault));
    }
    String effect =
        Text.format(
            " An error of 10%% in it, as in a particle storm, moves the flux by %.0f%%.",
            10 * share / (1 - share));
    String words =
        Text.format(
            "the flux is doubtful: the background makes %.0f%% of the counts, and only a typical one was used.%s",
            100 * share, share < 1 ? effect : "");
    return isFlare && share > DOUBTFUL_SHARE
        ? Optional.of(backgroundWarning(words))
        : Optional.empty();
  }

  private static Finding backgroundWarning(String words) {
    return Kind.BACKGROUND.finding(
        "%s Give a quiet time of the same week ({background(file)})", words);
  }

  private static Optional<String> faultOfQuietFile(
      StixData data, PixelData quiet, Selection chosen) {
    Instant time = chosen.span().middle();
    Duration age = Duration.between(Selection.span(quiet.times()).middle(), time).abs();
    if (age.compareTo(OLDEST_BACKGROUND) > 0) {
      return Optional.of(
          "was taken "
              + age.toDays()
              + " days from the flare, when the calibration may have differed.");
    }
    int[] all = IntStream.range(0, quiet.frames().size()).toArray();
    if (quiet.fault(all).isEmpty()
        && data.locate(
                ColumnCounts.of(quiet, Background.NONE, PixelRows.BOTH, all, chosen.energies()),
                Pointing.NONE)
            .isFlare()) {
      return Optional.of("holds a flare itself.");
    }
    return data.background()
        .elutChangeBefore(time)
        .map(
            day ->
                "was taken under another table of energy edges (ELUT) than the flare, since that changed on "
                    + day
                    + ".");
  }
}
