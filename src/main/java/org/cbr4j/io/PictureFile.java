package org.cbr4j.io;

import static org.cbr4j.internal.Checks.bad;

import java.awt.Color;
import java.awt.image.BufferedImage;
import java.awt.image.IndexColorModel;
import java.awt.image.Raster;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.stream.ImageInputStream;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.files.Input;

/**
 * The stored samples of a grey PNG or TIFF, with no scaling or gamma. A TIFF's pages are a volume.
 */
final class PictureFile {
  private PictureFile() {}

  static Numbers read(Path path, String format) throws IOException {
    ImageReader reader = ImageIO.getImageReadersByFormatName(format).next();
    try (InputStream in = Input.open(path);
        ImageInputStream stream = new javax.imageio.stream.MemoryCacheImageInputStream(in)) {
      reader.setInput(stream);
      int width = reader.getWidth(0),
          height = reader.getHeight(0),
          pages = reader.getNumImages(true);
      int[] shape = pages == 1 ? new int[] {height, width} : new int[] {pages, height, width};
      Checks.size("the picture in " + path, shape);
      Numbers numbers = Numbers.allocate(path, shape);
      for (int page = 0; page < pages; page++) {
        if (reader.getWidth(page) != width || reader.getHeight(page) != height) {
          throw bad(
              "page %d of %s is %d x %d, but the first is %d x %d",
              page + 1, path, reader.getHeight(page), reader.getWidth(page), height, width);
        }
        BufferedImage picture = reader.read(page);
        for (int y = 0; y < height; y++) {
          readRow(path, picture, y, numbers.lines[page * height + y]);
        }
      }
      return numbers;
    } catch (javax.imageio.IIOException | IndexOutOfBoundsException e) {
      throw bad(
          "%s is a truncated or damaged %s, or of a kind that Java cannot read: %s",
          path, format, e.getMessage());
    } finally {
      reader.dispose();
    }
  }

  private static void readRow(Path path, BufferedImage picture, int y, double[] out) {
    Raster raster = picture.getRaster();
    double[] pixel = new double[Math.max(3, raster.getNumBands())];
    boolean palette = picture.getColorModel() instanceof IndexColorModel;
    boolean colours = palette || raster.getNumBands() >= 3;
    for (int x = 0; x < out.length; x++) {
      raster.getPixel(x, y, pixel);
      if (palette) {
        Color colour = new Color(picture.getRGB(x, y));
        // Fewer than 8 bits of grey come as a palette too, whose index is the stored value.
        boolean plain =
            picture.getColorModel().getPixelSize() < 8
                && colour.getRed() * ((1 << picture.getColorModel().getPixelSize()) - 1)
                    == 255 * pixel[0];
        out[x] = plain ? pixel[0] : colour.getRed();
        pixel[0] = colour.getRed();
        pixel[1] = colour.getGreen();
        pixel[2] = colour.getBlue();
      } else {
        out[x] = pixel[0];
      }
      if (colours && (pixel[0] != pixel[1] || pixel[0] != pixel[2])) {
        throw bad(
            "%s is in colour: the pixel at row %d, column %d is (%.0f, %.0f, %.0f). Save one channel as a grey image",
            path, y, x, pixel[0], pixel[1], pixel[2]);
      }
    }
  }
}
