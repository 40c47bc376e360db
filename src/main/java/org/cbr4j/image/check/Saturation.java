package org.cbr4j.image.check;

import java.util.BitSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.cbr4j.image.pixels.HeaderCards;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.internal.Vectors;

/** Finds many pixels at the very top, and few just under it; or a top at which a converter ends. */
public final class Saturation {
  /** Light falls to this share within a pixel only beside a bleed. */
  private static final double CLIFF = 0.15;

  /** A bleed runs on for at least this many pixels. */
  private static final int BLEED = 5;

  private Saturation() {}

  /** The level from which the frame is saturated, or infinity. */
  public static double level(Frame frame) {
    double[] y = RawImage.values(frame.image());
    IntPredicate used = frame.used();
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
            && frame.samples().mapToDouble(i -> y[i]).distinct().limit(30).count() == 30;
    // Binning or calibration may leave a pixel or two just over the rest.
    boolean isTopped = atTop < 3 && atNext >= 20 && next > 0.99 * top && 100 * atNext < all;
    double stated = new HeaderCards(frame.image().metadata().cards()).number("SATURATE", 0);
    // Values far over the stated level were scaled or summed since the card was written.
    if (stated >= 1
        && stated <= top
        && top <= 2 * stated
        && Vectors.median(frame.samples().mapToDouble(i -> y[i]).toArray()) < stated) {
      return stated;
    }
    if (isTopped) {
      return next;
    }
    // One pixel at a converter's top is a frame that was scaled to it.
    return 2 * atTop < all && (piled || (full && atTop > (top > 1023 ? 1 : 1 + atNext)))
        ? top
        : Double.POSITIVE_INFINITY;
  }

  /** The saturated pixels, and the rims of their bleeds, which hold some of the spilt charge. */
  public static BitSet withBleeds(Frame frame, double level) {
    double[] y = RawImage.values(frame.image());
    Planes planes = new Planes(y, frame.image().grid().width(), frame.image().grid().height());
    double sky = Vectors.quantile(frame.samples().mapToDouble(i -> y[i]).toArray(), 0.1);
    BitSet full = new BitSet();
    for (int at = 0; at < y.length; at++) {
      if (y[at] >= level && frame.used().test(at)) {
        full.set(at);
        int[] beside =
            IntStream.of(planes.beside(at)).filter(i -> i >= 0 && frame.used().test(i)).toArray();
        if (isLong(planes, at, level)
            && IntStream.of(beside).anyMatch(i -> y[i] - sky < CLIFF * (level - sky))) {
          IntStream.of(beside).forEach(full::set);
        }
      }
    }
    return full;
  }

  /** Whether a pixel lies in a saturated line, along its row or its column. */
  private static boolean isLong(Planes planes, int at, double level) {
    for (int[] way : new int[][] {{0, 1}, {0, -1}, {1, 0}, {-1, 0}}) {
      if (IntStream.rangeClosed(1, BLEED)
          .map(n -> planes.moved(at, n * way[0], n * way[1]))
          .allMatch(i -> i >= 0 && planes.values()[i] >= level)) {
        return true;
      }
    }
    return false;
  }
}
