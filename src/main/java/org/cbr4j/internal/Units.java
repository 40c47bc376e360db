package org.cbr4j.internal;

import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The units in which files give a pixel's size, or the time between frames. */
public final class Units {
  private static final List<Map<String, Double>> KINDS =
      List.of(
          Map.of(
              "pm",
              1e-12,
              "å",
              1e-10,
              "angstrom",
              1e-10,
              "nm",
              1e-9,
              "um",
              1e-6,
              "micron",
              1e-6,
              "mm",
              1e-3,
              "cm",
              1e-2,
              "m",
              1.0,
              "inch",
              0.0254),
          Map.of(
              "mas",
              1e-3,
              "arcsec",
              1.0,
              "arcmin",
              60.0,
              "deg",
              3600.0,
              "degree",
              3600.0,
              "rad",
              648_000 / Math.PI),
          Map.of(
              "us", 1e-6, "ms", 1e-3, "msec", 1e-3, "s", 1.0, "sec", 1.0, "second", 1.0, "min",
              60.0, "h", 3600.0, "hr", 3600.0, "hour", 3600.0));

  private Units() {}

  /** How many of the second make one of the first; NaN if that is not known. */
  public static double ratio(String from, String to) {
    String first = tidy(from), second = tidy(to);
    return first.equals(second)
        ? 1
        : KINDS.stream()
            .mapToDouble(
                kind ->
                    kind.getOrDefault(first, Double.NaN) / kind.getOrDefault(second, Double.NaN))
            .filter(Double::isFinite)
            .findFirst()
            .orElse(Double.NaN);
  }

  /** The unit in a column's name, such as "wavelength (nm)": its last word. */
  public static String inName(String name) {
    return name.replaceFirst("[\\s\\])]+$", "").replaceFirst(".*[\\s_(\\[/]", "");
  }

  private static String tidy(String unit) {
    return unit.strip()
        .toLowerCase(Locale.ROOT)
        .replaceAll("[µμ]", "u")
        .replaceFirst("(?<=\\w{3})s$", "");
  }
}
