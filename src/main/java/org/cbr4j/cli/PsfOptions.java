package org.cbr4j.cli;

import static org.cbr4j.internal.Checks.bad;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.cbr4j.image.Deconvolution;
import org.cbr4j.image.Image;
import org.cbr4j.image.Point;
import org.cbr4j.image.Psf;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.files.FileKind;
import org.cbr4j.io.DataFile;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The ways to give {@code deconvolve} a PSF. */
final class PsfOptions {
  private static final String GIVE_ONE_PSF =
      "give one PSF: a file (--psf), a width (--fwhm), a disc (--disc), the frame's stars (--psf-from-stars), an image of stars or beads (--psf-from), or a microscope (--na, --wavelength and --immersion)";

  @Option(
      names = "--psf",
      paramLabel = "PSF",
      description = "The point spread function, at any scale. Repeat it for each channel.")
  List<String> files = new ArrayList<>();

  @Option(
      names = "--fwhm",
      paramLabel = "PIXELS",
      split = ",",
      description = "Or a Gaussian's width: one value, or Y,X or Z,Y,X.")
  double @Nullable [] fwhm;

  @Option(
      names = "--disc",
      paramLabel = "RADIUS",
      description = "Or the disc of a lens that is out of focus, in pixels.")
  @Nullable Double disc;

  @Option(
      names = "--psf-from-stars",
      description = "Or the average of the image's own stars or beads.")
  boolean fromStars;

  @Option(
      names = "--psf-from",
      paramLabel = "FILE",
      description = "Or the average of those in another image.")
  @Nullable String from;

  @Option(
      names = "--psf-star",
      paramLabel = "X,Y",
      description =
          "A star or bead to average, in place of those found; from 0. Repeat it for each.")
  List<String> named = new ArrayList<>();

  @Option(
      names = "--na",
      description =
          "Or a microscope's: its numerical aperture. An OME-TIFF's own optics are the default.")
  @Nullable Double na;

  @Option(
      names = "--wavelength",
      paramLabel = "NM",
      split = ",",
      description = "The emitted wavelength of each channel.")
  double @Nullable [] wavelength;

  @Option(
      names = "--immersion",
      paramLabel = "INDEX",
      description = "1 for air, 1.33 for water, about 1.515 for oil.")
  @Nullable Double immersion;

  @Option(
      names = "--voxel",
      paramLabel = "NM",
      split = ",",
      description = "Z,Y,X in nanometres (default: the file's).")
  double @Nullable [] voxel;

  @Option(
      names = "--sample-index",
      paramLabel = "INDEX",
      description = "The sample's refractive index.")
  @Nullable Double sample;

  @Option(
      names = "--depth",
      paramLabel = "NM",
      description = "How deep in that sample the focus lies.")
  @Nullable Double depth;

  @Option(
      names = "--pinhole",
      paramLabel = "AIRY",
      description = "Makes it confocal, with a pinhole of so many Airy units.")
  @Nullable Double pinhole;

  @Option(
      names = "--excitation",
      paramLabel = "NM",
      split = ",",
      description = "A confocal's exciting wavelength for each channel.")
  double @Nullable [] excitation;

  /** Reads any PSF files once, and returns the function that makes an image's job. */
  Function<Image, Deconvolution> jobOf(DataOptions dataOptions, @Nullable String axes) {
    boolean optics =
        Stream.of(na, wavelength, immersion, voxel, sample, depth, pinhole, excitation)
            .anyMatch(Objects::nonNull);
    if (Stream.of(!files.isEmpty(), fwhm != null, disc != null, isOwn(), from != null, optics)
            .filter(given -> given)
            .count()
        > 1) {
      throw bad(GIVE_ONE_PSF);
    }
    double[] widths = fwhm;
    if (widths != null) {
      return image -> Deconvolution.ofFwhm(image, widths);
    }
    List<Image> ready =
        from != null
            ? List.of(ofStars(stars(dataOptions, from, axes), 1))
            : disc != null
                ? List.of(Psf.disc(disc))
                : Lists.map(files, file -> dataOptions.file(file).psf());
    if (!ready.isEmpty()) {
      return image ->
          ready.size() == 1
              ? Deconvolution.of(image, ready.get(0))
              : Deconvolution.of(image, ready);
    }
    Psf microscope = microscope();
    return image -> {
      if (!isOwn()
          && !optics
          && image.metadata().cards().stream().noneMatch(card -> card.startsWith("OBJNA "))) {
        throw bad(GIVE_ONE_PSF);
      }
      return Deconvolution.of(image, isOwn() ? ofStars(image, 3) : microscope.of(image));
    };
  }

  /** Reads an image of stars with the given axes, unless its file names its own. */
  private static Image stars(DataOptions dataOptions, String path, @Nullable String axes) {
    FileKind kind = FileKind.of(dataOptions.file(path).path());
    Optional<Image> withAxes = dataOptions.inAxes(path, axes, DataFile::image);
    if (withAxes.isPresent() && kind == FileKind.NPY) {
      return withAxes.get();
    }
    Image plain = dataOptions.file(path).image();
    return plain.metadata().axes().order().isEmpty() ? withAxes.orElse(plain) : plain;
  }

  /** Returns whether the PSF is made from the image's own stars. */
  boolean isOwn() {
    return fromStars || (from == null && !named.isEmpty());
  }

  private Image ofStars(Image image, int least) {
    return named.isEmpty()
        ? Psf.fromStars(image, least)
        : Psf.fromStars(image, Lists.map(named, PsfOptions::place));
  }

  private static Point place(String text) {
    double[] both =
        Stream.of(text.split(",", -1))
            .mapToDouble(part -> Text.parse(part.strip(), Double.NaN))
            .toArray();
    if (both.length != 2 || !Double.isFinite(both[0] + both[1])) {
      throw bad("--psf-star takes a place as X,Y, but is %s", Text.quote(text));
    }
    return new Point(both[0], both[1]);
  }

  private Psf microscope() {
    if (excitation != null && pinhole == null) {
      throw bad("--excitation is for a confocal microscope: give --pinhole too");
    }
    Psf psf =
        Psf.microscope().sample(sample == null ? Double.NaN : sample, depth == null ? 0 : depth);
    psf = na == null ? psf : psf.na(na);
    psf = wavelength == null ? psf : psf.wavelength(wavelength);
    psf = immersion == null ? psf : psf.immersion(immersion);
    psf = voxel == null ? psf : psf.voxel(voxel);
    return pinhole == null
        ? psf
        : psf.confocal(pinhole, excitation == null ? new double[0] : excitation);
  }
}
