package org.cbr4j.io.tiff;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.regex.Pattern;
import org.cbr4j.image.psf.StatedMode;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;

/** The metadata of a microscope's own file, which Fiji's Bio-Formats keeps as an image's Info. */
final class ImageJInfo {
  private static final int SIZES = 50838;
  private static final int CONTENT = 50839;
  private static final int MOST_BYTES = 1 << 23;

  private static final String CHANNEL = "Information\\|Image\\|Channel\\|";
  private final List<String[]> lines;

  private ImageJInfo(String text) {
    lines =
        text.lines().map(line -> line.split(" = ", 2)).filter(pair -> pair.length == 2).toList();
  }

  /**
   * Reads the objective under Zeiss's, Nikon's and Leica's keys, Leica's pinhole, and Zeiss's
   * channels.
   */
  static List<String> optics(TiffDirectory tags, int channels) throws IOException {
    ImageJInfo info = new ImageJInfo(text(tags));
    StatedOptics optics = new StatedOptics();
    optics.put(
        "OBJNA",
        info.number("(.*\\|)?(LensNA|NumericalAperture|Numerical Aperture|dObjectiveNA)( #\\d+)?"));
    // The file may also list every objective in the turret.
    optics.put("OBJNA", info.number("Information\\|Instrument\\|Objective\\|LensNA( #\\d+)?"));
    optics.immersion(info.commonValue("Information\\|Instrument\\|Objective\\|Immersion( #\\d+)?"));
    optics.put(
        "IMMINDEX",
        info.number("(.*\\|)?(RefractiveIndex|Refractive Index|RefractionIndex)( #\\d+)?"));
    double leicaPinhole = info.number(".*ATLConfocalSettingDefinition.*PinholeAiry( #\\d+)?");
    boolean mayBeConfocal =
        info.values(CHANNEL + "AcquisitionMode.*").toString().contains("Confocal");
    boolean isLeicaConfocal = !info.values(".*ATLConfocalSettingDefinition.*").isEmpty();

    for (int c = 1; c <= Math.min(99, channels); c++) {
      optics.put("EMWAVE" + c, Text.parse(info.channelValue("EmissionWavelength", c, channels), 0));
      optics.put(
          "EXWAVE" + c, Text.parse(info.channelValue("ExcitationWavelength", c, channels), 0));
      optics.put(
          "PINAIR" + c,
          isLeicaConfocal
              ? leicaPinhole
              : Text.parse(info.channelValue("PinholeSizeAiry", c, channels), 0));
      String mode = info.channelValue("AcquisitionMode", c, channels);
      optics.mode(
          c,
          isLeicaConfocal
              ? "LaserScanningConfocalMicroscopy"
              : mode.isEmpty() && mayBeConfocal ? StatedMode.UNCERTAIN : mode);
    }
    return optics.cards();
  }

  /**
   * Bio-Formats numbers only the values that are there, so a value's channel is known only if each
   * has one. If the image has lost channels since, they must all agree.
   */
  private String channelValue(String name, int channel, int channels) {
    double described = number("(.* |Information\\|Image\\|)?SizeC( #\\d+)?");
    String all = CHANNEL + name + "( #\\d+)?";
    return values(all).size() != described
        ? ""
        : commonValue(described == channels ? CHANNEL + name + "( #0*" + channel + ")?" : all);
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

  private List<String> values(String keyPattern) {
    Pattern key = Pattern.compile(keyPattern);
    return lines.stream()
        .filter(pair -> key.matcher(pair[0].strip()).matches())
        .map(pair -> pair[1].strip())
        .toList();
  }

  /** Returns the value on which all matching keys agree, or else "". */
  private String commonValue(String keyPattern) {
    List<String> values = values(keyPattern).stream().distinct().toList();
    return values.size() == 1 ? values.get(0) : "";
  }

  private double number(String keyPattern) {
    return Text.parse(commonValue(keyPattern), Double.NaN);
  }
}
