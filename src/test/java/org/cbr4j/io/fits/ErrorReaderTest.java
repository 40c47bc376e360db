package org.cbr4j.io.fits;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import nom.tam.fits.BasicHDU;
import nom.tam.fits.Fits;
import org.cbr4j.image.Deconvolution;
import org.cbr4j.image.Image;
import org.cbr4j.image.Reconstruction;
import org.cbr4j.image.Region;
import org.cbr4j.image.SimulatedFrames;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Vectors;
import org.cbr4j.io.DataFile;
import org.cbr4j.solve.Solver;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ErrorReaderTest {
  private static final int SIDE = 48;
  private static final double[] SIGMA = Vectors.of(SIDE * SIDE, i -> i % SIDE < 12 ? 30 : 5);
  @TempDir Path folder;

  /** A simulated source, under a noise that is a little less than stated. */
  private static double[] data() {
    Draws draws = new Draws(1);
    double[] spot = SimulatedFrames.spot(SIDE, 30, 24, 3).toArray();
    return Vectors.of(spot.length, i -> 200 + 2e4 * spot[i] + 0.8 * SIGMA[i] * draws.normal());
  }

  private Image written(String telescope, Map<String, double[]> extensions) throws IOException {
    Path path = folder.resolve("frame.fits");
    try (Fits fits = new Fits()) {
      for (var each :
          Lists.join(List.of(Map.entry("SCI", data())), List.copyOf(extensions.entrySet()))) {
        double[][] rows = new double[SIDE][];
        Arrays.setAll(
            rows, row -> Arrays.copyOfRange(each.getValue(), row * SIDE, (row + 1) * SIDE));
        BasicHDU<?> unit = Fits.makeHDU(rows);
        unit.addValue("EXTNAME", each.getKey(), "");
        unit.addValue("TELESCOP", telescope, "");
        fits.addHDU(unit);
      }
      fits.write(path.toFile());
    }
    return DataFile.at(path).image();
  }

  @ParameterizedTest
  @CsvSource({"ERR,1", "VAR,2", "STAT,2", "IVAR,-2"})
  void theNoiseIsTheFilesUnlessThatIsDeclined(String name, double power) throws IOException {
    Image frame = written("", Map.of(name, Vectors.map(SIGMA, sigma -> Math.pow(sigma, power))));
    Deconvolution job = Deconvolution.ofFwhm(frame, 4);
    Reconstruction result = Solver.adaptive().solve(job);
    assertArrayEquals(
        Solver.adaptive().solve(job.sigma(frame.with(SIGMA))).toArray(), result.toArray(), 0.01);
    assertTrue(result.toString().contains("file's " + name), result.toString());
    assertEquals(List.of(), result.warnings());
    assertArrayEquals(
        Solver.adaptive().solve(Deconvolution.ofFwhm(frame.with(data()), 4)).toArray(),
        Solver.adaptive().solve(job.ignoreFileErrors()).toArray());
    // Plain EM still takes the frame as counts.
    assertEquals(3, Solver.em().maxIterations(3).solve(job).iterations());
  }

  @ParameterizedTest
  @CsvSource({
    "HST,DQ,0,4,3",
    "JWST,DQ,0,4,1",
    "JWST,DQ,0,5,3",
    "other,MASK,1,0,3",
    "other,DQ,8,9,3"
  })
  void flaggedPixelsAndThoseWithNoVarianceAreLeftOutOfACropToo(
      String telescope, String name, double good, double bad, int leftOut) throws IOException {
    double[]
        flags =
            Vectors.of(SIGMA.length, i -> i == 20 * SIDE + 20 || i == 25 * SIDE + 28 ? bad : good),
        sigma = SIGMA.clone();
    sigma[24 * SIDE + 18] = Double.NaN;
    Image frame = written(telescope, Map.of(name, flags, "ERR", sigma));
    for (Image each : List.of(frame, frame.minus(10).crop(Region.circle(24, 24, 12)))) {
      assertEquals(each.toArray().length - leftOut, Deconvolution.ofFwhm(each, 4).problem().size());
    }
  }

  @Test
  void aMaskThatMarksTheSourcesLeavesThemIn() throws IOException {
    Image frame =
        written(
            "",
            Map.of(
                "MASK",
                Vectors.of(
                    SIGMA.length,
                    i -> Math.hypot(i % SIDE - 30, Math.floorDiv(i, SIDE) - 24) < 10 ? 1 : 0)));
    assertEquals(SIGMA.length, Deconvolution.ofFwhm(frame, 4).problem().size());
  }
}
