package org.cbr4j.plot;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.FastMath;
import org.cbr4j.image.Image;
import org.cbr4j.internal.Vectors;

/**
 * A range of values on Inferno, the perceptually uniform map of van der Walt and Smith (CC0).
 *
 * @param knee how far above {@code low} the scale turns from linear to logarithmic; infinite for
 *     none
 */
record ColourScale(double low, double high, double knee) {
  private static final int[] INFERNO = {
    0x000004, 0x0b0724, 0x210c4a, 0x3d0965, 0x57106e, 0x71196e, 0x8a226a, 0xa32c61, 0xbc3754,
    0xd24644, 0xe45a31, 0xf1731d, 0xf98e09, 0xfcac11, 0xf9cb35, 0xf2ea69, 0xfcffa4
  };
  private static final int MISSING = 0x808080;

  /** From zero, or the least value if that is negative, to the greatest. */
  static ColourScale of(List<Image> images) {
    var range =
        images.stream()
            .flatMapToDouble(image -> Arrays.stream(Plane.of(image)))
            .filter(Double::isFinite)
            .summaryStatistics();
    double low = Math.min(0, range.getMin());
    return new ColourScale(
        low, range.getMax() > low ? range.getMax() : low + 1, Double.POSITIVE_INFINITY);
  }

  /**
   * From just under the first image's background, linear through its noise and logarithmic above,
   * so that faint structure, dark rings and the peak all show.
   */
  static ColourScale asinh(List<Image> images) {
    double[] plane = Plane.of(images.get(0));
    int step = plane.length / 200_000 | 1;
    double[] sample =
        IntStream.range(0, plane.length / step)
            .mapToDouble(i -> plane[i * step])
            .filter(Double::isFinite)
            .toArray();
    double high = of(images).high();
    if (sample.length == 0) {
      return of(images);
    }
    double floor = Vectors.quantile(sample, 0.01), spread = Vectors.quantile(sample, 0.5) - floor;
    double low = Math.max(Math.min(0, floor), floor - spread);
    return high > low
        ? new ColourScale(low, high, Math.max(1.5 * spread, 3e-4 * (high - low)))
        : of(images);
  }

  /** From 0 at the low end to 1 at the high one. */
  double place(double value) {
    return Double.isInfinite(knee)
        ? (value - low) / (high - low)
        : FastMath.asinh((value - low) / knee) / FastMath.asinh((high - low) / knee);
  }

  double value(double place) {
    return low
        + (Double.isInfinite(knee)
            ? place * (high - low)
            : knee * Math.sinh(place * FastMath.asinh((high - low) / knee)));
  }

  /** Round values, about evenly spaced on the colour bar. */
  double[] ticks(int count) {
    if (Double.isInfinite(knee)) {
      return Ticks.linear(low, high, count);
    }
    return IntStream.range(0, count)
        .mapToDouble(
            i -> {
              double from = value((i + 0.2) / count), to = value((i + 0.8) / count);
              double[] round = Ticks.linear(from, to, 2);
              return round.length > 0 ? round[round.length / 2] : Ticks.linear(from, to, 5)[0];
            })
        .toArray();
  }

  int rgb(double value) {
    if (Double.isNaN(value)) {
      return MISSING;
    }
    double place = Math.max(0, Math.min(1, place(value))) * (INFERNO.length - 1);
    int below = Math.min(INFERNO.length - 2, (int) place);
    int rgb = 0;
    for (int shift = 0; shift <= 16; shift += 8) {
      int from = (INFERNO[below] >> shift) & 255, to = (INFERNO[below + 1] >> shift) & 255;
      rgb |= (int) Math.round(from + (to - from) * (place - below)) << shift;
    }
    return rgb;
  }
}
