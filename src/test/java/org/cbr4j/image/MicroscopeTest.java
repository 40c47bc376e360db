package org.cbr4j.image;

import static org.cbr4j.Fixtures.assertClose;
import static org.cbr4j.Fixtures.assertRefused;
import static org.cbr4j.Found.assertFound;
import static org.cbr4j.Found.assertKinds;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.cbr4j.solve.finding.Kind;
import org.junit.jupiter.api.Test;

class MicroscopeTest {
  private static final Image STACK = Image.of(new double[9 * 30 * 30], 9, 30, 30);
  private static final Psf OIL =
      Psf.microscope().na(1.4).wavelength(520).immersion(1.515).voxel(200, 80, 80);

  @Test
  void eachFormulaFallsToHalfAtHalfItsWidth() {
    for (Image psf : List.of(Psf.gaussian(6), Psf.moffat(6, 2.5), Psf.airy(6))) {
      int middle = psf.grid().width() / 2;
      assertClose(0.5, psf.get(middle + 3, middle) / psf.get(middle, middle), 1e-9);
      assertClose(1, psf.flux(), 1e-12);
    }
    // The first dark ring is at 1.22 λ/D, and the FWHM is 1.029 λ/D.
    Image airy = Psf.airy(10 * 1.028994 / 1.219670);
    assertEquals(0, airy.get(airy.grid().width() / 2 + 10, airy.grid().width() / 2), 1e-12);
  }

  @Test
  void whatIsMissingOrImpossibleIsRefused() {
    assertRefused(() -> Psf.microscope().of(STACK), "numerical aperture", "na(..)");
    assertRefused(() -> OIL.immersion(1.33).of(STACK), "must be under");
    assertRefused(() -> OIL.wavelength(0.52).of(STACK), "nanometres", "0.52");
    assertRefused(() -> OIL.wavelength(450, 520).of(STACK), "2 wavelength(s)", "1 channel");
    assertRefused(() -> OIL.voxel(0.2, 0.08, 0.08).of(STACK), "nanometres", "0.2");
    assertRefused(() -> OIL.voxel().of(STACK), "does not state", "voxel(z, y, x)");
    assertRefused(() -> OIL.sample(1.33, 0).of(STACK), "give both");
    assertRefused(() -> Psf.moffat(3, 1), "beta");
  }

  @Test
  void onlyBadUndersamplingGetsAWarning() {
    assertKinds(OIL.voxel(500, 160, 160).of(STACK).metadata().findings());
    String across =
        assertFound(Kind.UNDERSAMPLED, OIL.voxel(200, 400, 400).of(STACK).metadata().findings());
    assertTrue(across.contains("400 nm") && across.contains("93 nm"), across);
    String along =
        assertFound(Kind.UNDERSAMPLED, OIL.voxel(2000, 80, 80).of(STACK).metadata().findings());
    assertTrue(along.contains("planes") && along.contains("2000 nm"), along);
  }

  @Test
  void aNegativeVoxelDepthTurnsALopsidedPsfOver() {
    Psf deep = OIL.sample(1.33, 5000);
    Image one = deep.of(STACK), other = deep.voxel(-200, 80, 80).of(STACK);
    assertClose(one.slice('Z', 1).toArray(), other.slice('Z', 7).toArray(), 1e-9);
    assertTrue(Math.abs(one.slice('Z', 0).get(15, 15) / one.slice('Z', 8).get(15, 15) - 1) > 0.2);
  }

  @Test
  void aDepthThatLooksLikeMicrometresIsQueried() {
    assertKinds(OIL.sample(1.33, 5).of(STACK).metadata().findings(), Kind.SHALLOW_DEPTH);
    assertKinds(OIL.sample(1.33, 5000).of(STACK).metadata().findings());
  }
}
