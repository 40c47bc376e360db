package org.cbr4j.image.psf;

import static org.cbr4j.internal.Checks.bad;

import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.cbr4j.image.Image;
import org.cbr4j.image.Point;
import org.cbr4j.image.psf.StarFinder.Peak;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Jobs;

/** Which of a frame's peaks are stars or beads to make a PSF of. */
final class StarChoice {
  /** A peak of so many standard deviations gives its width to about a tenth. */
  private static final double BRIGHT = 15;

  /** Stars are within this factor of their common width. */
  private static final double ALIKE = 1.2;

  private static final int MOST_STARS = 100;

  final StarFinder frame;
  final boolean isNamed;

  /** Whether there are sources, but no group of them has a star's profile. */
  final boolean isShapeless;

  private final Image image;
  final List<MoffatFit> fits;
  private final List<Peak> compact;
  private final List<Peak> alike;
  final double[] fwhm;
  final int[] sides;

  /** {@code named} are the places of the stars to take, if the user has chosen them. */
  StarChoice(Image image, StarFinder frame, List<Point> named) {
    this.image = image;
    this.frame = frame;
    isNamed = !named.isEmpty();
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
    fits = frame.shape[0] == 1 ? StarLocus.fits(frame, compact) : List.of();
    List<Peak> like =
        isNamed ? named.stream().map(this::nearest).distinct().toList() : StarLocus.of(frame, fits);
    isShapeless = like.isEmpty() && fits.size() > 3;
    List<Peak> common = like.isEmpty() ? commonest() : like;
    fwhm = Vectors.of(3, d -> median(common, peak -> peak.fwhm[d]));
    alike = like.isEmpty() ? alike(compact, fwhm, ALIKE) : like;
    // A bead's light spreads in a wide cone.
    sides =
        IntStream.range(0, 3)
            .map(
                d ->
                    2
                            * (int)
                                Math.min(
                                    frame.shape[d] / 2.0,
                                    Math.ceil(
                                        (d > 0 && frame.shape[0] > 1 ? 8 : frame.blur > 0 ? 3 : 5)
                                            * fwhm[d]))
                        + 1)
            .toArray();
  }

  /**
   * Whether most bright peaks have another at one and the same offset, as the lobes of a jolted
   * frame do.
   */
  boolean arePaired() {
    List<Peak> bright = compact.subList(0, Math.min(20, compact.size()));
    if (frame.shape[0] > 1 || bright.size() < 6) {
      return false;
    }
    Peak first = bright.get(0),
        second =
            Collections.min(
                compact.subList(1, compact.size()),
                Comparator.comparingDouble(peak -> distance(first, peak)));
    int down = second.at[1] - first.at[1], across = second.at[2] - first.at[2];
    BiPredicate<Peak, Peak> follows =
        (one, other) ->
            Math.hypot(other.at[1] - one.at[1] - down, other.at[2] - one.at[2] - across) < 1.5;
    // In a grid of sources, most both follow one and are followed.
    return distance(first, second) < 5
        && second.height > 0.2 * first.height
        && Lists.filter(
                    bright,
                    one ->
                        compact.stream().anyMatch(other -> follows.test(one, other))
                            != compact.stream().anyMatch(other -> follows.test(other, one)))
                .size()
            > 0.7 * bright.size();
  }

  /** The brightest peak within a few pixels of a place, in the image's coordinates. */
  private Peak nearest(Point place) {
    Peak star =
        frame.peaks.stream()
            .filter(
                peak ->
                    place(peak).distanceTo(place.x(), place.y())
                        <= image.grid().pixelSize() * (peak.width() > 3 ? peak.width() : 3))
            .findFirst()
            .orElseThrow(
                () -> bad("there is no star at %s. Give x and then y, counted from 0", place));
    if (star.isSaturated
        || star.height < BRIGHT * frame.noise
        || !Double.isFinite(Vectors.sum(star.fwhm))) {
      throw bad(
          "the source at (x, y) = %s is %s: name another",
          place,
          star.isSaturated
              ? "saturated"
              : star.height < BRIGHT * frame.noise
                  ? "too faint"
                  : "cut by the frame's edge, or is no point");
    }
    return star;
  }

  private Point place(Peak peak) {
    return new Point(image.grid().x(peak.at[2]), image.grid().y(peak.at[1]));
  }

  /**
   * The largest group of one width, and the narrower of two. It serves for beads, and for sources
   * that no Moffat profile fits.
   */
  private List<Peak> commonest() {
    // A bead's light has lesser peaks about it, most of all along the axis.
    List<Peak> own =
        Lists.filter(
            compact,
            peak ->
                compact.stream()
                    .noneMatch(
                        other ->
                            other.height > 3 * peak.height
                                && IntStream.range(0, 3)
                                    .allMatch(
                                        d ->
                                            Math.abs(other.at[d] - peak.at[d])
                                                <= 3 * other.fwhm[d])));
    return own.stream()
        .map(peak -> alike(own, peak.fwhm, 1.15))
        .max(Comparator.comparing(group -> group.size() / group.get(0).width()))
        .orElse(List.of());
  }

  private static List<Peak> alike(List<Peak> peaks, double[] fwhm, double factor) {
    return Lists.filter(
        peaks, peak -> IntStream.range(0, 3).allMatch(d -> isNear(peak.fwhm[d], fwhm[d], factor)));
  }

  /**
   * Lists the sources, with their fitted widths where there are any, since the choice went by
   * those.
   */
  StarSurvey survey(List<Peak> used) {
    Map<Peak, Double> fitted = new HashMap<>();
    fits.forEach(fit -> fitted.put(fit.peak(), fit.fwhm()));
    return new StarSurvey(
        image,
        frame.peaks.stream()
            .filter(
                peak ->
                    used.contains(peak)
                        || fitted.containsKey(peak)
                        || (peak.height > BRIGHT * frame.noise
                            && (fits.isEmpty() || peak.isSpike || peak.isSaturated)))
            .map(
                peak ->
                    new StarSurvey.Source(
                        place(peak),
                        peak.height,
                        fitted.getOrDefault(peak, peak.width()),
                        used.contains(peak)))
            .toList());
  }

  /** Cuts out the stars that were named, or else those that stand alone, the brightest first. */
  List<StarStamp> stamps() {
    List<Peak> lone =
        alike.stream()
            .filter(star -> isNamed || isIsolated(star))
            .limit(frame.shape[0] > 1 ? MOST_STARS / 4 : MOST_STARS)
            .toList();
    return Jobs.all(
            "Stars",
            lone.size(),
            s -> new StarStamp(frame, lone.get(s), neighbours(lone.get(s)), sides, fwhm))
        .stream()
        .filter(stamp -> stamp.flux > 0)
        .toList();
  }

  /** Returns the refusal for a frame with too few sound stars. */
  IllegalArgumentException tooFew(int sound, int least) {
    long spikes = frame.peaks.stream().filter(peak -> peak.isSpike).count(),
        saturated = frame.peaks.stream().filter(peak -> peak.isSaturated && !peak.isSpike).count();
    return bad(
        "there are too few stars or beads to make a PSF of: %d can be used, and %d are needed. Of %d peaks, %d are hot pixels or too narrow, %d saturated, %d faint, %d extended or of another width, and %d blended or near the edge. Name the stars ({Psf.fromStars(image, places)}), take the PSF from an image of stars or beads ({Psf.fromStars(other, 1)}), or give its width ({Psf.gaussian(..)})",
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
        Vectors.sum(3, d -> sides[d] == 1 ? 0 : Math.pow((one.at[d] - other.at[d]) / fwhm[d], 2)));
  }

  /**
   * The other sources in its stamp. Faint peaks beside a bright one are its own rings, or its
   * noise. So are brighter knots on the first ring of a star that has no others to stand in for it.
   */
  private List<Peak> neighbours(Peak star) {
    return frame.peaks.stream()
        .filter(
            other -> reaches(star, other, 2) && reaches(star, other, 1) && reaches(star, other, 0))
        .filter(
            other ->
                distance(star, other) > 0
                    && !(alike.size() == 1
                        && distance(star, other) < 2
                        && other.height < 0.2 * star.height)
                    && other.height
                        > star.height
                            * (sides[0] > 1 ? 0.3 : 0.5 / Math.pow(1 + distance(star, other), 2)))
        .toList();
  }

  private boolean reaches(Peak star, Peak other, int axis) {
    return Math.abs(other.at[axis] - star.at[axis]) <= (sides[axis] - 1) / 2.0 + 2 * fwhm[axis];
  }

  private boolean isIsolated(Peak star) {
    return IntStream.range(0, 3)
            .allMatch(d -> Math.min(star.at[d], frame.shape[d] - 1 - star.at[d]) >= 1.5 * fwhm[d])
        && neighbours(star).stream()
            .allMatch(
                other ->
                    distance(star, other)
                        > 1.3 + (other.isSpike ? 0 : StarStamp.spoils(other, star, frame)));
  }
}
