package org.cbr4j.io.tiff;

import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_BITS_PER_SAMPLE;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_IMAGE_DESCRIPTION;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_IMAGE_LENGTH;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_IMAGE_WIDTH;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_PHOTOMETRIC_INTERPRETATION;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_RESOLUTION_UNIT;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_ROWS_PER_STRIP;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_SAMPLES_PER_PIXEL;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_SAMPLE_FORMAT;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_STRIP_BYTE_COUNTS;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_STRIP_OFFSETS;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_X_RESOLUTION;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_Y_RESOLUTION;
import static org.cbr4j.internal.Checks.bad;

import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.DoubleBuffer;
import java.nio.charset.StandardCharsets;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.cbr4j.image.Axes;
import org.cbr4j.image.Image;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.internal.Text;

/**
 * Float32 TIFF as ImageJ writes it, with its axes and voxel size. ImageJ needs a stack's pixels in
 * one run, which ImageIO's writer does not give.
 */
public final class TiffWriter {
  private static final int ENTRIES = 13;
  private static final int DIRECTORY_BYTES = 2 + 12 * ENTRIES + 4;
  private static final int TEXT = 2;
  private static final int SHORT = 3;
  private static final int LONG = 4;
  private static final int RATIONAL = 5;

  private final Image image;
  private final DataOutputStream out;
  private final int pageBytes;
  private final int pages;
  private final byte[] description;

  /** The resolutions and the description follow the first directory, and the pixels follow them. */
  private final int resolutionsAt = 8 + DIRECTORY_BYTES;

  private final int pixelsAt;

  private TiffWriter(Image image, OutputStream stream) {
    this.image = image;
    out = new DataOutputStream(new BufferedOutputStream(stream, 1 << 16));
    pageBytes = 4 * image.grid().width() * image.grid().height();
    pages = image.count('T') * image.count('Z') * image.count('C');
    description = description().getBytes(StandardCharsets.US_ASCII);
    pixelsAt = resolutionsAt + 16 + (description.length + 4) / 4 * 4;
    if (pixelsAt + (double) pages * (pageBytes + DIRECTORY_BYTES) > 0xffffffffL) {
      throw bad("an image of %s is too large for a TIFF", Text.shape(image.shape()));
    }
    double peak = 0;
    for (double value : RawImage.values(image)) {
      peak = Math.abs(value) > peak && Double.isFinite(value) ? Math.abs(value) : peak;
    }
    if (peak > Float.MAX_VALUE || (peak > 0 && peak < Float.MIN_NORMAL)) {
      throw bad(
          "the largest value, %s, is too %s for a float32 TIFF: change the units",
          Text.number(peak), peak > 1 ? "large" : "small");
    }
  }

  public static void write(Image image, OutputStream stream) throws IOException {
    new TiffWriter(image, stream).write();
  }

  private void write() throws IOException {
    long rest = pixelsAt + (long) pages * pageBytes;
    out.writeInt(0x4d4d002a);
    out.writeInt(8);
    directory(0, rest);
    resolution(image.metadata().axes().width());
    resolution(image.metadata().axes().height());
    out.write(description);
    out.write(new byte[pixelsAt - out.size()]);
    DoubleBuffer values = DoubleBuffer.wrap(RawImage.values(image));
    double[] row = new double[image.grid().width()];
    ByteBuffer bytes = ByteBuffer.allocate(4 * row.length);
    while (values.hasRemaining()) {
      values.get(row);
      for (int x = 0; x < row.length; x++) {

        bytes.putFloat(4 * x, (float) row[x]);
      }
      out.write(bytes.array());
    }
    for (int page = 1; page < pages; page++) {
      directory(page, rest + (long) page * DIRECTORY_BYTES);
    }
    out.flush();
  }

  private String description() {
    Axes axes = image.metadata().axes();
    StringBuilder text = new StringBuilder("ImageJ=1.11a\nimages=" + pages + "\n");
    String[] keys = {"channels", "slices", "frames"};
    for (int d = 0; d < keys.length; d++) {
      int count = image.count("CZT".charAt(d));
      text.append(count > 1 ? keys[d] + "=" + count + "\n" : "");
    }
    text.append(pages > 1 ? "hyperstack=true\n" : "");
    text.append(image.count('C') > 1 ? "mode=composite\n" : "");
    if (axes.width() > 0) {
      text.append("unit=").append(unit(axes.unit())).append('\n');
    }
    text.append(axes.depth() > 0 ? "spacing=" + axes.depth() + "\n" : "");
    text.append(axes.seconds() > 0 ? "finterval=" + axes.seconds() + "\n" : "");
    return text.append(image.metadata().simulated() ? "simulated=true\n" : "").toString();
  }

  /** Escapes the characters outside ASCII as ImageJ does. */
  private static String unit(String name) {
    return Pattern.compile("[^ -~]")
        .matcher(name.replaceAll("[µμ]", "u").replaceAll("^[\u00c5\u212b]$", "angstrom"))
        .replaceAll(
            odd ->
                odd.group()
                    .chars()
                    .mapToObj(c -> Text.format("\\\\u%04X", c))
                    .collect(Collectors.joining()));
  }

  private void directory(int page, long next) throws IOException {
    out.writeShort(ENTRIES);
    entry(TAG_IMAGE_WIDTH, LONG, 1, image.grid().width());
    entry(TAG_IMAGE_LENGTH, LONG, 1, image.grid().height());
    entry(TAG_BITS_PER_SAMPLE, SHORT, 1, 32);
    entry(TAG_PHOTOMETRIC_INTERPRETATION, SHORT, 1, 1);
    entry(
        TAG_IMAGE_DESCRIPTION,
        TEXT,
        page == 0 ? description.length + 1 : 1,
        page == 0 ? resolutionsAt + 16 : 0);
    entry(TAG_STRIP_OFFSETS, LONG, 1, pixelsAt + (long) page * pageBytes);
    entry(TAG_SAMPLES_PER_PIXEL, SHORT, 1, 1);
    entry(TAG_ROWS_PER_STRIP, LONG, 1, image.grid().height());
    entry(TAG_STRIP_BYTE_COUNTS, LONG, 1, pageBytes);
    entry(TAG_X_RESOLUTION, RATIONAL, 1, resolutionsAt);
    entry(TAG_Y_RESOLUTION, RATIONAL, 1, resolutionsAt + 8);
    entry(TAG_RESOLUTION_UNIT, SHORT, 1, 1);
    entry(TAG_SAMPLE_FORMAT, SHORT, 1, 3);
    out.writeInt(page == pages - 1 ? 0 : (int) next);
  }

  private void entry(int tag, int type, int count, long value) throws IOException {
    out.writeShort(tag);
    out.writeShort(type);
    out.writeInt(count);
    out.writeInt((int) (type == SHORT ? value << 16 : value));
  }

  /** Writes the pixels per unit, as a fraction of two 31-bit numbers. */
  private void resolution(double side) throws IOException {
    double pixels = side > 0 ? Math.max(1e-9, Math.min(1e9, 1 / side)) : 1;
    int denominator = (int) Math.pow(10, Math.min(9, Math.floor(Math.log10(2e9 / pixels))));
    out.writeInt((int) Math.round(pixels * denominator));
    out.writeInt(denominator);
  }
}
