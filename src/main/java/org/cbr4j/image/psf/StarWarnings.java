package org.cbr4j.image.psf;

import static org.cbr4j.image.psf.StarChoice.isNear;
import static org.cbr4j.image.psf.StarChoice.median;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import org.cbr4j.image.psf.StarFinder.Peak;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Kind;

/** What a frame's stars show to be doubtful about the PSF that is made of them. */
final class StarWarnings {
  /** Under this FWHM, a star's look depends much on where it lies in its pixel. */
  private static final double UNDERSAMPLED = 1.8;

  /** So many of the brightest sources are looked at for flat tops. */
  private static final int BRIGHTEST = 20;

  private StarWarnings() {}

  static Finding fewStars(List<Peak> used) {
    return Kind.PSF_FEW_STARS.finding(
        "the PSF was made from only %d source(s), the brightest at (x, y) = (%d, %d), since no others are as narrow. If that is a galaxy, the PSF is too wide: name the stars ({Psf.fromStars(image, places)}), or take it from an image of stars ({Psf.fromStars(other, 1)})",
        used.size(), used.get(0).at[2], used.get(0).at[1]);
  }

  static Optional<Finding> undersampled(StarChoice choice, double fwhm) {
    return choice.frame.shape[0] > 1 || fwhm >= UNDERSAMPLED
        ? Optional.empty()
        : Optional.of(
            Kind.UNDERSAMPLED_STARS.finding(
                "the stars are undersampled, at %s pixels wide, so their shape is not well known, hot pixels cannot be told from them, and little can be sharpened. Use the frame before it was binned, or one that is drizzled to finer pixels",
                Text.number(fwhm, 2)));
  }

  /**
   * A plate, or a stretched picture, has no one level of saturation. Its brightest stars grow
   * wider, and hardly higher.
   */
  static Optional<Finding> flatTops(StarChoice choice, List<Peak> used) {
    StarFinder frame = choice.frame;
    List<Peak> brightest =
        frame.peaks.stream()
            .filter(peak -> !peak.isSpike)
            .sorted(Comparator.comparing(peak -> -frame.value(peak)))
            .toList();
    List<Peak> top =
        brightest.stream()
            .takeWhile(peak -> peak.height > 0.75 * brightest.get(0).height)
            .limit(50 * BRIGHTEST)
            .toList();
    double usual = median(used, Peak::width), wide = median(top, Peak::width);
    if (frame.shape[0] > 1
        || top.size() < BRIGHTEST
        || !(wide > 1.3 * usual)
        || median(top, peak -> peak.isSaturated ? 1 : 0) > 0) {
      return Optional.empty();
    }
    return Optional.of(
        Kind.FLAT_TOPS.finding(
            "the bright stars have flat tops: they end near %s, and are %s times as wide as the faint ones that the PSF was made of. So the frame is not linear, as a photographic plate or a stretched picture is not, and they will come out too faint and ringed. Use a linear frame, or leave their tops out ({saturation(%s)})",
            Text.number(median(top, frame::value), 3),
            Text.number(wide / usual, 2),
            Text.number(Vectors.quantile(Vectors.of(used, frame::value), 0.9), 2)));
  }

  /** Compares the widths in the first and last thirds of the stars: across, down, and outwards. */
  static Optional<Finding> variation(StarChoice choice) {
    StarFinder frame = choice.frame;
    double usual = Math.sqrt(choice.fwhm[1] * choice.fwhm[2]);
    List<MoffatFit> stars =
        Lists.filter(choice.fits, fit -> fit.isSound(frame) && isNear(fit.fwhm(), usual, 1.4));
    List<ToDoubleFunction<Peak>> ways =
        List.of(
            peak -> peak.at[2],
            peak -> peak.at[1],
            peak ->
                Math.hypot(peak.at[1] - frame.shape[1] / 2.0, peak.at[2] - frame.shape[2] / 2.0));
    for (ToDoubleFunction<Peak> way : ways) {
      List<MoffatFit> sorted =
          stars.stream()
              .sorted(Comparator.comparingDouble(fit -> way.applyAsDouble(fit.peak())))
              .toList();
      int third = sorted.size() / 3;
      double one = narrow(sorted.subList(0, third)),
          other = narrow(sorted.subList(sorted.size() - third, sorted.size()));
      if (third >= 8 && !isNear(one, other, 1.15)) {
        return Optional.of(
            Kind.PSF_VARIES.finding(
                "the stars' FWHM varies across the frame, from %s to %s pixels, so one PSF is too wide in places, and will ring there. Crop the frame, and treat each part by itself",
                Text.number(Math.min(one, other), 2), Text.number(Math.max(one, other), 2)));
      }
    }
    return Optional.empty();
  }

  /** Small galaxies are among them, so the stars' width is not the median. */
  private static double narrow(List<MoffatFit> fits) {
    return Vectors.quantile(Vectors.of(fits, MoffatFit::fwhm), 0.3);
  }
}
