package org.cbr4j.image.check;

import java.util.BitSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.cbr4j.image.Grid;
import org.cbr4j.image.pixels.HeaderCards;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.internal.Vectors;

/** A raw CCD frame has a strip beside its picture that no light reached, which its header names. */
public final class Overscan {
  private static final Pattern SECTION =
      Pattern.compile("\\[ *(\\d{1,6}) *: *(\\d{1,6}) *, *(\\d{1,6}) *: *(\\d{1,6}) *]");

  private Overscan() {}

  public static BitSet in(Frame frame) {
    BitSet pixels = new BitSet();
    HeaderCards cards = new HeaderCards(frame.image().metadata().cards());
    Matcher strip = SECTION.matcher(cards.text("BIASSEC"));
    if (!strip.matches()) {
      return pixels;
    }
    int[] ends = ends(strip);
    Grid grid = frame.image().grid();
    // A frame that was trimmed often keeps the card.
    boolean isThere =
        Math.max(ends[0], ends[1]) < grid.width()
            && Math.max(ends[2], ends[3]) < grid.height()
            && !cards.hasAny("TRIM|TRIMIM|OVERSCAN|CCDPROC|LTV1");
    // The light reaches only DATASEC, and BIASSEC often names just the best of the rest.
    Matcher lit = SECTION.matcher(cards.text(cards.hasAny("DATASEC") ? "DATASEC" : "TRIMSEC"));
    int[] picture = lit.matches() ? ends(lit) : new int[] {0, grid.width(), 0, grid.height()};
    for (int i = 0; isThere && i < RawImage.values(frame.image()).length; i++) {
      if ((holds(ends, grid, i) || !holds(picture, grid, i)) && frame.used().test(i)) {
        pixels.set(i);
      }
    }
    // A stale card names a strip of the picture, which is no darker than the rest.
    double[] y = RawImage.values(frame.image());
    double dark =
        Vectors.quantile(
            frame.samples().filter(i -> !pixels.get(i)).mapToDouble(i -> y[i]).toArray(), 0.25);
    return Vectors.median(pixels.stream().mapToDouble(i -> y[i]).toArray()) < dark
        ? pixels
        : new BitSet();
  }

  private static int[] ends(Matcher section) {
    return IntStream.rangeClosed(1, 4)
        .map(group -> Integer.parseInt(section.group(group)) - 1)
        .toArray();
  }

  private static boolean holds(int[] ends, Grid grid, int pixel) {
    return isBetween(pixel % grid.width(), ends[0], ends[1])
        && isBetween(pixel / grid.width() % grid.height(), ends[2], ends[3]);
  }

  private static boolean isBetween(int value, int one, int other) {
    return value >= Math.min(one, other) && value <= Math.max(one, other);
  }
}
