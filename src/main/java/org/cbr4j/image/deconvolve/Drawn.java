package org.cbr4j.image.deconvolve;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cbr4j.image.Image;
import org.cbr4j.image.pixels.HeaderCards;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Wording;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.outcome.Outcome;

/**
 * How one channel, time or frame was drawn, which a reader of the image could not otherwise know.
 *
 * @param resolution the FWHM of its last blur in pixels, or 0
 */
public record Drawn(double resolution, Optional<StarList> stars) {
  public static Drawn of(Result result) {
    return new Drawn(Outcome.of(result).iterate().resolution(), StarList.of(result));
  }

  /** States the widest of the parts' widths in the image's header. */
  public static Image noted(Image image, List<Drawn> parts) {
    List<String> cards = new ArrayList<>(image.metadata().cards());
    double resolution = resolution(parts),
        stars = stars(parts).stream().mapToDouble(StarList::width).max().orElse(0);
    note(cards, "RESFWHM", resolution, "the image is drawn at this resolution");
    note(cards, "STARFWHM", stars, "fitted stars are drawn this wide");
    return image.with(image.metadata().cards(cards));
  }

  private static void note(List<String> cards, String key, double width, String meaning) {
    if (width > 0) {
      cards.removeIf(card -> card.startsWith(key));
      cards.add(HeaderCards.card(key, width) + " / [pixel] " + meaning);
    }
  }

  public static double resolution(List<Drawn> parts) {
    return parts.stream().mapToDouble(Drawn::resolution).max().orElse(0);
  }

  public static List<StarList> stars(List<Drawn> parts) {
    return parts.stream().flatMap(part -> part.stars.stream()).toList();
  }

  /** Returns a line on the resolution and one on the stars, as far as there are any. */
  public static List<String> describe(List<Drawn> parts) {
    List<String> lines = new ArrayList<>();
    if (resolution(parts) > 0) {
      lines.add(
          Wording.of(
              "Drawn at a resolution of %s pixels, so that the PSF's errors make no false detail; to decline, set it to 0 ({resolution(0)})",
              widths(parts.stream().map(Drawn::resolution))));
    }
    if (!stars(parts).isEmpty()) {
      lines.add(
          Text.format(
              "Fitted %d star(s), which are drawn %s pixels wide",
              StarList.count(stars(parts)), widths(stars(parts).stream().map(StarList::width))));
    }
    return lines;
  }

  private static String widths(Stream<Double> each) {
    return each.distinct().map(Text::number).collect(Collectors.joining(" or "));
  }
}
