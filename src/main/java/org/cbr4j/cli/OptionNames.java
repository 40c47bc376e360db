package org.cbr4j.cli;

import java.util.Locale;
import java.util.Map;

/** Translates a Java call in a message into the command line's option. */
final class OptionNames {
  /** Any other option is named as its method is: keepZeros() is --keep-zeros. */
  private static final Map<String, String> IRREGULAR =
      Map.ofEntries(
          Map.entry("accelerated()", "--accelerate"),
          Map.entry("Operators.transpose(h)", "--transpose"),
          Map.entry("cleanPsf()", "--psf-clean"),
          Map.entry("confocal(pinhole)", "--pinhole"),
          Map.entry("DataFile.psf()", "--psf"),
          Map.entry("decimalMark(..)", "--decimal"),
          Map.entry("fixed(%d)", "--rule none --max-iterations %d"),
          Map.entry("grid(%d, %s)", "--pixels %d --pixel-size %s"),
          Map.entry("maskNaN()", "--mask-nan"),
          Map.entry("Problem.gaussian(..)", "--sigma"),
          Map.entry("Psf.fromStars(image)", "--psf-from-stars"),
          Map.entry("Psf.fromStars(image, places)", "--psf-star X,Y"),
          Map.entry("Psf.fromStars(other, 1)", "--psf-from FILE"),
          Map.entry("Psf.gaussian(..)", "--fwhm"),
          Map.entry("Psf.microscope()", "--na"),
          Map.entry("resolution(0)", "--resolution 0"),
          Map.entry("rows(PixelRows.%S)", "--rows %s"),
          Map.entry("sample(index, depth)", "--sample-index and --depth"),
          Map.entry("Solver.adaptive()", "--rule adaptive"),
          Map.entry("sources(places)", "--source X,Y"),
          Map.entry("Stop.auto()", "--rule auto"),
          Map.entry("Stop.cbr()", "--rule cbr"),
          Map.entry("voxel(z, y, x)", "--voxel Z,Y,X"));

  private OptionNames() {}

  /** Arguments carry over only if they are figures that the message fills in. */
  static String of(String call) {
    String[] words = call.split("[()]", -1);
    return IRREGULAR.getOrDefault(
        call,
        "--"
            + words[0].replaceAll("[A-Z]", "-$0").toLowerCase(Locale.ROOT)
            + (words[1].contains("%") ? " " + words[1].replace(" ", "") : ""));
  }
}
