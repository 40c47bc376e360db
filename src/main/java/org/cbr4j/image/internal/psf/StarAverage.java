package org.cbr4j.image.internal.psf;

import static org.cbr4j.internal.Checks.bad;
import static org.cbr4j.solve.internal.Findings.finding;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.cbr4j.image.Image;
import org.cbr4j.image.internal.psf.StarFinder.Peak;
import org.cbr4j.internal.Boxes;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Parallel;
import org.cbr4j.solve.Finding;

/** A PSF as the average of a frame's isolated stars, or a stack's beads. */
public final class StarAverage {
  /** A peak of so many standard deviations gives its width to about a tenth. */
  private static final double BRIGHT = 15;

  /** Stars are within this factor of their common width. */
  private static final double ALIKE = 1.2;

  private static final int MOST_STARS = 100;

  private static final int RINGS = 10;

  private final StarFinder frame;
  private final List<Peak> compact;
  private final List<Peak> alike;
  private final double[] fwhm;
  private final int[] sides;

  private StarAverage(Image image) {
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

  /** With a channel for each of the image's, from its first time. */
  public static Image of(Image image, int least) {
    if (image.grid().height() < 8 || image.grid().width() < 8) {
      throw bad("an image of %s is too small to find stars in", Text.shape(image.shape()));
    }
    List<Image> channels =
        Lists.of(
            image.count('C'), c -> new StarAverage(image.slice('T', 0).slice('C', c)).psf(least));
    Image psf = PsfShapes.stacked(channels);
    return psf.with(
        psf.metadata()
            .made(true)
            .title(
                "PSF of "
                    + channels.stream()
                        .map(each -> each.metadata().title())
                        .collect(Collectors.joining("; ")))
            .findings(
                channels.stream()
                    .flatMap(each -> each.metadata().findings().stream())
                    .distinct()
                    .toList())
            .axes(image.metadata().axes().order(psf.metadata().axes().order()))
            .frame(PsfShapes.frameFor(image))
            .simulated(image.metadata().simulated()));
  }

  private static boolean isNear(double one, double other, double factor) {
    return one <= factor * other && other <= factor * one;
  }

  private static <T> double median(List<T> items, ToDoubleFunction<T> value) {
    return Vectors.median(items.stream().mapToDouble(value).filter(Double::isFinite).toArray());
  }

  private Image psf(int least) {
    List<Peak> lone =
        alike.stream()
            .filter(this::isIsolated)
            .limit(frame.shape[0] > 1 ? MOST_STARS / 4 : MOST_STARS)
            .toList();
    List<StarStamp> stamps =
        Parallel.map(
                "Stars",
                lone.size(),
                s -> new StarStamp(frame, lone.get(s), neighbours(lone.get(s)), sides, fwhm))
            .stream()
            .filter(stamp -> stamp.flux > 0)
            .toList();
    List<StarStamp> sound = withoutMisfits(stamps);
    boolean isFew = sound.size() < least;
    if (isFew
        && sound.stream().noneMatch(stamp -> StarLocus.isOutstanding(stamp.star, frame.noise))) {
      long spikes = frame.peaks.stream().filter(peak -> peak.isSpike).count(),
          saturated =
              frame.peaks.stream().filter(peak -> peak.isSaturated && !peak.isSpike).count();
      throw bad(
          "there are too few stars or beads to make a PSF of: %d can be used, and %d are needed. Of %d peaks, %d are hot pixels or too narrow, %d saturated, %d faint, %d extended or of another width, and %d blended or near the edge. Take the PSF from an image of stars or beads ({Psf.fromStars(other, 1)}), or give its width ({Psf.gaussian(..)})",
          sound.size(),
          least,
          frame.peaks.size(),
          spikes,
          saturated,
          frame.peaks.size() - spikes - saturated - compact.size(),
          compact.size() - alike.size(),
          alike.size() - sound.size());
    }
    int[] shape = sides[0] == 1 ? new int[] {sides[1], sides[2]} : sides;
    double[] light = withSmoothWings(offPedestal(average(sound)), shape);
    Image psf = Image.of(Vectors.scaled(light, 1 / Vectors.sum(light)), shape);
    return psf.with(
        psf.metadata()
            .findings(
                !isFew
                    ? variation()
                    : List.of(
                        finding(
                            "psf-few-stars",
                            "the PSF was made from only %d source(s), the brightest at column %d and row %d, since no others are as narrow. If that is a galaxy, the PSF is too wide: take it from an image of stars ({Psf.fromStars(other, 1)})",
                            sound.size(),
                            sound.get(0).star.at[2],
                            sound.get(0).star.at[1])))
            .title(
                Text.format(
                    "%d %s%s, FWHM %s",
                    sound.size(),
                    sides[0] == 1 ? "star" : "bead",
                    sound.size() == 1 ? "" : "s",
                    PsfShapes.widths(PsfCleaning.widths(light, shape)))));
  }

  /**
   * A level at the rim that would hold over a tenth of the light is the sky, or stars too faint to
   * have been masked. A bead's cone does reach the rim, so a stack keeps it.
   */
  private double[] offPedestal(double[] mean) {
    double[] rim =
        IntStream.range(0, mean.length)
            .filter(t -> sides[0] == 1 && ring(t) >= RINGS - 1)
            .mapToDouble(t -> mean[t])
            .toArray();
    double level = rim.length == 0 ? 0 : Vectors.median(rim);
    return level * mean.length > 0.1 * Vectors.sum(mean)
        ? Vectors.map(mean, value -> value - level)
        : mean;
  }

  /** Where single pixels are lost in the noise, their ring's mean still holds the wings' light. */
  private double[] withSmoothWings(double[] mean, int[] shape) {
    double[] core = PsfCleaning.aboveNoise(mean, shape);
    Map<Integer, SummaryStatistics> rings = new HashMap<>();
    IntStream.range(0, mean.length)
        .filter(t -> core[t] == 0)
        .forEach(
            t -> rings.computeIfAbsent(ring(t), key -> new SummaryStatistics()).addValue(mean[t]));
    Predicate<SummaryStatistics> isLit =
        ring -> ring.getMean() > 3 * ring.getStandardDeviation() / Math.sqrt((double) ring.getN());
    // Light beyond a star's first dark ring is the sky's or its neighbours'. A bead's cone is
    // hollow.
    int reach =
        IntStream.range(0, RINGS)
            .filter(
                r ->
                    sides[0] == 1
                        && rings.containsKey(r)
                        && rings.get(r).getN() >= 20
                        && !isLit.test(rings.get(r)))
            .findFirst()
            .orElse(RINGS);
    return Vectors.of(
        mean.length,
        t -> {
          SummaryStatistics ring = rings.get(ring(t));
          return ring != null && core[t] == 0 && ring(t) % (2 * RINGS) < reach && isLit.test(ring)
              ? ring.getMean()
              : core[t];
        });
  }

  /** Its number, which differs from plane to plane. */
  private int ring(int index) {
    int[] at = Boxes.indices(index, sides);
    return at[0] * 2 * RINGS
        + (int)
            (RINGS
                * Math.hypot((2.0 * at[1] + 1) / sides[1] - 1, (2.0 * at[2] + 1) / sides[2] - 1));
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

  /** A close pair, or a star with a cosmic ray on it, differs from the rest in its core. */
  private List<StarStamp> withoutMisfits(List<StarStamp> stamps) {
    if (stamps.size() < 3) {
      return stamps;
    }
    int[] core =
        IntStream.range(0, stamps.get(0).values.length)
            .filter(t -> stamps.get(0).distanceSquared(t, new double[3]) < 1.5)
            .toArray();
    double[] usual =
        Vectors.of(core.length, i -> median(stamps, stamp -> stamp.values[core[i]] / stamp.flux));
    double peak = Vectors.max(usual);
    // Over what the sky's noise and a slight error of shape would explain.
    ToDoubleFunction<StarStamp> misfit =
        stamp ->
            Math.sqrt(
                    IntStream.range(0, core.length)
                        .mapToDouble(
                            i -> Math.pow(stamp.values[core[i]] / stamp.flux - usual[i], 2))
                        .filter(Double::isFinite)
                        .average()
                        .orElse(0))
                / Math.hypot(frame.noise / stamp.flux, 0.005 * peak);
    double bound = 2 * Math.max(1, median(stamps, misfit));
    return Lists.filter(stamps, stamp -> misfit.applyAsDouble(stamp) <= bound);
  }

  /** In each pixel, a mean that favours the bright stars and leaves out what stands far off. */
  private double[] average(List<StarStamp> stamps) {
    double typical = median(stamps, stamp -> stamp.flux);
    // No one star may outweigh the rest.
    double bright =
        stamps.stream()
            .mapToDouble(stamp -> stamp.flux)
            .sorted()
            .toArray()[Math.max(0, stamps.size() - 3)];
    return Vectors.of(
        stamps.get(0).values.length,
        t -> {
          double usual = median(stamps, stamp -> stamp.values[t] / stamp.flux),
              sum = 0,
              weights = 0;
          double scatter =
              Math.max(
                  frame.noise,
                  1.48 * median(stamps, stamp -> Math.abs(stamp.values[t] - usual * stamp.flux)));
          for (StarStamp stamp : stamps) {
            if (stamps.size() < 3
                ? Double.isFinite(stamp.values[t])
                : Math.abs(stamp.values[t] - usual * stamp.flux)
                    <= 3.5 * scatter * Math.max(1, Math.sqrt(stamp.flux / typical))) {
              double weight = Math.pow(Math.min(stamp.flux / bright, 1), 2);
              sum += weight * stamp.values[t] / stamp.flux;
              weights += weight;
            }
          }
          return weights > 0 ? sum / weights : 0;
        });
  }

  /** Compares the widths in the first and last thirds of the stars: across, down, and outwards. */
  private List<Finding> variation() {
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
