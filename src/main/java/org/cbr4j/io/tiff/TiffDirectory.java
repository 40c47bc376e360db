package org.cbr4j.io.tiff;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.imageio.IIOException;
import javax.imageio.stream.ImageInputStream;

/** The tags of one page of a TIFF or BigTIFF. Their values are read when asked for. */
final class TiffDirectory {
  private static final int MOST_PAGES = 1_000_000;
  private static final int MOST_BYTES = 1 << 26;

  /** A value of each field type takes this many bytes. */
  private static final int[] WIDTHS = {0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8};

  private final ImageInputStream in;
  private final double mostBytes;
  private final Map<Integer, Field> fields = new HashMap<>();

  private record Field(int type, long count, long position) {}

  private TiffDirectory(ImageInputStream in, double mostBytes) {
    this.in = in;
    this.mostBytes = mostBytes;
  }

  /** Reads every page's directory, and sets the stream's byte order. */
  static List<TiffDirectory> all(ImageInputStream in, double mostBytes) throws IOException {
    in.setByteOrder(in.readShort() == 0x4949 ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
    int word = in.readShort() == 43 ? 8 : 4;
    in.seek(word);
    List<TiffDirectory> pages = new ArrayList<>();
    Set<Long> visited = new HashSet<>();
    for (long next = unsigned(in, word); next != 0; next = unsigned(in, word)) {
      if (next < 0 || !visited.add(next) || pages.size() == MOST_PAGES) {
        throw new IIOException("its pages form a loop, or number over " + MOST_PAGES);
      }
      in.seek(next);
      TiffDirectory page = new TiffDirectory(in, mostBytes);
      for (long left = unsigned(in, word == 8 ? 8 : 2); left > 0; left--) {
        int tag = in.readUnsignedShort(), type = in.readUnsignedShort();
        long count = unsigned(in, word), here = in.getStreamPosition(), offset = unsigned(in, word);
        if (type < WIDTHS.length && WIDTHS[type] > 0 && count > 0) {
          page.fields.putIfAbsent(
              tag, new Field(type, count, count <= word / WIDTHS[type] ? here : offset));
        }
      }
      pages.add(page);
    }
    return pages;
  }

  private static long unsigned(ImageInputStream in, int bytes) throws IOException {
    return switch (bytes) {
      case 1 -> in.readUnsignedByte();
      case 2 -> in.readUnsignedShort();
      case 4 -> in.readUnsignedInt();
      default -> in.readLong();
    };
  }

  boolean has(int tag) {
    return fields.containsKey(tag);
  }

  /** Returns an empty array if the tag is absent. */
  double[] numbers(int tag) throws IOException {
    Field field = fields.get(tag);
    if (field == null) {
      return new double[0];
    }
    double[] values = new double[seek(field)];
    for (int i = 0; i < values.length; i++) {
      values[i] =
          switch (field.type) {
            case 5, 10 -> (double) in.readUnsignedInt() / in.readUnsignedInt();
            case 11 -> in.readFloat();
            case 12 -> in.readDouble();
            default -> (double) unsigned(in, WIDTHS[field.type]);
          };
    }
    return values;
  }

  double number(int tag, double otherwise) throws IOException {
    return has(tag) ? numbers(tag)[0] : otherwise;
  }

  int whole(int tag, int otherwise) throws IOException {
    return (int) number(tag, otherwise);
  }

  /** Returns an empty array if the tag is absent. */
  byte[] bytes(int tag) throws IOException {
    Field field = fields.get(tag);
    byte[] bytes = new byte[field == null ? 0 : seek(field)];
    in.readFully(bytes);
    return bytes;
  }

  String text(int tag) throws IOException {
    // ImageJ writes the µ of its units as one byte, which is no UTF-8.
    return new String(bytes(tag), StandardCharsets.UTF_8).replace("\ufffdm", "µm").trim();
  }

  private int seek(Field field) throws IOException {
    if (field.count > Math.min(MOST_BYTES, mostBytes) / WIDTHS[field.type] || field.position < 0) {
      throw new EOFException();
    }
    in.seek(field.position);
    return (int) field.count;
  }
}
