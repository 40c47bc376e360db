package org.cbr4j.io;

import static org.cbr4j.Found.assertFound;
import static org.cbr4j.Found.assertKinds;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.awt.image.BufferedImage;
import java.awt.image.IndexColorModel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import nom.tam.fits.BasicHDU;
import nom.tam.fits.Fits;
import org.cbr4j.image.Deconvolution;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.finding.Kind;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Files whose values or axes are not what a solver takes them for. */
class FileFindingsTest {
  @TempDir Path folder;

  /** A picture of 16 × 16 pixels that holds each byte once. */
  private List<Finding> findingsOf(BufferedImage picture, String format) throws IOException {
    picture.getRaster().setPixels(0, 0, 16, 16, IntStream.range(0, 256).toArray());
    Path file = folder.resolve("picture." + format);
    assertTrue(ImageIO.write(picture, format, file.toFile()));
    return ImageFiles.read(file).metadata().findings();
  }

  private static BufferedImage indexed(byte[] red, byte[] green, byte[] blue) {
    return new BufferedImage(
        16, 16, BufferedImage.TYPE_BYTE_INDEXED, new IndexColorModel(8, 256, red, green, blue));
  }

  @Test
  void aJpegIsLossyAndAPngIsNot() throws IOException {
    BufferedImage grey = new BufferedImage(16, 16, BufferedImage.TYPE_BYTE_GRAY);
    assertKinds(findingsOf(grey, "jpg"), Kind.LOSSY);
    assertKinds(findingsOf(grey, "png"));
  }

  @Test
  void aPaletteOfUnorderedColoursIsNamedAndADisplayTableIsNot() throws IOException {
    byte[] dark = new byte[256], ramp = new byte[256], jumble = new byte[256];
    IntStream.range(0, 256).forEach(i -> ramp[i] = (byte) i);
    new Random(1).nextBytes(jumble);
    assertKinds(findingsOf(indexed(jumble, ramp, dark), "tif"), Kind.PALETTE);
    assertKinds(findingsOf(indexed(dark, ramp, dark), "tif"));
  }

  private List<Finding> findingsOfSpectrum(String axis) throws IOException {
    Path file = folder.resolve(axis + ".fits");
    try (Fits fits = new Fits()) {
      BasicHDU<?> unit = Fits.makeHDU(new double[] {3, 1, 4, 1, 5});
      unit.addValue("CTYPE1", axis, "");
      unit.addValue("CRVAL1", 500.0, "");
      unit.addValue("CDELT1", 0.1, "");
      fits.addHDU(unit);
      fits.write(file.toFile());
    }
    return ImageFiles.read(file).metadata().findings();
  }

  @Test
  void aTabulatedAxisIsNotWorkedOut() throws IOException {
    String said = assertFound(Kind.UNKNOWN_AXIS, findingsOfSpectrum("WAVE-TAB"));
    assertTrue(said.contains("WAVE-TAB"), said);
    assertKinds(findingsOfSpectrum("WAVE"));
    assertKinds(findingsOfSpectrum("WAVE-LOG"));
  }

  private List<Finding> findingsOfSignal(IntUnaryOperator wavelength) throws IOException {
    Path file =
        Files.write(
            folder.resolve("signal.csv"),
            IntStream.range(-1, 40)
                .mapToObj(
                    i ->
                        i < 0
                            ? "wavelength,counts"
                            : wavelength.applyAsInt(i) + "," + (100 + 7 * i % 11))
                .toList());
    return Solver.em().fixed(1).solve(Deconvolution.ofFwhm(ImageFiles.read(file), 3)).findings();
  }

  @Test
  void aSignalWhoseStepsChangeIsNamed() throws IOException {
    String said =
        assertFound(Kind.UNEVEN_AXIS, findingsOfSignal(i -> i < 20 ? 400 + 2 * i : 340 + 5 * i));
    assertTrue(said.contains("2 to 5"), said);
    assertKinds(findingsOfSignal(i -> 400 + 2 * i));
  }
}
