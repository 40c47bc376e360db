package org.cbr4j.solve.check;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.Collectors;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Wording;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.solve.outcome.Outcome;
import org.cbr4j.solve.problem.ProblemParts;
import org.cbr4j.solve.stars.FittedStars;

/** What fitted stars show to be wrong with the PSF or the frame. */
final class StarEvidence {
  private static final double MOST_OFF = 0.1;

  /** Under a Gaussian PSF, simulated stars stand on a mound of 0.025 to 0.045 of their height. */
  private static final double HALO = 0.02;

  private static final int MOST_NAMED = 5;

  private StarEvidence() {}

  static Optional<Finding> width(Outcome outcome) {
    FittedStars stars = outcome.iterate().stars();
    if (stars == null || Math.abs(1 / stars.scale.ratio() - 1) <= MOST_OFF) {
      return Optional.empty();
    }
    double ratio = stars.scale.ratio();
    return Optional.of(
        Kind.PSF_WIDTH.finding(
            "the PSF is %.0f%% too %s: its FWHM is %s pixels, but %d star(s) fit a width of %s. The stars were fitted at their own width, but the rest is sharpened too %s. Take the PSF from the stars ({Psf.fromStars(image)}), or give it that width",
            100 * Math.abs(1 / ratio - 1),
            ratio < 1 ? "wide" : "narrow",
            Text.number(stars.psfWidth(), 3),
            stars.scale.stars(),
            Text.number(ratio * stars.psfWidth(), 3),
            ratio < 1 ? "much" : "little"));
  }

  static Optional<Finding> wings(Outcome outcome) {
    return Optional.ofNullable(outcome.iterate().stars())
        .filter(stars -> stars.scale.stars() >= 5 && stars.scale.mound() > HALO)
        .map(
            stars ->
                Kind.PSF_WINGS.finding(
                    "the stars have wings that the PSF lacks, or lie in nebulae, so they keep a halo, and their fluxes may come out too low. If you have not, take the PSF from the stars ({Psf.fromStars(image)})"));
  }

  static Optional<Finding> unfitted(Outcome outcome) {
    FittedStars stars = outcome.iterate().stars();
    ProblemParts problem = outcome.problem().posed();
    int[] tops = stars == null ? new int[0] : stars.doubtful(problem.data);
    if (stars == null || tops.length == 0) {
      return Optional.empty();
    }
    double level =
        0.65 * Arrays.stream(tops).mapToDouble(top -> problem.data[top]).min().orElseThrow();
    return Optional.of(
        Kind.UNFITTED_STARS.finding(
            "%d bright source(s), at %s, look like stars but do not fit the PSF, so they keep their rings, and are missing or wrong in the table. They may be blends of close stars%s",
            tops.length,
            Arrays.stream(tops)
                .limit(MOST_NAMED)
                .mapToObj(problem::place)
                .collect(
                    Collectors.joining(", ", "", tops.length > MOST_NAMED ? " and elsewhere" : "")),
            problem.saturated().isEmpty() && level > stars.highestSound(problem.data)
                ? Wording.of(
                    ". If they are saturated, leave their tops out ({saturation(%s)})",
                    Text.number(level / problem.gain(), 2))
                : ""));
  }
}
