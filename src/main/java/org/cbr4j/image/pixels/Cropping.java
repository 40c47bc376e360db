package org.cbr4j.image.pixels;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.cbr4j.image.Axes;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.Region;
import org.cbr4j.internal.Boxes;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.finding.Kind;

/** Cuts a box from every plane of an image, and keeps each pixel where it was on the sky. */
public final class Cropping {
  /** The cards of a FITS header that count pixels from its corner. */
  private static final Pattern ORIGIN =
      Pattern.compile(
          "((?:CRPIX|LTV|CNPIX)([1-5])[A-Z]? *=) *([+-]?[\\d.]+(?:[EeDd][+-]?\\d+)?) *(/.*)?");

  /** The cards of one channel's optics, which end in its number from 1. */
  private static final Pattern OF_A_CHANNEL =
      Pattern.compile("(?s)(EMWAVE|EXWAVE|PINAIR|PINSIZ|ACQMOD)(\\d\\d?) *(=.*)");

  private Cropping() {}

  public static Image of(Image image, Region region) {
    int[] box = new Photometry(image).bounds(region), shape = image.shape(), sides = image.shape();
    int[] corner = new int[shape.length];
    for (int d = 0; d < Math.min(2, shape.length); d++) {
      corner[shape.length - 1 - d] = box[d];
      sides[shape.length - 1 - d] = box[2 + d];
    }
    Grid grid = image.grid();
    Metadata about = image.metadata();
    if (HeaderCards.hasTabulatedDistortion(about.cards()) && !about.wcsTables().isEmpty()) {
      about =
          about
              .wcsTables(List.of())
              .findings(
                  Lists.join(
                      about.findings(),
                      List.of(
                          Kind.DROPPED_WCS.finding(
                              "the WCS's tables of distortion do not fit a cropped image, and were dropped, so positions are less exact. Crop after deconvolving and measuring"))));
    }
    Axes axes = image.metadata().axes();
    if (!axes.places().isEmpty()) {
      double[] places = Vectors.of(axes.places(), place -> place);
      axes = axes.places(Arrays.copyOfRange(places, box[0], box[0] + box[2]), axes.unit());
    }
    return RawImage.of(Boxes.cut(RawImage.values(image), shape, corner, sides), axes, sides)
        .on(
            new Grid(
                box[2],
                box[3],
                grid.pixelSize(),
                grid.x(box[0] + (box[2] - 1) / 2.0),
                grid.y(box[1] + (box[3] - 1) / 2.0)))
        .with(about.axes(axes).cards(moved(about.cards(), Arrays.copyOf(box, 2))));
  }

  public static Image along(Image image, char axis, int from, int to) {
    int at = RawImage.order(image).indexOf(axis);
    if ("TZC".indexOf(axis) < 0 || at < 0) {
      throw Checks.bad(
          "the image has the axes %s, and can be cropped only along a T, Z or C that it has",
          RawImage.order(image));
    }
    int[] sides = image.shape(),
        corner = new int[sides.length],
        shift = new int[Math.max(2, sides.length)];
    corner[at] = Checks.between("the first index along " + axis, from, 0, sides[at] - 1);
    sides[at] = Checks.between("the end along " + axis, to, from + 1, sides[at]) - from;
    shift[sides.length - 1 - at] = from;
    Metadata about = image.metadata();
    return RawImage.of(
            Boxes.cut(RawImage.values(image), image.shape(), corner, sides), about.axes(), sides)
        .on(image.grid())
        .with(
            about.cards(
                moved(axis == 'C' ? ofChannels(about.cards(), from, to) : about.cards(), shift)));
  }

  /** Keeps the optics of these channels, and numbers them afresh. */
  public static List<String> ofChannels(List<String> cards, int from, int to) {
    List<String> kept = new ArrayList<>();
    for (String card : cards) {
      Matcher optics = OF_A_CHANNEL.matcher(card);
      if (!optics.matches()) {
        kept.add(card);
        continue;
      }
      int channel = Integer.parseInt(optics.group(2));
      if (channel > from && channel <= to) {
        kept.add(Text.format("%-8s%s", optics.group(1) + (channel - from), optics.group(3)));
      }
    }
    return kept;
  }

  /** {@code corner} runs through FITS's axes, fastest first. A missing reference pixel is 0. */
  private static List<String> moved(List<String> cards, int[] corner) {
    HeaderCards stated = new HeaderCards(cards);
    List<String> all = new ArrayList<>(cards);
    for (int axis = 1; axis <= corner.length; axis++) {
      if (stated.hasAny("CRVAL" + axis) && !stated.hasAny("CRPIX" + axis)) {
        all.add(HeaderCards.card("CRPIX" + axis, 0));
      }
    }
    return Lists.map(all, card -> moved(card, corner));
  }

  private static String moved(String card, int[] corner) {
    Matcher origin = ORIGIN.matcher(card.stripTrailing());
    if (!origin.matches() || Integer.parseInt(origin.group(2)) > corner.length) {
      return card;
    }
    double value =
        Double.parseDouble(origin.group(3).replaceAll("[Dd]", "E"))
            + (card.startsWith("CNPIX") ? 1 : -1) * corner[Integer.parseInt(origin.group(2)) - 1];
    return Text.format("%-80s", Text.format("%s %20s", origin.group(1), value));
  }
}
