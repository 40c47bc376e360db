package org.cbr4j.plot;

import java.util.Arrays;
import java.util.List;
import org.cbr4j.image.Image;

/**
 * A linear range of values on Inferno, the perceptually uniform map of van der Walt and Smith
 * (CC0).
 */
record ColourScale(double low, double high) {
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
    return new ColourScale(low, range.getMax() > low ? range.getMax() : low + 1);
  }

  int rgb(double value) {
    if (Double.isNaN(value)) {
      return MISSING;
    }
    double place = Math.max(0, Math.min(1, (value - low) / (high - low))) * (INFERNO.length - 1);
    int below = Math.min(INFERNO.length - 2, (int) place);
    int rgb = 0;
    for (int shift = 0; shift <= 16; shift += 8) {
      int from = (INFERNO[below] >> shift) & 255, to = (INFERNO[below + 1] >> shift) & 255;
      rgb |= (int) Math.round(from + (to - from) * (place - below)) << shift;
    }
    return rgb;
  }
}
