package org.cbr4j.image.pixels;

import java.util.List;
import org.cbr4j.image.Axes;
import org.cbr4j.image.Image;
import org.cbr4j.internal.Accessor;
import org.cbr4j.solve.Finding;

/** An image's own array, for our machinery: a volume is too large to copy at every turn. */
public final class RawImage {

  public static final Accessor<Image, double[]> VALUES = new Accessor<>(Image.class);
  public static final Accessor<Parts, Image> IMAGE = new Accessor<>(Image.class);

  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  public record Parts(double[] values, Axes axes, int[] shape) {}

  private RawImage() {}

  /** An image that takes over an array with no copy. No one may change the array afterwards. */
  public static Image of(double[] values, Axes axes, int... shape) {
    return IMAGE.apply(new Parts(values, axes, shape));
  }

  /** The values themselves, for reading. */
  public static double[] values(Image image) {
    return VALUES.apply(image);
  }

  /**
   * Returns an image like another that takes over these values. No one may change them afterwards.
   */
  public static Image holding(Image like, double[] values) {
    return of(values, like.metadata().axes(), like.shape()).on(like.grid()).with(like.metadata());
  }

  /** The depth, height and width of one time and channel. */
  public static int[] sides(Image image) {
    return new int[] {image.count('Z'), image.grid().height(), image.grid().width()};
  }

  /**
   * What its file warns of. An earlier result's warnings were about that run, not about its values.
   */
  public static List<Finding> ownFindings(Image image) {
    return image.metadata().provenance().isEmpty() ? image.metadata().findings() : List.of();
  }

  /** A letter for each dimension. */
  public static String order(Image image) {
    String named = image.metadata().axes().order();
    return named.isEmpty() ? "ZYX".substring(3 - image.shape().length) : named;
  }
}
