package org.cbr4j.image.check;

import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.cbr4j.image.pixels.HeaderCards;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.internal.Text;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Kind;

/** Finds many pixels at the very top, and few just under it; or a top at which a converter ends. */
final class Saturation {
  private Saturation() {}

  static List<Finding> check(Frame frame) {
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
    double stated = new HeaderCards(frame.image().metadata().cards()).number("SATURATE", 0),
        level = stated >= 1 ? stated : Double.NaN;
    int count =
        (int)
            (level <= top
                ? IntStream.range(0, y.length).filter(i -> used.test(i) && y[i] >= level).count()
                : atTop);
    if (level <= top
        || (2 * atTop < all && (piled || (full && atTop > (top > 1023 ? 0 : 1 + atNext))))) {
      String at = Text.number(level <= top ? level : top, 17);
      return List.of(
          Kind.SATURATED.finding(
              "%d pixel(s) are saturated, at %s, so their sources come out too faint and ringed. Leave them out ({saturation(%<s)})",
              count, at));
    }
    return List.of();
  }
}
