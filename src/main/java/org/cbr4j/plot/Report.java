package org.cbr4j.plot;

import java.nio.file.Path;
import java.util.List;
import org.cbr4j.image.Cube;
import org.cbr4j.image.Deconvolved;
import org.cbr4j.image.Image;
import org.cbr4j.image.Reconstruction;
import org.cbr4j.image.Sources;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Nd;
import org.cbr4j.plot.internal.report.OutputFolder;
import org.cbr4j.plot.internal.report.ReportWriter;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.Solutions;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * Writes the folder of files that the command line gives. A picture or TIFF that cannot be made is
 * left out, with a warning in summary.json. The other files are all written, or none is. No file is
 * lost: whatever is in the way moves, with the rest of the folder's last report, into a numbered
 * folder inside it, such as earlier-1.
 */
public final class Report {
  private Report() {}

  /**
   * Writes image.fits and image.png, or solution.csv, unknowns.csv, solution.png and fit.png if the
   * result is no image; trace.csv and trace.png; and summary.json. A deconvolution adds
   * comparison.png, and image.tif or image.csv like its input, and psf.fits and psf.png if its PSF
   * was made or cleaned, and sources.csv if stars were fitted. Returns their paths.
   */
  public static List<Path> write(Result result, Path folder) {
    return writer(folder).write(result);
  }

  /** Writes a result's report to the folder of this name. */
  public static List<Path> write(Result result, String folder) {
    return write(result, Path.of(folder));
  }

  /** Writes a flare's report with overlay.png, which has its contours on an image of the Sun. */
  public static List<Path> write(Reconstruction result, Image sun, Path folder) {
    return writer(folder).overlay(sun, List.of(result.image())).write(result);
  }

  /** Writes a flare's report, with its overlay, to the folder of this name. */
  public static List<Path> write(Reconstruction result, Image sun, String folder) {
    return write(result, sun, Path.of(folder));
  }

  /** Writes a result's report with its fitted sources, as sources.csv and sources.png. */
  public static List<Path> write(Reconstruction result, Sources sources, Path folder) {
    return writer(folder).sources(sources, Plot.image(result)).write(result);
  }

  /** Writes a result's report, with its sources, to the folder of this name. */
  public static List<Path> write(Reconstruction result, Sources sources, String folder) {
    return write(result, sources, Path.of(folder));
  }

  /**
   * Writes a cube's report with its fitted sources, which also get lightcurves.png and spectra.png.
   */
  public static List<Path> write(Cube cube, Sources sources, Path folder) {
    Checks.between(
        "the number of images that have these sources",
        sources.measured().images.size(),
        cube.images().size(),
        cube.images().size());
    return writer(folder).sources(sources, Plot.contactSheet(cube)).write(cube);
  }

  /** Writes a cube's report, with its sources, to the folder of this name. */
  public static List<Path> write(Cube cube, Sources sources, String folder) {
    return write(cube, sources, Path.of(folder));
  }

  /**
   * Writes a result's report with errors.csv, which has a standard error for each unknown, one a
   * line.
   */
  public static List<Path> write(Result result, double[] errors, Path folder) {
    return writer(folder).errors(result, errors).write(result);
  }

  /** Writes a result's report, with its errors, to the folder of this name. */
  public static List<Path> write(Result result, double[] errors, String folder) {
    return write(result, errors, Path.of(folder));
  }

  /**
   * Writes a result's report with the errors from a bootstrap of so many resamples, with the seed
   * 1. Up to 2000 unknowns also get covariance.csv and correlations.png.
   */
  public static List<Path> write(Result result, int resamples, Path folder) {
    return writer(folder).errors(result, result.scatter(resamples, 1)).write(result);
  }

  /** Writes a result's report, with a bootstrap, to the folder of this name. */
  public static List<Path> write(Result result, int resamples, String folder) {
    return write(result, resamples, Path.of(folder));
  }

  /** Writes a result's report, with errors in an array of the solution's shape. */
  public static List<Path> write(Result result, INDArray errors, Path folder) {
    return write(result, Nd.values("the errors", errors, result.problem().solutionShape()), folder);
  }

  /** Writes a result's report, with errors in an array, to the folder of this name. */
  public static List<Path> write(Result result, INDArray errors, String folder) {
    return write(result, errors, Path.of(folder));
  }

  /**
   * Writes the files of a deconvolution. The traces follow each other, with a column {@code part}.
   * summary.json lists the {@code parts}, and its top level speaks for the longest run.
   */
  public static List<Path> write(Deconvolved result, Path folder) {
    return writer(folder).write(result);
  }

  /** Writes a deconvolution's report to the folder of this name. */
  public static List<Path> write(Deconvolved result, String folder) {
    return write(result, Path.of(folder));
  }

  /**
   * Writes the cube as image.fits, its contact sheet as image.png, intervals.csv and summary.json,
   * whose top level speaks for the longest run, or for one whose rule did not fire.
   */
  public static List<Path> write(Cube cube, Path folder) {
    return writer(folder).write(cube);
  }

  /** Writes a cube's report to the folder of this name. */
  public static List<Path> write(Cube cube, String folder) {
    return write(cube, Path.of(folder));
  }

  /**
   * Writes a cube's report with overlay.png, which has each band's contours at the time nearest to
   * an image of the Sun.
   */
  public static List<Path> write(Cube cube, Image sun, Path folder) {
    return writer(folder).overlay(sun, cube).write(cube);
  }

  /** Writes a cube's report, with its overlay, to the folder of this name. */
  public static List<Path> write(Cube cube, Image sun, String folder) {
    return write(cube, sun, Path.of(folder));
  }

  /**
   * Writes the solutions of many sets as solution.npy, with measured.npy, sets.csv, solution.png
   * and summary.json.
   */
  public static List<Path> write(Solutions solutions, Path folder) {
    return writer(folder).write(solutions, List.of(), null);
  }

  /** Writes many sets' report to the folder of this name. */
  public static List<Path> write(Solutions solutions, String folder) {
    return write(solutions, Path.of(folder));
  }

  private static ReportWriter writer(Path folder) {
    return new ReportWriter(new OutputFolder(folder, List.of(), false, System.out::println));
  }
}
