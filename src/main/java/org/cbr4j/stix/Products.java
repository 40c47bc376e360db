package org.cbr4j.stix;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import nom.tam.fits.Header;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Wording;
import org.cbr4j.io.fits.FitsFile;

/** Tells STIX's many products apart. They look alike, and only one can be imaged. */
final class Products {
  static final String PIXELS = "STIX level-1 pixel data (solo_L1_stix-sci-xray-cpd_*.fits)";

  private static final Pattern PRODUCT = Pattern.compile("stix-([\\w-]+?)_\\d");

  private Products() {}

  static boolean isPixels(FitsFile file) {
    Header header = file.primary();
    return file.isFrom("STIX") && level(header).equals("L1") && header.getIntValue("SSID", 0) == 21;
  }

  private static String level(Header header) {
    return header.getStringValue("LEVEL", "unknown").strip();
  }

  static String describe(FitsFile file) {
    Header header = file.primary();
    if (!file.isFrom("STIX")) {
      return "a FITS file that is not from STIX";
    }
    if (isPixels(file)) {
      return "STIX pixel data";
    }
    if (file.image().isPresent()) {
      return "a STIX image, already reconstructed (ImageFiles.read opens it)";
    }
    if (!file.tables("roll_angle_rpy").isEmpty()) {
      return Wording.of("a STIX ephemeris (it goes with {ephemeris(..)})");
    }
    Matcher name = PRODUCT.matcher(header.getStringValue("FILENAME", ""));
    String product = name.find() ? name.group(1) : "";
    String what =
        switch (header.getIntValue("SSID", 0)) {
          case 20 -> "raw pixel data (xray-rpd)";
          case 21 -> "pixel data";
          case 22 -> "summed pixel data (xray-scpd)";
          case 23 -> "visibilities (xray-vis)";
          case 24 -> "spectrogram (xray-spec)";
          default ->
              (product.startsWith("ql") ? "quick-look product " : "product ") + Text.quote(product);
        };
    return "STIX's " + what + " of level " + Text.quote(level(header));
  }
}
