package org.cbr4j.solve;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import org.cbr4j.image.Deconvolution;
import org.cbr4j.image.Extent;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Psf;
import org.cbr4j.image.Reconstruction;
import org.cbr4j.image.Region;
import org.cbr4j.image.Scene;
import org.cbr4j.image.pixels.HeaderCards;
import org.cbr4j.internal.Normal;
import org.cbr4j.internal.Vectors;
import org.cbr4j.io.DataFile;
import org.cbr4j.io.ImageFiles;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A simulated Gaussian source under a Gaussian PSF, whose widths add in squares. */
class ResolutionTest {
  private static final double WIDTH = 7;
  private static final Image PSF = Psf.gaussian(5, 8);
  private static final Image FRAME =
      Scene.on(Grid.ofPixels(72, 64))
          .gaussian(35, 30, WIDTH / Normal.FWHM, 1e6)
          .observe(PSF, 100, 1);
  private static final Solver SOLVER = Solver.adaptive();

  private static Extent size(Reconstruction result) {
    return result.image().minus(100).size(Region.circle(35, 30, 14));
  }

  @Test
  void aModelledPsfGivesItsShareAlongEachAxis() {
    Reconstruction result = SOLVER.solve(Deconvolution.of(FRAME, PSF)),
        sharp = SOLVER.resolution(0).solve(Deconvolution.of(FRAME, PSF));
    assertEquals(Math.hypot(WIDTH, 0.4 * 8), size(result).major(), 0.1);
    assertEquals(Math.hypot(WIDTH, 0.4 * 5), size(result).minor(), 0.1);
    assertEquals(WIDTH, size(sharp).major(), 0.1);
    assertEquals(1, result.image().flux() / sharp.image().flux(), 1e-4);
    assertEquals(sharp.goodnessOfFit(), result.goodnessOfFit(), 0.05);
    assertEquals(2.5, new HeaderCards(result.image().metadata().cards()).number("RESFWHM", 0));
    assertTrue(result.toString().contains("resolution of 2.5 pixels"), result::toString);
  }

  @Test
  void aMeasuredPsfGivesNoneUnlessAsked() {
    Deconvolution job = Deconvolution.of(FRAME, Image.of(PSF.toArray(), PSF.shape()));
    assertEquals(WIDTH, size(SOLVER.solve(job)).major(), 0.1);
    assertEquals(Math.hypot(WIDTH, 4), size(SOLVER.resolution(4).solve(job)).minor(), 0.1);
    assertThrows(IllegalArgumentException.class, () -> Solver.em().resolution(2));
    assertThrows(IllegalArgumentException.class, () -> SOLVER.resolution(-1));
  }

  @Test
  void aSavedModelIsStillAModel(@TempDir Path folder) {
    Deconvolution job = Deconvolution.of(FRAME, PSF);
    ImageFiles.write(job.psf(), folder.resolve("psf.fits"));
    double[] first = SOLVER.solve(job).toArray();
    assertArrayEquals(
        first,
        SOLVER
            .solve(Deconvolution.of(FRAME, DataFile.at(folder.resolve("psf.fits")).psf()))
            .toArray(),
        1e-4 * Vectors.max(first));
  }
}
