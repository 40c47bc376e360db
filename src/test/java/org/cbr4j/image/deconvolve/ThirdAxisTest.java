package org.cbr4j.image.deconvolve;

import static org.cbr4j.Fixtures.assertRefused;
import static org.cbr4j.Found.assertKinds;
import static org.cbr4j.image.SimulatedFrames.spot;
import static org.cbr4j.image.SimulatedFrames.stacked;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.cbr4j.image.Deconvolution;
import org.cbr4j.image.Deconvolved;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.SimulatedFrames;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.finding.Kind;
import org.junit.jupiter.api.Test;

class ThirdAxisTest {
  private static final Solver SOLVER = Solver.em().maxIterations(5);

  private static Image plane(int index) {
    return SimulatedFrames.star(3000 * (index + 1), index);
  }

  private static Image cube(int planes, String... cards) {
    Image cube =
        stacked("", IntStream.range(0, planes).mapToObj(ThirdAxisTest::plane).toList(), planes);
    return cube.with(cube.metadata().cards(List.of(cards)));
  }

  private static Image psfs(double... sigmas) {
    return stacked(
        "", Arrays.stream(sigmas).mapToObj(sigma -> spot(15, 7, 7, sigma)).toList(), sigmas.length);
  }

  /** Returns what the run found. */
  private static List<Finding> solvedApart(Deconvolution job, IntFunction<Deconvolution> alone) {
    Deconvolved result = job.solveAll(SOLVER);
    assertArrayEquals(
        IntStream.range(0, SolvedSlices.OF.apply(result).job.data.shape()[0])
            .mapToObj(p -> SOLVER.solve(alone.apply(p)).toArray())
            .flatMapToDouble(Arrays::stream)
            .toArray(),
        result.image().toArray(),
        1e-9);
    return result.findings();
  }

  @Test
  void planesThatTheHeaderNamesAreKeptApart() {
    IntFunction<Deconvolution> alone = p -> Deconvolution.ofFwhm(plane(p), 3);
    assertKinds(solvedApart(Deconvolution.ofFwhm(cube(3, "CTYPE3  = 'RGB     '"), 3), alone));
    assertKinds(solvedApart(Deconvolution.ofFwhm(cube(5, "CTYPE3  = 'AWAV'"), 3), alone));
    Image radio = stacked("ZCYX", List.of(plane(0), plane(1)), 2, 1);
    assertKinds(
        solvedApart(
            Deconvolution.ofFwhm(
                radio.with(radio.metadata().cards(List.of("CTYPE4  = 'FREQ'"))), 3),
            alone));
  }

  @Test
  void threeUnnamedPlanesAreColoursAndThatIsSaid() {
    assertKinds(
        solvedApart(Deconvolution.ofFwhm(cube(3), 3), p -> Deconvolution.ofFwhm(plane(p), 3)),
        Kind.ASSUMED_AXES);
  }

  @Test
  void aPsfWithNoFocusIsOneForEachColourAndSoIsAMask() {
    Image psf = psfs(1.7, 1.5, 1.3),
        keep = cube(3).with(Arrays.stream(cube(3).toArray()).map(v -> v == 12 ? 0 : 1).toArray());
    assertKinds(
        solvedApart(
            Deconvolution.of(cube(3), psf).mask(keep),
            p -> Deconvolution.of(plane(p), psf.slice('Z', p)).mask(keep.slice('Z', p))));
  }

  @Test
  void depthsStayOneVolume() {
    Image three = cube(3);
    Metadata about = three.metadata();
    for (Deconvolution job :
        List.of(
            Deconvolution.of(three, psfs(2, 1.5, 2)),
            Deconvolution.ofFwhm(three, 2, 3, 3),
            Deconvolution.ofFwhm(cube(5, "CTYPE3  = 'AWAV'"), 2, 3, 3),
            Deconvolution.ofFwhm(cube(4), 3),
            Deconvolution.ofFwhm(three.with(about.axes(about.axes().order("ZYX"))), 3),
            Deconvolution.ofFwhm(three.with(about.frame(Metadata.Frame.TOP_DOWN)), 3))) {
      assertEquals(1, job.size());
    }
  }

  @Test
  void oneRunOnColoursIsRefusedSinceItWouldMixThem() {
    assertRefused(() -> SOLVER.solve(Deconvolution.ofFwhm(cube(3), 3)), "solveAll", "ZYX");
  }
}
