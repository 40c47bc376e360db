package org.cbr4j.image.psf;

import java.util.Optional;
import org.cbr4j.image.pixels.HeaderCards;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Text;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Kind;

/**
 * How one channel was imaged, as its file says.
 *
 * @param pinhole in Airy units, or NaN for a widefield channel
 * @param doubt what had to be assumed
 */
public record StatedMode(double pinhole, Optional<Finding> doubt) {
  /** The mode of a channel that may be any of several in its file, of which some are confocal. */
  public static final String UNCERTAIN = "Uncertain";

  /** These microscopes cut sections, so a widefield PSF would remove a haze that is not there. */
  static void refuseSections(HeaderCards cards, int channel) {
    String mode = cards.text("ACQMOD" + channel);
    if (mode.matches("STED|SPIM|MultiPhoton.*|SecondHarmonic.*")) {
      throw Checks.bad(
          "the file's mode is %s, for which there is no model. Measure the PSF from an image of beads ({Psf.fromStars(other, 1)}), or let a confocal one stand in ({confocal(pinhole)})",
          Text.quote(mode));
    }
  }

  /** The channel counts from 1, and the wavelength is in nanometres. */
  static StatedMode of(HeaderCards cards, int channel, double wavelength, double aperture) {
    String mode = cards.text("ACQMOD" + channel);
    double airy = cards.number("PINAIR" + channel, Double.NaN),
        microns = cards.number("PINSIZ" + channel, Double.NaN);
    if (mode.equals(UNCERTAIN)) {
      return new StatedMode(
          Double.NaN,
          Optional.of(
              Kind.MICROSCOPE_MODE.finding(
                  "only some of the file's channels were confocal, and it does not say which this is, so it got a widefield PSF. If it is confocal, give its pinhole ({confocal(pinhole)})")));
    }
    boolean isUnsaid = mode.isEmpty() || mode.equals("Other");
    // A stored result may have only the one card CONFOCAL, for all its channels.
    boolean allConfocal = cards.text("CONFOCAL").equals("T") && !cards.hasAny("ACQMOD\\d+");
    if (mode.contains("Confocal") || (isUnsaid && (airy > 0 || microns > 0 || allConfocal))) {
      double guess =
          Math.min(
              20, microns / (1.22e-3 * wavelength / aperture * cards.number("OBJMAG", Double.NaN)));
      return airy > 0
          ? new StatedMode(airy, Optional.empty())
          : new StatedMode(
              guess > 0 ? guess : 1,
              Optional.of(
                  guess > 0
                      ? Kind.ASSUMED_PINHOLE.finding(
                          "the file's pinhole of %s µm was taken as %s Airy units, by the objective's magnification alone. A scan head often magnifies two to four times more, so give the true size ({confocal(pinhole)})",
                          Text.number(microns, 3), Text.number(guess, 2))
                      : Kind.ASSUMED_PINHOLE.finding(
                          "the file says that the microscope was confocal, and its pinhole was taken as 1 Airy unit. Give the true one ({confocal(pinhole)})")));
    }
    return new StatedMode(
        Double.NaN,
        isUnsaid || mode.equals("WideField")
            ? Optional.empty()
            : Optional.of(
                Kind.MICROSCOPE_MODE.finding(
                    "the file's mode is %s, for which there is no model, so it got a widefield PSF, which may be far too hazy. Measure the PSF from an image of beads ({Psf.fromStars(other, 1)})",
                    Text.quote(mode))));
  }
}
