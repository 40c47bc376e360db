package org.cbr4j.plot;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cbr4j.image.Cube;
import org.cbr4j.image.Deconvolved;
import org.cbr4j.image.FlareData;
import org.cbr4j.image.Image;
import org.cbr4j.image.Reconstruction;
import org.cbr4j.image.Sources;
import org.cbr4j.image.pixels.CubeTables;
import org.cbr4j.image.pixels.ShapedProblem;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.io.Columns;
import org.cbr4j.plot.drawing.FigureWarnings;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.Solutions;
import org.cbr4j.solve.outcome.Outcome;
import org.nd4j.linalg.api.ndarray.INDArray;
import tech.tablesaw.api.Table;

/**
 * Draws images, results and charts.
 *
 * <pre>{@code
 * var flare = Rhessi.simulate(Scene.paper()).poisson(1);
 * var result = Solver.em().stopWhen(Stop.cbr()).solve(flare);
 * Plot.tiles(2, Plot.image(result), Plot.ratios(result)).save("flare.pdf");
 * }</pre>
 *
 * <p>A figure shows by itself in a notebook, and {@link Figure#save(String)} writes it. An image's
 * axes are in its grid's unit. Whatever comes from simulated data says so.
 */
public final class Plot {
  private static final int MOST_ON_A_SHEET = 300;

  /** More bands than this do not stand side by side on a sheet. */
  private static final int MOST_IN_A_ROW = 6;

  private Plot() {}

  /**
   * Draws an image with axes and a colour bar; on the Sun, with the limb and the heliographic grid.
   */
  public static ImageFigure image(Image image) {
    return images(image);
  }

  /**
   * Draws the image of any result whose unknowns have a shape, and outlines those that your own H
   * leaves unmeasured.
   *
   * @throws IllegalArgumentException if they have over three dimensions
   */
  public static ImageFigure image(Result result) {
    return SolutionCharts.image(result);
  }

  /** Draws the first time step of up to nine channels of a deconvolution's result. */
  public static ImageFigure image(Deconvolved result) {
    return Comparison.channels(result.image());
  }

  /** Draws a result's image, with axes and a colour bar. */
  public static ImageFigure image(Reconstruction result) {
    return SolutionCharts.image(result);
  }

  /**
   * Draws a deconvolution's input, less its background, beside its result on one asinh scale, and
   * then the residual; with an earlier and a later iterate if the rule looked ahead, and slices of
   * a volume.
   *
   * @throws IllegalArgumentException if the result is not of a deconvolution
   */
  public static Figure comparison(Reconstruction result) {
    if (result.observed().isEmpty()) {
      throw Checks.bad("only a deconvolution has an input image to compare with");
    }
    return warned(Comparison.of(result), result.findings());
  }

  /**
   * Draws a deconvolution's input beside its result and residual, for the first time step of up to
   * four channels.
   */
  public static Figure comparison(Deconvolved result) {
    return warned(Comparison.of(result), result.findings());
  }

  private static Figure warned(Figure figure, List<Finding> findings) {
    return Figure.of(FigureWarnings.under(figure.drawing(), findings));
  }

  /**
   * Draws an image of the Sun, north up and cut to the flares, under their contours, whose times
   * and levels are stated below it. {@link ImageFigure#shift} aligns them by hand.
   *
   * @throws IllegalArgumentException if an image has no WCS, or they do not overlap
   */
  public static ImageFigure overlay(Image sun, Image... flares) {
    return FlareOverlay.of(sun, List.of(flares));
  }

  /**
   * Draws a PSF on a logarithmic scale, channel by channel; of a volume, its focal plane and a cut
   * along its axis. One that {@code Psf.fromStars} made also shows the sources that were used, and
   * their widths among the rest.
   */
  public static Figure psf(Image psf) {
    return Comparison.psf(psf);
  }

  /** Draws images side by side, on one colour scale. */
  public static ImageFigure images(Image... images) {
    return images(List.of(images));
  }

  /** Draws a list of images side by side, on one colour scale. */
  public static ImageFigure images(List<Image> images) {
    return new ImageFigure(images, images.size() == 4 ? 2 : 3, 1);
  }

  /** Draws the images of several results, on one colour scale. */
  public static ImageFigure images(Result first, Result... others) {
    return images(Stream.concat(Stream.of(first), Stream.of(others)).toList());
  }

  /** Draws the images of a list of results, on one colour scale. */
  public static ImageFigure images(Collection<? extends Result> results) {
    return images(Lists.map(results, ShapedProblem::imageOf));
  }

  /**
   * Draws a cube's images, with one colour scale for each energy band. If there are over 300
   * images, times are skipped evenly.
   */
  public static ImageFigure contactSheet(Cube cube) {
    int every = (cube.images().size() + MOST_ON_A_SHEET - 1) / MOST_ON_A_SHEET;
    List<Image> images =
        IntStream.range(0, cube.images().size())
            .filter(i -> i / cube.energies() % every == 0)
            .mapToObj(cube.images()::get)
            .map(image -> Vectors.max(image.toArray()) == 0 ? image.title("Empty") : image)
            .toList();
    int groups = Math.max(1, (int) Math.round(Math.sqrt(images.size()) / cube.energies()));
    ImageFigure sheet =
        new ImageFigure(
            images,
            cube.energies() <= MOST_IN_A_ROW
                ? groups * cube.energies()
                : (int) Math.min(MOST_IN_A_ROW, Math.ceil(Math.sqrt(images.size()))),
            cube.energies());
    return images.stream().anyMatch(CubeTables::lacksFinestGrids)
        ? sheet.described("Faint images lack the finest grids, so compare sizes only by a fit.")
        : sheet;
  }

  /** Plays a cube through time, with its bands side by side, each on one scale throughout. */
  public static Animation animation(Cube cube) {
    return contactSheet(cube).columns(cube.energies()).animate();
  }

  /**
   * Draws the fluxes of a cube's {@linkplain Cube#sources sources} against time, with their errors.
   * Up to 12 bands get a panel each. Or draws the table of STIX's {@code lightCurve()}.
   *
   * @throws IllegalArgumentException if the table is neither
   */
  public static Figure lightCurves(Table table) {
    if (!(table instanceof Sources || table.containsColumn("rcr"))) {
      throw Checks.bad(
          "light curves are drawn from a cube's sources(..), or from STIX's lightCurve(). For another table, use Plot.chart(..).lines(..)");
    }
    return table instanceof Sources sources
        ? SourceCharts.lightCurves(sources)
        : Charts.lightCurve(table);
  }

  /**
   * Draws the spectra of a cube's sources at one time, counted from 0, with their errors. A flux
   * whose significance is under 2 is drawn as an arrow, two errors above it.
   */
  public static Chart spectra(Sources sources, int time) {
    return SourceCharts.spectra(sources, time);
  }

  /** Draws both sides of each rule against the iteration, on log scales, and where each fired. */
  public static Figure rules(Result result) {
    return charts(result).sides();
  }

  /**
   * Draws each rule's residual over its threshold, with a line at 1. A rule with no threshold is
   * only marked where it fired.
   */
  public static Chart ratios(Result result) {
    return charts(result).ratios();
  }

  private static RuleCharts charts(Result result) {
    return new RuleCharts(
        Outcome.of(result).run().trace().columns(), result.stops(), result.problem().isSimulated());
  }

  /**
   * Shows a run's iterates under a slider, each on its own scale, with a button for each rule that
   * fired. The run is repeated for them.
   */
  public static Animation iterates(Result result) {
    return Animation.of(result);
  }

  /** Draws both sides of each rule in a {@link Result#trace}. */
  public static Figure rules(Table trace) {
    Map<String, double[]> columns = new LinkedHashMap<>();
    for (String name : trace.columnNames()) {
      if (name.matches("(?i:iteration)|.*_[lr]hs")) {
        columns.put(
            name.equalsIgnoreCase("iteration") ? "iteration" : name, Columns.vector(trace, name));
      }
    }
    return new RuleCharts(columns, Map.of(), Text.isMarked(trace.name())).sides();
  }

  /** Draws the data with the model that a solution predicts, and under them the residuals. */
  public static Figure fit(Result result) {
    return Charts.fit(result.fit(), result.chiSquare(), result.problem().isSimulated());
  }

  /**
   * Draws the unknowns by their index, with the {@linkplain Result#unmeasured unmeasured} ones in
   * another colour.
   */
  public static Chart solution(Result result) {
    return SolutionCharts.values(result, null);
  }

  /**
   * Draws the unknowns, with a bar on each measured one for its {@linkplain Result#standardErrors
   * error}.
   */
  public static Chart solution(Result result, double[] errors) {
    return SolutionCharts.values(result, errors);
  }

  /** Draws the spread of many sets' solutions, and each set's sum, χ² and stop. */
  public static Figure solution(Solutions solutions) {
    return SolutionCharts.sets(solutions);
  }

  /** Draws the unknowns, with error bars from an ND4J array. */
  public static Chart solution(Result result, INDArray errors) {
    return solution(result, Nd.values(errors));
  }

  /**
   * Draws the correlation of each pair of unknowns, from their {@linkplain Result#covariance
   * covariance}.
   */
  public static Figure correlations(Result result, INDArray covariance) {
    return correlations(result, Nd.values(covariance));
  }

  /** Draws the correlation of each pair of unknowns, from their row-major covariance. */
  public static Figure correlations(Result result, double[] covariance) {
    return SolutionCharts.correlations(result, covariance);
  }

  /** Draws each detector's observed and fitted modulation profile. */
  public static Figure profiles(FlareData<?> data, Result result) {
    return profiles(data.profiles(result));
  }

  /**
   * Draws each detector's data with their errors, the fit, and under them the residuals, from the
   * table of either instrument's {@code profiles(result)}.
   */
  public static Figure profiles(Table profiles) {
    return Charts.profiles(profiles);
  }

  /**
   * Draws each detector's residuals, from the table of either instrument's {@code
   * profiles(result)}.
   */
  public static Figure residuals(Table profiles) {
    return Charts.perDetector(profiles, Charts::residuals);
  }

  /** Returns an empty chart, to add lines and points to. */
  public static Chart chart(String title, String xLabel, String yLabel) {
    return new Chart(title, xLabel, yLabel);
  }

  /** Lays figures out in rows of this many. */
  public static Figure tiles(int columns, Figure... figures) {
    return Figure.grid(List.of(figures), columns);
  }
}
