package org.cbr4j.io.fits;

import static org.cbr4j.internal.Checks.bad;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import nom.tam.fits.Header;
import nom.tam.fits.compression.algorithm.hcompress.HCompressor;
import nom.tam.fits.compression.algorithm.hcompress.HCompressorOption;
import nom.tam.fits.compression.algorithm.quant.RandomSequence;
import nom.tam.fits.compression.algorithm.rice.RiceCompressOption;
import nom.tam.fits.compression.algorithm.rice.RiceCompressor;
import org.cbr4j.internal.Boxes;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;

/**
 * Tile-compressed floats, by section 10.2 of the FITS standard. The library's codecs give the
 * integers; its own scaling is half a step high, and loses its place after a NaN.
 */
final class QuantisedTiles {
  /**
   * In SUBTRACTIVE_DITHER_2, integers up to this one stand for an exact 0. Writers differ in which
   * they use.
   */
  private static final int LAST_ZERO = -2147483646;

  private final Header header;
  private final FitsTable table;
  private final int[] shape;
  private final int[] tile;
  private final String method;

  QuantisedTiles(Header header, FitsTable table, int[] shape) {
    this.header = header;
    this.table = table;
    this.shape = shape;
    int rank = shape.length;
    tile =
        IntStream.range(0, rank)
            .map(d -> header.getIntValue("ZTILE" + (rank - d), d == rank - 1 ? shape[d] : 1))
            .toArray();
    Checks.size("a tile", Checks.MAX_ENTRIES, tile);
    method = header.getStringValue("ZQUANTIZ", "NO_DITHER");
  }

  static boolean holds(Header header) {
    return header.getIntValue("ZBITPIX") < 0
        && (FitsTable.index(header, "ZSCALE") >= 0 || header.containsKey("ZSCALE"));
  }

  double[] pixels() throws IOException {
    int rank = shape.length;
    int[] counts = IntStream.range(0, rank).map(d -> (shape[d] - 1) / tile[d] + 1).toArray();
    if (Checks.size("the tiles", counts) != table.rows()) {
      throw bad("it has %d tiles, not %s", table.rows(), Text.shape(counts));
    }
    double[] values = new double[(int) Checks.size("the image", Checks.MAX_ENTRIES, shape)];
    double[] scale = parameter("ZSCALE", 1),
        zero = parameter("ZZERO", 0),
        blank = parameter("ZBLANK", Double.NaN);
    for (int row = 0; row < table.rows(); row++) {
      int[] corner = Boxes.indices(row, counts), sides = new int[rank];
      for (int d = 0; d < rank; d++) {
        corner[d] *= tile[d];
        sides[d] = Math.min(tile[d], shape[d] - corner[d]);
      }
      byte[] packed = table.bytes("COMPRESSED_DATA", row);
      int size = Checks.size("a tile", sides);
      double[] decoded =
          packed.length == 0
              ? unquantised(row, size)
              : dequantised(integers(packed, sides, size), row, scale[row], zero[row], blank[row]);
      Boxes.paste(decoded, sides, values, shape, corner);
    }
    return values;
  }

  private double[] parameter(String name, double otherwise) {
    return table.numbersOr(name, header.getDoubleValue(name, otherwise));
  }

  /** A tile that could not be quantised, such as a constant one, keeps its floats. */
  private double[] unquantised(int row, int size) throws IOException {
    if (!table.has("GZIP_COMPRESSED_DATA")) {
      return Checks.length("a tile", table.cell("UNCOMPRESSED_DATA", row), size);
    }
    ByteBuffer bytes =
        ByteBuffer.wrap(inflated(table.bytes("GZIP_COMPRESSED_DATA", row), 8 * size));
    return Vectors.of(
        size, i -> bytes.capacity() == 8 * size ? bytes.getDouble(8 * i) : bytes.getFloat(4 * i));
  }

  private int[] integers(byte[] packed, int[] sides, int size) throws IOException {
    int[] out = new int[size];
    String codec = header.getStringValue("ZCMPTYPE", "");
    switch (codec) {
      case "RICE_1", "RICE_ONE" ->
          new RiceCompressor.IntRiceCompressor(
                  new RiceCompressOption().setBlockSize(option("BLOCKSIZE", 32)).setBytePix(4))
              .decompress(ByteBuffer.wrap(packed), IntBuffer.wrap(out));
      case "HCOMPRESS_1" -> {
        int width = sides[sides.length - 1];
        new HCompressor.IntHCompressor(
                new HCompressorOption()
                    .setSmooth(option("SMOOTH", 0) != 0)
                    .setTileWidth(width)
                    .setTileHeight(size / width))
            .decompress(ByteBuffer.wrap(packed), IntBuffer.wrap(out));
      }
      case "GZIP_1" -> ByteBuffer.wrap(inflated(packed, 4 * size)).asIntBuffer().get(out);
      case "NOCOMPRESS" -> ByteBuffer.wrap(packed).asIntBuffer().get(out);
      case "GZIP_2" -> {
        // The bytes are sorted by their significance.
        byte[] bytes = inflated(packed, 4 * size);
        for (int at = 0; at < 4 * size; at++) {
          out[at % size] = (out[at % size] << 8) | (bytes[at] & 255);
        }
      }
      default -> throw bad("floats in the compression %s cannot be read", Text.quote(codec));
    }
    return out;
  }

  private int option(String name, int otherwise) {
    return IntStream.rangeClosed(1, 9)
        .filter(i -> name.equals(header.getStringValue("ZNAME" + i, "")))
        .map(i -> header.getIntValue("ZVAL" + i, otherwise))
        .findFirst()
        .orElse(otherwise);
  }

  private static byte[] inflated(byte[] packed, int most) throws IOException {
    try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(packed))) {
      return in.readNBytes(most);
    }
  }

  private double[] dequantised(int[] integers, int row, double scale, double zero, double blank) {
    boolean dithered = method.startsWith("SUBTRACTIVE_DITHER"),
        keepsZeros = method.equals("SUBTRACTIVE_DITHER_2");
    int seed = Math.floorMod(row + header.getIntValue("ZDITHER0", 1) - 1, RandomSequence.length());
    int next = (int) (random(seed) * 500);
    double[] values = new double[integers.length];
    for (int i = 0; i < values.length; i++) {
      double level = dithered ? integers[i] - random(next) + 0.5 : integers[i];
      values[i] =
          integers[i] == blank
              ? Double.NaN
              : keepsZeros && integers[i] <= LAST_ZERO ? 0 : level * scale + zero;
      if (++next == RandomSequence.length()) {
        seed = (seed + 1) % RandomSequence.length();
        next = (int) (random(seed) * 500);
      }
    }
    return header.getIntValue("ZBITPIX") == -32
        ? Vectors.map(values, value -> (float) value)
        : values;
  }

  /** The standard keeps its random numbers in single precision. */
  private static double random(int index) {
    return (float) RandomSequence.get(index);
  }
}
