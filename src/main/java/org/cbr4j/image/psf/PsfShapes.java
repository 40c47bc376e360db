package org.cbr4j.image.psf;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.BesselJ;
import org.cbr4j.image.Axes;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.internal.Boxes;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Normal;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;

/** PSFs that have a formula, sampled at the pixels' centres and of unit sum. */
public final class PsfShapes {

  /** Where (2 J₁(v)/v)² is a half. */
  private static final double AIRY_HALF = 1.616339948310703;

  private PsfShapes() {}

  /** Samples a Gaussian out to four standard deviations. */
  public static Image gaussian(double[] fwhm) {
    return sampled("Gaussian", fwhm, 4 / Normal.FWHM, r -> Math.pow(2, -4 * r * r));
  }

  /** Samples a Moffat profile out to where a thousandth of its light is left, or to 12 widths. */
  public static Image moffat(double fwhm, double beta) {
    if (!(beta > 1 && beta <= 100)) {
      throw Checks.bad(
          "a Moffat profile's beta must be over 1 and at most 100, but is %s", Text.number(beta));
    }
    double steep = 4 * (Math.pow(2, 1 / beta) - 1);
    double reach = Math.min(12, Math.sqrt((Math.pow(1000, 1 / (beta - 1)) - 1) / steep));
    return sampled(
        "Moffat", new double[] {fwhm, fwhm}, reach, r -> Math.pow(1 + steep * r * r, -beta));
  }

  /** Samples an Airy pattern out to twelve rings. */
  public static Image airy(double fwhm) {
    return sampled(
        "Airy",
        new double[] {fwhm, fwhm},
        12,
        r -> r == 0 ? 1 : Math.pow(BesselJ.value(1, 2 * AIRY_HALF * r) / (AIRY_HALF * r), 2));
  }

  /** A pixel on its rim is lit about as far as it lies within it. */
  public static Image disc(double radius) {
    if (!(radius >= 0.5 && radius <= 1000)) {
      throw Checks.bad(
          "a disc's radius must be from 0.5 to 1000 pixels, but is %s", Text.number(radius));
    }
    Image disc =
        sampled(
            "Disc",
            new double[] {2 * radius, 2 * radius},
            0.5,
            r -> Math.max(0, Math.min(1, radius + 0.5 - 2 * radius * r)));
    // Its sharp rim passes fine detail, which a share of its width would lose.
    return disc.with(disc.metadata().cards(List.of()));
  }

  /** The reach and the profile's radius are in widths. */
  private static Image sampled(
      String name, double[] fwhm, double reach, DoubleUnaryOperator profile) {
    int[] sides =
        Arrays.stream(Checks.positive("the FWHM", fwhm))
            .mapToInt(width -> (int) Math.min(1e9, 2 * Math.ceil(reach * width) + 1))
            .toArray();
    double[] values =
        Vectors.of(
            Checks.size("the PSF", sides),
            t -> {
              int[] at = Boxes.indices(t, sides);
              return profile.applyAsDouble(
                  Math.min(
                      1000,
                      Math.sqrt(
                          Vectors.sum(
                              at.length,
                              d -> Math.pow((at[d] - (sides[d] - 1) / 2.0) / fwhm[d], 2)))));
            });
    return Image.of(Vectors.scaled(values, 1 / Vectors.sum(values)), sides)
        .with(MadePsf.modelled(Metadata.NONE).title(name + " PSF, FWHM " + widths(fwhm)));
  }

  static String widths(double[] fwhm) {
    return Arrays.stream(fwhm)
            .mapToObj(width -> Text.number(width, 3))
            .collect(Collectors.joining(" x "))
        + " pixels";
  }

  /** Drawn the same way up as the image that it is for, but in pixels. */
  public static Metadata.Frame frameFor(Image image) {
    return image.metadata().frame() == Metadata.Frame.TOP_DOWN
        ? Metadata.Frame.TOP_DOWN
        : Metadata.Frame.PLAIN;
  }

  /** Joins several PSFs as the channels of one image, each padded about its centre. */
  public static Image stacked(List<Image> psfs) {
    if (psfs.size() == 1) {
      return psfs.get(0);
    }
    List<int[]> shapes =
        Lists.map(
            psfs, psf -> new int[] {psf.count('Z'), 1, psf.grid().height(), psf.grid().width()});
    int[] whole =
        IntStream.range(0, 4)
            .map(
                d ->
                    d == 1
                        ? psfs.size()
                        : shapes.stream().mapToInt(shape -> shape[d]).max().orElseThrow())
            .toArray();
    double[] values = new double[Checks.size("the PSFs", whole)];
    for (int c = 0; c < psfs.size(); c++) {
      int[] own = shapes.get(c),
          corner = IntStream.range(0, 4).map(d -> whole[d] / 2 - own[d] / 2).toArray();
      corner[1] = c;
      Boxes.paste(RawImage.values(psfs.get(c)), own, values, whole, corner);
    }
    return whole[0] == 1
        ? Image.of(values, Axes.NONE.order("CYX"), Arrays.copyOfRange(whole, 1, 4))
        : Image.of(values, Axes.NONE.order("ZCYX"), whole);
  }
}
