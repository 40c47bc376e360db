package org.cbr4j.io.picture;

import static org.cbr4j.internal.Checks.bad;

import java.awt.color.ColorSpace;
import java.awt.image.BufferedImage;
import java.awt.image.DataBuffer;
import java.awt.image.IndexColorModel;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.ImageTypeSpecifier;
import javax.imageio.stream.FileImageInputStream;
import javax.imageio.stream.ImageInputStream;
import javax.imageio.stream.ImageOutputStream;
import javax.imageio.stream.MemoryCacheImageInputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;
import org.cbr4j.image.Axes;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.files.FileKind;
import org.cbr4j.internal.files.Input;
import org.cbr4j.io.stored.StoredArray;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Kind;

/** The stored samples of a PNG or JPEG, with no scaling or gamma. Colours are channels. */
public final class PictureFile {
  private PictureFile() {}

  public static ImageInputStream open(Path path) throws IOException {
    if (!Input.isCompressed(path)) {
      return new FileImageInputStream(path.toFile());
    }
    java.io.InputStream source = Input.open(path);
    return new MemoryCacheImageInputStream(source) {
      @Override
      public void close() throws IOException {
        super.close();
        source.close();
      }
    };
  }

  public static StoredArray read(Path path, FileKind kind) throws IOException {
    ImageReader reader = ImageIO.getImageReadersByFormatName(kind.name()).next();
    List<String> complaints = new ArrayList<>();
    reader.addIIOReadWarningListener((source, complaint) -> complaints.add(complaint));
    try (ImageInputStream stream = open(path)) {
      reader.setInput(stream);
      int width = reader.getWidth(0), height = reader.getHeight(0);
      Checks.memory(
          "the picture in " + path, 32.0 * Checks.size("the picture in " + path, height, width));
      BufferedImage picture = reader.read(0);
      // The JDK fills the rest of a truncated JPEG with grey, and only warns.
      if (complaints.stream()
          .anyMatch(complaint -> complaint.matches("(?is).*(truncated|premature|corrupt).*"))) {
        throw new javax.imageio.IIOException(complaints.get(0));
      }
      int colours = picture.getColorModel().getNumColorComponents();
      if (colours > 3) {
        throw bad("%s is in CMYK: save it as grey or RGB", path);
      }
      StoredArray numbers = StoredArray.allocate(path, 1, 1, colours, height, width);
      for (int c = 0; c < colours; c++) {
        for (int y = 0; y < height; y++) {
          readRow(picture, c, y, numbers.lines[c * height + y]);
        }
      }
      return withNamedAxes(
          numbers, Axes.NONE, true, kind == FileKind.JPEG ? List.of(lossy(path)) : List.of());
    } catch (javax.imageio.IIOException | IndexOutOfBoundsException e) {
      throw bad(
          "%s is a truncated or damaged %s, or of a kind that Java cannot read: %s",
          path, kind, e.getMessage());
    } finally {
      reader.dispose();
    }
  }

  public static Finding lossy(Path path) {
    return Kind.LOSSY.finding(
        "%s is compressed as JPEG, whose values are not proportional to the light, and whose blocks will be sharpened too. Use the raw or a lossless file if there is one",
        path.getFileName());
  }

  private static void readRow(BufferedImage picture, int colour, int y, double[] out) {
    if (!(picture.getColorModel() instanceof IndexColorModel palette)) {
      picture.getRaster().getSamples(0, y, out.length, 1, colour, out);
      return;
    }
    // Fewer than 8 bits of grey come as a palette too, whose index is the stored value.
    int largest = (1 << palette.getPixelSize()) - 1;
    boolean ramp =
        largest < 255
            && IntStream.rangeClosed(0, largest)
                .allMatch(i -> (palette.getRGB(i) & 0xffffff) == 0x010101 * (255 * i / largest));
    for (int x = 0; x < out.length; x++) {
      int index = picture.getRaster().getSample(x, y, 0);
      out[x] = ramp ? index : (palette.getRGB(index) >> (16 - 8 * colour)) & 255;
    }
  }

  /**
   * Drops the time, depth and channel axes of length 1 from [time, depth, channel, y, x], and names
   * the rest. Three equal colours become one grey channel.
   */
  public static StoredArray withNamedAxes(
      StoredArray whole, Axes scale, boolean colour, List<Finding> warnings) {
    int[] sides = whole.shape.clone();
    double[][] lines = whole.lines;
    int height = sides[3];
    if (colour
        && sides[2] == 3
        && IntStream.range(0, lines.length)
            .allMatch(
                i -> Arrays.equals(whole.lines[i], whole.lines[i - i / height % 3 * height]))) {
      lines =
          IntStream.range(0, lines.length)
              .filter(i -> i / height % 3 == 0)
              .mapToObj(i -> whole.lines[i])
              .toArray(double[][]::new);
      sides[2] = 1;
    }
    int[] kept = IntStream.range(0, 5).filter(d -> d > 2 || sides[d] > 1).toArray();
    StringBuilder order = new StringBuilder();
    Arrays.stream(kept).forEach(d -> order.append("TZCYX".charAt(d)));
    Axes axes = order.toString().matches("Z?YX") ? scale : scale.order(order.toString());
    return new StoredArray(Arrays.stream(kept).map(d -> sides[d]).toArray(), lines)
        .about(axes, warnings);
  }

  /** Writes grey or RGB, in 8 or 16 bits, with the values rounded and clipped. */
  public static void writePng(Image image, int bits, OutputStream out) throws IOException {
    int colours = image.count('C'),
        width = image.grid().width(),
        height = image.grid().height(),
        largest = (1 << bits) - 1;
    if ((bits != 8 && bits != 16)
        || (colours != 1 && colours != 3)
        || image.count('Z') * image.count('T') > 1) {
      throw bad(
          "a PNG takes one plane or three colours, in 8 or 16 bits, but this is %s in %d bits",
          Text.shape(image.shape()), bits);
    }
    int type = bits == 8 ? DataBuffer.TYPE_BYTE : DataBuffer.TYPE_USHORT;
    BufferedImage picture =
        (colours == 1
                ? ImageTypeSpecifier.createGrayscale(bits, type, false)
                : ImageTypeSpecifier.createInterleaved(
                    ColorSpace.getInstance(ColorSpace.CS_sRGB),
                    new int[] {0, 1, 2},
                    type,
                    false,
                    false))
            .createBufferedImage(width, height);
    double[] values = RawImage.values(image);
    boolean isTopDown = image.metadata().frame() == Metadata.Frame.TOP_DOWN;
    for (int i = 0; i < values.length; i++) {
      int row = i / width % height;
      picture
          .getRaster()
          .setSample(
              i % width,
              isTopDown ? row : height - 1 - row,
              i / (width * height),
              (int) Math.max(0, Math.min(largest, Math.round(values[i]))));
    }
    try (ImageOutputStream stream = new MemoryCacheImageOutputStream(out)) {
      ImageIO.write(picture, "png", stream);
    }
  }
}
