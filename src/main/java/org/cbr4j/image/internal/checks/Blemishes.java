package org.cbr4j.image.internal.checks;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cbr4j.image.Image;
import org.cbr4j.image.internal.RawImage;
import org.cbr4j.image.internal.psf.PreparedPsf;
import org.cbr4j.internal.Boxes;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;

/** Pixels that no blurred scene could have made, which a deconvolution turns into rings. */
public final class Blemishes {
  /** A hot pixel stands this many standard deviations above all its neighbours. */
  private static final double HOT = 8;

  /** And its neighbours share under this fraction of what the PSF would give them. */
  private static final double SHARP = 0.4;

  private static final int MOST_SAMPLES = 100_000;
  private static final int LEAST_RAMP = 20;

  private final Image frame;
  private final double[] y;
  private final IntPredicate used;
  private final int width;
  private final int height;

  private Blemishes(Image frame, IntPredicate used) {
    this.frame = frame;
    this.used = used;
    y = RawImage.values(frame);
    width = frame.grid().width();
    height = frame.grid().height();
  }

  public static List<String> warnings(Image frame, IntPredicate used, PreparedPsf psf) {
    Blemishes look = new Blemishes(frame, used);
    List<String> warnings = new ArrayList<>();
    look.saturation(warnings);
    look.hotPixels(psf, warnings);
    look.unevenAxis(warnings);
    look.axisAsData(warnings);
    return warnings;
  }

  /** Many pixels at the very top, and few just under it; or a top at which a converter ends. */
  private void saturation(List<String> warnings) {
    double top = Double.NEGATIVE_INFINITY, next = top;
    int atTop = 0, atNext = 0, all = 0;
    for (int i = 0; i < y.length; i++) {
      if (used.test(i)) {
        all++;
        if (y[i] > top) {
          next = top;
          atNext = atTop;
          top = y[i];
          atTop = 0;
        } else if (y[i] < top && y[i] > next) {
          next = y[i];
          atNext = 0;
        }
        atTop += y[i] == top ? 1 : 0;
        atNext += y[i] == next ? 1 : 0;
      }
    }
    boolean full =
        top >= 255
            && top <= 65_535
            && top == Math.rint(top)
            && Integer.bitCount((int) top + 1) == 1;
    boolean piled =
        atTop >= 5
            && atTop > 3 * atNext
            && samples().mapToDouble(i -> y[i]).distinct().limit(30).count() == 30;
    double level = stated();
    int count =
        (int)
            (level <= top
                ? IntStream.range(0, y.length).filter(i -> used.test(i) && y[i] >= level).count()
                : atTop);
    if (level <= top
        || (2 * atTop < all && (piled || (full && atTop > (top > 1023 ? 0 : 1 + atNext))))) {
      String at = Text.number(level <= top ? level : top, 17);
      warnings.add(
          Text.format(
              "%d pixel(s) are saturated, at %s, so their sources come out too faint and ringed. Leave them out with --saturation %s",
              count, at, at));
    }
  }

  private double stated() {
    return frame.metadata().cards().stream()
        .filter(card -> card.matches("SATURATE= *[1-9][\\d]*\\.?\\d*([Ee][+-]?\\d+)? *(/.*)?"))
        .mapToDouble(card -> Double.parseDouble(card.substring(9).split("/", 2)[0]))
        .findFirst()
        .orElse(Double.NaN);
  }

  private IntStream samples() {
    return Vectors.sample(y.length, MOST_SAMPLES).filter(used);
  }

  private void hotPixels(PreparedPsf psf, List<String> warnings) {
    int across = psf.shape[psf.shape.length - 1], peak = Vectors.argmax(psf.values);
    double share =
        spill(psf.values, peak, across, height == 1 ? 1 : psf.shape[psf.shape.length - 2]);
    double[] gaps =
        samples()
            .filter(i -> i > 0 && used.test(i - 1))
            .mapToDouble(i -> Math.abs(y[i] - y[i - 1]))
            .toArray();
    // On a dark frame most gaps are 0, and the smallest other one is a count.
    double noise =
        Math.max(
            Vectors.quantile(gaps, 0.5),
            Arrays.stream(gaps).filter(gap -> gap > 0).min().orElse(0));
    if (!(share > 0.15 && noise > 0)) {
      return;
    }
    int[] hot =
        IntStream.range(1, y.length - 1)
            .filter(
                i ->
                    y[i] - y[i - 1] > HOT * noise
                        && y[i] - y[i + 1] > HOT * noise
                        && isHot(i, noise, share))
            .toArray();
    if (hot.length > 0) {
      warnings.add(
          Text.format(
              "%d hot pixel(s) or cosmic rays are sharper than the PSF, as at %s, and will grow into false sources. Leave them out with --bad, or --mask",
              hot.length,
              Arrays.stream(hot)
                  .limit(3)
                  .mapToObj(i -> Arrays.toString(Boxes.indices(i, frame.shape())))
                  .collect(Collectors.joining(", "))));
    }
  }

  private boolean isHot(int at, double noise, double share) {
    int reach = height == 1 ? 0 : 2, row = at / width % height, column = at % width;
    if (!used.test(at)
        || column < 2
        || column >= width - 2
        || row < reach
        || row >= height - reach) {
      return false;
    }
    double[] near = around(y, at, width, height, 1);
    double highest = Vectors.max(near), spread = highest - Arrays.stream(near).min().orElseThrow();
    return y[at] - highest > HOT * Math.max(noise, spread / 4)
        && spill(y, at, width, height) < SHARP * share;
  }

  /** What the nearest neighbours hold of a pixel's excess over those two pixels away. */
  private static double spill(double[] values, int at, int width, int height) {
    double base = Vectors.quantile(around(values, at, width, height, 2), 0.5);
    double[] near = around(values, at, width, height, 1);
    return (Vectors.sum(near) / near.length - base) / (values[at] - base);
  }

  /** The ring of pixels at a distance within one plane, with 0 beyond its edges. */
  private static double[] around(double[] values, int at, int width, int height, int distance) {
    int reach = height == 1 ? 0 : distance, row = at / width % height, column = at % width;
    var ring = java.util.stream.DoubleStream.builder();
    for (int dy = -reach; dy <= reach; dy++) {
      for (int dx = -distance; dx <= distance; dx += Math.abs(dy) == distance ? 1 : 2 * distance) {
        boolean inside =
            row + dy >= 0 && row + dy < height && column + dx >= 0 && column + dx < width;
        ring.add(inside ? values[at + dy * width + dx] : 0);
      }
    }
    return ring.build().toArray();
  }

  private void unevenAxis(List<String> warnings) {
    List<Double> places = frame.metadata().axes().places();
    var steps =
        IntStream.range(1, places.size())
            .mapToDouble(i -> Math.abs(places.get(i) - places.get(i - 1)))
            .summaryStatistics();
    if (steps.getMax() > 1.5 * steps.getMin()) {
      warnings.add(
          Text.format(
              "the axis has uneven steps, from %s to %s, but the PSF is applied sample by sample. Resample the signal if its blur is constant along the axis",
              Text.number(steps.getMin(), 3), Text.number(steps.getMax(), 3)));
    }
  }

  /** No measured signal takes like steps all the way, but a column of wavelengths does. */
  private void axisAsData(List<String> warnings) {
    double step = (y[y.length - 1] - y[0]) / (y.length - 1);
    if (y.length >= LEAST_RAMP
        && (y.length == width || y.length == height)
        && IntStream.range(1, y.length)
            .allMatch(i -> Math.abs((y[i] - y[i - 1]) / step - 1) < 0.5)) {
      warnings.add(
          Text.format(
              "the data run evenly from %s to %s, as an axis does. If they are wavelengths or times, the values are missing or in another column (--column)",
              Text.number(y[0]), Text.number(y[y.length - 1])));
    }
  }
}
