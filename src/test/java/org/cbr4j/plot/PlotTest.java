package org.cbr4j.plot;

import static org.cbr4j.Fixtures.assertRefused;
import static org.cbr4j.Found.assertFound;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import javax.imageio.ImageIO;
import org.cbr4j.Fixtures;
import org.cbr4j.image.Axes;
import org.cbr4j.image.Cube;
import org.cbr4j.image.Deconvolution;
import org.cbr4j.image.EnergyBand;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.Point;
import org.cbr4j.image.Psf;
import org.cbr4j.image.Reconstruction;
import org.cbr4j.image.Scene;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.Operators;
import org.cbr4j.plot.drawing.Contours;
import org.cbr4j.solve.Problem;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.stop.Stop;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

class PlotTest {
  private static final int BRIGHTEST = 0xfffcffa4;

  @TempDir Path folder;

  private static BufferedImage decode(Figure figure) {
    try {
      return ImageIO.read(new ByteArrayInputStream(figure.png()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static long count(
      BufferedImage picture, int rgb, double left, double top, double right, double bottom) {
    int w = picture.getWidth(), h = picture.getHeight();
    return Arrays.stream(
            picture.getRGB(
                (int) (left * w),
                (int) (top * h),
                (int) ((right - left) * w),
                (int) ((bottom - top) * h),
                null,
                0,
                w))
        .filter(pixel -> pixel == rgb)
        .count();
  }

  @Test
  void theFirstRowIsAtTheBottomUnlessTheImageIsTopDown() {
    Image image = Image.of(new double[] {1, 0, 0, 0}, 2, 2);
    assertTrue(count(decode(Plot.image(image)), BRIGHTEST, 0, 0.52, 0.5, 1) > 40_000);
    assertTrue(
        count(
                decode(Plot.image(image.with(Metadata.NONE.frame(Metadata.Frame.TOP_DOWN)))),
                BRIGHTEST,
                0,
                0,
                0.5,
                0.5)
            > 40_000);
  }

  @Test
  void imagesSideBySideShareTheirScale() {
    ImageFigure both =
        Plot.images(Image.of(Vectors.filled(4, 2), 2, 2), Image.of(Vectors.filled(4, 1), 2, 2));
    assertTrue(count(decode(both), BRIGHTEST, 0.5, 0, 1, 1) < 100);
    assertTrue(count(decode(both.separateScales()), BRIGHTEST, 0.5, 0, 1, 1) > 40_000);
  }

  @Test
  void aLongFlareStillGetsASheet() {
    Image image = Image.of(new double[] {1, 0, 0, 0}, 2, 2);
    Figure sheet = Plot.contactSheet(new Cube(Collections.nCopies(1200, image), 3));
    assertEquals(
        Plot.contactSheet(new Cube(Collections.nCopies(300, image), 3)).drawing().height(),
        sheet.drawing().height());
  }

  @Test
  void aPointSurvivesShrinking() {
    assertEquals(
        1,
        count(
            decode(
                Plot.image(
                    Image.of(
                        Vectors.of(1500 * 1500, j -> j == 700 * 1500 + 333 ? 1 : 0), 1500, 1500))),
            BRIGHTEST,
            0,
            0,
            0.8,
            1));
  }

  @Test
  void aGaussiansHalfContourIsItsHalfWidth() {
    Image spot = Scene.on(new Grid(41, 31, 2, 100, 50)).gaussian(25, 12, 4, 1).image();
    Rectangle2D box = new Contours(spot, new double[] {0.5}).on(spot).getBounds2D();
    assertArrayEquals(
        new double[] {110, 44, 2.3548 * 8},
        new double[] {box.getCenterX(), box.getCenterY(), box.getWidth()},
        0.1);
  }

  @Test
  void simulatedDataAreMarked() {
    Image scene = Scene.paper().image();
    assertFalse(
        Arrays.equals(
            Plot.image(scene).png(),
            Plot.image(scene.with(scene.metadata().simulated(false))).png()));
    Problem problem =
        Problem.poisson(Operators.dense(Fixtures.blur(4, 1)), Fixtures.positives(8, 1));
    Solver solver = Solver.em().stopWhen(Stop.cbr());
    assertFalse(
        Arrays.equals(
            Plot.rules(solver.solve(problem)).png(),
            Plot.rules(solver.solve(problem.simulated())).png()));
  }

  @Test
  void degenerateValuesStillDraw() {
    double[] none = {},
        odd = {0, Double.NaN, 1e-320, Double.POSITIVE_INFINITY},
        wide = {1e-290, 1, 1, 1e290};
    for (Figure figure :
        List.of(
            Plot.chart("", "", "").line("a", none, none),
            Plot.chart("", "", "").logX().logY().line("a", odd, odd),
            Plot.chart("", "", "").logY().line("a", odd, wide),
            Plot.image(Image.of(new double[1], 1, 1)),
            Plot.image(Image.of(odd, 4, 1)),
            Plot.image(Image.of(odd, 4)))) {
      assertEquals(figure.drawing().width(), decode(figure).getWidth());
    }
  }

  private String svg(Figure figure) throws IOException {

    return Files.readString(figure.save(folder.resolve("figure.svg")));
  }

  @Test
  void everyPictureOfAResultCarriesItsWarnings() throws IOException {
    Image psf = Psf.gaussian(2),
        plain = Scene.on(Grid.ofPixels(16, 16)).gaussian(8, 8, 2, 900).observe(psf, 10, 1);
    Deconvolution job = Deconvolution.of(plain, psf);
    Solver cut = Solver.em().stopWhen(Stop.when("tardy", it -> false)).maxIterations(3);
    Reconstruction result = cut.solve(job);
    for (Figure figure :
        List.of(
            Plot.image(result),
            Plot.images(plain, result.image()).sqrt().columns(1),
            Plot.image(plain).contours(result.image()),
            Plot.image(result).animate(),
            Plot.iterates(result),
            Plot.comparison(result),
            Plot.comparison(job.solveAll(cut)),
            Plot.image(job.solveAll(cut)))) {
      assertEquals(1, svg(figure).split("Warning:", -1).length - 1);
    }
    String said = assertFound(Kind.LIMIT, Plot.images(plain, result.image()).findings());
    assertTrue(said.matches("image 2: .*tardy.*"), said);
    assertFalse(svg(Plot.image(result).withoutWarnings().log()).contains("Warning"));
    assertFalse(svg(Plot.image(plain)).contains("Warning"));
  }

  @Test
  void aRuleWithNoSidesIsMarkedAndALoneCurveIsNamed() throws IOException {
    Problem problem =
        Problem.poisson(
            Operators.dense(new double[][] {{1, 0.5}, {0.5, 1}, {1, 1}}),
            new double[] {410, 290, 480});
    Solver own =
        Solver.em()
            .stopWhen(Stop.when("seventh", it -> it.k() == 7))
            .watch(Stop.when("never", it -> false));
    for (Result result : List.of(own.solve(problem), own.watch(Stop.cbr()).solve(problem))) {
      for (Figure figure : List.of(Plot.rules(result), Plot.ratios(result))) {
        assertTrue(
            svg(figure).contains("seventh: fired at 7")
                && svg(figure).contains("never: did not fire"));
      }
    }
    assertTrue(
        svg(Plot.ratios(Solver.em().stopWhen(Stop.cbr()).solve(problem)))
            .contains("cbr: fired at"));
    assertTrue(
        svg(Plot.chart("", "", "").line("alone", new double[] {1, 2}, new double[] {3, 4}))
            .contains("alone"));
  }

  @Test
  void aScaleBarThatWouldBeCutShortIsRefused() throws IOException {
    Image sky = Image.of(new double[100], Axes.NONE.voxel(0.001, 0.001, 0, "deg"), 10, 10);
    assertRefused(() -> Plot.image(sky).scaleBar(30), "30 deg", "0.01 deg wide");
    assertTrue(svg(Plot.image(sky).scaleBar(0.005)).contains("0.005 deg"));
  }

  @Test
  void aValueBeyondTheAxisIsMarked() throws IOException {
    double[] x = {0, 1, 2};
    Chart chart = Plot.chart("", "x", "y").rangeY(0, 100);
    String within = svg(chart.points("a", x, new double[] {50, 99, 70}));
    for (double beyond : new double[] {396, -5, 1e9}) {
      assertEquals(
          polygons(within) + 2, polygons(svg(chart.points("a", x, new double[] {50, beyond, 70}))));
    }
    Table found =
        Table.create(StringColumn.create("rule", "a", "b"), DoubleColumn.create("flux", 50, 396));
    assertTrue(svg(chart.bars(found, "rule", "flux")).contains(">396<"));
  }

  private static int polygons(String svg) {
    return svg.split("<polygon", -1).length - 1;
  }

  @Test
  void theStretchFollowsTheValues() {
    Scene glow = Scene.on(Grid.ofPixels(64, 64)).gaussian(32, 32, 12, 100);
    Image plain = glow.image(), starry = glow.gaussian(10, 10, 0.4, 20_000).image();
    assertArrayEquals(Plot.image(plain).linear().png(), Plot.image(plain).png());
    assertArrayEquals(Plot.image(starry).asinh().png(), Plot.image(starry).png());
    Image flare = starry.with(starry.metadata().energy(new EnergyBand(6, 12)));
    assertArrayEquals(Plot.image(flare).linear().png(), Plot.image(flare).png());
    assertFalse(Arrays.equals(Plot.image(starry).linear().png(), Plot.image(starry).png()));
  }

  @Test
  void aResultGivesContoursAndATableGivesMarks() throws IOException {
    Image image = Scene.on(Grid.ofPixels(16, 16)).gaussian(8, 8, 2, 100).image();
    Reconstruction result =
        Solver.em().maxIterations(2).solve(Deconvolution.of(image, Psf.gaussian(2)));
    ImageFigure figure = Plot.image(image);
    assertArrayEquals(
        figure.contours(result.image(), 0.5).png(), figure.contours(result, 0.5).png());
    Table places = Table.create(DoubleColumn.create("x", 3, 9), DoubleColumn.create("y", 4, 12));
    assertArrayEquals(
        figure.mark(new Point(3, 4), "0").mark(new Point(9, 12), "1").png(),
        figure.mark(places).png());
  }

  @Test
  void aHeliographicGridIsRefusedOnPixels() {
    assertRefused(() -> Plot.image(Image.of(new double[4], 2, 2)).solarGrid(15), "northUp()");
  }
}
