package org.cbr4j.solve.internal.checks;

import static org.cbr4j.solve.internal.Findings.finding;

import java.util.Optional;
import org.cbr4j.internal.Text;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.internal.Outcome;
import org.cbr4j.solve.internal.stars.FittedStars;

/** Fitted stars measure the PSF's width. */
final class PsfWidth {
  private static final double MOST_OFF = 0.1;

  private PsfWidth() {}

  static Optional<Finding> check(Outcome outcome) {
    FittedStars stars = outcome.iterate().stars();
    if (stars == null || Math.abs(1 / stars.scale.ratio() - 1) <= MOST_OFF) {
      return Optional.empty();
    }
    double ratio = stars.scale.ratio();
    return Optional.of(
        finding(
            "psf-width",
            "the PSF is %.0f%% too %s: its FWHM is %s pixels, but %d star(s) fit a width of %s. The stars were fitted at their own width, but the rest is sharpened too %s. Take the PSF from the stars ({Psf.fromStars(image)}), or give it that width",
            100 * Math.abs(1 / ratio - 1),
            ratio < 1 ? "wide" : "narrow",
            Text.number(stars.psfWidth(), 3),
            stars.scale.stars(),
            Text.number(ratio * stars.psfWidth(), 3),
            ratio < 1 ? "much" : "little"));
  }
}
