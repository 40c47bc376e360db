package org.cbr4j.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.cbr4j.Fixtures;
import org.cbr4j.image.Axes;
import org.cbr4j.image.Image;
import org.junit.jupiter.api.Test;

/**
 * The files, columns and keys that the last release wrote. Names may be added here, but never
 * changed or removed.
 */
class ReleasedOutputsTest extends CommandLineFixture {
  private static final String STOP = "iterations stopReason rule tau method warnings";
  private static final String RUN = STOP + " data unseen noise precision";
  private static final String TOP = RUN + " simulated files";
  private static final String PEAK = " flux peakX peakY";
  private static final String WHEN = " start end energyLow energyHigh";
  private static final String TRACE = "trace.csv trace.png summary.json";
  private static final String IMAGE = TRACE + " image.fits image.png";
  private static final String CBR = "iteration,cbr_lhs,cbr_rhs";
  private static final String ADAPTIVE = "iteration,convergence_lhs,convergence_rhs";

  private static void assertHolds(String names, Collection<String> found) {
    assertEquals(
        List.of(), Stream.of(names.split(" ", -1)).filter(name -> !found.contains(name)).toList());
  }

  /** Programs read columns by position too, so new ones may only follow. */
  private void assertColumns(String file, String columns) throws IOException {
    String header = Files.readAllLines(folder.resolve("out").resolve(file)).get(0);
    assertTrue((header + ",").startsWith(columns + ","), header);
  }

  private static Set<String> first(JsonObject summary, String list) {
    return summary.getAsJsonArray(list).get(0).getAsJsonObject().keySet();
  }

  private static void assertNoise(JsonObject summary) {
    assertHolds(
        "model varianceRatio gain sigma offset correlated description",
        summary.getAsJsonObject("noise").keySet());
  }

  @Test
  void demo() throws IOException {
    assertHolds(TOP + PEAK + WHEN, succeed("demo").keySet());
    assertHolds(IMAGE, written());
    assertColumns(
        "trace.csv",
        CBR
            + ",adapted-morozov_lhs,adapted-morozov_rhs,pearson_lhs,pearson_rhs,poisson_lhs,poisson_rhs");
  }

  @Test
  void reconstructOneImage() throws IOException {
    assertHolds(TOP + PEAK + WHEN, succeed("reconstruct", Fixtures.real(Fixtures.EVENTS)).keySet());
    assertHolds(IMAGE, written());
    assertColumns("trace.csv", CBR);
  }

  @Test
  void reconstructACube() throws IOException {
    JsonObject summary = succeed("reconstruct", Fixtures.real(Fixtures.FOUR_ENERGIES));
    assertHolds(STOP + " simulated files", summary.keySet());
    assertHolds(STOP + PEAK + WHEN, first(summary, "intervals"));
    assertHolds("image.fits image.png intervals.csv summary.json", written());
    assertColumns(
        "intervals.csv",
        "start,end,energy_low,energy_high,flux,centroid_x,centroid_y,iterations,stop_reason,warnings");
  }

  @Test
  void reconstructStix() throws IOException {
    Path file =
        Fixtures.real(
            "../stix/solo_L1_stix-sci-xray-cpd_20200607T213709-20200607T215208_V01_1178428688-49155.fits");
    assertHolds(
        TOP + PEAK + WHEN + " input counts backgroundCounts notes",
        succeed("reconstruct", file, "--pixels", 33).keySet());
    assertHolds(IMAGE, written());
  }

  @Test
  void reconstructABatchOverTheSun() throws IOException {
    Path events = Fixtures.real(Fixtures.EVENTS),
        sun = Fixtures.real("../euv/swap_lv1_20110607_063329.fits");
    assertEquals(0, run("reconstruct", events, events, "--over", sun), err.toString());
    assertColumns(
        "flares.csv",
        "file,start,end,energy_low,energy_high,flux,peak_x,peak_y,centroid_x,centroid_y,iterations,stop_reason,warnings");
    assertTrue(
        Files.exists(
            folder.resolve("out").resolve(Fixtures.EVENTS.replace(".fits", "/overlay.png"))));
  }

  @Test
  void solve() throws IOException {
    Path h = file("h.csv", "1,0\n1,1\n0,2"), y = file("y.csv", "31\n51\n41");
    assertHolds(
        TOP + " chiSquare", succeed("solve", "--matrix", h, "--data", y, "--rule", "cbr").keySet());
    assertHolds(TRACE + " solution.csv fit.png", written());
    assertColumns("trace.csv", CBR);
    succeed("solve", "--matrix", h, "--data", y, "--errors", 3, "--shape", "1,2");
    assertHolds(IMAGE + " solution.csv fit.png errors.csv errors.png", written());
  }

  @Test
  void deconvolveAPicture() throws IOException {
    JsonObject summary = succeed("deconvolve", tiff("star.tif", star(1e3)), "--fwhm", 3);
    assertHolds(TOP + PEAK, summary.keySet());
    assertNoise(summary);
    assertHolds(IMAGE + " image.tif comparison.png psf.fits psf.tif psf.png", written());
    assertColumns("trace.csv", ADAPTIVE);
  }

  @Test
  void deconvolveASignal() throws IOException {
    Path line =
        file(
            "line.txt",
            DoubleStream.of(star(1e3).toArray())
                .mapToObj(v -> v + "\n")
                .collect(Collectors.joining()));
    JsonObject summary = succeed("deconvolve", line, "--fwhm", 3);
    assertHolds(TOP + PEAK, summary.keySet());
    assertNoise(summary);
    assertHolds(IMAGE + " image.csv comparison.png", written());
    assertColumns("trace.csv", ADAPTIVE);
  }

  @Test
  void deconvolveChannels() throws IOException {
    double[] both =
        Stream.of(star(1e3), star(3e2))
            .flatMapToDouble(each -> DoubleStream.of(each.toArray()))
            .toArray();
    Path input = tiff("two.tif", Image.of(both, Axes.NONE.order("CYX"), 2, 20, 24));
    JsonObject summary = succeed("deconvolve", input, "--fwhm", 3);
    assertHolds(TOP + PEAK + " tiles", summary.keySet());
    assertHolds(RUN + " part", first(summary, "parts"));
    assertHolds(IMAGE + " image.tif comparison.png", written());
    assertColumns("trace.csv", ADAPTIVE + ",part");
  }
}
