package org.cbr4j.image.check;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.cbr4j.image.Image;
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
final class SharpPeaks {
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

  private final IntFunction<String> place;
  private final IntPredicate used;
  private final Planes data;
  private final Planes psf;
  private final double noise;
  private final double sky;

  /** Values, and the sides of each of their planes. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Planes(double[] values, int width, int height) {

    /** The index so far away in the same plane, or −1 beyond its edge. */
    int moved(int at, int down, int across) {
      int row = at / width % height + down, column = at % width + across;
      return row >= 0 && row < height && column >= 0 && column < width
          ? at + down * width + across
          : -1;
    }

    /** The two or four pixels that touch one. */
    int[] beside(int at) {
      return height == 1
          ? new int[] {moved(at, 0, -1), moved(at, 0, 1)}
          : new int[] {moved(at, 0, -1), moved(at, 0, 1), moved(at, -1, 0), moved(at, 1, 0)};
    }

    /** The ring of pixels at a distance, with 0 beyond the edges. */
    double[] ring(int at, int distance) {
      int reach = height == 1 ? 0 : distance;
      DoubleStream.Builder ring = DoubleStream.builder();
      for (int dy = -reach; dy <= reach; dy++) {
        for (int dx = -distance;
            dx <= distance;
            dx += Math.abs(dy) == distance ? 1 : 2 * distance) {
          int other = moved(at, dy, dx);
          ring.add(other < 0 ? 0 : values[other]);
        }
      }
      return ring.build().toArray();
    }

    /** What the nearest neighbours hold of a pixel's excess over those two pixels away. */
    double spill(int at) {
      double base = Vectors.median(ring(at, 2));
      double[] near = ring(at, 1);
      return (Vectors.sum(near) / near.length - base) / (values[at] - base);
    }

    /**
     * The area above half height, by interpolation, of a peak whose neighbours all lie under that.
     */
    double loneArea(int peak) {
      double near =
          Arrays.stream(beside(peak))
              .mapToDouble(at -> at < 0 ? 0 : values[at])
              .average()
              .orElse(0);
      return Math.max(1, Math.PI * Math.pow(0.5 / (1 - near / values[peak]), 2));
    }

    /** How many pixels, up to a limit, are joined to a peak above half its height. */
    int area(int peak, double base, int most) {
      Set<Integer> seen = new HashSet<>(List.of(peak));
      Deque<Integer> open = new ArrayDeque<>(seen);
      while (!open.isEmpty() && seen.size() < most) {
        for (int at : beside(open.pop())) {
          if (at >= 0 && 2 * values[at] > values[peak] + base && seen.add(at)) {
            open.add(at);
          }
        }
      }
      return seen.size();
    }
  }

  static List<Finding> check(Frame frame) {
    return new SharpPeaks(frame).findings();
  }

  private SharpPeaks(Frame given) {
    Image frame = given.image();
    place = given.place();
    used = given.used();
    PreparedPsf prepared = given.psf();
    double[] y = RawImage.values(frame);
    data = new Planes(y, frame.grid().width(), frame.grid().height());
    int rank = prepared.shape.length;
    psf =
        new Planes(
            prepared.values,
            prepared.shape[rank - 1],
            data.height == 1 || rank == 1 ? 1 : prepared.shape[rank - 2]);
    Differences steps = Differences.of(y, 1, used);
    noise = Math.max(steps.median(), steps.least());
    sky = Vectors.quantile(given.samples().mapToDouble(i -> y[i]).toArray(), 0.1);
  }

  private List<Finding> findings() {
    int top = Vectors.argmax(psf.values);
    double share = psf.spill(top);
    if (!(noise > 0)) {
      return List.of();
    }
    double[] y = data.values;
    Peaks maxima = new Peaks(i -> y[i], 1, data.height, data.width);
    int[] peaks =
        IntStream.range(1, y.length - 1)
            .filter(i -> y[i] - sky > HOT * noise && maxima.isPeak(i) && isSurrounded(i))
            .toArray();
    List<Finding> warnings = new ArrayList<>();
    int psfArea = psf.area(top, 0, 100_000);
    double[] widths = widths(peaks, psfArea);
    // A PSF two pixels wide may have only one pixel above its half, where the area is three.
    double coarse = psfArea == 1 && psf.height > 1 ? 1 / Math.sqrt(psf.loneArea(top)) : 1;
    double width = Vectors.median(widths), narrowest = Vectors.quantile(widths, 0.1);
    // Extended sources differ in size. Many of one size are points.
    if (widths.length >= 8
        && coarse * narrowest > WIDE
        && Vectors.quantile(widths, 0.8) < 1.2 * narrowest
        && width < WIDEST) {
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
    int[] hot =
        Arrays.stream(peaks)
            .filter(
                at ->
                    share > 0.15
                        && isHot(at, share)
                        && !(width < NARROW && lightsItsNeighbours(at, 0)))
            .toArray();
    if (hot.length > 0) {
      warnings.add(
          Kind.HOT_PIXELS.finding(
              "%d hot pixel(s) or cosmic rays are sharper than the PSF, as at %s, and will grow into false sources. Flag them in a map of bad pixels ({bad(flags)})",
              hot.length,
              Arrays.stream(hot).limit(3).mapToObj(place).collect(Collectors.joining("; "))));
    }
    return warnings;
  }

  /** Whether a pixel has two others on every side, and it and those that touch it are in use. */
  private boolean isSurrounded(int at) {
    int reach = data.height == 1 ? 0 : 2;
    return data.moved(at, reach, 2) >= 0
        && data.moved(at, -reach, -2) >= 0
        && used.test(at)
        && IntStream.of(data.beside(at)).allMatch(used);
  }

  /** The widths of the brightest sources over the PSF's. */
  private double[] widths(int[] peaks, int psfArea) {
    return Arrays.stream(peaks)
        .filter(at -> data.values[at] - sky > BRIGHT * noise)
        .boxed()
        .sorted(Comparator.comparing(at -> -data.values[at]))
        .limit(50 * MOST_SOURCES)
        .filter(
            at ->
                data.values[at] > Vectors.max(data.ring(at, 1))
                    && lightsItsNeighbours(at, 3 * noise))
        .limit(MOST_SOURCES)
        // A count of pixels may be one short.
        .mapToDouble(at -> data.area(at, sky, (int) Math.min(1e5, WIDEST * WIDEST * psfArea)) + 1)
        .map(area -> Math.pow(area / psfArea, data.height == 1 ? 1 : 0.5))
        .toArray();
  }

  private boolean lightsItsNeighbours(int at, double least) {
    double lowest =
        Arrays.stream(data.beside(at)).mapToDouble(i -> data.values[i]).min().orElseThrow();
    return lowest - sky > Math.max(least, 0.05 * (data.values[at] - sky)) && data.spill(at) > 0.05;
  }

  private boolean isHot(int at, double share) {
    double[] y = data.values;
    if (!(y[at] - y[at - 1] > HOT * noise && y[at] - y[at + 1] > HOT * noise)) {
      return false;
    }
    double[] near = data.ring(at, 1);
    double highest = Vectors.max(near), spread = highest - Vectors.min(near);
    return y[at] - highest > HOT * Math.max(noise, spread / 4)
        && data.spill(at) < SHARP * share
        && y[at] - highest > HOT * noiseAround(at);
  }

  /** Noise grows with brightness, so it is measured again from the 40 or so nearest pixels. */
  private double noiseAround(int at) {
    int down = data.height == 1 ? 0 : 3, across = data.height == 1 ? 20 : 3;
    IntStream near =
        IntStream.rangeClosed(-down, down)
            .flatMap(
                dy ->
                    IntStream.range(-across, across)
                        .filter(dx -> data.moved(at, dy, dx + 1) >= 0)
                        .map(dx -> data.moved(at, dy, dx)));
    return new Differences(data.values, near, 1, used).median();
  }
}
