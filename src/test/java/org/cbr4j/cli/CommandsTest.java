package org.cbr4j.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cbr4j.Fixtures;
import org.cbr4j.image.Axes;
import org.cbr4j.image.Image;
import org.cbr4j.image.Point;
import org.cbr4j.image.Psf;
import org.cbr4j.image.Scene;
import org.cbr4j.image.SimulatedFrames;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.files.Output;
import org.cbr4j.io.DataFile;
import org.cbr4j.io.ImageFiles;
import org.cbr4j.io.fits.FitsOutput;
import org.cbr4j.io.fits.FitsTable;
import org.cbr4j.rhessi.Rhessi;
import org.cbr4j.solve.finding.Kind;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CommandsTest extends CommandLineFixture {

  @Test
  void reconstructWritesEveryFile() throws IOException {
    JsonObject summary =
        succeed(
            "reconstruct",
            Fixtures.real(Fixtures.EVENTS),
            "--tau",
            1,
            "--detectors",
            "3-5,6,7,8",
            "--energy",
            "25-40 keV");
    assertEquals(
        "119 \"RULE_MET\" \"cbr\" 1.0",
        Stream.of("iterations", "stopReason", "rule", "tau")
            .map(key -> summary.get(key).toString())
            .collect(Collectors.joining(" ")));
    assertEquals(
        List.of("image.fits", "image.png", "summary.json", "trace.csv", "trace.png"), written());
    assertEquals(1 + 119, Files.readAllLines(folder.resolve("out/trace.csv")).size());
    assertEquals(
        "ITERATION_LIMIT",
        succeed(
                "reconstruct",
                Fixtures.real(Fixtures.EVENTS),
                "--rule",
                "morozov",
                "--max-iterations",
                50,
                "--pixels",
                "33x65")
            .get("stopReason")
            .getAsString());
    assertTrue(warningKinds(summary()).contains(Kind.LIMIT.word), err.toString());
    assertArrayEquals(
        new int[] {65, 33}, ImageFiles.read(folder.resolve("out/image.fits")).shape());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "11:06:16..11:06:24",
        "11:06:16-11:06:24",
        "2002-02-20T11:06:16/2002-02-20T11:06:24",
        "20-Feb-2002 11:06:16 to 11:06:24",
        "2002-02-20T06:06:16-05:00..11:06:24",
        "2002-02-20T11:06:16Z,11:06:24"
      })
  void aRangeOfTimesIsCombined(String range) throws IOException {
    JsonObject summary =
        succeed("reconstruct", Fixtures.real(Fixtures.NINE_TIMES), "--time", range, "--pixels", 8);
    assertEquals(
        "2002-02-20T11:06:16Z 2002-02-20T11:06:24Z",
        summary.get("start").getAsString() + " " + summary.get("end").getAsString());
  }

  @Test
  void withNoChoiceEveryIntervalIsMade() throws IOException {
    assertEquals(
        4,
        succeed("reconstruct", Fixtures.real(Fixtures.FOUR_ENERGIES))
            .getAsJsonArray("intervals")
            .size());
    assertEquals(4, ImageFiles.readCube(folder.resolve("out/image.fits")).energies());
  }

  @Test
  void theWrongKindOfFileIsNamed() throws IOException {
    refuse("an observing summary", "reconstruct", Fixtures.real(Fixtures.SUMMARY));
    refuse("an image", "reconstruct", Fixtures.real(Fixtures.SOLARSOFT_CUBE));
    refuse(
        "Git LFS pointer",
        "reconstruct",
        file("a.fits", "version https://git-lfs.github.com/spec/v1\noid sha256:0\n"));
    refuse("a web page", "reconstruct", file("a.fits", "\n<!DOCTYPE html><html></html>"));
    refuse("empty", "reconstruct", file("a.fits", ""));
    refuse("no such file", "reconstruct", folder.resolve("none.fits"));
    refuse("a folder", "reconstruct", folder);
    Output.write(
        folder.resolve("raw.fits"),
        FitsOutput.of(
            new nom.tam.fits.NullDataHDU(),
            FitsTable.create("HESSI PACKET DATA", Map.of("DATA", new byte[2][9])),
            FitsTable.create("HSI_OBSSUMMINFO", Map.of("A", new int[1]))));
    refuse("level-0", "reconstruct", folder.resolve("raw.fits"));
  }

  @Test
  void badOptionsAreNamed() {
    Path events = Fixtures.real(Fixtures.EVENTS);
    refuse("-1", "reconstruct", events, "--tau", -1);
    refuse("'best'", "reconstruct", events, "--rule", "best");
    refuse("no meaning", "reconstruct", events, "--rule", "auto", "--tau", 1);
    refuse("8-3", "reconstruct", events, "--detectors", "8-3");
    refuse("'6y4'", "reconstruct", events, "--pixels", "6y4");
    refuse("--frobnicate", "reconstruct", events, "--frobnicate");
    refuse(
        "pearson is for Poisson",
        "reconstruct",
        Fixtures.real(Fixtures.NINE_TIMES),
        "--rule",
        "pearson");
  }

  @Test
  void solveFindsAnExactSolution() throws IOException {
    Path h = file("h.csv", "1,0\n1,1\n0,2\n1,1"),
        y = file("y.csv", "bin,counts\n1,31\n2,51\n3,41\n4,\n");
    refuse("NaN", "solve", "--matrix", h, "--data", y, "--column", "counts");
    for (String noise : List.of("--gain=2", "--sigma=0.5", "--sigma=" + file("s.txt", "1 2 3 4"))) {
      succeed(
          "solve",
          "--matrix",
          h,
          "--data",
          y,
          "--column",
          "counts",
          "--mask-nan",
          "--background",
          1,
          noise,
          "--rule",
          "none",
          "--max-iterations",
          300);
      assertArrayEquals(
          new double[] {30, 20}, DataFile.at(folder.resolve("out/solution.csv")).vector(), 1e-9);
    }
  }

  @Test
  void deconvolveIsAdaptiveUnlessToldOtherwiseAndKeepsItsColumnsAndKeys() throws IOException {
    Draws draws = new Draws(1);
    Path y =
        file(
            "y.txt",
            IntStream.range(0, 300)
                .mapToObj(
                    i -> "" + draws.poisson(20 + 500 * Math.exp(-Math.pow((i - 99) / 5.0, 2))))
                .collect(Collectors.joining("\n")));
    Path psf = file("psf.txt", "1 4 9 12 9 4 1");
    JsonObject summary = succeed("deconvolve", y, "--psf", psf);
    assertEquals("convergence", summary.get("rule").getAsString());
    assertEquals("adaptive EM", summary.get("method").getAsString());
    assertTrue(
        summary
            .keySet()
            .containsAll(
                List.of(
                    "iterations",
                    "stopReason",
                    "rule",
                    "tau",
                    "method",
                    "warnings",
                    "simulated",
                    "data",
                    "flux",
                    "peakX",
                    "peakY")));
    assertEquals(1, summary.getAsJsonObject("noise").get("gain").getAsDouble(), 0.25);
    assertTrue(out.toString().contains("not correlated, with a gain of"));
    assertEquals(
        "iteration,convergence_lhs,convergence_rhs",
        Files.readAllLines(folder.resolve("out/trace.csv")).get(0));
    List<String> trace = Files.readAllLines(folder.resolve("out/trace.csv"));
    assertTrue(trace.get(10).matches("10(,[^,]+){2}"));
    assertEquals(
        "auto", succeed("deconvolve", y, "--psf", psf, "--rule", "auto").get("rule").getAsString());
    assertEquals(
        "cbr", succeed("deconvolve", y, "--psf", psf, "--tau", 1).get("rule").getAsString());
    assertEquals(
        "risk", succeed("deconvolve", y, "--psf", psf, "--rule", "risk").get("rule").getAsString());
  }

  @Test
  void smoothingIsForTheAdaptiveSolverAlone() throws IOException {
    Path star = tiff("star.tif", star(1e3));
    refuse("leave out --rule", "deconvolve", star, "--fwhm", 3, "--rule", "auto", "--smoothing", 2);
    refuse("0.01 to 100", "deconvolve", star, "--fwhm", 3, "--smoothing", 0);
    refuse("no meaning", "deconvolve", star, "--fwhm", 3, "--rule", "adaptive", "--tau", 1);
    refuse("not for flares", "reconstruct", Fixtures.real(Fixtures.EVENTS), "--rule", "adaptive");
    succeed("deconvolve", star, "--fwhm", 3);
    double[] usual = ImageFiles.read(folder.resolve("out/image.fits")).toArray();
    succeed("deconvolve", star, "--fwhm", 3, "--rule", "adaptive", "--smoothing", 30);
    assertFalse(Arrays.equals(usual, ImageFiles.read(folder.resolve("out/image.fits")).toArray()));
  }

  @Test
  void manyFramesTakeAFewLines() throws IOException {
    Image film = SimulatedFrames.stacked("TYX", Collections.nCopies(12, star(1e3)), 12);
    assertEquals(
        12,
        succeed("deconvolve", tiff("film.tif", film), "--fwhm", 3).getAsJsonArray("parts").size());
    assertTrue(
        out.toString().startsWith("Solved 12 of 12 parts") && out.toString().lines().count() == 6,
        out.toString());
  }

  @Test
  void anInputIsNeverOverwritten() throws IOException {
    succeed(
        "deconvolve",
        file("a.csv", "0,0,0\n9,9,0\n0,0,0"),
        "--psf",
        file("psf.csv", "0,0,0\n1,1,0\n0,0,0"),
        "--boundary",
        "zero",
        "--rule",
        "none",
        "--max-iterations",
        50);
    Path image = folder.resolve("out/image.fits");
    assertEquals(new Point(1, 1), ImageFiles.read(image).peak());
    assertEquals(2, run("deconvolve", image, "--psf", folder.resolve("psf.csv")));
    assertTrue(err.toString().contains("overwrite"));
  }

  @Test
  void aBatchGoesOnPastABadFile() throws IOException {
    Files.createDirectory(folder.resolve("day2"));
    Path first = tiff("a.tif", star(1e4)),
        broken = file("b.tif", "II*\0"),
        last = tiff("day2/A.ome.tif", star(3e4));
    assertEquals(2, run("deconvolve", first, broken, last, "--fwhm", 3));
    assertTrue(
        err.toString().contains("b.tif is truncated")
            && err.toString().contains("1 of 3 files failed"),
        err.toString());
    assertTrue(out.toString().contains("[3/3]"), out.toString());
    assertFalse(Files.exists(folder.resolve("out/b")));
    Map.of("a", first, "A-2", last)
        .forEach(
            (name, input) ->
                Fixtures.assertClose(
                    DataFile.at(input).image().flux(),
                    DataFile.at(folder.resolve("out/" + name + "/image.tif")).image().flux(),
                    0.01));
  }

  @Test
  void anInputThatHasAResultsNameIsRefusedAndStays() throws IOException {
    Files.createDirectory(folder.resolve("out"));
    Path input = tiff("out/image.tif", star(1e4));
    assertEquals(2, run("deconvolve", input, "--fwhm", 3, "--overwrite"));
    assertTrue(err.toString().contains("overwrite the input"), err.toString());
    assertEquals(List.of("image.tif"), written());
  }

  @Test
  void aSpectrumComesBackOnItsAxis() throws IOException {
    Draws draws = new Draws(1);
    String rows =
        IntStream.range(0, 80)
            .mapToObj(
                i ->
                    (500 + i / 4.0)
                        + ",1,"
                        + draws.poisson(5 + 900 * Math.exp(-Math.pow(i - 32, 2) / 18)))
            .collect(Collectors.joining("\n"));
    Path table = file("spectrum.csv", "Wavelength (nm),flag,counts\n" + rows);
    refuse("--column", "deconvolve", table, "--fwhm", 5);
    assertEquals(
        "[]",
        succeed("deconvolve", table, "--fwhm", 5, "--column", "counts").get("warnings").toString());
    assertTrue(
        out.toString().contains("brightest pixel is at 508")
            && out.toString().contains("Used 80 of 80"),
        out.toString());
    DataFile back = DataFile.at(folder.resolve("out/image.csv"));
    assertArrayEquals(
        DataFile.at(table).column("1").vector(), back.column("Wavelength (nm)").vector());
    // Variances subtract: from 3² to 3² − (5/2.355)², which is 1.41 times as high.
    Fixtures.assertClose(1.41 * 900, back.image().get(32, 0), 0.1);
  }

  @Test
  void solveTakesAStartAShapeAndErrors() throws IOException {
    Path h = file("H.csv", "1,0,0,0\n0,1,0,0\n0,0,1,0\n0,0,0,1\n"),
        y = file("y.csv", "400 2500\n10000 900\n");
    succeed(
        "solve",
        "--matrix",
        h,
        "--data",
        y,
        "--shape",
        "2x2",
        "--errors",
        600,
        "--rule",
        "none",
        "--max-iterations",
        2);
    assertArrayEquals(new int[] {2, 2}, ImageFiles.read(folder.resolve("out/image.fits")).shape());
    // With H = 1, x is y, whose standard deviation is its square root.
    double[] errors = DataFile.at(folder.resolve("out/errors.csv")).vector(),
        roots = {20, 50, 100, 30};
    IntStream.range(0, 4).forEach(j -> Fixtures.assertClose(roots[j], errors[j], 0.1));
    // One datum keeps the start's proportions.
    succeed(
        "solve",
        "--matrix",
        file("row.csv", "1 1\n"),
        "--data",
        file("one.csv", "80\n"),
        "--start",
        file("x.csv", "1\n3\n"));
    assertArrayEquals(
        new double[] {20, 60}, DataFile.at(folder.resolve("out/solution.csv")).vector(), 1e-9);
    assertEquals(2, run("solve", "--matrix", h, "--data", y, "--shape", "3,2"));
    assertTrue(err.toString().contains("3 x 2"), err.toString());
  }

  @Test
  void aConstantFrameOrChannelIsDrawnLikeAnyOther() throws IOException {
    double[] star = star(1e3).toArray();
    Image both =
        Image.of(
            Vectors.of(2 * star.length, i -> i < star.length ? star[i] : 100),
            Axes.NONE.order("CYX"),
            2,
            20,
            24);
    assertEquals(
        0,
        run(
            "deconvolve",
            tiff("flat.tif", both.slice('C', 1)),
            tiff("both.tif", both),
            "--fwhm",
            3,
            "--max-iterations",
            150),
        err.toString());
    for (String name : List.of("flat", "both")) {
      Path results = folder.resolve("out").resolve(name);
      assertTrue(
          Files.exists(results.resolve("image.png"))
              && Files.exists(results.resolve("comparison.png")),
          err.toString());
      Image image = ImageFiles.read(results.resolve("image.fits"));
      Fixtures.assertClose(
          Vectors.filled(star.length, 100), image.slice('C', image.count('C') - 1).toArray(), 1e-5);
    }
  }

  @Test
  void aFolderThatCannotTakeTheResultsIsRefusedBeforeTheInputIsRead() throws IOException {
    Files.createSymbolicLink(folder.resolve("out"), folder.resolve("unmounted/disk"));
    refuse("not a writable folder", "deconvolve", "missing.tif", "--fwhm", 3);
    assertTrue(Files.isSymbolicLink(folder.resolve("out")));
  }

  @Test
  void valuesBeyondFloat32CostOnlyTheTiff() throws IOException {
    for (String power : List.of("e40", "e-50")) {
      String row = "1e0,2e0,4e0,3e0,1e0\n".replace("e0", power);
      JsonObject summary =
          succeed(
              "deconvolve",
              file("a.csv", row.repeat(5)),
              "--fwhm",
              1.5,
              "--boundary",
              "periodic",
              "--rule",
              "none",
              "--max-iterations",
              3);
      assertEquals(
          Double.parseDouble("55" + power),
          summary.get("flux").getAsDouble(),
          Double.parseDouble("1" + power) / 1e6);
      assertTrue(warningKinds(summary).contains(Kind.FILE_LEFT_OUT.word), err.toString());
      assertTrue(
          err.toString().contains("image.tif") && err.toString().contains("float32"),
          err.toString());
      assertTrue(written().contains("image.fits") && !written().contains("image.tif"));
    }
  }

  @Test
  void anUnknownThatNoDatumSeesIsReportedAsThat() throws IOException {
    JsonObject summary =
        succeed(
            "solve",
            "--matrix",
            file("h.csv", "1 0 2\n2 0 1\n1 0 1\n"),
            "--data",
            file("y.csv", "500\n400\n300\n"));
    assertEquals(1, summary.get("unseen").getAsInt());
    assertTrue(warningKinds(summary).contains(Kind.EMPTY_COLUMNS.word), err.toString());
    assertTrue(err.toString().contains(" 1 of the unknowns, such as x[1]"), err.toString());
  }

  @Test
  void severalFlaresMakeABatchWithOneTableThatSparesAUsersOwn() throws IOException {
    for (int n = 1; n <= 2; n++) {
      Rhessi.write(
          Rhessi.simulate(Scene.paper()).counts(n * 1e5).poisson(n), folder.resolve(n + ".fits"));
    }
    Files.createDirectory(folder.resolve("out"));
    file("out/flares.csv", "mine");
    assertEquals(
        2,
        run(
            "reconstruct",
            folder.resolve("1.fits"),
            "missing.fits",
            folder.resolve("2.fits"),
            "--pixels",
            32,
            "--pixel-size",
            2.5));
    assertEquals("mine", Files.readString(folder.resolve("out/earlier-1/flares.csv")));
    double[] flux = DataFile.at(folder.resolve("out/flares.csv")).column("flux").vector();
    assertEquals(2, flux.length);
    assertEquals(
        ImageFiles.read(folder.resolve("out/2/image.fits")).flux(), flux[1], 1e-9 * flux[1]);
  }

  private void assertOnlyListedFiles(JsonObject summary) {
    assertEquals(
        summary.getAsJsonArray("files").asList().stream()
            .map(JsonElement::getAsString)
            .sorted()
            .toList(),
        written().stream().filter(name -> !name.equals("summary.json")).toList());
  }

  @Test
  void anEarlierRunsFilesAreNeitherListedNorLeft() throws IOException {
    Path h = file("h.csv", "1,0\n1,1\n0,2"), y = file("y.csv", "31\n51\n41");
    succeed("solve", "--matrix", h, "--data", y, "--errors", 3, "--shape", "1,2");
    assertOnlyListedFiles(succeed("solve", "--matrix", h, "--data", y, "--rule", "cbr"));
    assertEquals(
        List.of(
            "fit.png",
            "solution.csv",
            "solution.png",
            "summary.json",
            "trace.csv",
            "trace.png",
            "unknowns.csv"),
        written());
    Path input = tiff("star.tif", star(1e3)), made = folder.resolve("out/psf.fits");
    assertOnlyListedFiles(succeed("deconvolve", input, "--fwhm", 3));
    // The PSF that is passed back is this run's too.
    assertOnlyListedFiles(succeed("deconvolve", input, "--psf", made));
    assertTrue(Files.exists(made));
    assertOnlyListedFiles(succeed("deconvolve", input, "--psf", tiff("own.tif", Psf.gaussian(2))));
    assertFalse(Files.exists(made));
  }

  @Test
  void aBatchNamesTheEarlierResultsThatItLeaves() throws IOException {
    Path a = tiff("a.tif", star(1e3)), b = tiff("b.tif", star(1e3));
    assertEquals(0, run("deconvolve", a, b, "--fwhm", 2));
    assertFalse(err.toString().contains("earlier run"), err.toString());
    succeed("deconvolve", a, "--fwhm", 2);
    file("b.tif", "");
    assertEquals(2, run("deconvolve", a, b, "--fwhm", 2));
    assertTrue(err.toString().matches("(?s).*out.b, and .*earlier run.*"), err.toString());
    assertEquals(List.of(), written());
    assertTrue(Files.exists(folder.resolve("out/earlier-1/image.fits")));
  }

  @Test
  void anEditedSummaryRemovesNoFileOfTheUsers() throws IOException {
    Path h = file("h.csv", "1,0\n1,1\n0,2"), y = file("y.csv", "31\n51\n41");
    Files.createDirectory(folder.resolve("out"));
    List<Path> own =
        List.of(
            file("out/notes.txt", "mine"),
            file("image.fits", "mine"),
            file("out/psf.fits", "mine"));
    file("out/summary.json", "{\"files\": [\"notes.txt\"]}");
    succeed("solve", "--matrix", h, "--data", y, "--overwrite");
    file("out/summary.json", "{\"stopReason\": null, \"files\": [\"../image.fits\"]}");
    succeed("solve", "--matrix", h, "--data", y, "--overwrite");
    assertTrue(own.stream().allMatch(Files::exists));
  }

  @Test
  void theSummaryGivesEachWarningsKind() throws IOException {
    double[] both =
        Stream.of(star(1e3), star(1e3).with(new double[480]))
            .flatMapToDouble(each -> Arrays.stream(each.toArray()))
            .toArray();
    JsonObject summary =
        succeed(
            "deconvolve",
            tiff("two.tif", Image.of(both, Axes.NONE.order("CYX"), 2, 20, 24)),
            "--fwhm",
            3,
            "--rule",
            "cbr",
            "--max-iterations",
            1);
    assertEquals(List.of(Kind.LIMIT.word, Kind.EMPTY.word), warningKinds(summary));
    assertEquals(2, summary.getAsJsonArray("warnings").size());
    assertEquals(
        List.of(Kind.EMPTY.word),
        warningKinds(summary.getAsJsonArray("parts").get(1).getAsJsonObject()));
  }
}
