package org.cbr4j.io.numpy;

import static org.cbr4j.internal.Checks.bad;

import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.files.Output;
import org.cbr4j.io.stored.StoredArray;

/** NumPy's .npy, of any real type, byte order and memory order. ND4J's reader trusts the header. */
public final class NpyFile {
  private static final int MOST_HEADER_BYTES = 1 << 16;
  private static final Pattern TYPE =
      Pattern.compile("'descr':\\s*'([<>|=])(f[248]|[iu][1248]|b1)'");
  private static final Pattern SHAPE = Pattern.compile("'shape':\\s*\\(([\\d,\\sL]*)\\)");

  private NpyFile() {}

  /** Reads and closes a stream that holds at most {@code mostBytes}. */
  public static StoredArray read(Path path, InputStream source, double mostBytes)
      throws IOException {
    try (DataInputStream in = new DataInputStream(source)) {
      in.skipNBytes(6);
      int length =
          in.readShort() >> 8 == 1
              ? Short.toUnsignedInt(Short.reverseBytes(in.readShort()))
              : Integer.reverseBytes(in.readInt());
      byte[] bytes =
          new byte
              [Checks.between("the length of the header of " + path, length, 1, MOST_HEADER_BYTES)];
      in.readFully(bytes);
      String header = new String(bytes, StandardCharsets.ISO_8859_1);
      Matcher type = TYPE.matcher(header), sides = SHAPE.matcher(header);
      if (header.contains("'|O'")) {
        throw bad(
            "%s holds pickled Python objects, which are not read. Save a sparse matrix with scipy.sparse.save_npz, and anything else as an array of floats",
            path);
      }
      if (!type.find() || !sides.find()) {
        throw bad(
            "%s does not hold plain real numbers: its header is %s. Save it with astype(float)",
            path, Text.quote(header));
      }
      int[] shape =
          Pattern.compile("\\d+")
              .matcher(sides.group(1))
              .results()
              .mapToInt(side -> (int) Double.parseDouble(side.group()))
              .toArray();
      shape = shape.length == 0 ? new int[] {1} : shape;
      int width = type.group(2).charAt(1) - '0';
      if ((double) width * Checks.size("the array in " + path, Checks.MAX_ENTRIES, shape)
          > mostBytes) {
        throw bad(
            "%s is truncated: its header claims %s values, more than the file holds",
            path, Text.shape(shape));
      }
      StoredArray numbers = StoredArray.allocate(path, shape);
      fill(
          in,
          type.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN,
          width,
          decoder(type.group(2)),
          header.matches("(?s).*'fortran_order':\\s*True.*"),
          numbers);
      return numbers;
    }
  }

  private static void fill(
      DataInputStream in,
      ByteOrder order,
      int width,
      ToDoubleFunction<ByteBuffer> decoder,
      boolean fortran,
      StoredArray numbers)
      throws IOException {
    int length = numbers.lines[0].length, count = numbers.lines.length;
    int[] lineOf =
        fortran
            ? IntStream.range(0, count).map(f -> rowMajor(f, numbers.shape)).toArray()
            : new int[0];
    ByteBuffer buffer = ByteBuffer.allocate(1 << 16).order(order).limit(0);
    for (int at = 0, size = length * count; at < size; ) {
      if (!buffer.hasRemaining()) {
        buffer.clear().limit((int) Math.min(buffer.capacity(), (long) (size - at) * width));
        in.readFully(buffer.array(), 0, buffer.limit());
      }
      if (fortran) {
        numbers.lines[lineOf[at % count]][at++ / count] = decoder.applyAsDouble(buffer);
      } else {
        int run = Math.min(length - at % length, buffer.remaining() / width);
        decode(buffer, decoder, numbers.lines[at / length], at % length, run);
        at += run;
      }
    }
  }

  private static void decode(
      ByteBuffer buffer, ToDoubleFunction<ByteBuffer> decoder, double[] line, int from, int count) {
    for (int i = from; i < from + count; i++) {
      line[i] = decoder.applyAsDouble(buffer);
    }
  }

  /** Converts a line's column-major index to its row-major index. */
  private static int rowMajor(int columnMajor, int[] shape) {
    int index = 0;
    for (int d = 0, rest = columnMajor; d < shape.length - 1; rest /= shape[d], d++) {
      index = index * shape[d] + rest % shape[d];
    }
    return index;
  }

  private static ToDoubleFunction<ByteBuffer> decoder(String type) {
    return switch (type) {
      case "f8" -> ByteBuffer::getDouble;
      case "f4" -> ByteBuffer::getFloat;
      case "f2" -> buffer -> half(buffer.getShort());
      case "i8" -> buffer -> (double) buffer.getLong();
      case "i4" -> ByteBuffer::getInt;
      case "i2" -> ByteBuffer::getShort;
      case "i1" -> ByteBuffer::get;
      case "u8" ->
          buffer -> {
            long bits = buffer.getLong();
            return (double) bits + (bits < 0 ? 0x1p64 : 0);
          };
      case "u4" -> buffer -> (double) Integer.toUnsignedLong(buffer.getInt());
      case "u2" -> buffer -> Short.toUnsignedInt(buffer.getShort());
      default -> buffer -> Byte.toUnsignedInt(buffer.get());
    };
  }

  public static double half(short bits) {
    int exponent = (bits >> 10) & 31, fraction = bits & 1023;
    double size =
        exponent == 31
            ? (fraction == 0 ? Double.POSITIVE_INFINITY : Double.NaN)
            : Math.scalb(fraction + (exponent == 0 ? 0.0 : 1024.0), Math.max(exponent, 1) - 25);
    return bits < 0 ? -size : size;
  }

  /** Writes row-major values as float64, or as booleans that are true for all but 0. */
  public static Output.Content write(double[] values, int[] shape, boolean booleans) {
    String header =
        Text.format(
            "{'descr': '%s', 'fortran_order': False, 'shape': (%s,)}",
            booleans ? "|b1" : "<f8", Text.shape(shape).replace(" x", ","));
    // The values start at a multiple of 64 bytes.
    byte[] padded =
        (header + " ".repeat(63 - (10 + header.length()) % 64) + "\n")
            .getBytes(StandardCharsets.US_ASCII);
    return out -> {
      ByteBuffer buffer = ByteBuffer.allocate(1 << 16).order(ByteOrder.LITTLE_ENDIAN);
      buffer
          .put("\223NUMPY\1\0".getBytes(StandardCharsets.ISO_8859_1))
          .putShort((short) padded.length)
          .put(padded);
      for (double value : values) {
        if (buffer.remaining() < Double.BYTES) {
          out.write(buffer.array(), 0, buffer.position());
          buffer.clear();
        }
        if (booleans) {
          buffer.put((byte) (value == 0 ? 0 : 1));
        } else {
          buffer.putDouble(value);
        }
      }
      out.write(buffer.array(), 0, buffer.position());
    };
  }
}
