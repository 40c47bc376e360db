package org.cbr4j.image.check;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.cbr4j.image.Grid;
import org.cbr4j.image.pixels.HeaderCards;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Kind;

/** A raw CCD frame has a strip beside its picture that no light reached, which its header names. */
final class Overscan {
  private static final Pattern SECTION =
      Pattern.compile("\\[ *(\\d{1,6}) *: *(\\d{1,6}) *, *(\\d{1,6}) *: *(\\d{1,6}) *]");

  private Overscan() {}

  static List<Finding> check(Frame frame) {
    HeaderCards cards = new HeaderCards(frame.image().metadata().cards());
    Matcher strip = SECTION.matcher(cards.text("BIASSEC"));
    if (!strip.matches()) {
      return List.of();
    }
    int[] ends =
        IntStream.rangeClosed(1, 4)
            .map(group -> Integer.parseInt(strip.group(group)) - 1)
            .toArray();
    Grid grid = frame.image().grid();
    // A frame that was trimmed often keeps the card.
    boolean isThere =
        Math.max(ends[0], ends[1]) < grid.width()
            && Math.max(ends[2], ends[3]) < grid.height()
            && !cards.hasAny("TRIM|TRIMIM|OVERSCAN|CCDPROC|LTV1");
    return isThere
            && frame
                .used()
                .test(Math.max(0, (ends[2] + ends[3]) / 2 * grid.width() + (ends[0] + ends[1]) / 2))
        ? List.of(
            Kind.OVERSCAN.finding(
                "the frame still has its overscan strip, BIASSEC = %s, whose edge will ring. Trim it, or flag the strip as bad pixels ({bad(flags)})",
                strip.group()))
        : List.of();
  }
}
