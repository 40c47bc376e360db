package org.cbr4j.image.internal;

import java.util.Objects;
import java.util.function.Function;
import org.cbr4j.image.Image;
import org.cbr4j.internal.Frozen;
import org.jspecify.annotations.Nullable;

/** An image's own array, for our machinery: a volume is too large to copy at every turn. */
public final class RawImage {
  private static @Nullable Function<Image, double[]> opener;

  private RawImage() {}

  /** {@link Image} calls this as it loads, which is before any image exists. */
  public static void openWith(Function<Image, double[]> values) {
    opener = values;
  }

  /** The values themselves, for reading. */
  public static double[] values(Image image) {
    return Objects.requireNonNull(opener).apply(image);
  }

  /** With other values, which no one will change. */
  public static Image holding(Image like, double[] values) {
    return like.with(Frozen.of(values));
  }

  /** A letter for each dimension. */
  public static String order(Image image) {
    String named = image.metadata().axes().order();
    return named.isEmpty() ? "ZYX".substring(3 - image.shape().length) : named;
  }
}
