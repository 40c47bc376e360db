package org.cbr4j.plot.drawing;

import java.awt.image.BufferedImage;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.pixels.Photometry;
import org.cbr4j.plot.ColourMap;

/** Paints an image's one plane, or a volume's sum along its depth. */
final class Plane {
  private Plane() {}

  /**
   * Where a screen pixel covers several, it shows the brightest, so that no point source is lost.
   * On a signed scale, it shows the largest of either sign.
   */
  static BufferedImage paint(Image image, ColourScale scale, int width, int height) {
    double[] values = Photometry.plane(image);
    int columns = image.grid().width(), rows = image.grid().height();
    boolean topDown = image.metadata().frame() == Metadata.Frame.TOP_DOWN;
    boolean signed = scale.map() == ColourMap.BLUE_RED;
    BufferedImage raster = new BufferedImage(width, height, BufferedImage.TYPE_INT_RGB);
    for (int y = 0; y < height; y++) {
      int top = first(y, rows, height), bottom = end(y, rows, height);
      for (int x = 0; x < width; x++) {
        int left = first(x, columns, width), right = end(x, columns, width);
        double brightest = Double.NaN;
        for (int row = top; row < bottom; row++) {
          for (int at = row * columns + left; at < row * columns + right; at++) {
            double value = values[at];
            boolean stronger = signed ? Math.abs(value) > Math.abs(brightest) : value > brightest;
            brightest = Double.isNaN(brightest) || stronger ? value : brightest;
          }
        }
        raster.setRGB(x, topDown ? y : height - 1 - y, scale.rgb(brightest));
      }
    }
    return raster;
  }

  private static int first(int screen, int pixels, int screenPixels) {
    return (int) ((screen + (pixels > screenPixels ? 0 : 0.5)) * pixels / screenPixels);
  }

  private static int end(int screen, int pixels, int screenPixels) {
    return pixels > screenPixels
        ? first(screen + 1, pixels, screenPixels)
        : first(screen, pixels, screenPixels) + 1;
  }
}
