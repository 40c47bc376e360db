package org.cbr4j.image.pixels;

import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.cbr4j.image.Image;
import org.cbr4j.internal.Accessor;

/**
 * What an image's file says of each pixel's noise and quality.
 *
 * @param sigmaName the extension or column that gave the standard deviations, or nothing
 * @param sigma in the image's order, or none. Those that come from weights have an unknown scale
 * @param flagsName the one that gave the flags, or nothing
 * @param flags not 0 for a bad pixel; or none
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record FileErrors(String sigmaName, double[] sigma, String flagsName, double[] flags) {
  public static final FileErrors NONE = new FileErrors("", new double[0], "", new double[0]);
  public static final Accessor<Image, FileErrors> OF = new Accessor<>(Image.class);
  public static final Accessor<Image, Function<FileErrors, Image>> ATTACH =
      new Accessor<>(Image.class);

  /** The names of weights, which need not be inverse variances. */
  public static final String WEIGHT = "WHT|WEIGHTS?";

  public Image attachTo(Image image) {
    return ATTACH.apply(image).apply(this);
  }

  /** The errors of a piece that is cut from their image. */
  public FileErrors cut(Image whole, UnaryOperator<Image> cut) {
    UnaryOperator<double[]> piece =
        values ->
            values.length == 0
                ? values
                : RawImage.values(cut.apply(RawImage.holding(whole, values)));
    return new FileErrors(sigmaName, piece.apply(sigma), flagsName, piece.apply(flags));
  }
}
