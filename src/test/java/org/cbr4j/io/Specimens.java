package org.cbr4j.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** Small files, built from their formats' specifications. */
final class Specimens {
  private Specimens() {}

  static byte[] npy(String shape, double... values) {
    ByteBuffer data = ByteBuffer.allocate(8 * values.length).order(ByteOrder.LITTLE_ENDIAN);
    data.asDoubleBuffer().put(values);
    return npy("<f8", shape, data.array());
  }

  static byte[] npy(String type, String shape, byte[] data) {
    String header =
        "{'descr': '" + type + "', 'fortran_order': False, 'shape': (" + shape + "), }\n";
    return ByteBuffer.allocate(10 + header.length() + data.length)
        .order(ByteOrder.LITTLE_ENDIAN)
        .put("\u0093NUMPY\1\0".getBytes(ISO_8859_1))
        .putShort((short) header.length())
        .put(header.getBytes(ISO_8859_1))
        .put(data)
        .array();
  }

  /** The arrays of [[1, 0, 2], [0, 3, 4]]. */
  static Map<String, byte[]> csr() {
    return new TreeMap<>(
        Map.of(
            "format", npy("|S3", "", "csr".getBytes(UTF_8)),
            "shape", npy("|u1", "2,", new byte[] {2, 3}),
            "indptr", npy("3,", 0, 2, 4),
            "indices", npy("4,", 0, 2, 1, 2),
            "data", npy("4,", 1, 2, 3, 4)));
  }

  static byte[] npz(Map<String, byte[]> arrays) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      for (Map.Entry<String, byte[]> array : arrays.entrySet()) {
        ZipEntry entry = new ZipEntry(array.getKey() + ".npy");
        entry.setTime(0);
        zip.putNextEntry(entry);
        zip.write(array.getValue());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  /** Pages of 2 x 2 bytes, each filled with its own number from 0. */
  static byte[] tiff(byte[] description, int pages) {
    return tiff(description, pages, 1);
  }

  /** The pixels are packed with compression 1 (none), 5 (LZW) or 32773 (PackBits). */
  static byte[] tiff(byte[] description, int pages, int compression) {
    int directory = 2 + 8 * 12 + 4, text = 8 + pages * (directory + 8);
    ByteBuffer file =
        ByteBuffer.allocate(text + description.length + 5).putInt(0x4d4d002a).putInt(8);
    for (int page = 0; page < pages; page++) {
      int pixels = file.position() + directory;
      file.putShort((short) 8);
      int[][] tags = {
        {256, 2},
        {257, 2},
        {258, 8},
        {259, compression},
        {262, 1},
        {270, text},
        {273, pixels},
        {279, 8}
      };
      for (int[] tag : tags) {
        boolean words = tag[0] == 270;
        file.putShort((short) tag[0])
            .putShort((short) (words ? 2 : 4))
            .putInt(words ? description.length + 5 : 1)
            .putInt(tag[1]);
      }
      file.putInt(page == pages - 1 ? 0 : pixels + 8);
      file.putLong(
          switch (compression) {
            // Nine bits each: clear, the value, the string of two that it starts, the value, the
            // end.
            case 5 ->
                (256L << 55)
                    | ((long) page << 46)
                    | (258L << 37)
                    | ((long) page << 28)
                    | (257L << 19);
            case 32773 -> (0xfd00L | page) << 48;
            default -> (page * 0x01010101L) << 32;
          });
    }
    return file.put(description).array();
  }

  static String ome(String order, String more) {
    return "<?xml version=\"1.0\"?><OME xmlns=\"http://www.openmicroscopy.org/Schemas/OME/2016-06\"><Image><Pixels DimensionOrder=\""
        + order
        + "\" SizeX=\"2\" SizeY=\"2\" SizeZ=\"3\" SizeC=\"2\" SizeT=\"1\" PhysicalSizeX=\"0.1\" PhysicalSizeY=\"0.1\" PhysicalSizeZ=\"300\" PhysicalSizeZUnit=\"nm\">"
        + more
        + "</Pixels></Image></OME>";
  }
}
