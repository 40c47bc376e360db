package org.cbr4j.image.psf;

import static org.cbr4j.image.psf.StarChoice.median;
import static org.cbr4j.internal.Checks.bad;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.cbr4j.image.Image;
import org.cbr4j.image.Point;
import org.cbr4j.image.psf.StarFinder.Peak;
import org.cbr4j.internal.Boxes;
import org.cbr4j.internal.Differences;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Normal;
import org.cbr4j.internal.Peaks;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.Finding;

/** A PSF as the average of a frame's isolated stars, or a stack's beads. */
public final class StarAverage {

  private static final int RINGS = 10;
  private static final double MOST_BLUR = 16;

  /** The share by which true stars differ in any one pixel. */
  private static final double UNLIKE = 0.03;

  private final StarChoice choice;
  private final StarFinder frame;
  private final int[] sides;

  private final List<StarStamp> sound;

  private StarAverage(StarChoice choice) {
    this.choice = choice;
    frame = choice.frame;
    sides = choice.sides;
    sound = choice.isNamed ? choice.stamps() : withoutMisfits(choice.stamps());
  }

  /**
   * Stars that are rings or have two lobes are chosen on the least blur that gives them one peak.
   */
  private static StarAverage ofChannel(Image image, List<Point> named, int least) {
    StarAverage best = new StarAverage(new StarChoice(image, new StarFinder(image, 0), List.of()));
    for (double blur = 2; !best.isWhole() && blur <= MOST_BLUR; blur *= 2) {
      StarAverage blurred =
          new StarAverage(new StarChoice(image, new StarFinder(image, blur), List.of()));
      if (blurred.isWhole()
          && blurred.sound.size()
              >= Math.max(Math.min(3, least), best.choice.arePaired() ? 0 : 2 * best.sound.size())
          && blurred.areAlike()) {
        best = blurred;
      }
    }
    return named.isEmpty() ? best : new StarAverage(new StarChoice(image, best.frame, named));
  }

  /** Whether each star is one peak. */
  private boolean isWhole() {
    return !choice.isShapeless && !sound.isEmpty() && !choice.arePaired();
  }

  /** Galaxies may look alike when they are blurred, but not pixel by pixel. */
  private boolean areAlike() {
    return median(sound, misfit(sound, 0.05)) < 1.5;
  }

  /** Returns a PSF with a channel for each of the image's, measured at its first time. */
  public static Image of(Image image, int least, List<Point> named) {
    if (image.grid().height() < 8 || image.grid().width() < 8) {
      throw bad("an image of %s is too small to find stars in", Text.shape(image.shape()));
    }
    List<Image> channels =
        Lists.of(
            image.count('C'),
            c -> ofChannel(image.slice('T', 0).slice('C', c), named, least).psf(least));
    Image psf = PsfShapes.stacked(channels);
    return psf.with(
        MadePsf.of(channels)
            .mark(psf.metadata())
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

  private Image psf(int least) {

    boolean isFew = sound.size() < least;
    if (isFew
        && sound.stream().noneMatch(stamp -> StarLocus.isOutstanding(stamp.star, frame.noise))) {
      throw choice.tooFew(sound.size(), least);
    }
    int[] shape = sides[0] == 1 ? new int[] {sides[1], sides[2]} : sides;
    double[] light = withSmoothWings(offPedestal(withoutNeighbours(average(sound))), shape);
    Image psf = Image.of(Vectors.scaled(light, 1 / Vectors.sum(light)), shape);
    List<Peak> used = Lists.map(sound, stamp -> stamp.star);
    double[] widths =
        frame.blur == 0
            ? Peaks.widths(light, shape)
            : Vectors.of(
                2,
                d ->
                    Math.sqrt(
                        Math.max(
                            4,
                            Math.pow(choice.fwhm[d + 1], 2)
                                - Math.pow(Normal.FWHM * frame.blur, 2))));
    List<Finding> warnings =
        Stream.of(
                isFew ? Optional.of(StarWarnings.fewStars(used)) : StarWarnings.variation(choice),
                StarWarnings.undersampled(choice, Math.sqrt(widths[0] * widths[1])),
                StarWarnings.flatTops(choice, used))
            .flatMap(Optional::stream)
            .toList();
    return psf.with(
        new MadePsf(List.of(choice.survey(used)))
            .mark(psf.metadata())
            .findings(warnings)
            .title(
                Text.format(
                    "%d %s%s, FWHM %s",
                    sound.size(),
                    sides[0] == 1 ? "star" : "bead",
                    sound.size() == 1 ? "" : "s",
                    PsfShapes.widths(widths))));
  }

  /**
   * Far from a star's core, its light comes of diffraction, and is alike on opposite sides. What is
   * not is a neighbour's, unless most stars have it, as they do a coma's tail.
   */
  private double[] withoutNeighbours(double[] mean) {
    double noise = Differences.of(mean, 1, t -> true).median();
    return Vectors.of(
        mean.length,
        t -> {
          int[] at = Boxes.indices(t, sides);
          double far =
              Math.hypot(
                  (at[1] - (sides[1] - 1) / 2.0) / choice.fwhm[1],
                  (at[2] - (sides[2] - 1) / 2.0) / choice.fwhm[2]);
          double opposite = mean[mean.length - 1 - t];
          return sides[0] == 1
                  && far > 2.5
                  && mean[t] > 2 * Math.abs(opposite) + 3 * noise
                  && (sound.size() < 3
                      || mean[t] > 2 * median(sound, stamp -> stamp.values[t] / stamp.flux))
              ? opposite
              : mean[t];
        });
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

  /** Returns the number of a pixel's ring. Each plane has rings of its own. */
  private int ring(int index) {
    int[] at = Boxes.indices(index, sides);
    return at[0] * 2 * RINGS
        + (int)
            (RINGS
                * Math.hypot((2.0 * at[1] + 1) / sides[1] - 1, (2.0 * at[2] + 1) / sides[2] - 1));
  }

  /** A close pair, or a star with a cosmic ray on it, differs from the rest in its core. */
  private List<StarStamp> withoutMisfits(List<StarStamp> stamps) {
    if (stamps.size() < 3) {
      return stamps;
    }
    ToDoubleFunction<StarStamp> misfit = misfit(stamps, 0.015);
    double bound = 2 * Math.max(1, median(stamps, misfit));
    return Lists.filter(stamps, stamp -> misfit.applyAsDouble(stamp) <= bound);
  }

  /** How far a core is from the typical one, over the sky's noise and a share of the peak. */
  private ToDoubleFunction<StarStamp> misfit(List<StarStamp> stamps, double share) {
    int[] core =
        IntStream.range(0, stamps.get(0).values.length)
            .filter(t -> stamps.get(0).distanceSquared(t, new double[3]) < 1.5)
            .toArray();
    double[] typicalShape =
        Vectors.of(core.length, i -> median(stamps, stamp -> stamp.values[core[i]] / stamp.flux));
    double peak = Vectors.max(typicalShape);
    return stamp ->
        Math.sqrt(
                IntStream.range(0, core.length)
                    .mapToDouble(
                        i -> Math.pow(stamp.values[core[i]] / stamp.flux - typicalShape[i], 2))
                    .filter(Double::isFinite)
                    .average()
                    .orElse(0))
            / Math.hypot(frame.pixelNoise / stamp.flux, share * peak);
  }

  /**
   * Averages the stamps by their errors, and leaves out outliers pixel by pixel. In the core, the
   * bright stars count alike, since their shapes differ; in the wings, the brightest rule.
   */
  private double[] average(List<StarStamp> stamps) {
    double typical = median(stamps, stamp -> stamp.flux);
    return Vectors.of(
        stamps.get(0).values.length,
        t -> {
          double typicalShape = median(stamps, stamp -> stamp.values[t] / stamp.flux),
              sum = 0,
              weights = 0;
          double scatter =
              Math.max(
                  frame.pixelNoise,
                  1.48
                      * median(
                          stamps, stamp -> Math.abs(stamp.values[t] - typicalShape * stamp.flux)));
          for (StarStamp stamp : stamps) {
            // The median's own error grows with the flux that it is scaled to.
            double brighter = stamp.flux / typical,
                spread =
                    scatter
                        * Math.sqrt(
                            Math.max(1, brighter) + 1.6 * brighter * brighter / stamps.size());
            if (stamps.size() < 3
                ? Double.isFinite(stamp.values[t])
                : Math.abs(stamp.values[t] - typicalShape * stamp.flux) <= 3.5 * spread) {
              double weight =
                  stamp.sharpness
                      / (Math.pow(frame.pixelNoise / stamp.flux, 2)
                          + Math.pow(UNLIKE * typicalShape, 2));
              sum += weight * stamp.values[t] / stamp.flux;
              weights += weight;
            }
          }
          return weights > 0 ? sum / weights : 0;
        });
  }
}
