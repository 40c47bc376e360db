package org.cbr4j.io.tiff;

import io.airlift.compress.zstd.ZstdInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import java.util.zip.InflaterInputStream;
import javax.imageio.IIOException;

/** TIFF's lossless compressions, each from a strip's bytes to as many as it should hold. */
final class TiffCodecs {
  static final int NONE = 1;
  static final Set<Integer> LOSSLESS = Set.of(NONE, 5, 8, 32773, 32946, 34926, 50000);

  private static final Map<Integer, String> OTHERS =
      Map.of(
          33003,
          "JPEG 2000",
          33005,
          "JPEG 2000",
          34712,
          "JPEG 2000",
          34887,
          "LERC",
          34925,
          "LZMA",
          6,
          "old-style JPEG",
          50001,
          "WebP",
          50002,
          "JPEG XL");

  private static final int CLEAR = 256;
  private static final int END = 257;

  private TiffCodecs() {}

  static String name(int compression) {
    return OTHERS.getOrDefault(compression, "number " + compression);
  }

  static byte[] expand(int compression, byte[] packed, int size) throws IOException {
    byte[] out = compression == NONE ? packed : new byte[size];
    int filled =
        switch (compression) {
          case NONE -> packed.length;
          case 5 -> lzw(packed, out);
          case 32773 -> packBits(packed, out);
          case 34926, 50000 -> {
            try (InputStream in = new ZstdInputStream(new ByteArrayInputStream(packed))) {
              yield in.readNBytes(out, 0, size);
            } catch (RuntimeException e) {
              throw new IIOException("its Zstandard data are corrupt", e);
            }
          }
          default -> {
            try (InputStream in = new InflaterInputStream(new ByteArrayInputStream(packed))) {
              yield in.readNBytes(out, 0, size);
            }
          }
        };
    if (filled < size) {
      throw new IIOException("a strip holds " + filled + " bytes of " + size);
    }
    return out;
  }

  private static int packBits(byte[] in, byte[] out) {
    int to = 0;
    for (int from = 0; from + 1 < in.length && to < out.length; ) {
      int header = in[from++], count = Math.min(Math.abs(header) + 1, out.length - to);
      if (header >= 0) {
        System.arraycopy(in, from, out, to, count);
        from += count;
        to += count;
      } else if (header != -128) {
        Arrays.fill(out, to, to + count, in[from++]);
        to += count;
      }
    }
    return to;
  }

  /** Each code's string is already in the output, so the table holds only its start and length. */
  private static int lzw(byte[] in, byte[] out) throws IIOException {
    int[] starts = new int[4096], lengths = new int[4096];
    int to = 0, next = END + 1, width = 9, held = 0, bits = 0, previous = -1;
    for (int from = 0; to < out.length; ) {
      for (; bits < width && from < in.length; bits += 8) {
        held = (held << 8) | (in[from++] & 255);
      }
      int code = bits < width ? END : (held >> (bits - width)) & ((1 << width) - 1);
      bits -= width;
      if (code == END) {
        break;
      }
      if (code == CLEAR) {
        next = END + 1;
        width = 9;
        previous = -1;
        continue;
      }
      if (previous >= 0 && next < starts.length) {
        starts[next] = previous;
        lengths[next++] = to - previous + 1;
        width = Math.min(12, 32 - Integer.numberOfLeadingZeros(next + 1));
      }
      previous = to;
      if (code < CLEAR) {
        out[to++] = (byte) code;
      } else if (code < next) {
        // The copy goes byte by byte, since a string may end in its own first byte.
        for (int i = 0; i < lengths[code] && to < out.length; i++) {
          out[to++] = out[starts[code] + i];
        }
      } else {
        throw new IIOException("its LZW data are corrupt, or of the form from before 1991");
      }
    }
    return to;
  }
}
