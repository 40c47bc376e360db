package org.cbr4j.io;

import static org.cbr4j.internal.Checks.bad;

import java.net.URI;
import java.nio.file.Path;
import java.util.zip.GZIPOutputStream;
import org.cbr4j.image.Cube;
import org.cbr4j.image.Deconvolved;
import org.cbr4j.image.Image;
import org.cbr4j.image.pixels.ShapedProblem;
import org.cbr4j.internal.files.FileKind;
import org.cbr4j.internal.files.Output;
import org.cbr4j.internal.files.Places;
import org.cbr4j.io.fits.Extensions;
import org.cbr4j.io.fits.FitsFile;
import org.cbr4j.io.fits.FitsImageReader;
import org.cbr4j.io.fits.FitsImageWriter;
import org.cbr4j.io.picture.PictureFile;
import org.cbr4j.io.stored.FileAddress;
import org.cbr4j.io.tiff.TiffWriter;
import org.cbr4j.solve.Result;

/**
 * Reads and writes images. A file's kind is judged by its content, and it may be packed by gzip or
 * bzip2.
 */
public final class ImageFiles {
  private static final String SAMPLES =
      "https://raw.githubusercontent.com/astrostat/pylira-extra/cd0ed14eeb4c888f909c803ab33c108c880eff90/datasets/chandra-arlac/1385/lira-input/";

  private static final String FIELD =
      "https://raw.githubusercontent.com/PetroFit/petrofit/66c3f99806798d5f35bcf7ab4214cde84fdd33e8/docs/data/abell_2744_cd_galaxy_f105w.fits.gz";

  private ImageFiles() {}

  /**
   * Reads an image in any format that {@link DataFile} knows; use that to choose a column or name
   * the axes. Our own FITS loses nothing, and SolarSoft's has its header mended. Brackets choose an
   * extension, as in {@code file.fits[SCI,2]}.
   */
  public static Image read(Path path) {
    return FileKind.of(FileAddress.of(path).path()) == FileKind.FITS
        ? reader(path).image()
        : DataFile.at(path).image();
  }

  /** Reads the image of this name. */
  public static Image read(String path) {
    return read(Path.of(path));
  }

  /** Reads our own or SolarSoft's cube of times and energies. One image is a cube of one. */
  public static Cube readCube(Path path) {
    return reader(path).cube();
  }

  /** Reads the cube of this name. */
  public static Cube readCube(String path) {
    return readCube(Path.of(path));
  }

  /**
   * A real image to try: Chandra's counts of the star AR Lacertae (ObsID 1385), which is a point
   * source. The data are NASA's, as the pylira project redistributes them under its BSD licence.
   * The file comes from the data folder, the cache or a download, and is checked by its SHA-256.
   *
   * @throws java.io.UncheckedIOException if it cannot be had
   */
  public static Image sample() {
    return pinned(
        "arlac_counts.fits",
        SAMPLES + "counts.fits",
        "bf4463a199831dd3367e7c917d3dcef8fe95c14e317bbce2de094c472d930294");
  }

  /** The PSF of the {@linkplain #sample sample}, from the same place. */
  public static Image samplePsf() {
    return pinned(
        "arlac_psf.fits",
        SAMPLES + "psf.fits",
        "95473c7ba2b61e8e74e19912eb9b634e0f4f7d3a2254ba1c51a5bd94359ac54d");
  }

  /**
   * A real frame with a star among galaxies: the cluster Abell 2744 from Hubble, in the filter
   * F105W. The data are NASA and ESA's Frontier Fields, as the PetroFit project redistributes them
   * under its BSD licence. It is found as the {@linkplain #sample sample} is.
   *
   * @throws java.io.UncheckedIOException if it cannot be had
   */
  public static Image sampleField() {
    return pinned(
        "a2744.fits.gz", FIELD, "dfbc2d5223e85daf9bd3ea9768a910fddc04f612bcfa871b8c407e59c97c9895");
  }

  private static Image pinned(String name, String address, String sha256) {
    return read(Places.fromEnvironment().pinned(name, URI.create(address), sha256));
  }

  private static FitsImageReader reader(Path given) {
    FileAddress address = FileAddress.of(given);
    FitsFile file = FitsFile.open(address.path(), "a FITS image");
    return new FitsImageReader(file, Extensions.image(file, address.part()));
  }

  /**
   * Saves an image as FITS in float64, or as a {@linkplain #writeTiff TIFF} if the name ends in
   * .tif or .tiff. It is written whole or not at all.
   *
   * @throws IllegalArgumentException if the name ends as another format's does, such as .png
   */
  public static void write(Image image, Path path) {
    if (isTiff(path)) {
      writeTiff(image, path);
    } else {
      writeFits(FitsImageWriter.image(image), path);
    }
  }

  /**
   * Writes a float32 TIFF with the image's axes and voxel size, for ImageJ, whole or not at all.
   */
  public static void writeTiff(Image image, Path path) {
    Output.write(path, out -> TiffWriter.write(image, out));
  }

  /** Writes a float32 TIFF to the file of this name. */
  public static void writeTiff(Image image, String path) {
    writeTiff(image, Path.of(path));
  }

  /**
   * Writes an ordinary picture, with no axes or colour map: the values of one plane as grey, or of
   * three channels as red, green and blue. They are rounded, and clipped to the range of 8 or 16
   * bits.
   *
   * @throws IllegalArgumentException if the image has other planes, or the bits are neither
   */
  public static void writePng(Image image, int bits, Path path) {
    Output.write(path, out -> PictureFile.writePng(image, bits, out));
  }

  /** Writes an ordinary picture to the file of this name. */
  public static void writePng(Image image, int bits, String path) {
    writePng(image, bits, Path.of(path));
  }

  /** Writes an image to the file of this name. */
  public static void write(Image image, String path) {
    write(image, Path.of(path));
  }

  /** Saves a result's image as FITS or TIFF, as the path ends. */
  public static void write(Result result, Path path) {
    write(ShapedProblem.imageOf(result), path);
  }

  /** Saves a result's image as FITS or TIFF, as the name ends. */
  public static void write(Result result, String path) {
    write(ShapedProblem.imageOf(result), path);
  }

  /** Saves a deconvolution's image as FITS or TIFF, as the path ends. */
  public static void write(Deconvolved result, Path path) {
    write(result.image(), path);
  }

  /** Saves a deconvolution's image as FITS or TIFF, as the name ends. */
  public static void write(Deconvolved result, String path) {
    write(result.image(), path);
  }

  /** Writes a FITS array of [time, energy, y, x], and a table of each image's metadata. */
  public static void write(Cube cube, Path path) {
    if (isTiff(path)) {
      throw bad(
          "a cube is written as FITS, which keeps its times and bands, but the name is %s: end it in .fits",
          path);
    }
    writeFits(FitsImageWriter.cube(cube), path);
  }

  /** Writes a cube to the FITS file of this name. */
  public static void write(Cube cube, String path) {
    write(cube, Path.of(path));
  }

  private static void writeFits(Output.Content fits, Path path) {
    Output.write(
        path,
        !Output.ending(path).equals(".gz")
            ? fits
            : out -> {
              try (GZIPOutputStream packed = new GZIPOutputStream(out)) {
                fits.writeTo(packed);
              }
            });
  }

  /**
   * Also refuses the extensions of other formats, under which no program would open a FITS file.
   */
  private static boolean isTiff(Path path) {
    String ending = Output.ending(path);
    return switch (ending) {
      case ".png", ".jpg", ".jpeg", ".bmp", ".gif", ".svg", ".pdf", ".html" ->
          throw bad(
              "%s names a picture, but ImageFiles writes values, as .fits or .tif. For a picture, use Plot.image(..).save(\"name.png\")",
              path);
      case ".csv", ".txt", ".npy", ".npz", ".h5" ->
          throw bad("ImageFiles writes .fits or .tif, but the name is %s", path);
      default -> ending.matches("\\.tiff?");
    };
  }
}
