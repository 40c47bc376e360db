package org.cbr4j.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.cbr4j.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cbr4j.image.Image;
import org.cbr4j.internal.Vectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ParsersTest {
  @TempDir Path folder;

  private DataFile file(byte[] bytes) throws IOException {
    return DataFile.at(Files.write(folder.resolve("file"), bytes));
  }

  private Image stack(String description) throws IOException {
    return file(Specimens.tiff(description.getBytes(UTF_8), 6)).image();
  }

  /** The page that each plane came from, by depth and then channel. */
  private static double[] pages(Image stack) {
    return Vectors.of(6, plane -> stack.toArray()[4 * plane]);
  }

  @Test
  void mutatedFilesAreReadOrRefusedInASmallHeap() throws IOException, InterruptedException {
    Path log = folder.resolve("log");
    Process fuzzer =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx96m",
                "-XX:-OmitStackTraceInFastThrow",
                "-cp",
                System.getProperty("java.class.path"),
                Fuzzer.class.getName(),
                folder.resolve("file").toString(),
                "300")
            .redirectOutput(log.toFile())
            .redirectErrorStream(true)
            .start();
    try {
      assertTrue(fuzzer.waitFor(5, TimeUnit.MINUTES), "a parser hangs");
    } finally {
      fuzzer.destroyForcibly();
    }
    String report = Files.readString(log);
    assertTrue(report.matches("\\d{4,} read, \\d{4,} refused\\s*"), report);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 5, 32773})
  void pagesWithNoDescriptionAreDepths(int compression) throws IOException {
    Image volume = file(Specimens.tiff(new byte[0], 2, compression)).image();
    assertArrayEquals(new double[] {0, 0, 0, 0, 1, 1, 1, 1}, volume.toArray());
    assertEquals(2, volume.count('Z'));
  }

  @Test
  void omeSaysWhereEachPageBelongs() throws IOException {
    Image stack = stack(Specimens.ome("XYZCT", "<TiffData/>"));
    assertEquals("ZCYX", stack.metadata().axes().order());
    assertEquals(0.3, stack.metadata().axes().depth(), 1e-12);
    assertArrayEquals(new double[] {0, 3, 1, 4, 2, 5}, pages(stack));
    assertArrayEquals(new double[] {0, 1, 2, 3, 4, 5}, pages(stack(Specimens.ome("XYCZT", ""))));
    String swapped =
        "<TiffData IFD=\"0\" FirstC=\"1\" PlaneCount=\"3\"/><TiffData IFD=\"3\" PlaneCount=\"3\"/>";
    assertArrayEquals(
        new double[] {3, 0, 4, 1, 5, 2}, pages(stack(Specimens.ome("XYZCT", swapped))));
  }

  @Test
  void aDescriptionThatDoesNotFitIsRefused() {
    assertRefused(
        () -> stack("ImageJ=1.54p\nimages=6\nchannels=4\nslices=3\n"), "4 channels", "6 images");
    assertRefused(
        () -> stack(Specimens.ome("XYZCT", "").replace("SizeT=\"1", "SizeT=\"2")), "several files");
    assertRefused(() -> stack("{\"shape\": [3, 2, 2, 2]}"), "does not say which axes");
    assertRefused(
        () ->
            stack(
                Specimens.ome("XYZCT", "").replace("<OME", "<!DOCTYPE a [<!ENTITY b \"c\">]><OME")),
        "DOCTYPE");
  }

  @Test
  void anNpzIsASparseMatrixOrNamedArrays() throws IOException {
    assertArrayEquals(
        new double[] {201, 430},
        file(Specimens.npz(Specimens.csr())).matrix().apply(new double[] {1, 10, 100}));
    DataFile two =
        file(Specimens.npz(Map.of("y", Specimens.npy("2,", 5, 6), "x", Specimens.npy("1,", 7))));
    assertRefused(two::vector, "name one");
    assertArrayEquals(new double[] {5, 6}, DataFile.at(two.path() + "[y]").vector());
  }

  private DataFile table(java.util.function.IntFunction<String> row) throws IOException {
    return file(
        IntStream.range(0, 30).mapToObj(row).collect(Collectors.joining("\n")).getBytes(UTF_8));
  }

  @Test
  void aSpectrumsAxisIsFoundOnEitherSideOrItsFaultNamed() throws IOException {
    Image spectrum = table(i -> (500 + i) + ";" + i * 7 % 11).image();
    assertArrayEquals(Vectors.of(30, i -> i * 7 % 11), spectrum.toArray());
    assertEquals(529, spectrum.metadata().axes().places().get(29));
    assertEquals(spectrum, table(i -> i * 7 % 11 + ";" + (500 + i)).image());
    assertRefused(
        table(i -> (i == 4 ? "NaN" : "" + (500 + i)) + ";" + i * 7 % 11)::image,
        "503 to NaN",
        "column(..)");
    assertRefused(table(i -> (500 + i % 20) + ";" + i * 7 % 11)::image, "519 to 500");
    assertArrayEquals(new int[] {30, 2}, table(i -> i * 5 % 11 + ";" + i * 7 % 11).image().shape());
  }
}
