package org.cbr4j.image;

import java.util.List;
import java.util.function.Consumer;
import org.cbr4j.image.psf.MicroscopeSettings;
import org.cbr4j.image.psf.PsfShapes;
import org.cbr4j.image.psf.StarAverage;
import org.cbr4j.internal.Checks;

/**
 * Makes point spread functions: from a formula, from a frame's stars, or from a microscope's
 * optics. Each is an image of unit sum, whose title says what it is. An instance is an immutable
 * description of a {@linkplain #microscope microscope}, with every length in nanometres.
 */
public final class Psf {
  private final MicroscopeSettings settings;

  private Psf(MicroscopeSettings settings) {
    this.settings = settings;
  }

  /**
   * A Gaussian of this full width at half maximum, in pixels: one for a round spot, or one an axis,
   * slowest first.
   */
  public static Image gaussian(double... fwhm) {
    Checks.between("the number of widths", fwhm.length, 1, 3);
    return PsfShapes.gaussian(fwhm.length == 1 ? new double[] {fwhm[0], fwhm[0]} : fwhm);
  }

  /** (1 + r²/α²)^−β, whose wings are like those of seeing. A β from 2.5 to 4.5 is usual. */
  public static Image moffat(double fwhm, double beta) {
    return PsfShapes.moffat(fwhm, beta);
  }

  /** The rings of a perfect round aperture, (2 J₁(v)/v)². Its FWHM is 1.03 λ/D. */
  public static Image airy(double fwhm) {
    return PsfShapes.airy(fwhm);
  }

  /**
   * The even disc of a lens that is out of focus, of this radius in pixels.
   *
   * @throws IllegalArgumentException if it is not from 0.5 to 1000
   */
  public static Image disc(double radius) {
    return PsfShapes.disc(radius);
  }

  /**
   * The average of an image's isolated stars, or of a stack's beads. Saturated, blended and
   * extended sources and hot pixels are left out.
   *
   * @throws IllegalArgumentException if under three are left and none is very bright, saying what
   *     became of the others
   */
  public static Image fromStars(Image image) {
    return fromStars(image, 3);
  }

  /**
   * The average of an image's isolated stars, of which there must be at least so many. One will do
   * if you know it to be a point.
   */
  public static Image fromStars(Image image, int least) {
    return StarAverage.of(
        image, Checks.between("the least number of stars", least, 1, 100), List.of());
  }

  /**
   * The average of the stars or beads that you name, by their places to within about three pixels.
   * A place is as {@link Image#peak()} gives it.
   *
   * @throws IllegalArgumentException if there are none or over 100, or a place has no star or a
   *     saturated one
   */
  public static Image fromStars(Image image, List<Point> places) {
    Checks.between("the number of stars", places.size(), 1, 100);
    return StarAverage.of(image, 1, places);
  }

  /**
   * A widefield microscope, by the scalar model of Gibson and Lanni. What you do not say of it is
   * taken from the image's OME metadata.
   */
  public static Psf microscope() {
    return new Psf(new MicroscopeSettings());
  }

  private Psf with(Consumer<MicroscopeSettings> change) {
    return new Psf(settings.with(change));
  }

  /** With the objective's numerical aperture. */
  public Psf na(double aperture) {
    return with(s -> s.na = Checks.finite("the numerical aperture", aperture));
  }

  /** With the wavelength of the emitted light, one for each channel. */
  public Psf wavelength(double... nanometres) {
    return with(s -> s.emission = Checks.positive("the wavelength", nanometres.clone()));
  }

  /** With the immersion's refractive index: 1 for air, 1.33 for water, about 1.515 for oil. */
  public Psf immersion(double index) {
    return with(s -> s.immersion = Checks.finite("the immersion's index", index));
  }

  /**
   * With the source this deep in a sample of another refractive index, which makes the PSF lopsided
   * along the axis. The planes are taken to run towards the coverslip; a negative voxel depth turns
   * them about.
   */
  public Psf sample(double index, double depth) {
    return with(
        s -> {
          s.sample = index;
          s.depth = Checks.finite("the depth", depth);
        });
  }

  /**
   * Confocal, with a pinhole of this diameter in Airy units. Unless you give a wavelength of
   * excitation for each channel, the file's or else the emitted one stands in.
   */
  public Psf confocal(double pinhole, double... excitation) {
    return with(
        s -> {
          s.pinhole = Checks.positive("the pinhole", pinhole);
          s.excitation = Checks.positive("the exciting wavelength", excitation.clone());
        });
  }

  /** With the voxel's sides, as Z, Y, X; for a flat image, one or two will do. */
  public Psf voxel(double... nanometres) {
    return with(s -> s.voxel = nanometres.clone());
  }

  /**
   * The PSF for an image: its focal plane for a flat one, and with a channel for each of the
   * image's.
   *
   * @throws IllegalArgumentException if a value is missing or impossible
   */
  public Image of(Image image) {
    return settings.psfFor(image);
  }

  @Override
  public String toString() {
    return "A microscope; of(image) gives its PSF";
  }
}
