package org.cbr4j.image.internal;

import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.cbr4j.image.Axes;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.Region;
import org.cbr4j.internal.Boxes;
import org.cbr4j.internal.Frozen;
import org.cbr4j.internal.Text;

/** Cuts a box from every plane of an image, and keeps each pixel where it was on the sky. */
public final class Cropping {
  /** The cards of a FITS header that count pixels from its corner. */
  private static final Pattern ORIGIN =
      Pattern.compile("((?:CRPIX|LTV)([12])[A-Z]? *=) *([+-]?[\\d.]+(?:[EeDd][+-]?\\d+)?) *(/.*)?");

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
    if (about.cards().stream().anyMatch(card -> card.matches("(?i)(C[PQ]DIS|D2IMDIS)\\d.*LOOKUP.*"))
        && !about.wcsTables().isEmpty()) {
      about =
          about
              .wcsTables(List.of())
              .warnings(
                  Stream.concat(
                          about.warnings().stream(),
                          Stream.of(
                              "the WCS's tables of distortion do not fit a cropped image, and were dropped, so positions are less exact. Crop after deconvolving and measuring"))
                      .toList());
    }
    Axes axes = image.metadata().axes();
    if (!axes.places().isEmpty()) {
      double[] places = axes.places().stream().mapToDouble(place -> place).toArray();
      axes = axes.places(Arrays.copyOfRange(places, box[0], box[0] + box[2]), axes.unit());
    }
    return Image.of(Frozen.of(Boxes.cut(RawImage.values(image), shape, corner, sides)), axes, sides)
        .on(
            new Grid(
                box[2],
                box[3],
                grid.pixelSize(),
                grid.x(box[0] + (box[2] - 1) / 2.0),
                grid.y(box[1] + (box[3] - 1) / 2.0)))
        .with(
            about
                .axes(axes)
                .cards(image.metadata().cards().stream().map(card -> moved(card, box)).toList()));
  }

  private static String moved(String card, int[] corner) {
    Matcher origin = ORIGIN.matcher(card.stripTrailing());
    if (!origin.matches()) {
      return card;
    }
    double value =
        Double.parseDouble(origin.group(3).replaceAll("[Dd]", "E"))
            - corner[Integer.parseInt(origin.group(2)) - 1];
    return Text.format("%-80s", Text.format("%s %20s", origin.group(1), value));
  }
}
