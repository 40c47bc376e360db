package org.cbr4j.io.fits;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.DoubleBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import nom.tam.fits.BasicHDU;
import nom.tam.fits.Header;
import nom.tam.fits.HeaderCard;
import org.cbr4j.image.Cube;
import org.cbr4j.image.EnergyBand;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.Observer;
import org.cbr4j.image.TimeRange;
import org.cbr4j.image.pixels.HeaderCards;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.image.pixels.Sun;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.files.Output;
import org.jspecify.annotations.Nullable;

/** Writes cbr4j's FITS layout, which docs/files.md describes. */
public final class FitsImageWriter {
  static final int FORMAT = 3;

  /** This column holds the coordinates of a signal's axis. */
  static final String PLACES = "CBRPLACE";

  private static final Map<String, String> COMMENTS =
      Map.ofEntries(
          Map.entry("SIMULATE", "1 if the data are simulated"),
          Map.entry("ENERGY_L", "[keV]"),
          Map.entry("ENERGY_H", "[keV]"),
          Map.entry("RULE", "stopping rule"),
          Map.entry("CBRCOUNT", "counts that were imaged"),
          Map.entry("CBRBACKG", "of which background"),
          Map.entry("EAR_TDEL", "[s] to add for the time at Earth"),
          Map.entry("TAU", "threshold of the stopping rule"),
          Map.entry("NITER", "iteration at which the run stopped"));

  private FitsImageWriter() {}

  public static Output.Content image(Image image) {
    double[] places = Vectors.of(image.metadata().axes().places(), place -> place);
    return out -> {
      primary(
              DoubleBuffer.wrap(RawImage.values(image)),
              image.shape(),
              image.grid(),
              image.metadata())
          .writeTo(out);
      if (places.length > 0) {
        FitsOutput.extension(FitsTable.create("AXIS", Map.of(PLACES, places))).writeTo(out);
      }
      for (String table : image.metadata().wcsTables()) {
        out.write(table.getBytes(StandardCharsets.ISO_8859_1));
      }
    };
  }

  public static Output.Content cube(Cube cube) {
    List<Image> images = cube.images();
    Grid grid = images.get(0).grid();
    double[] values =
        images.stream().flatMapToDouble(image -> Arrays.stream(image.toArray())).toArray();
    Metadata first = images.get(0).metadata();
    Metadata last = images.get(images.size() - 1).metadata();
    TimeRange from = first.time().orElse(null), to = last.time().orElse(null);
    EnergyBand low = first.energy().orElse(null), high = last.energy().orElse(null);
    Metadata whole =
        first
            .axes(first.axes().order(""))
            .provenance(null)
            .origin(null)
            .wcsTables(List.of())
            .findings(List.of())
            .time(
                from != null && to != null && !to.end().isBefore(from.start())
                    ? new TimeRange(from.start(), to.end())
                    : null)
            .energy(
                low != null && high != null && high.high() >= low.low()
                    ? new EnergyBand(low.low(), high.high())
                    : null);
    return out -> {
      primary(
              DoubleBuffer.wrap(values),
              new int[] {cube.times(), cube.energies(), grid.height(), grid.width()},
              grid,
              whole)
          .writeTo(out);
      FitsOutput.extension(frames(images)).writeTo(out);
    };
  }

  private static BasicHDU<?> frames(List<Image> images) {
    List<Map<String, Object>> rows = Lists.map(images, image -> MetadataKeys.of(image.metadata()));
    Map<String, Object> columns = new LinkedHashMap<>();
    for (String key : MetadataKeys.TEXTS) {
      columns.put(
          key,
          rows.stream().map(row -> (String) row.getOrDefault(key, " ")).toArray(String[]::new));
    }
    for (String key : MetadataKeys.NUMBERS) {
      columns.put(
          key, Vectors.of(rows, row -> ((Number) row.getOrDefault(key, Double.NaN)).doubleValue()));
    }
    return FitsTable.create("FRAMES", columns);
  }

  private static Output.Content primary(
      DoubleBuffer values, int[] shape, Grid grid, Metadata metadata) {
    Header header = new Header();
    header.addValue("SIMPLE", true, "conforms to the FITS standard");
    header.addValue("BITPIX", -64, "float64");
    header.addValue("NAXIS", shape.length, "number of axes");
    for (int d = 1; d <= shape.length; d++) {
      header.addValue("NAXIS" + d, shape[shape.length - d], "length of axis " + d);
    }
    header.addValue("EXTEND", true, "extensions may follow");
    header.addValue("CBRFMT", FORMAT, "version of cbr4j's FITS layout");
    header.addValue("LONGSTRN", "OGIP 1.0", "long strings go on in CONTINUE cards");
    header.addLine(card("CBRSCALE", grid.pixelSize(), "pixel size"));
    header.addLine(card("CBRXCEN", grid.centerX(), "x of the centre"));
    header.addLine(card("CBRYCEN", grid.centerY(), "y of the centre"));
    List<String> carried =
        metadata.wcsTables().isEmpty()
            ? LookupTables.withoutDistortion(metadata.cards())
            : metadata.cards();
    header.addValue("CBRCARDS", carried.size(), "cards of the input, which end this header");
    Map<String, Object> keys = MetadataKeys.of(metadata);
    if (carried.isEmpty()) {
      keys.putAll(coordinates(grid, metadata));
    }
    carried.forEach(card -> keys.remove(CarriedCards.key(card)));
    keys.forEach(
        (key, value) ->
            header.addLine(
                value instanceof Number number
                    ? card(key, number, COMMENTS.get(key))
                    : new HeaderCard(key, (String) value, COMMENTS.get(key))));
    String text = CarriedCards.append(header, carried);
    return out -> {
      Output.text(text).writeTo(out);
      writeData(values.duplicate(), out);
    };
  }

  /**
   * Writes the values in small pieces. The library would need a second copy of the whole volume.
   */
  private static void writeData(DoubleBuffer values, OutputStream out) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(1 << 16);
    for (int at = 0, count; at < values.limit(); at += count) {
      count = Math.min(bytes.capacity() / 8, values.limit() - at);
      bytes.asDoubleBuffer().put(values.slice(at, count));
      out.write(bytes.array(), 0, 8 * count);
    }
    out.write(new byte[Math.floorMod(-8L * values.limit(), FitsFile.BLOCK)]);
  }

  static Map<String, Object> coordinates(Grid grid, Metadata metadata) {
    Map<String, Object> keys = new LinkedHashMap<>();
    if (metadata.frame() != Metadata.Frame.SOLAR) {
      return keys;
    }
    putAxis(keys, 1, "HPLN-TAN", grid.width(), grid.centerX(), grid.pixelSize());
    putAxis(keys, 2, "HPLT-TAN", grid.height(), grid.centerY(), grid.pixelSize());
    Observer observer = metadata.observer().orElse(null);
    if (observer != null) {
      String telescope = MetadataKeys.escape(observer.telescope());
      keys.put("TELESCOP", telescope);
      keys.put("INSTRUME", telescope.substring(telescope.indexOf('/') + 1));
      putObserver(keys, Sun.from(observer));
    } else if (metadata.energy().isPresent()) {
      // sunpy takes these to mean a RHESSI map, and then asks for the energy band.
      keys.put("TELESCOP", "RHESSI");
      keys.put("INSTRUME", "RHESSI");
    }
    metadata
        .time()
        .ifPresent(
            time -> {
              // TIMESYS is omitted: UTC is the default, and sunpy fails on a RHESSI map
              // whose TIMESYS has no comment.
              keys.put("MJD-OBS", time.start().toEpochMilli() / 86_400_000.0 + 40_587);
              keys.put("MJD-END", time.end().toEpochMilli() / 86_400_000.0 + 40_587);
              keys.put("DATE-AVG", MetadataKeys.DATE.format(time.middle()));
              Sun fromEarth = Sun.at(time.middle());
              if (observer == null) {
                putObserver(keys, fromEarth);
              } else {
                double delay = (fromEarth.distance() - observer.distance()) / Sun.LIGHT_SPEED;
                keys.put("EAR_TDEL", delay);
                keys.put(
                    "DATE_EAR",
                    MetadataKeys.DATE.format(time.start().plusMillis(Math.round(1000 * delay))));
              }
            });
    return keys;
  }

  private static void putObserver(Map<String, Object> keys, Sun sun) {
    keys.put("DSUN_OBS", sun.distance());
    keys.put("HGLN_OBS", sun.meridian());
    keys.put("HGLT_OBS", sun.tilt());
    keys.put("RSUN_REF", Sun.RADIUS);
    keys.put("RSUN_OBS", sun.limb());
  }

  private static void putAxis(
      Map<String, Object> keys, int axis, String type, int pixels, double center, double size) {
    keys.put("CTYPE" + axis, type);
    keys.put("CUNIT" + axis, "arcsec");
    keys.put("CRPIX" + axis, (pixels + 1) / 2.0);
    keys.put("CRVAL" + axis, center);
    keys.put("CDELT" + axis, size);
  }

  /** The library would round a double to 16 digits, one short of what reads back the same. */
  private static HeaderCard card(String key, Number value, @Nullable String comment) {
    return HeaderCard.create(
        HeaderCards.card(key, value) + (comment == null ? "" : " / " + comment));
  }
}
