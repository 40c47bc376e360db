package org.cbr4j.io.internal.tiff;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.regex.Pattern;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;

/** The metadata of a microscope's own file, which Fiji's Bio-Formats keeps as an image's Info. */
final class ImageJInfo {
  private static final int SIZES = 50838;
  private static final int CONTENT = 50839;
  private static final int MOST_BYTES = 1 << 23;

  private final List<String[]> lines;

  private ImageJInfo(String text) {
    lines =
        text.lines().map(line -> line.split(" = ", 2)).filter(pair -> pair.length == 2).toList();
  }

  /**
   * The objective, as Zeiss, Nikon and Leica name it; and Zeiss's channels, if the image still has
   * as many.
   */
  static List<String> optics(TiffDirectory tags, int channels) throws IOException {
    ImageJInfo info = new ImageJInfo(text(tags));
    StatedOptics optics = new StatedOptics();
    optics.put(
        "OBJNA",
        info.number("(.*\\|)?(LensNA|NumericalAperture|Numerical Aperture|dObjectiveNA)( #\\d+)?"));
    optics.immersion(info.word("Information\\|Instrument\\|Objective\\|Immersion( #\\d+)?"));
    optics.put(
        "IMMINDEX",
        info.number("(.*\\|)?(RefractiveIndex|Refractive Index|RefractionIndex)( #\\d+)?"));
    int described = info.number("SizeC") == channels ? Math.min(99, channels) : 0;
    for (int c = 1; c <= described; c++) {
      // A value that only one channel states has no number.
      String key = "Information\\|Image\\|Channel\\|%s( #0*" + c + ")?";
      optics.put("EMWAVE" + c, info.number(key.formatted("EmissionWavelength")));
      optics.put("EXWAVE" + c, info.number(key.formatted("ExcitationWavelength")));
      optics.put("PINAIR" + c, info.number(key.formatted("PinholeSizeAiry")));
      optics.mode(c, info.word(key.formatted("AcquisitionMode")));
    }
    return optics.cards();
  }

  /**
   * ImageJ's block begins with IJIJ and the kinds of its parts, and the Info comes first if there
   * is any.
   */
  private static String text(TiffDirectory tags) throws IOException {
    double[] sizes = tags.numbers(SIZES);
    if (sizes.length < 2 || Vectors.sum(sizes) > MOST_BYTES) {
      return "";
    }
    byte[] bytes = tags.bytes(CONTENT);
    String head = new String(bytes, 0, Math.min(8, bytes.length), StandardCharsets.ISO_8859_1);
    return !head.matches("IJIJinfo|JIJIofni") || sizes[0] + sizes[1] > bytes.length
        ? ""
        : new String(
            bytes,
            (int) sizes[0],
            (int) sizes[1],
            head.startsWith("I") ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE);
  }

  /** Empty unless all the keys that match agree. */
  private String word(String keyPattern) {
    Pattern key = Pattern.compile(keyPattern);
    List<String> values =
        lines.stream()
            .filter(pair -> key.matcher(pair[0].strip()).matches())
            .map(pair -> pair[1].strip())
            .distinct()
            .toList();
    return values.size() == 1 ? values.get(0) : "";
  }

  private double number(String keyPattern) {
    return Text.parse(word(keyPattern), Double.NaN);
  }
}
