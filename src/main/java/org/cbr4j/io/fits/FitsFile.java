package org.cbr4j.io.fits;

import static org.cbr4j.internal.Checks.bad;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import nom.tam.fits.BasicHDU;
import nom.tam.fits.Fits;
import nom.tam.fits.FitsException;
import nom.tam.fits.Header;
import nom.tam.image.compression.hdu.CompressedImageHDU;
import nom.tam.util.FitsInputStream;
import org.apache.commons.lang3.ArrayUtils;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.files.FileKind;
import org.cbr4j.internal.files.Input;
import org.jspecify.annotations.Nullable;

/**
 * A FITS file's headers. Every size that they claim is checked against the file before any data are
 * read, so that a corrupt header cannot exhaust the heap.
 */
public final class FitsFile {
  static final int BLOCK = 2880;
  private static final double MOST_BYTES = 8.0 * Checks.MAX_ENTRIES + BLOCK;
  private static final int MOST_HEADER_BLOCKS = 1000;
  private static final int MOST_UNITS = 20_000;

  /** An asinh magnitude this large would stand for 10⁸ times the noise. */
  private static final double LARGEST_ASINH = 20;

  /**
   * This reference keeps the silenced logger from being collected. We report what matters
   * ourselves.
   */
  private static final java.util.logging.Logger LIBRARY_LOG =
      java.util.logging.Logger.getLogger("nom.tam");

  static {
    if (LIBRARY_LOG.getLevel() == null) {
      LIBRARY_LOG.setLevel(java.util.logging.Level.OFF);
    }
  }

  private final Path path;
  private final List<Unit> units = new ArrayList<>();

  /** Reads the headers of a file whose kind is known to be FITS. */
  public FitsFile(Path path) {
    this.path = path;
    try (InputStream in = Input.open(path)) {
      double available = Input.mostBytes(path);
      long offset = 0;
      for (byte[] cards = readCards(in); cards.length > 0; cards = readCards(in)) {
        Header header = Header.readHeader(new FitsInputStream(new ByteArrayInputStream(cards)));
        long bytes = dataBytes(header, available - offset - cards.length);
        units.add(new Unit(header, new String(cards, StandardCharsets.ISO_8859_1), offset, bytes));
        in.skipNBytes(bytes);
        // Some writers omit the last padding, which loses no data.
        offset += cards.length + bytes + in.readNBytes(Math.floorMod(-bytes, BLOCK)).length;
        Checks.between("the number of HDUs in " + path, units.size(), 1, MOST_UNITS);
      }
    } catch (IOException e) {
      throw Input.failure(path, e);
    } catch (FitsException | NumberFormatException e) {
      throw damaged(e);
    }
  }

  /** Refuses a file of another kind, saying what is needed. */
  public static FitsFile open(Path path, String needed) {
    FileKind kind = FileKind.of(path);
    if (kind != FileKind.FITS) {
      throw kind.refuse(path, needed);
    }
    return new FitsFile(path);
  }

  private byte[] readCards(InputStream in) throws IOException {
    ByteArrayOutputStream cards = new ByteArrayOutputStream();
    for (int blocks = 0; blocks < MOST_HEADER_BLOCKS; blocks++) {
      byte[] block = in.readNBytes(BLOCK);
      String text = new String(block, StandardCharsets.US_ASCII);
      if (blocks == 0
          && !units.isEmpty()
          && (text.isEmpty()
              || !"XTENSION".startsWith(text.substring(0, Math.min(8, text.length()))))) {
        return new byte[0];
      }
      if (block.length < BLOCK) {
        throw new EOFException();
      }
      cards.write(block);
      if (IntStream.range(0, BLOCK / 80).anyMatch(card -> text.startsWith("END     ", 80 * card))) {
        return cards.toByteArray();
      }
    }
    throw bad(
        "%s is damaged: a header has no END in %d cards", path, MOST_HEADER_BLOCKS * BLOCK / 80);
  }

  private long dataBytes(Header header, double available) {
    int axes = Checks.between("NAXIS in " + path, header.getLongValue("NAXIS"), 0, 999);
    double[] sides = Vectors.of(axes, axis -> header.getDoubleValue("NAXIS" + (axis + 1), -1));
    double values = axes == 0 ? 0 : Arrays.stream(sides).reduce(1, (a, b) -> a * b);
    double bytes =
        Math.abs(header.getDoubleValue("BITPIX"))
            / 8
            * (values + header.getDoubleValue("PCOUNT", 0))
            * header.getDoubleValue("GCOUNT", 1);
    String claim =
        Text.format(
            "HDU %d claims %s bytes (%s)",
            units.size(),
            Text.number(bytes, 9),
            Arrays.stream(sides)
                .mapToObj(side -> Text.number(side, 12))
                .collect(Collectors.joining(" x ")));
    if (!(bytes >= 0 && bytes <= MOST_BYTES)
        || Arrays.stream(sides).anyMatch(side -> side < 0 || side > Integer.MAX_VALUE)) {
      throw bad(
          "%s has a damaged header, or is too large: %s, and the size limit is 8 GiB", path, claim);
    }
    if (bytes > available) {
      throw bad(
          "%s is truncated, or its header is damaged: %s, more than the file holds", path, claim);
    }
    return (long) bytes;
  }

  private IllegalArgumentException damaged(Exception cause) {
    return new IllegalArgumentException(
        path + " is a damaged FITS file: " + cause.getMessage(), cause);
  }

  public Path path() {
    return path;
  }

  public Header primary() {
    return units.get(0).header();
  }

  public boolean isFrom(String instrument) {
    return primary().getStringValue("INSTRUME", "").strip().equalsIgnoreCase(instrument);
  }

  public List<Unit> units() {
    return Collections.unmodifiableList(units);
  }

  /** Returns the tables that have all these columns. */
  public List<Unit> tables(String... columns) {
    return Lists.filter(units, unit -> Stream.of(columns).allMatch(unit::has));
  }

  /** Returns the first table that has all these columns. */
  public Optional<Unit> table(String... columns) {
    return tables(columns).stream().findFirst();
  }

  /** Returns the first HDU that holds an image. */
  public Optional<Unit> image() {
    return units.stream().filter(Unit::isImage).findFirst();
  }

  /** Returns a column of a one-row table, from the first table that has it. */
  public Optional<double[]> parameter(String name) {
    return table(name).map(unit -> unit.table().numbers(name));
  }

  /** An HDU, whose data are read on demand. */
  public final class Unit {
    private final Header header;
    private final String text;
    private final long offset;
    private final long bytes;
    private @Nullable FitsTable table;

    Unit(Header header, String text, long offset, long bytes) {
      this.text = text;
      this.header = header;
      this.offset = offset;
      this.bytes = bytes;
    }

    public Header header() {
      return header;
    }

    /** Returns the header's cards verbatim, each joined to its CONTINUE cards. */
    public List<String> cards() {
      return Pattern.compile("(?s).{80}(?:CONTINUE.{72})*+")
          .matcher(text)
          .results()
          .map(card -> card.group().stripTrailing())
          .takeWhile(card -> !card.equals("END"))
          .toList();
    }

    public String name() {
      return header.getStringValue("EXTNAME", "").toUpperCase(Locale.ROOT);
    }

    public boolean has(String column) {
      return FitsTable.index(header, column) >= 0;
    }

    /**
     * Returns the shape of a column's cells, slowest axis first. It is empty if there is no TDIM.
     */
    public int[] cellShape(String column) {
      String sides = header.getStringValue("TDIM" + (FitsTable.index(header, column) + 1), "");
      int[] shape =
          Pattern.compile("\\d{1,9}")
              .matcher(sides)
              .results()
              .mapToInt(side -> Integer.parseInt(side.group()))
              .toArray();
      ArrayUtils.reverse(shape);
      return shape;
    }

    public String unitOf(String column) {
      return header.getStringValue("TUNIT" + (FitsTable.index(header, column) + 1), "").strip();
    }

    public boolean isImage() {
      return isCompressed() || (bytes > 0 && !header.containsKey("TFIELDS"));
    }

    private boolean isCompressed() {
      return header.getBooleanValue("ZIMAGE", false);
    }

    /** Returns an image's shape, slowest axis first. */
    public int[] shape() {
      String key = isCompressed() ? "ZNAXIS" : "NAXIS";
      int axes = Checks.between(key + " in " + path, header.getLongValue(key), 1, 999);
      return IntStream.range(0, axes)
          .map(d -> (int) Math.min(Integer.MAX_VALUE, header.getLongValue(key + (axes - d))))
          .toArray();
    }

    /**
     * Returns an image's physical values: scaled by BSCALE and BZERO, with NaN for BLANK, and
     * linear in flux.
     */
    public double[] pixels() {
      double[] values = scaled();
      double softening = header.getDoubleValue("BSOFTEN", 0),
          offset = header.getDoubleValue("BOFFSET", 0);
      // Pan-STARRS stores asinh magnitudes. A program that has undone that may have left the cards.
      if (softening > 0
          && !header.containsKey("CBRFMT")
          && Arrays.stream(values).noneMatch(value -> Math.abs(value) > LARGEST_ASINH)) {
        Arrays.setAll(
            values, i -> offset + 2 * softening * Math.sinh(0.4 * Math.log(10) * values[i]));
      }
      return values;
    }

    private double[] scaled() {
      Checks.memory(
          "the image in " + path,
          16.0 * Checks.size("the image in " + path, Checks.MAX_ENTRIES, shape()));
      if (isCompressed() && QuantisedTiles.holds(header)) {
        try {
          return new QuantisedTiles(header, table(), shape()).pixels();
        } catch (IOException | RuntimeException e) {
          throw damaged(e);
        }
      }
      boolean isInteger = header.getIntValue(isCompressed() ? "ZBITPIX" : "BITPIX") > 0;
      return FitsTable.physical(
          load(
              unit ->
                  (unit instanceof CompressedImageHDU packed ? packed.asImageHDU() : unit)
                      .getKernel()),
          header.getDoubleValue("BSCALE", 1),
          header.getDoubleValue("BZERO", 0),
          isInteger
              ? header.getDoubleValue("BLANK", header.getDoubleValue("ZBLANK", Double.NaN))
              : Double.NaN);
    }

    /** Returns the whole HDU verbatim, with a character for each byte. */
    String stored() {
      Checks.memory(
          "an extension of " + path,
          4.0 * Checks.between("the size of " + name() + " in " + path, bytes, 0, 1 << 30));
      try (InputStream in = Input.open(path)) {
        in.skipNBytes(offset + text.length());
        return text
            + new String(in.readNBytes((int) bytes), StandardCharsets.ISO_8859_1)
            + "\0".repeat(Math.floorMod(-bytes, BLOCK));
      } catch (IOException e) {
        throw Input.failure(path, e);
      }
    }

    public FitsTable table() {
      if (table == null) {
        FitsTable.checkLayout(path, header);
        Checks.memory("a table in " + path, 4.0 * bytes);
        table = new FitsTable(path, header, load(unit -> (nom.tam.fits.TableHDU<?>) unit));
      }
      return table;
    }

    private <T> T load(Function<BasicHDU<?>, T> take) {
      try (InputStream in = Input.open(path)) {
        in.skipNBytes(offset);
        try (Fits fits =
            new Fits(
                new java.io.SequenceInputStream(in, new ByteArrayInputStream(new byte[BLOCK])))) {
          return take.apply(fits.readHDU());
        }
      } catch (IOException e) {
        throw Input.failure(path, e);
      } catch (RuntimeException e) {
        throw damaged(e);
      }
    }
  }
}
