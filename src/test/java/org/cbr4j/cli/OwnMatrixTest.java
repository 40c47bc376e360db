package org.cbr4j.cli;

import static org.cbr4j.Fixtures.assertClose;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cbr4j.Fixtures;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Vectors;
import org.cbr4j.io.DataFile;
import org.cbr4j.solve.finding.Kind;
import org.junit.jupiter.api.Test;

/** The command solve, on small simulated problems that users have met. */
class OwnMatrixTest extends CommandLineFixture {
  private static final String SPECTRA =
      "soil,leaf,=shade\n1,0.1,1e-7\n0.5,0.5,1e-7\n0.1,1,1e-7\n0.3,0.2,1e-7\n";

  private List<String> lines(String name) throws IOException {
    return Files.readAllLines(folder.resolve("out").resolve(name));
  }

  private JsonObject solve(Object matrix, Object data, Object... more) throws IOException {
    return succeed(
        Stream.concat(Stream.of("solve", "--matrix", matrix, "--data", data), Stream.of(more))
            .toArray());
  }

  @Test
  void theFilesMarkWhatIsNotMeasured() throws IOException {
    Path h = file("h.csv", SPECTRA), y = file("y.csv", "1050\n750\n600\n400\n");
    JsonObject summary = solve(h, y, "--errors", 30);
    assertEquals(List.of(Kind.BARELY_SEEN.word), warningKinds(summary));
    assertEquals(1, summary.get("unmeasured").getAsInt());
    assertTrue(err.toString().contains("(--drop-barely-seen)"), err.toString());
    List<String> table = lines("unknowns.csv");
    assertEquals("index,name,value,error,measured", table.get(0));
    assertEquals(
        "0,soil," + lines("solution.csv").get(0) + "," + lines("errors.csv").get(0) + ",true",
        table.get(1));
    assertTrue(table.get(3).matches("2,'=shade,.*,false"), table.get(3));
    double[] covariance = DataFile.at(folder.resolve("out/covariance.csv")).vector(9);
    assertClose(Math.pow(Double.parseDouble(lines("errors.csv").get(1)), 2), covariance[4], 1e-12);
    assertTrue(
        written().containsAll(List.of("solution.png", "correlations.png")), written().toString());

    assertEquals(List.of(), warningKinds(solve(h, y, "--drop-barely-seen", "--rule", "cbr")));
    assertEquals("0.0", lines("solution.csv").get(2));
    assertFalse(written().contains("covariance.csv"));
  }

  @Test
  void aMatrixTooLargeToSmoothSaysSo() throws IOException {
    Path h = table("h.csv", 30, i -> Vectors.of(401, j -> 1 + Math.cos(0.01 * i * j)));
    solve(h, table("y.csv", 30, i -> new double[] {400 + i % 3}), "--max-iterations", 20);
    assertTrue(out.toString().contains("Nothing was smoothed"), out.toString());
  }

  @Test
  void anEmptyColumnCostsNoPicture() throws IOException {
    Path h = file("h.csv", "1,0.1,0,0\n0.5,0.5,0,0.1\n0.1,1,0,0\n0,0.2,0,1\n"),
        y = file("y.csv", "1050\n780\n600\n400\n");
    assertEquals(List.of(Kind.EMPTY_COLUMNS.word), warningKinds(solve(h, y, "--errors", 5)));
    assertEquals("Infinity", lines("errors.csv").get(2));
    assertEquals(
        List.of(Kind.EMPTY_COLUMNS.word),
        warningKinds(solve(h, y, "--errors", 5, "--shape", "2,2")));
  }

  private Path table(String name, int rows, IntFunction<double[]> row) throws IOException {
    return file(
        name,
        IntStream.range(0, rows)
            .mapToObj(
                i ->
                    Arrays.stream(row.apply(i))
                        .mapToObj(Double::toString)
                        .collect(Collectors.joining(",")))
            .collect(Collectors.joining("\n")));
  }

  private double[] solution() {
    return DataFile.at(folder.resolve("out/solution.csv")).vector();
  }

  private static double dye(int band, int dye) {
    return Math.exp(-Math.pow(band - 5 - 8 * dye, 2) / 20);
  }

  @Test
  void anUnnamedAxisInTheMatrixIsRefusedUntilColumnsAreChosen() throws IOException {
    Path y = table("y.csv", 20, i -> new double[] {Math.rint(3000 * dye(i, 0) + 1000 * dye(i, 1))});
    for (IntToDoubleFunction axis :
        List.<IntToDoubleFunction>of(
            i -> 450 + 5 * i, i -> 4000 - 20 * i, i -> 0.01 * i, i -> Math.pow(1.5, i))) {
      Path h = table("h.csv", 20, i -> new double[] {axis.applyAsDouble(i), dye(i, 0), dye(i, 1)});
      Fixtures.assertRefused(() -> DataFile.at(h).matrix(), "h.csv[2:]");
      assertEquals(Kind.AXIS_COLUMN.word, warningKinds(solve(h + "[1:]", y)).get(0));
      assertEquals(List.of(), warningKinds(solve(h + "[2:]", y)));
      assertClose(new double[] {3000, 1000}, solution(), 0.01);
    }
    Path sloped = table("h.csv", 20, i -> new double[] {i, 1, dye(i, 0), dye(i, 1)});
    assertFalse(warningKinds(solve(sloped, y)).contains(Kind.AXIS_COLUMN.word));
  }

  @Test
  void negativeDataAreGaussianUnderAutoUnlessTheyAreLeftOut() throws IOException {
    Draws draws = new Draws(1);
    Path h = table("h.csv", 200, i -> new double[] {Math.exp(-i / 5.0), Math.exp(-i / 20.0)}),
        y =
            table(
                "y.csv",
                200,
                i ->
                    new double[] {
                      Math.exp(-i / 5.0) + Math.exp(-i / 20.0) + 0.01 * draws.normal()
                    });
    refuse("--rule auto", "solve", "--matrix", h, "--data", y, "--rule", "cbr");
    JsonObject summary = solve(h, y, "--rule", "auto");
    assertEquals(0.01, summary.getAsJsonObject("noise").get("sigma").getAsDouble(), 0.0015);
    assertEquals(1, summary.get("chiSquare").getAsDouble(), 0.1);
    assertArrayEquals(new double[] {1, 1}, solution(), 0.03);
    summary =
        solve(
            file("h.csv", "1\n1\n1\n1"),
            file("y.csv", "40\n-999\n50\n45"),
            "--rule",
            "auto",
            "--bad",
            file("bad.csv", "0\n1\n0\n0"));
    assertEquals("EM", summary.get("method").getAsString());
  }

  @Test
  void aListOfEventsIsRefusedAndItsRecipeGivesTheTotal() throws IOException {
    // Each of two sources is detected with a chance of 0.5, at a place that is drawn about its own.
    Draws draws = new Draws(2);
    double[] places = Vectors.of(400, e -> (e < 300 ? 0 : 3) + draws.normal());
    IntFunction<double[]> event =
        e -> Vectors.of(2, j -> 0.2 * Math.exp(-Math.pow(places[e] - 3 * j, 2) / 2));
    Path events = table("h.csv", 400, event), ones = table("y.csv", 400, e -> new double[] {1});
    refuse("list of events", "solve", "--matrix", events, "--data", ones);
    assertEquals(List.of(), warningKinds(solve(events, ones, "--sigma", 1, "--rule", "none")));
    Path h =
        table(
            "h.csv",
            401,
            e -> e < 400 ? Vectors.scaled(event.apply(e), 1e-6) : new double[] {0.5, 0.5});
    assertEquals(
        List.of(),
        warningKinds(
            solve(h, table("y.csv", 401, e -> new double[] {e < 400 ? 1 : 0}), "--rule", "auto")));
    assertArrayEquals(new double[] {600, 200}, solution(), 30);
  }

  @Test
  void aSignedKernelIsRefusedWithARecipeThatWorks() throws IOException {
    Draws draws = new Draws(3);
    IntFunction<double[]> row =
        i -> new double[] {1 - 2 * Math.exp(-i / 2.0), 1 - 2 * Math.exp(-i / 8.0)};
    double[] y =
        Vectors.of(30, i -> 3 * row.apply(i)[0] + 5 * row.apply(i)[1] + 0.02 * draws.normal());
    refuse(
        "replace each row by the last row less that row",
        "solve",
        "--matrix",
        table("h.csv", 30, row),
        "--data",
        table("y.csv", 30, i -> new double[] {y[i]}),
        "--sigma",
        0.02);
    solve(
        table("h.csv", 29, i -> Vectors.of(2, j -> row.apply(29)[j] - row.apply(i)[j])),
        table("y.csv", 29, i -> new double[] {y[29] - y[i]}),
        "--sigma",
        0.028);
    assertArrayEquals(new double[] {3, 5}, solution(), 0.1);
  }

  @Test
  void aMatlabFileIsToldHowToExport() throws IOException {
    refuse(
        "dlmwrite",
        "solve",
        "--matrix",
        file("h.mat", "MATLAB 5.0 MAT-file, Platform: GLNXA64 \0\1IM"),
        "--data",
        file("y.csv", "1"));
  }

  @Test
  void aSpectrometersSettingsAboveAndBelowItsDataAreSkipped() throws IOException {
    Path y =
        file(
            "y.txt",
            "TITLE\t\nNPOINTS\t3\nFIRSTX\t500\nXYDATA\n500\t7\n501\t8\n502\t9\n\n##### Extended Information\n[Comments]\nAccumulations\t4\n");
    assertArrayEquals(new double[] {7, 8, 9}, DataFile.at(y).column("2").vector());
  }

  @Test
  void columnsOfTextAreManySetsOnlyIfThatIsPlainOrAskedFor() throws IOException {
    Path h = table("h.csv", 20, i -> new double[] {dye(i, 0), dye(i, 1)});
    IntFunction<double[]> sets =
        i -> Vectors.of(4, set -> Math.rint(1e4 * (set + 1) * dye(i, 0) + 5e3 * dye(i, 1)));
    double[] expected = {1e4, 2e4, 3e4, 4e4, 5e3, 5e3, 5e3, 5e3};
    Path withAxis =
        table(
            "axis.csv",
            20,
            i ->
                DoubleStream.concat(DoubleStream.of(450 + 5 * i), DoubleStream.of(sets.apply(i)))
                    .toArray());
    refuse("'axis.csv[2:]'", "solve", "--matrix", h, "--data", withAxis);
    refuse(
        "--column",
        "solve",
        "--matrix",
        h,
        "--data",
        table("errors.csv", 20, i -> Arrays.copyOf(sets.apply(i), 2)));
    for (Object data : List.of(table("y.csv", 20, sets), withAxis + "[2:]")) {
      assertEquals(4, solve(h, data, "--errors", 4).get("sets").getAsInt());
      assertClose(expected, DataFile.at(folder.resolve("out/solution.csv")).vector(8), 1e-3);
      assertArrayEquals(
          DataFile.at(folder.resolve("out/errors.csv")).vector(8),
          DataFile.at(folder.resolve("out/errors.npy")).vector(8));
      assertEquals(5, lines("sets.csv").size());
    }
  }

  @Test
  void rsShortHeaderGivesItsNames() throws IOException {
    Path h = file("h.tsv", "red\tblue\nA\t1\t0\nB\t0\t1\nC\t1\t1\n");

    Path y = file("y.tsv", "one\ttwo\nA\t100\t400\nB\t200\t100\nC\t300\t500\n");
    refuse("'y.tsv[2:]'", "solve", "--matrix", h, "--data", y);
    solve(h, y + "[2:]");
    assertTrue(lines("sets.csv").get(2).startsWith("1,two,"));
    List<String> table = lines("unknowns.csv");
    assertEquals("set,set_name,index,name,value,error,measured", table.get(0));
    assertTrue(table.get(3).startsWith("1,two,0,red,"), table.get(3));
    assertEquals(400, Double.parseDouble(table.get(3).split(",", -1)[4]), 4);
  }

  @Test
  void aMatrixThatIsStoredTransposedHasAnOption() throws IOException {
    Path h = file("h.csv", "1,1,0\n0,1,2\n"), y = file("y.csv", "3000\n5000\n4000\n");
    refuse("--transpose", "solve", "--matrix", h, "--data", y);
    solve(h, y, "--transpose");
    assertClose(new double[] {3000, 2000}, solution(), 0.01);
  }
}
