package org.cbr4j.plot;

import static org.cbr4j.Found.assertFound;
import static org.cbr4j.Found.assertKinds;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.cbr4j.image.Deconvolution;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.Observer;
import org.cbr4j.image.Scene;
import org.cbr4j.image.SimulatedFrames;
import org.cbr4j.image.TimeRange;
import org.cbr4j.internal.Vectors;
import org.cbr4j.io.ImageFiles;
import org.cbr4j.rhessi.Rhessi;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.finding.Kind;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Overlays and reports that cannot show all that was asked for. */
class PictureFindingsTest {
  private static final double AU = 1.496e11;
  private static final Observer EARTH = new Observer("near", 0, 0, AU);
  private static final Observer WEST = new Observer("far", 40, 0, AU);
  private static final Image FLARE =
      Solver.em().fixed(5).solve(Rhessi.simulate(Scene.paper()).poisson(1)).image();
  private static final TimeRange TIME = FLARE.metadata().time().orElseThrow();

  /** A round source on the Sun, with a σ of 30″, so many arcseconds west of the disc's centre. */
  private static Image source(double west, Observer observer) {
    return Scene.on(new Grid(41, 41, 5, west, 0))
        .gaussian(20, 20, 6, 1)
        .image()
        .with(FLARE.metadata().observer(observer));
  }

  private static Image disc(Metadata about) {
    return Scene.on(new Grid(100, 100, 25, 0, 0)).disc(49.5, 49.5, 38, 1).image().with(about);
  }

  private static Image later(long seconds) {
    return disc(
        FLARE
            .metadata()
            .time(
                new TimeRange(TIME.start().plusSeconds(seconds), TIME.end().plusSeconds(seconds))));
  }

  @Test
  void imagesThatAreHoursApartAreNamed() {
    String said =
        assertFound(Kind.TIME_GAP, Plot.overlay(later(5 * 3600), source(0, EARTH)).findings());
    assertTrue(said.contains("5 hours"), said);
    assertKinds(Plot.overlay(later(60), source(0, EARTH)).findings());
  }

  @Test
  void anUndatedImageMattersOnlyBesideOneFromAfar() {
    Image undated = disc(FLARE.metadata().time(null));
    assertKinds(Plot.overlay(undated, source(0, WEST)).findings(), Kind.UNKNOWN_OBSERVER);
    assertKinds(Plot.overlay(undated, source(0, EARTH)).findings());
  }

  /** The limb is at 959″, and the lowest contour lies 47″ from the source's middle. */
  @Test
  void contoursAboveTheLimbCannotBePlacedForAnotherObserver() {
    Image sun = disc(FLARE.metadata().observer(WEST));
    assertKinds(Plot.overlay(sun, source(940, EARTH)).findings(), Kind.BEYOND_LIMB);
    assertKinds(Plot.overlay(sun, source(880, EARTH)).findings());
  }

  /** What summary.json says of a TIFF's deconvolution, whose values are multiplied by a factor. */
  private static List<Finding> reported(double factor, Path folder) throws IOException {
    Image star = SimulatedFrames.star(2e4, 1);
    Path input = folder.resolve("star.tif"), report = folder.resolve("report");
    ImageFiles.write(star, input);
    Report.write(
        Solver.em()
            .fixed(2)
            .solve(
                Deconvolution.of(
                    ImageFiles.read(input).with(Vectors.scaled(star.toArray(), factor)),
                    SimulatedFrames.PSF)),
        report);
    JsonObject summary =
        JsonParser.parseString(Files.readString(report.resolve("summary.json"))).getAsJsonObject();
    JsonArray kinds = summary.getAsJsonArray("warningKinds"),
        messages = summary.getAsJsonArray("warnings");
    return IntStream.range(0, kinds.size())
        .mapToObj(i -> new Finding(kinds.get(i).getAsString(), messages.get(i).getAsString()))
        .toList();
  }

  @Test
  void aTiffThatCannotHoldTheValuesIsLeftOutOfAReport(@TempDir Path folder) throws IOException {
    String said = assertFound(Kind.FILE_LEFT_OUT, reported(1e40, folder));
    assertTrue(said.contains("image.tif"), said);
    assertTrue(
        Files.exists(folder.resolve("report/image.fits"))
            && Files.notExists(folder.resolve("report/image.tif")));
    assertKinds(reported(1, folder));
    assertTrue(Files.exists(folder.resolve("report/image.tif")));
  }
}
