package org.cbr4j.image.check;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.image.psf.PreparedPsf;
import org.cbr4j.internal.Differences;
import org.cbr4j.internal.Peaks;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Kind;

/**
 * Peaks that are sharper than the PSF. One that lights its neighbours on every side is a source,
 * and shows that the PSF is too wide. One that does not is a hot pixel or a cosmic ray.
 */
public final class SharpPeaks {
  /** A hot pixel stands this many standard deviations above all its neighbours. */
  private static final double HOT = 8;

  /** A hot pixel's neighbours hold under this fraction of what the PSF would give them. */
  private static final double SHARP = 0.4;

  /** A source must stand this far above the noise for its width to be measured. */
  private static final double BRIGHT = 30;

  private static final int MOST_SOURCES = 20;

  /** No source can be narrower than the PSF. Under this fraction of it, that is no chance. */
  private static final double NARROW = 0.65;

  /** Points this many times as wide as the PSF are hardly sharpened by it. */
  private static final double WIDE = 1.8;

  /** Sources are measured no further than this. */
  private static final double WIDEST = 8;

  /** Under a PSF whose neighbours hold less of its peak, a star can pass for a hot pixel. */
  private static final double SAMPLED = 0.3;

  /** Spikes of SPIKE steps on over this share of the frame are its noise. */
  private static final double MOST_FLAWS = 0.01;

  private static final double SPIKE = 3;

  /** The hot pixels and cosmic rays. */
  public final BitSet flaws = new BitSet();

  /** What the sources say of the PSF's width. */
  public final List<Finding> warnings = new ArrayList<>();

  private final IntPredicate used;
  private final Planes data;
  private final Planes psf;
  private final double noise;
  private final double quantum;
  private final double sky;

  public SharpPeaks(Frame given) {
    Image frame = given.image();

    used = given.used();
    PreparedPsf prepared = given.psf();
    double[] y = RawImage.values(frame);
    data = new Planes(y, frame.grid().width(), frame.grid().height());
    int rank = prepared.shape.length;
    psf =
        new Planes(
            prepared.values,
            prepared.shape[rank - 1],
            data.height() == 1 || rank == 1 ? 1 : prepared.shape[rank - 2]);
    Differences steps = Differences.of(y, 1, used);
    quantum = steps.least();
    noise = Math.max(steps.median(), quantum);
    sky = Vectors.quantile(given.samples().mapToDouble(i -> y[i]).toArray(), 0.1);
    if (noise > 0) {
      // A microscope's fibres may be as thin as a track, and its exposures are too short for one.
      examine(
          y.length == data.width() * data.height()
              && data.height() > 1
              && frame.metadata().frame() != Metadata.Frame.TOP_DOWN);
    }
  }

  private void examine(boolean mayHoldTracks) {
    int top = Vectors.argmax(psf.values());
    double share = psf.spill(top);

    double[] y = data.values();
    Peaks maxima = new Peaks(i -> y[i], 1, data.height(), data.width());
    int[] peaks =
        IntStream.range(1, y.length - 1)
            .filter(i -> y[i] - sky > HOT * noise && maxima.isPeak(i) && isSurrounded(i))
            .toArray();
    int psfArea = psf.area(top, 0, 100_000);
    double[] widths = widths(peaks, psfArea);
    // A PSF two pixels wide may have only one pixel above its half, where the area is three.
    double coarse = psfArea == 1 && psf.height() > 1 ? 1 / Math.sqrt(psf.loneArea(top)) : 1;
    double width = Vectors.median(widths), narrowest = Vectors.quantile(widths, 0.1);
    // Extended sources differ in size. Many of one size are points.
    if (widths.length >= 8
        && coarse * narrowest > WIDE
        && Vectors.quantile(widths, 0.8) < 1.2 * narrowest
        && width < WIDEST / 2) {
      warnings.add(
          Kind.PSF_NARROW.finding(
              "the PSF looks too narrow: the brightest sources are all about %s times as wide as it is. If they are stars or beads, take the PSF from them ({Psf.fromStars(image)})",
              Text.number(coarse * width, 2)));
    }
    if (width < NARROW) {
      warnings.add(
          Kind.PSF_WIDE.finding(
              "the PSF is too wide for these data: their brightest sources are only %s times as wide as it is, so the result will be ringed or hardly changed. Give a narrower PSF, rebin an oversampled one to the image's pixels, or take it from the stars ({Psf.fromStars(image)})",
              Text.number(width, 2)));
    }

    // The PSF is no measure of what is too sharp if the sources are sharper too.
    if (width < NARROW || !(share > SAMPLED) || (data.height() > 1 && hasSpikyNoise())) {
      return;
    }
    Arrays.stream(peaks)
        .filter(at -> isHot(at, SHARP * share) && !lightsItsNeighbours(at, 3 * noise))
        .forEach(flaws::set);
    if (mayHoldTracks) {
      flaws.or(new Tracks(data, psf, used, noise, quantum).find(sky));
    }
  }

  /** Whether lone spikes are common, as single photons are after an EMCCD or a photomultiplier. */
  private boolean hasSpikyNoise() {
    double[] y = data.values();
    int[] sample = Vectors.sample(y.length, 20_000).filter(this::isSurrounded).toArray();
    long spikes =
        IntStream.of(sample)
            .filter(
                at ->
                    y[at] - Vectors.max(data.ring(at, 1)) > SPIKE * noise
                        && data.spill(at) < SAMPLED / 2)
            .count();
    return spikes > Math.max(50, MOST_FLAWS * sample.length);
  }

  /** Whether a pixel has two others on every side, and it and those that touch it are in use. */
  private boolean isSurrounded(int at) {
    int reach = data.height() == 1 ? 0 : 2;
    return data.moved(at, reach, 2) >= 0
        && data.moved(at, -reach, -2) >= 0
        && used.test(at)
        && IntStream.of(data.beside(at)).allMatch(used);
  }

  /** The widths of the brightest sources over the PSF's. */
  private double[] widths(int[] peaks, int psfArea) {
    return Arrays.stream(peaks)
        .filter(at -> data.values()[at] - sky > BRIGHT * noise)
        .boxed()
        .sorted(Comparator.comparing(at -> -data.values()[at]))
        .limit(50 * MOST_SOURCES)
        .filter(
            at ->
                data.values()[at] > Vectors.max(data.ring(at, 1))
                    && lightsItsNeighbours(at, 3 * noise))
        .limit(MOST_SOURCES)
        // A count of pixels may be one short.
        .mapToDouble(at -> data.area(at, sky, (int) Math.min(1e5, WIDEST * WIDEST * psfArea)) + 1)
        .map(area -> Math.pow(area / psfArea, data.height() == 1 ? 1 : 0.5))
        .toArray();
  }

  private boolean lightsItsNeighbours(int at, double least) {
    double lowest =
        Arrays.stream(data.beside(at)).mapToDouble(i -> data.values()[i]).min().orElseThrow();
    return lowest - sky > Math.max(least, 0.05 * (data.values()[at] - sky))
        && data.spill(at) > 0.05;
  }

  private boolean isHot(int at, double mostSpill) {
    double[] y = data.values();
    if (!(y[at] - y[at - 1] > HOT * noise && y[at] - y[at + 1] > HOT * noise)) {
      return false;
    }
    double[] near = data.ring(at, 1);
    double highest = Vectors.max(near), spread = highest - Vectors.min(near);
    return y[at] - highest > HOT * Math.max(noise, spread / 4)
        && data.spill(at) < mostSpill
        && y[at] - highest > HOT * data.stepsAround(at, used).median()
        && data.standsAlone(at, y[at] - highest, used);
  }
}
