package org.cbr4j.plot.drawing;

import java.util.Map;
import java.util.Objects;
import org.cbr4j.plot.ColourMap;

/** The colour stops of each map, which are evenly spaced and interpolated linearly. */
final class Colours {
  private static final Map<ColourMap, int[]> STOPS =
      Map.of(
          ColourMap.INFERNO,
          new int[] {
            0x000004, 0x0b0724, 0x210c4a, 0x3d0965, 0x57106e, 0x71196e, 0x8a226a, 0xa32c61,
            0xbc3754, 0xd24644, 0xe45a31, 0xf1731d, 0xf98e09, 0xfcac11, 0xf9cb35, 0xf2ea69, 0xfcffa4
          },
          ColourMap.VIRIDIS,
          new int[] {
            0x440154, 0x48186a, 0x472d7b, 0x424086, 0x3b528b, 0x33638d, 0x2c728e, 0x26828e,
            0x21918c, 0x1fa088, 0x28ae80, 0x3fbc73, 0x5ec962, 0x84d44b, 0xaddc30, 0xd8e219, 0xfde725
          },
          ColourMap.GREY,
          new int[] {0x000000, 0xffffff},
          ColourMap.NEGATIVE,
          new int[] {0xffffff, 0x000000},
          ColourMap.BLUE_RED,
          new int[] {0x10407c, 0x5a9bcb, 0xffffff, 0xe07a5f, 0x8c1026});

  private Colours() {}

  /** Returns the colour at a fraction from 0 to 1 along a map. */
  static int rgb(ColourMap map, double fraction) {
    int[] stops = Objects.requireNonNull(STOPS.get(map));
    double place = Math.max(0, Math.min(1, fraction)) * (stops.length - 1);
    int below = Math.min(stops.length - 2, (int) place), rgb = 0;
    for (int shift = 0; shift <= 16; shift += 8) {
      int from = (stops[below] >> shift) & 255, to = (stops[below + 1] >> shift) & 255;
      rgb |= (int) Math.round(from + (to - from) * (place - below)) << shift;
    }
    return rgb;
  }
}
