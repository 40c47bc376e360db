package org.cbr4j.image.internal;

import org.cbr4j.image.Image;
import org.cbr4j.internal.Frozen;

/** An image's own array, for our machinery: a volume is too large to copy at every turn. */
public final class RawImage {

  private RawImage() {}

  /** The values themselves, for reading. */
  public static double[] values(Image image) {
    return image.frozen().values();
  }

  /** With other values, which no one will change, and all else the same. */
  public static Image holding(Image like, double[] values) {
    return Image.of(new Frozen(values), like.metadata().axes(), like.shape())
        .on(like.grid())
        .with(like.metadata());
  }

  /** A letter for each dimension. */
  public static String order(Image image) {
    String named = image.metadata().axes().order();
    return named.isEmpty() ? "ZYX".substring(3 - image.shape().length) : named;
  }
}
