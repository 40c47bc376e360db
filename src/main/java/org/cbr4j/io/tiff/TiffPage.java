package org.cbr4j.io.tiff;

import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_BITS_PER_SAMPLE;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_COMPRESSION;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_FILL_ORDER;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_IMAGE_LENGTH;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_IMAGE_WIDTH;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_PLANAR_CONFIGURATION;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_PREDICTOR;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_ROWS_PER_STRIP;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_SAMPLES_PER_PIXEL;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_SAMPLE_FORMAT;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_STRIP_BYTE_COUNTS;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_STRIP_OFFSETS;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_TILE_BYTE_COUNTS;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_TILE_LENGTH;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_TILE_OFFSETS;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_TILE_WIDTH;
import static org.cbr4j.internal.Checks.bad;

import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Arrays;
import javax.imageio.IIOException;
import javax.imageio.stream.ImageInputStream;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.files.Input;
import org.cbr4j.io.numpy.NpyFile;

/**
 * A TIFF page's stored samples. No Java library gives them all: ImageIO gives display values,
 * ImageJ reads neither BigTIFF nor float16, and TwelveMonkeys 3.12 drops separate planes, fails on
 * tiles of 10 to 14 bits, and has no 64-bit integers.
 */
final class TiffPage {
  private static final int SIGNED = 2;
  private static final int FLOAT = 3;
  private static final int IMAGE_DEPTH = 32997;
  private static final int TILE_DEPTH = 32998;

  final TiffDirectory tags;
  final int width;
  final int height;
  final int depth;
  final int samples;
  final int bits;
  final int compression;
  private final Path path;
  private final int format;
  private final int predictor;

  /** The destination of each row of each sample of a page. */
  interface Rows {
    double[] row(int sample, int z, int y);
  }

  TiffPage(Path path, TiffDirectory tags) throws IOException {
    this.path = path;
    this.tags = tags;
    width = tags.whole(TAG_IMAGE_WIDTH, 0);
    height = tags.whole(TAG_IMAGE_LENGTH, 0);
    depth = tags.whole(IMAGE_DEPTH, 1);
    samples = tags.whole(TAG_SAMPLES_PER_PIXEL, 1);
    bits = tags.whole(TAG_BITS_PER_SAMPLE, 1);
    compression = tags.whole(TAG_COMPRESSION, TiffCodecs.NONE);
    format = tags.whole(TAG_SAMPLE_FORMAT, 1);
    predictor = compression == TiffCodecs.NONE ? 1 : tags.whole(TAG_PREDICTOR, 1);
    Checks.size("a page of " + path, samples, depth, height, width);
    boolean bytes = bits == 8 || bits == 16 || bits == 32 || bits == 64;
    if (Arrays.stream(tags.numbers(TAG_BITS_PER_SAMPLE)).anyMatch(each -> each != bits)
        || Arrays.stream(tags.numbers(TAG_SAMPLE_FORMAT)).anyMatch(each -> each != format)) {
      throw unsupported("samples of several types");
    }
    if (format > 4 || !(format == FLOAT ? bytes && bits > 8 : bytes || (bits > 0 && bits < 16))) {
      throw unsupported(
          (format > 4 ? "complex" : format == FLOAT ? "floating" : "integer")
              + " samples of "
              + bits
              + " bits");
    }
    if (predictor != 1 && !(bytes && (predictor == 2 || (predictor == 3 && format == FLOAT)))) {
      throw unsupported("predictor " + predictor + " on samples of " + bits + " bits");
    }
  }

  IllegalArgumentException unsupported(String what) {
    return bad(
        "%s is a TIFF with %s, which cannot be read exactly. Save it from Fiji or tifffile as a plain TIFF or OME-TIFF",
        path, what);
  }

  boolean isUnsigned(int width) {
    return format == 1 && bits == width;
  }

  /** Returns the page's uncompressed size in bytes. */
  long size() {
    return ((long) width * samples * bits + 7) / 8 * height * depth;
  }

  /**
   * Reads the page, or in a stack with a single directory, the page that lies {@code shift} bytes
   * further on.
   */
  void read(ImageInputStream in, long shift, Rows target) throws IOException {
    boolean tiled = tags.has(TAG_TILE_WIDTH);
    int tileWidth = tiled ? tags.whole(TAG_TILE_WIDTH, 0) : width;
    int tileHeight =
        tiled
            ? tags.whole(TAG_TILE_LENGTH, 0)
            : Math.min(height, tags.whole(TAG_ROWS_PER_STRIP, height));
    int tileDepth = tiled ? tags.whole(TILE_DEPTH, 1) : 1;
    int interleaved = tags.whole(TAG_PLANAR_CONFIGURATION, 1) == 2 ? 1 : samples;
    Checks.memory(
        "a tile of " + path,
        16.0 * Checks.size("a tile of " + path, tileDepth, tileHeight, tileWidth, interleaved));
    double[] offsets = tags.numbers(tiled ? TAG_TILE_OFFSETS : TAG_STRIP_OFFSETS);
    double[] counts = tags.numbers(tiled ? TAG_TILE_BYTE_COUNTS : TAG_STRIP_BYTE_COUNTS);
    long[] raw = new long[tileWidth * interleaved];
    int pitch = (int) (((long) raw.length * bits + 7) / 8), piece = 0;
    for (int first = 0; first < samples; first += interleaved) {
      for (int band = 0, bands = (height - 1) / tileHeight + 1;
          band / bands * tileDepth < depth;
          band++) {
        int front = band / bands * tileDepth, top = band % bands * tileHeight;
        for (int left = 0; left < width; left += tileWidth, piece++) {
          int rows =
              (Math.min(tileDepth, depth - front) - 1) * tileHeight
                  + Math.min(tileHeight, height - top);
          if (piece >= offsets.length
              || (compression != TiffCodecs.NONE && piece >= counts.length)) {
            throw new IIOException("it lists too few strips or tiles");
          }
          if (offsets[piece] <= 0) {
            throw unsupported("strips or tiles that are left out");
          }
          double stored = compression == TiffCodecs.NONE ? (double) rows * pitch : counts[piece];
          byte[] bytes =
              TiffCodecs.expand(
                  compression, load(in, (long) offsets[piece] + shift, stored), rows * pitch);
          for (int y = 0; y < rows; y++) {
            if (top + y % tileHeight >= height) {
              continue;
            }
            unpack(bytes, y * pitch, in.getByteOrder() == ByteOrder.BIG_ENDIAN, interleaved, raw);
            for (int s = 0; s < interleaved; s++) {
              double[] row = target.row(first + s, front + y / tileHeight, top + y % tileHeight);
              for (int x = 0; x < Math.min(tileWidth, width - left); x++) {
                row[left + x] = value(raw[x * interleaved + s]);
              }
            }
          }
        }
      }
    }
  }

  private byte[] load(ImageInputStream in, long offset, double count) throws IOException {
    if (count < 0 || count > Integer.MAX_VALUE - 8 || offset + count > Input.mostBytes(path)) {
      throw new java.io.EOFException();
    }
    byte[] bytes = new byte[(int) count];
    in.seek(offset);
    in.readFully(bytes);
    if (tags.whole(TAG_FILL_ORDER, 1) == 2) {
      for (int i = 0; i < bytes.length; i++) {
        bytes[i] = (byte) (Integer.reverse(bytes[i]) >>> 24);
      }
    }
    return bytes;
  }

  /** Unpacks a row's samples as bit patterns, and undoes the predictor. */
  private void unpack(byte[] bytes, int start, boolean bigEndian, int interleaved, long[] raw) {
    int size = bits / 8;
    if (predictor == 3) {
      // The row is sorted by the significance of its bytes, and those are differenced.
      for (int i = start + interleaved; i < start + raw.length * size; i++) {
        bytes[i] += bytes[i - interleaved];
      }
    }
    for (int i = 0; i < raw.length; i++) {
      long pattern = 0;
      if (bits % 8 != 0) {
        for (long bit = (long) i * bits; bit < (i + 1L) * bits; bit++) {
          pattern = (pattern << 1) | ((bytes[start + (int) (bit >> 3)] >> (7 - (bit & 7))) & 1);
        }
      } else {
        for (int b = 0; b < size; b++) {
          int at = predictor == 3 ? b * raw.length + i : i * size + (bigEndian ? b : size - 1 - b);
          pattern = (pattern << 8) | (bytes[start + at] & 255);
        }
      }
      raw[i] = predictor == 2 && i >= interleaved ? pattern + raw[i - interleaved] : pattern;
    }
  }

  private double value(long pattern) {
    if (format == FLOAT) {
      return bits == 64
          ? Double.longBitsToDouble(pattern)
          : bits == 32 ? Float.intBitsToFloat((int) pattern) : NpyFile.half((short) pattern);
    }
    long shifted = pattern << (64 - bits);
    long whole = format == SIGNED ? shifted >> (64 - bits) : shifted >>> (64 - bits);
    if (bits == 64 && (whole > 1L << 53 || whole < (format == SIGNED ? -(1L << 53) : 0))) {
      throw unsupported("integers beyond 2^53");
    }
    return (double) whole;
  }
}
