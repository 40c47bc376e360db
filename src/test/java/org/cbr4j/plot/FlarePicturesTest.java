package org.cbr4j.plot;

import static org.cbr4j.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import org.cbr4j.image.Cube;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Scene;
import org.cbr4j.internal.Vectors;
import org.cbr4j.plot.drawing.Drawing;
import org.cbr4j.rhessi.Observation;
import org.cbr4j.rhessi.Rhessi;
import org.cbr4j.solve.Solver;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tech.tablesaw.api.Table;

/** Pictures of simulated flares. */
class FlarePicturesTest {
  private static final Image FLARE =
      Solver.em().maxIterations(50).solve(Rhessi.simulate(Scene.paper()).poisson(1)).image();

  @TempDir Path folder;

  private String svg(Figure figure) throws IOException {
    figure.save(folder.resolve("figure.svg"));
    return Files.readString(folder.resolve("figure.svg"))
        .replaceAll("<[^>]*>", " ")
        .replaceAll("\\s+", " ");
  }

  @Test
  void anOverlayStatesItsTimeLevelsAndShift() throws IOException {
    Image sun =
        Scene.on(new Grid(100, 100, 2, 0, 0))
            .gaussian(50, 50, 9, 1)
            .image()
            .with(FLARE.metadata().energy(null));
    String text = svg(Plot.overlay(sun, FLARE).shift(3, -2));
    assertTrue(
        text.contains(
            "Contours of "
                + FLARE.metadata().energy().orElseThrow()
                + ", "
                + FLARE.metadata().time().orElseThrow()
                + ": 30, 50, 70, 90% of the peak, shifted by (3.0, -2.0) arcsec."),
        text);
    assertFalse(text.contains("saturated"));
    assertTrue(svg(Plot.overlay(sun.minus(0.5), FLARE).log()).contains("Contours"));
    assertTrue(
        svg(Plot.overlay(
                sun.with(Vectors.map(sun.toArray(), value -> Math.min(value, 0.3))), FLARE))
            .contains("saturated"));
    assertRefused(() -> Plot.image(sun).shift(1, 1), "only contours");
  }

  @Test
  void shiftedContoursLieWhereAMovedImagesWould() {
    Image bare = Image.of(FLARE.toArray(), FLARE.grid());
    assertArrayEquals(
        Plot.image(bare).contours(bare.on(bare.grid().center(5, -2.5))).png(),
        Plot.image(bare).contours(bare).shift(5, -2.5).png());
  }

  @Test
  void manyBandsOfOneTimeMakeASheetAndNoStrip() {
    Drawing sheet = Plot.contactSheet(new Cube(Collections.nCopies(17, FLARE), 17)).drawing();
    assertTrue(sheet.width() < 2 * sheet.height(), sheet.width() + " x " + sheet.height());
  }

  @Test
  void profilesShowErrorsAndResiduals() throws IOException {
    Observation flare = Rhessi.simulate(Scene.paper()).gaussian(7, 1);
    Table profiles = flare.profiles(Solver.isra().maxIterations(9).solve(flare));
    assertEquals(List.of(7.0), profiles.doubleColumn("error").unique().asList());
    assertTrue(svg(Plot.profiles(profiles)).contains("residual"));
  }
}
