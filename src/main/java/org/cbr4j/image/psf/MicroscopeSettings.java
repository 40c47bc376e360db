package org.cbr4j.image.psf;

import static org.cbr4j.internal.Checks.bad;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.cbr4j.image.Axes;
import org.cbr4j.image.Image;
import org.cbr4j.image.pixels.HeaderCards;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Settings;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Units;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.Wording;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Kind;

/** What is known of a microscope, in nanometres. What is NaN or empty is taken from the image. */
public final class MicroscopeSettings extends Settings<MicroscopeSettings> {
  /** Pixels this many times as large as Nyquist's hold next to nothing of the PSF's shape. */
  private static final double COARSE = 3;

  public double na = Double.NaN;
  public double immersion = Double.NaN;
  public double sample = Double.NaN;
  public double depth;
  public double pinhole = Double.NaN;
  public double[] emission = {};
  public double[] excitation = {};
  public double[] voxel = {};

  /** Returns a PSF with a channel for each of the image's, and with its warnings. */
  public Image psfFor(Image image) {
    int[] sides = RawImage.sides(image);
    if (sides[1] == 1 || sides[2] == 1) {
      throw bad(
          "a microscope's PSF is for an image or a stack, but these data are %s",
          Text.shape(image.shape()));
    }
    HeaderCards stated = new HeaderCards(image.metadata().cards());
    List<Optics> channels =
        Lists.of(image.count('C'), c -> optics(stated, c, image.count('C'), sides[0] > 1));
    double[] size = voxel(image.metadata().axes(), sides[0] > 1);
    Optics first = channels.get(0);
    Image psf = PsfShapes.stacked(Lists.map(channels, optics -> optics.psf(sides, size)));
    String title =
        Text.format(
            "%s PSF, NA %s, %s nm",
            channels.stream()
                .map(optics -> Double.isNaN(optics.pinhole()) ? "Widefield" : "Confocal")
                .distinct()
                .collect(Collectors.joining(" and ")),
            Text.number(first.na()),
            channels.stream()
                .map(optics -> Text.number(optics.emission()))
                .collect(Collectors.joining(", ")));
    return psf.with(
        MadePsf.modelled(psf.metadata())
            .title(title)
            .frame(image.metadata().frame())
            .axes(
                psf.metadata()
                    .axes()
                    .voxel(size[2] / 1000, size[1] / 1000, Math.abs(size[0]) / 1000, "um"))
            .findings(warnings(stated, channels, size)));
  }

  private Optics optics(HeaderCards stated, int channel, int channels, boolean stack) {
    double aperture =
        within(
            "the numerical aperture",
            Wording.of("{na(..)}"),
            or(na, stated.number("OBJNA", Double.NaN)),
            0.01,
            1.7);
    double index = or(immersion, stated.number("IMMINDEX", Double.NaN));
    // In focus and at no depth, the index drops out.
    index =
        within(
            "the immersion's refractive index",
            Wording.of("{immersion(..)}"),
            stack || depth > 0 ? index : or(index, 1.8),
            1,
            1.8);
    if (aperture >= index) {
      throw bad(
          "the numerical aperture, %s, must be under the immersion's refractive index, %s: air has 1, water 1.33 and oil 1.515",
          Text.number(aperture), Text.number(index));
    }
    double light =
        within(
            "the emitted wavelength in nanometres",
            Wording.of("{wavelength(..)}"),
            or(
                each(emission, channel, channels),
                stated.number("EMWAVE" + (channel + 1), Double.NaN)),
            150,
            2500);
    double hole = or(pinhole, StatedMode.of(stated, channel + 1, light, aperture).pinhole());
    double laser =
        Double.isNaN(hole)
            ? light
            : or(
                each(excitation, channel, channels),
                stated.number("EXWAVE" + (channel + 1), light));
    if (Double.isNaN(sample) != (depth == 0)) {
      throw bad(
          "the sample's refractive index and the depth in it act only together: give both ({sample(index, depth)})");
    }
    return new Optics(
        aperture,
        index,
        within("the sample's refractive index", "", or(sample, index), 1, 1.8),
        within("the depth in nanometres", "", depth, 0, 500_000),
        light,
        within("the exciting wavelength in nanometres", "", laser, 150, 2500),
        Double.isNaN(hole) ? hole : within("the pinhole in Airy units", "", hole, 0.01, 20));
  }

  private static double or(double given, double otherwise) {
    return Double.isNaN(given) ? otherwise : given;
  }

  private static double each(double[] values, int channel, int channels) {
    if (values.length != 0 && values.length != channels) {
      throw bad(
          "there are %d wavelength(s) for an image of %d channel(s): give one for each",
          values.length, channels);
    }
    return values.length == 0 ? Double.NaN : values[channel];
  }

  private static double within(
      String name, String option, double value, double least, double most) {
    if (Double.isNaN(value)) {
      throw bad(
          "a microscope's PSF needs %s, which the file does not state: give it (%s)", name, option);
    }
    if (!(value >= least && value <= most)) {
      throw bad(
          "%s must be from %s to %s, but is %s",
          name, Text.number(least), Text.number(most), Text.number(value));
    }
    return value;
  }

  /** Returns the voxel's depth, height and width. */
  private double[] voxel(Axes axes, boolean stack) {
    if (voxel.length > 3 || (stack && voxel.length % 3 != 0)) {
      throw bad(
          "the voxel needs its sides as Z,Y,X, or for a flat image Y,X, but there are %d values",
          voxel.length);
    }
    double[] size =
        voxel.length == 0
            ? Vectors.scaled(
                new double[] {axes.depth(), axes.height(), axes.width()},
                Units.ratio(axes.unit(), "nm"))
            : Vectors.of(3, d -> voxel[Math.max(0, d + voxel.length - 3)]);
    for (int d = stack ? 0 : 1; d < 3; d++) {
      within(
          "the voxel's " + List.of("depth", "height", "width").get(d) + " in nanometres",
          Wording.of("{voxel(z, y, x)}"),
          d == 0 ? Math.abs(size[d]) : size[d],
          5,
          50_000);
    }
    size[0] = stack ? size[0] : Double.NaN;
    return size;
  }

  private List<Finding> warnings(HeaderCards stated, List<Optics> channels, double[] size) {
    List<Finding> warnings = new ArrayList<>();
    double across = channels.stream().mapToDouble(Optics::lateral).min().orElseThrow() / 4;
    double along = channels.stream().mapToDouble(Optics::axial).min().orElseThrow() / 2;
    boolean wide = Math.max(size[1], size[2]) > COARSE * across;
    if (wide || Math.abs(size[0]) > COARSE * along) {
      warnings.add(
          Kind.UNDERSAMPLED.finding(
              "the image is badly undersampled: its %s %.0f nm apart, where these optics call for %.0f nm, so there is little to sharpen that way. Check the voxel's size ({voxel(..)})",
              wide ? "pixels are" : "planes are",
              wide ? Math.max(size[1], size[2]) : Math.abs(size[0]),
              wide ? across : along));
    }
    if (depth > 0 && depth < 100) {
      warnings.add(
          Kind.SHALLOW_DEPTH.finding(
              "a depth of %s nanometres has next to no effect. If it is in micrometres, multiply it by 1000",
              Text.number(depth)));
    }
    for (int c = 0; c < channels.size() && Double.isNaN(pinhole); c++) {
      StatedMode.refuseSections(stated, c + 1);
      StatedMode.of(stated, c + 1, channels.get(c).emission(), channels.get(c).na())
          .doubt()
          .ifPresent(warnings::add);
    }
    return warnings.stream().distinct().toList();
  }
}
