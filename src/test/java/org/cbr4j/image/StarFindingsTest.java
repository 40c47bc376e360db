package org.cbr4j.image;

import static org.cbr4j.Found.assertFound;
import static org.cbr4j.Found.assertKinds;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.study.StarScene;
import org.junit.jupiter.api.Test;

/** What simulated stars, with Moffat profiles 3 pixels wide, show to be wrong with a PSF. */
class StarFindingsTest {
  private static final Image FRAME = frame();

  private static Image frame() {
    double[] mean = Vectors.filled(90 * 90, 400);
    for (int n = 0; n < 9; n++) {
      StarScene.addStar(
          mean,
          90,
          new StarScene.Point(
              15.2 + 29.7 * (n % 3), 14.6 + 30.3 * Math.floorDiv(n, 3), 5e4 * (n + 1), 0),
          3,
          3);
    }
    return Image.of(Vectors.map(mean, new Draws(1)::poisson), 90, 90);
  }

  private static List<Finding> findings(Image psf) {
    return Solver.adaptive().stars().solve(Deconvolution.of(FRAME, psf)).findings();
  }

  @Test
  void theirOwnPsfIsNotBlamed() {
    assertKinds(findings(StarScene.moffat(3, 3)));
  }

  @Test
  void aPsfAThirdTooWideIsNamed() {
    assertKinds(findings(StarScene.moffat(4, 3)), Kind.PSF_WIDTH);
  }

  @Test
  void aSaturatedPairIsNamedAsABlend() {
    double[] y = FRAME.toArray();
    StarScene.addStar(y, 90, new StarScene.Point(27, 30, 3e6, 0), 3, 3);
    StarScene.addStar(y, 90, new StarScene.Point(32, 30, 3e6, 0), 3, 3);
    Image clipped = FRAME.with(Vectors.map(y, value -> Math.min(value, 65_535)));
    List<Finding> findings =
        Solver.adaptive()
            .solve(Deconvolution.of(clipped, StarScene.moffat(3, 3)).saturation(65_535))
            .findings();
    assertKinds(findings, Kind.UNFITTED_STARS);
    assertTrue(
        findings.get(0).message().matches(".*\\((29|30), 30\\).*blends of close stars"),
        findings::toString);
  }

  @Test
  void aGaussianLacksTheirWings() {
    assertFound(Kind.PSF_WINGS, findings(Psf.gaussian(3.3)));
  }
}
