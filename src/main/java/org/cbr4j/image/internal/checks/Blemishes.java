package org.cbr4j.image.internal.checks;

import static org.cbr4j.solve.internal.Findings.finding;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.cbr4j.image.Image;
import org.cbr4j.image.internal.HeaderCards;
import org.cbr4j.image.internal.RawImage;
import org.cbr4j.image.internal.psf.PreparedPsf;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.Finding;

/** Pixels that no blurred scene could have made, which a deconvolution turns into rings. */
public final class Blemishes {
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

  public static List<Finding> warnings(Image frame, IntPredicate used, PreparedPsf psf) {
    Blemishes look = new Blemishes(frame, used);
    List<Finding> warnings = new ArrayList<>();
    look.saturation(warnings);
    if (look.isMosaic()) {
      warnings.add(
          finding(
              "bayer",
              "this is a colour camera's raw Bayer mosaic, by its pattern or its card BAYERPAT, and its colours were blurred together as grey. Demosaic it first, as with Siril or dcraw, and deconvolve the three colours"));
    } else {
      warnings.addAll(new SharpPeaks(frame, used, psf).warnings(!psf.hasOtherScale));
    }
    look.unevenAxis(warnings);
    look.axisAsData(warnings);
    return warnings;
  }

  /** Many pixels at the very top, and few just under it; or a top at which a converter ends. */
  private void saturation(List<Finding> warnings) {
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
            && samples(y, used).mapToDouble(i -> y[i]).distinct().limit(30).count() == 30;
    double stated = new HeaderCards(frame.metadata().cards()).number("SATURATE", 0),
        level = stated >= 1 ? stated : Double.NaN;
    int count =
        (int)
            (level <= top
                ? IntStream.range(0, y.length).filter(i -> used.test(i) && y[i] >= level).count()
                : atTop);
    if (level <= top
        || (2 * atTop < all && (piled || (full && atTop > (top > 1023 ? 0 : 1 + atNext))))) {
      String at = Text.number(level <= top ? level : top, 17);
      warnings.add(
          finding(
              "saturated",
              "%d pixel(s) are saturated, at %s, so their sources come out too faint and ringed. Leave them out ({saturation(%<s)})",
              count,
              at));
    }
  }

  static IntStream samples(double[] y, IntPredicate used) {
    return Vectors.sample(y.length, MOST_SAMPLES).filter(used);
  }

  /**
   * The header says so; or in most cells of 2 × 2, one pixel is above, or below, all four beside
   * it.
   */
  private boolean isMosaic() {
    if (height < 16 || width < 16 || y.length > width * height) {
      return false;
    }
    int[] all = new int[4], high = new int[4], low = new int[4];
    Vectors.sample(y.length, MOST_SAMPLES / 10)
        .forEach(
            at -> {
              int row = at / width, column = at % width, phase = row % 2 * 2 + column % 2;
              if (row > 0 && row < height - 1 && column > 0 && column < width - 1) {
                double a = y[at - 1], b = y[at + 1], c = y[at - width], d = y[at + width];
                all[phase]++;
                high[phase] += y[at] > Math.max(Math.max(a, b), Math.max(c, d)) ? 1 : 0;
                low[phase] += y[at] < Math.min(Math.min(a, b), Math.min(c, d)) ? 1 : 0;
              }
            });
    return frame.metadata().cards().stream()
            .anyMatch(card -> card.matches("BAYERPAT= *'[RGBCMY]{4}.*"))
        || IntStream.range(0, 4)
            .anyMatch(
                phase -> all[phase] >= 40 && Math.max(high[phase], low[phase]) > 0.7 * all[phase]);
  }

  private void unevenAxis(List<Finding> warnings) {
    List<Double> places = frame.metadata().axes().places();
    var steps =
        IntStream.range(1, places.size())
            .mapToDouble(i -> Math.abs(places.get(i) - places.get(i - 1)))
            .summaryStatistics();
    if (steps.getMax() > 1.5 * steps.getMin()
        && !Vectors.isRoundedRamp(places.stream().mapToDouble(place -> place).toArray())) {
      warnings.add(
          finding(
              "uneven-axis",
              "the axis has uneven steps, from %s to %s, but the PSF is applied sample by sample. Resample the signal if its blur is constant along the axis",
              Text.number(steps.getMin(), 3),
              Text.number(steps.getMax(), 3)));
    }
  }

  /** No measured signal takes like steps all the way, but a column of wavelengths does. */
  private void axisAsData(List<Finding> warnings) {
    double step = (y[y.length - 1] - y[0]) / (y.length - 1);
    if (y.length >= LEAST_RAMP
        && (y.length == width || y.length == height)
        && IntStream.range(1, y.length)
            .allMatch(i -> Math.abs((y[i] - y[i - 1]) / step - 1) < 0.5)) {
      warnings.add(
          finding(
              "axis-as-data",
              "the data run evenly from %s to %s, as an axis does. If they are wavelengths or times, the values are missing or in another column ({column(..)})",
              Text.number(y[0]),
              Text.number(y[y.length - 1])));
    }
  }
}
