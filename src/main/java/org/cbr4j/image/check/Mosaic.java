package org.cbr4j.image.check;

import static org.cbr4j.internal.Checks.bad;

import java.util.stream.IntStream;
import org.cbr4j.image.Image;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.internal.Vectors;

/** Finds a colour camera's raw frame. */
public final class Mosaic {
  private Mosaic() {}

  public static void refuse(Image frame) {
    if (isMosaic(frame)) {
      throw bad(
          "this is a colour camera's raw Bayer mosaic, by its pattern or its card BAYERPAT, so its colours would be blurred together. Demosaic it first, as with Siril or dcraw, and deconvolve the three colours. If it is no mosaic, take it as it is ({keepFlaws()})");
    }
  }

  /**
   * The header says so; or in most cells of 2 × 2, one pixel is above, or below, all four beside
   * it.
   */
  private static boolean isMosaic(Image frame) {
    double[] y = RawImage.values(frame);
    int width = frame.grid().width(), height = frame.grid().height();
    if (height < 16 || width < 16 || y.length > width * height) {
      return false;
    }
    int[] all = new int[4], high = new int[4], low = new int[4];
    Vectors.sample(y.length, 10_000)
        .forEach(
            at -> {
              int row = at / width, column = at % width, phase = row % 2 * 2 + column % 2;
              if (row > 0 && row < height - 1 && column > 0 && column < width - 1) {
                double a = y[at - 1], b = y[at + 1], c = y[at - width], d = y[at + width];
                all[phase]++;
                high[phase] += y[at] > Math.max(Math.max(a, b), Math.max(c, d)) ? 1 : 0;
                low[phase] += y[at] < Math.min(Math.min(a, b), Math.min(c, d)) ? 1 : 0;
              }
            });
    return frame.metadata().cards().stream()
            .anyMatch(card -> card.matches("BAYERPAT= *'[RGBCMY]{4}.*"))
        || IntStream.range(0, 4)
            .anyMatch(
                phase -> all[phase] >= 40 && Math.max(high[phase], low[phase]) > 0.7 * all[phase]);
  }
}
