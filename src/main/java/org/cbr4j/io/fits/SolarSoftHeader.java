package org.cbr4j.io.fits;

import static org.cbr4j.internal.Checks.bad;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import nom.tam.fits.Header;
import org.cbr4j.image.EnergyBand;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.TimeRange;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Times;
import org.cbr4j.internal.Vectors;

/** Mends the headers of SolarSoft's RHESSI images, whose WCS is not valid FITS. */
final class SolarSoftHeader {
  private SolarSoftHeader() {}

  static boolean wrote(Header header) {
    return header.getStringValue("CTYPE1", "").equalsIgnoreCase("arcsec")
        && header.containsKey("XCEN")
        && Stream.of("INSTRUME", "TELESCOP", "ORIGIN")
            .anyMatch(
                key -> header.getStringValue(key, "").toUpperCase(Locale.ROOT).contains("HESSI"));
  }

  static Grid grid(FitsFile file, int width, int height) {
    Header header = file.primary();
    double size = header.getDoubleValue("CDELT1");
    double roll =
        header.getDoubleValue("CROTA2", 0) != 0
            ? header.getDoubleValue("CROTA2")
            : header.getDoubleValue("CROTA", 0);
    if (size != header.getDoubleValue("CDELT2") || roll != 0) {
      throw bad(
          "%s has pixels of %s by %s arcsec, turned by %s degrees; only square, upright pixels can be read",
          file.path(), size, header.getDoubleValue("CDELT2"), roll);
    }
    return new Grid(
        width, height, size, header.getDoubleValue("XCEN"), header.getDoubleValue("YCEN"));
  }

  static Metadata metadata(FitsFile file) {
    Header header = file.primary();
    String unit =
        file.tables("IMAGE_UNITS").stream()
            .map(table -> table.table().text("IMAGE_UNITS", 0))
            .filter(text -> !text.isEmpty())
            .findFirst()
            .orElse("");
    return Metadata.NONE
        .frame(Metadata.Frame.SOLAR)
        .title("SolarSoft")
        .unit(
            unit.equalsIgnoreCase("photons cm!u-2!n s!u-1!n asec!u-2!n")
                ? "ph / (cm2 s arcsec2)"
                : unit.replaceAll("![uUnN]", ""))
        .time(
            MetadataKeys.time(
                header.getStringValue("DATE_OBS", ""), header.getStringValue("DATE_END", "")))
        .energy(MetadataKeys.energy(key -> header.getDoubleValue(key, Double.NaN)));
  }

  /** A cube's planes run through the energies within each time. */
  static List<Metadata> frames(FitsFile file, int times, int energies) {
    double[] seconds = pairs(file, "IM_TIME_INTERVAL", times);
    double[] kev = pairs(file, "IM_ENERGY_BINNING", energies);
    Metadata common = metadata(file);
    List<Metadata> frames = new ArrayList<>();
    for (int t = 0; t < times; t++) {
      for (int e = 0; e < energies; e++) {
        frames.add(
            common
                .time(
                    new TimeRange(
                        Times.fromRhessi(seconds[2 * t]), Times.fromRhessi(seconds[2 * t + 1])))
                .energy(new EnergyBand(kev[2 * e], kev[2 * e + 1])));
      }
    }
    return frames;
  }

  /** SolarSoft stores n ranges as n pairs, or as n + 1 edges. */
  private static double[] pairs(FitsFile file, String name, int count) {
    double[] values = file.parameter(name).orElse(new double[0]);
    if (values.length == count + 1) {
      return Vectors.of(2 * count, i -> values[(i + 1) / 2]);
    }
    return Checks.length(name + " in " + file.path(), values, 2 * count);
  }
}
