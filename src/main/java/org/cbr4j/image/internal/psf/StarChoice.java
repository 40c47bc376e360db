package org.cbr4j.image.internal.psf;

import static org.cbr4j.internal.Checks.bad;
import static org.cbr4j.solve.internal.Findings.finding;

import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.cbr4j.image.Image;
import org.cbr4j.image.internal.psf.StarFinder.Peak;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Parallel;
import org.cbr4j.solve.Finding;

/** Which of a frame's peaks are stars or beads to make a PSF of. */
final class StarChoice {
  /** A peak of so many standard deviations gives its width to about a tenth. */
  private static final double BRIGHT = 15;

  /** Stars are within this factor of their common width. */
  private static final double ALIKE = 1.2;

  private static final int MOST_STARS = 100;

  final StarFinder frame;
  final List<Peak> compact;
  private final List<Peak> alike;
  final double[] fwhm;
  final int[] sides;

  StarChoice(Image image) {
    frame = new StarFinder(image);
    compact =
        frame.peaks.stream()
            .filter(
                peak ->
                    peak.height > BRIGHT * frame.noise
                        && !peak.isSpike
                        && !peak.isSaturated
                        && Double.isFinite(Vectors.sum(peak.fwhm)))
            .limit(10 * MOST_STARS)
            .toList();
    List<Peak> like = frame.shape[0] == 1 ? StarLocus.of(frame, compact) : List.of();
    List<Peak> common = like.isEmpty() ? commonest() : like;
    fwhm = Vectors.of(3, d -> median(common, peak -> peak.fwhm[d]));
    alike =
        like.isEmpty()
            ? Lists.filter(
                compact,
                peak -> IntStream.range(0, 3).allMatch(d -> isNear(peak.fwhm[d], fwhm[d], ALIKE)))
            : like;
    // A bead's light spreads in a wide cone.
    sides =
        IntStream.range(0, 3)
            .map(
                d ->
                    2
                            * (int)
                                Math.min(
                                    frame.shape[d] / 2.0,
                                    Math.ceil((d > 0 && frame.shape[0] > 1 ? 8 : 5) * fwhm[d]))
                        + 1)
            .toArray();
  }

  /**
   * The largest group of one width, and the narrower of two. It serves for beads, and for sources
   * that no Moffat profile fits.
   */
  private List<Peak> commonest() {
    return compact.stream()
        .map(peak -> Lists.filter(compact, other -> isNear(other.width(), peak.width(), 1.1)))
        .max(Comparator.comparing(group -> group.size() / group.get(0).width()))
        .orElse(List.of());
  }

  /** Those that stand alone, the brightest first. */
  List<StarStamp> stamps() {
    List<Peak> lone =
        alike.stream()
            .filter(this::isIsolated)
            .limit(frame.shape[0] > 1 ? MOST_STARS / 4 : MOST_STARS)
            .toList();
    return Parallel.map(
            "Stars",
            lone.size(),
            s -> new StarStamp(frame, lone.get(s), neighbours(lone.get(s)), sides, fwhm))
        .stream()
        .filter(stamp -> stamp.flux > 0)
        .toList();
  }

  /** For when only so many are sound. */
  IllegalArgumentException tooFew(int sound, int least) {
    long spikes = frame.peaks.stream().filter(peak -> peak.isSpike).count(),
        saturated = frame.peaks.stream().filter(peak -> peak.isSaturated && !peak.isSpike).count();
    return bad(
        "there are too few stars or beads to make a PSF of: %d can be used, and %d are needed. Of %d peaks, %d are hot pixels or too narrow, %d saturated, %d faint, %d extended or of another width, and %d blended or near the edge. Take the PSF from an image of stars or beads ({Psf.fromStars(other, 1)}), or give its width ({Psf.gaussian(..)})",
        sound,
        least,
        frame.peaks.size(),
        spikes,
        saturated,
        frame.peaks.size() - spikes - saturated - compact.size(),
        compact.size() - alike.size(),
        alike.size() - sound);
  }

  static boolean isNear(double one, double other, double factor) {
    return one <= factor * other && other <= factor * one;
  }

  static <T> double median(List<T> items, ToDoubleFunction<T> value) {
    return Vectors.median(items.stream().mapToDouble(value).filter(Double::isFinite).toArray());
  }

  private double distance(Peak one, Peak other) {
    return Math.sqrt(
        Vectors.sum(
            Vectors.of(
                3, d -> sides[d] == 1 ? 0 : Math.pow((one.at[d] - other.at[d]) / fwhm[d], 2))));
  }

  /**
   * The other sources in its stamp. Faint peaks beside a bright one are its own rings, or its
   * noise.
   */
  private List<Peak> neighbours(Peak star) {
    return frame.peaks.stream()
        .filter(
            other ->
                IntStream.range(0, 3)
                    .allMatch(
                        d ->
                            Math.abs(other.at[d] - star.at[d])
                                <= (sides[d] - 1) / 2.0 + 2 * fwhm[d]))
        .filter(
            other ->
                distance(star, other) > 0
                    && other.height
                        > star.height
                            * (sides[0] > 1 ? 0.3 : 0.5 / Math.pow(1 + distance(star, other), 2)))
        .toList();
  }

  private boolean isIsolated(Peak star) {
    return IntStream.range(0, 3)
            .allMatch(d -> Math.min(star.at[d], frame.shape[d] - 1 - star.at[d]) >= 1.5 * fwhm[d])
        && neighbours(star).stream()
            .allMatch(
                other ->
                    distance(star, other)
                        > 1.3 + (other.isSpike ? 0 : StarStamp.spoils(other, star, frame.noise)));
  }

  /** Compares the widths in the first and last thirds of the stars: across, down, and outwards. */
  List<Finding> variation() {
    List<Peak> stars =
        Lists.filter(compact, peak -> isNear(peak.width(), Math.sqrt(fwhm[1] * fwhm[2]), 1.7));
    List<ToDoubleFunction<Peak>> ways =
        List.of(
            peak -> peak.at[2],
            peak -> peak.at[1],
            peak ->
                Math.hypot(peak.at[1] - frame.shape[1] / 2.0, peak.at[2] - frame.shape[2] / 2.0));
    for (ToDoubleFunction<Peak> way : ways) {
      List<Peak> sorted = stars.stream().sorted(Comparator.comparingDouble(way)).toList();
      int third = sorted.size() / 3;
      double one = median(sorted.subList(0, third), Peak::width),
          other = median(sorted.subList(sorted.size() - third, sorted.size()), Peak::width);
      if (third >= 5 && !isNear(one, other, 1.15)) {
        return List.of(
            finding(
                "psf-varies",
                "the stars' FWHM varies across the frame, from %s to %s pixels, so one PSF is too wide in places, and will ring there. Crop the frame, and treat each part by itself",
                Text.number(Math.min(one, other), 2),
                Text.number(Math.max(one, other), 2)));
      }
    }
    return List.of();
  }
}
