package org.cbr4j.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.cbr4j.image.Scene;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.files.Places;
import org.cbr4j.operator.Operators;
import org.cbr4j.plot.Report;
import org.cbr4j.rhessi.Rhessi;
import org.cbr4j.solve.Problem;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.Solver;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NothingIsLostTest extends CommandLineFixture {
  private static final List<String> NAMES =
      List.of(
          "image.fits",
          "image.png",
          "image.tif",
          "psf.fits",
          "solution.csv",
          "errors.csv",
          "trace.csv",
          "summary.json",
          "flares.csv",
          "notes.txt",
          "earlier-2",
          "a/image.fits");

  /** How many files under the output folder have each content. */
  private Map<String, Integer> contents() throws IOException {
    Map<String, Integer> counts = new HashMap<>();
    try (Stream<Path> files = Files.walk(folder.resolve("out"))) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        counts.merge(Files.readString(file, StandardCharsets.ISO_8859_1), 1, Integer::sum);
      }
    }
    return counts;
  }

  private static Result smallResult() {
    return Solver.em()
        .fixed(2)
        .solve(Problem.poisson(Operators.dense(new double[][] {{1}, {2}}), new double[] {30, 61}));
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void randomCommandsIntoOneFolderKeepEveryEarlierByte(long seed) throws IOException {
    Random random = new Random(seed);
    Path out = Files.createDirectories(folder.resolve("out/a")).getParent();
    Path h = file("h.csv", "1,0\n1,1\n0,2"), y = file("y.csv", "31\n51\n41");
    Path a = tiff("a.tif", star(1e3)),
        b = tiff("b.tif", star(3e3)),
        flare = folder.resolve("flare.fits");
    Rhessi.write(Rhessi.simulate(Scene.paper()).counts(1e4).poisson(1), flare);
    List<Runnable> commands =
        List.of(
            () -> assertEquals(0, run("solve", "--matrix", h, "--data", y)),
            () ->
                assertEquals(
                    0, run("solve", "--matrix", h, "--data", y, "--errors", 3, "--shape", "1,2")),
            () -> assertEquals(0, run("deconvolve", a, "--fwhm", 3)),
            () -> assertEquals(2, run("deconvolve", a, "missing.tif", b, "--fwhm", 2)),
            () -> assertEquals(0, run("reconstruct", flare, flare, "--pixels", 8)),
            () -> run("deconvolve", b, "--psf", out.resolve("psf.fits")),
            () -> assertEquals(2, run("deconvolve", out.resolve("image.fits"), "--fwhm", 2)),
            () -> Report.write(smallResult(), out));
    for (int step = 0; step < 16; step++) {
      Path own = out.resolve(NAMES.get(random.nextInt(NAMES.size())));
      if (!Files.isDirectory(own)) {
        Files.writeString(own, "the user's own " + step);
      }
      Map<String, Integer> before = contents();
      commands.get(random.nextInt(commands.size())).run();
      Map<String, Integer> after = contents();
      before.forEach((content, count) -> assertTrue(after.getOrDefault(content, 0) >= count));
    }
  }

  @Test
  void anEarlierRunMovesWholeAndOverwriteDoesWithout() throws IOException {
    Path h = file("h.csv", "1,0\n1,1\n0,2"),
        y = file("y.csv", "31\n51\n41"),
        a = tiff("a.tif", star(1e3));
    succeed("solve", "--matrix", h, "--data", y, "--errors", 3);
    List<String> first = written();
    Path notes = file("out/notes.txt", "mine"), earlier = folder.resolve("out/earlier-1");
    succeed("deconvolve", a, "--fwhm", 3);
    assertEquals(first, Lists.map(Places.filesIn(earlier), file -> "" + file.getFileName()));
    assertTrue(out.toString().contains("Moved " + first.size() + " earlier file(s) to " + earlier));
    succeed("solve", "--matrix", h, "--data", y, "--errors", 3, "--overwrite");
    Files.delete(notes);
    assertEquals(first, written());
    assertFalse(Files.exists(folder.resolve("out/earlier-2")));
  }

  @Test
  void aFolderInTheWayIsMovedEvenUnderOverwrite() throws IOException {
    Files.createDirectories(folder.resolve("out/image.png"));
    file("out/image.png/notes.txt", "mine");
    succeed("deconvolve", tiff("a.tif", star(1e3)), "--fwhm", 3, "--overwrite");
    assertEquals("mine", Files.readString(folder.resolve("out/earlier-1/image.png/notes.txt")));
    assertTrue(written().contains("image.png"));
  }

  @Test
  void reportsWrittenAtOnceAreEachKeptWhole() throws IOException {
    Result result = smallResult();
    List<CompletableFuture<List<Path>>> runs =
        Lists.of(
            6,
            run ->
                CompletableFuture.supplyAsync(
                    () -> Report.write(result, folder.resolve("out")),
                    job -> new Thread(job).start()));
    int files = Lists.map(runs, CompletableFuture::join).get(0).size();
    assertEquals(files, written().size());
    for (int run = 1; run < runs.size(); run++) {
      assertEquals(files, Places.filesIn(folder.resolve("out/earlier-" + run)).size());
    }
  }
}
