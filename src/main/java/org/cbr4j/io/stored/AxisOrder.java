package org.cbr4j.io.stored;

import static org.cbr4j.internal.Checks.bad;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.internal.Boxes;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Text;

/** Gives a stored array the axes that its user names, and puts them in the order TZCYX. */
public final class AxisOrder {
  private AxisOrder() {}

  public static String checked(String given) {
    String letters = given.strip().toUpperCase(Locale.ROOT);
    if (!letters.matches("(?=.*Y)(?=.*X)(?!.*(.).*\\1)[TZCYX]+")) {
      throw bad(
          "the axes must be Y, X and any of T, Z and C, once each, as in CYX, but are %s",
          Text.quote(given));
    }
    return letters;
  }

  public static IllegalArgumentException unnamed(Path path, int[] shape) {
    return bad(
        "%s has the shape %s, and does not say which axes are time, depth and channel. Name them, as in ZCYX ({axes(..)})",
        path, Text.shape(shape));
  }

  /** {@code letters} names each of the stored axes, or each that is longer than 1. */
  public static Image image(
      Path path, double[] values, int[] stored, String letters, Metadata metadata) {
    int[] shape = stored.length == letters.length() ? stored : Nd.squeeze(stored);
    if (shape.length != letters.length()) {
      throw bad(
          "%s has the shape %s, which does not fit the %d axes %s",
          path, Text.shape(stored), letters.length(), letters);
    }
    String order = "TZCYX".replaceAll("[^" + letters + "]", "");
    int[] from = order.chars().map(letters::indexOf).toArray();
    int[] sides = Arrays.stream(from).map(d -> shape[d]).toArray();
    int[] strides = Arrays.stream(from).map(d -> Boxes.stride(shape, d)).toArray();
    double[] transposed = order.equals(letters) ? values : transposed(values, sides, strides);
    return RawImage.of(transposed, metadata.axes().order(order), sides)
        .with(metadata.axes(metadata.axes().order(order)));
  }

  private static double[] transposed(double[] values, int[] sides, int[] strides) {
    double[] transposed = new double[values.length];
    for (int to = 0; to < transposed.length; to++) {
      int at = 0;
      for (int d = sides.length - 1, rest = to; d >= 0; rest /= sides[d--]) {
        at += rest % sides[d] * strides[d];
      }
      transposed[to] = values[at];
    }
    return transposed;
  }
}
