package org.cbr4j.cli;

import static org.cbr4j.internal.Checks.bad;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.cbr4j.image.Deconvolution;
import org.cbr4j.image.Image;
import org.cbr4j.image.Psf;
import org.cbr4j.internal.Lists;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The ways to give {@code deconvolve} a PSF. */
final class PsfOptions {
  private static final String WAYS =
      "give one PSF: a file (--psf), a width (--fwhm), the frame's stars (--psf-from-stars), an image of stars or beads (--psf-from), or a microscope (--na, --wavelength and --immersion)";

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
      names = "--psf-from-stars",
      description = "Or the average of the image's own stars or beads.")
  boolean fromStars;

  @Option(
      names = "--psf-from",
      paramLabel = "FILE",
      description = "Or the average of those in another image.")
  @Nullable String from;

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

  /** Reads any files once, and gives the way from an image to its job. */
  Function<Image, Deconvolution> poser(DataOptions about) {
    boolean optics =
        Stream.of(na, wavelength, immersion, voxel, sample, depth, pinhole, excitation)
            .anyMatch(Objects::nonNull);
    if (Stream.of(!files.isEmpty(), fwhm != null, fromStars, from != null, optics)
            .filter(given -> given)
            .count()
        > 1) {
      throw bad(WAYS);
    }
    double[] widths = fwhm;
    if (widths != null) {
      return image -> Deconvolution.ofFwhm(image, widths);
    }
    List<Image> ready =
        from != null
            ? List.of(Psf.fromStars(about.file(from).image(), 1))
            : Lists.map(files, file -> about.file(file).psf());
    if (!ready.isEmpty()) {
      return image ->
          ready.size() == 1
              ? Deconvolution.of(image, ready.get(0))
              : Deconvolution.of(image, ready);
    }
    Psf microscope = microscope();
    return image -> {
      if (!fromStars
          && !optics
          && image.metadata().cards().stream().noneMatch(card -> card.startsWith("OBJNA "))) {
        throw bad(WAYS);
      }
      return Deconvolution.of(image, fromStars ? Psf.fromStars(image) : microscope.of(image));
    };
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
