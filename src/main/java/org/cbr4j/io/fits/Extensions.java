package org.cbr4j.io.fits;

import static org.cbr4j.internal.Checks.bad;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cbr4j.image.pixels.FileErrors;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.jspecify.annotations.Nullable;

/** Chooses an HDU of a FITS file, as CFITSIO and astropy do. */
public final class Extensions {
  static final String DEVIATION = "ERR|ERROR|ERRORS|SIGMA|STDDEV|NOISE|RMS|UNCERT";
  static final String VARIANCE = "VAR|VARIANCE|STAT";

  static final String INVERSE = "IVAR|INVVAR|" + FileErrors.WEIGHT;

  private Extensions() {}

  /** Finds an HDU by its number from 0, its name, or its name and version. */
  public static FitsFile.Unit named(FitsFile file, String choice) {
    List<FitsFile.Unit> units = file.units();
    String[] parts = choice.toUpperCase(Locale.ROOT).replaceAll("['\"]", "").split("\\s*,\\s*", 2);
    return IntStream.range(0, units.size())
        .filter(
            i ->
                (parts.length == 1 && parts[0].equals("" + i))
                    || (name(units.get(i), i).equals(parts[0])
                        && (parts.length == 1 || parts[1].equals("" + version(units.get(i))))))
        .mapToObj(units::get)
        .findFirst()
        .orElseThrow(
            () ->
                bad(
                    "%s has no extension %s; it has %s",
                    file.path(), Text.quote(choice), list(file)));
  }

  /** Returns the chosen image, or else the first. */
  public static FitsFile.Unit image(FitsFile file, @Nullable String choice) {
    if (choice == null) {
      return file.image()
          .orElseThrow(() -> bad("%s is a FITS file with no image in it", file.path()));
    }
    FitsFile.Unit unit = named(file, choice);
    if (!unit.isImage()) {
      throw bad("%s[%s] holds no image; the file has %s", file.path(), choice, list(file));
    }
    return unit;
  }

  /** Returns the one extension that holds errors, if the file has any. */
  public static Optional<FitsFile.Unit> errors(FitsFile file) {
    List<FitsFile.Unit> found =
        Lists.filter(
            file.units(),
            unit -> unit.isImage() && unit.name().matches(DEVIATION + "|" + VARIANCE + "|IVAR"));
    if (found.size() > 1) {
      throw bad("%s has several extensions of errors: choose one of %s", file.path(), list(file));
    }
    return found.stream().findFirst();
  }

  /** Returns the exponent that turns an extension's values into standard deviations. */
  public static double powerToSigma(FitsFile.Unit unit) {
    return switch (unit.header().getStringValue("UTYPE", "")) {
      case "InverseVariance" -> -0.5;
      case "VarianceUncertainty" -> 0.5;
      default -> powerToSigma(unit.name());
    };
  }

  static double powerToSigma(String name) {
    return name.matches(INVERSE) ? -0.5 : name.matches(VARIANCE) ? 0.5 : 1;
  }

  private static String name(FitsFile.Unit unit, int index) {
    return index == 0 && unit.name().isEmpty() ? "PRIMARY" : unit.name();
  }

  static int version(FitsFile.Unit unit) {
    return unit.header().getIntValue("EXTVER", 1);
  }

  private static String list(FitsFile file) {
    return IntStream.range(0, Math.min(30, file.units().size()))
        .mapToObj(
            i -> {
              FitsFile.Unit unit = file.units().get(i);
              return unit.name().isEmpty()
                  ? "[" + i + "]"
                  : "["
                      + unit.name()
                      + (unit.header().containsKey("EXTVER") ? "," + version(unit) : "")
                      + "]";
            })
        .collect(Collectors.joining(", "));
  }
}
