package org.cbr4j;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cbr4j.internal.Vectors;
import org.junit.jupiter.api.function.Executable;
import org.nd4j.linalg.api.ndarray.INDArray;

/** What many tests need: real files, tolerant comparisons, and random problems. */
public final class Fixtures {
  public static final String EVENTS = "hsi_calib_ev_20020220_1106_20020220_1106_25_40.fits";
  public static final String NINE_TIMES = "hsi_20020220_110600_9times_1energy.fits";
  public static final String FOUR_ENERGIES = "hsi_20020220_110600_1time_4energies.fits";
  public static final String SOLARSOFT_IMAGE = "hsi_image_20101016_191218.fits";
  public static final String SOLARSOFT_CUBE = "hsi_imagecube_clean_20151214_2255_2tx2e.fits";
  public static final String SUMMARY = "hsi_obssumm_20120601_018_truncated.fits.gz";

  private static final boolean HAS_SHARED = Files.isDirectory(Path.of("../shared"));

  private Fixtures() {}

  /** A file of the data folder. Without it the test is skipped, except in CI, where it fails. */
  public static Path real(String name) {
    String usual = HAS_SHARED ? "../shared/rhessi" : ".data/rhessi";
    Path path = Path.of(System.getenv().getOrDefault("CBR_DATA", usual)).resolve(name);
    if (System.getenv("CI") == null) {
      assumeTrue(Files.exists(path), path + " is missing");
    }
    assertTrue(Files.exists(path), path + " is missing");
    return path;
  }

  /** An image that no download gives as it is, so that even CI may be without it. */
  public static Path converted(String name) {
    assumeTrue(HAS_SHARED, name + " is a converted file");
    return real("../images/" + name);
  }

  /** The text of each main source file. */
  public static Stream<String> sources() throws IOException {
    List<String> texts = new ArrayList<>();
    try (Stream<Path> files = Files.walk(Path.of("src/main/java"))) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        texts.add(Files.readString(file));
      }
    }
    return texts.stream();
  }

  /** Equal to within a fraction of the largest expected value. */
  public static void assertClose(double[] expected, double[] actual, double fraction) {
    assertArrayEquals(
        expected, actual, fraction * Arrays.stream(expected).map(Math::abs).max().orElseThrow());
  }

  public static void assertClose(double expected, double actual, double fraction) {
    assertEquals(expected, actual, fraction * Math.abs(expected));
  }

  /** Fails as bad input should, with a message that holds all of these. */
  public static void assertRefused(Executable action, String... words) {
    RuntimeException error = assertThrows(RuntimeException.class, action);
    if (!(error instanceof IllegalArgumentException || error instanceof UncheckedIOException)) {
      throw error;
    }
    assertFalse(
        error.getMessage().matches("(?s).*([ (]--[a-z]|\\{[\\w.]+\\().*"), error.getMessage());
    for (String word : words) {
      assertTrue(
          error.getMessage().contains(word), () -> "no '" + word + "' in: " + error.getMessage());
    }
  }

  public static double[] flat(INDArray array) {
    return array.dup('c').reshape(array.length()).toDoubleVector();
  }

  public static double[] positives(int length, long seed) {
    return new Random(seed).doubles(length, 0.1, 2).toArray();
  }

  public static double[][] matrix(int rows, int columns, long seed) {
    Random random = new Random(seed);
    return Stream.generate(() -> random.doubles(columns, 0.01, 1).map(h -> h * h * h).toArray())
        .limit(rows)
        .toArray(double[][]::new);
  }

  /** A Gaussian blur of a line, with twice as many data as unknowns. */
  public static double[][] blur(int columns, double width) {
    return IntStream.range(0, 2 * columns)
        .mapToObj(
            i -> Vectors.of(columns, j -> 1e-3 + Math.exp(-Math.pow((i / 2.0 - j) / width, 2) / 2)))
        .toArray(double[][]::new);
  }

  public static float[] floats(double[] values) {
    float[] narrow = new float[values.length];
    IntStream.range(0, values.length).forEach(i -> narrow[i] = (float) values[i]);
    return narrow;
  }
}
