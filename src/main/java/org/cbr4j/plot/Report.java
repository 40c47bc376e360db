package org.cbr4j.plot;

import java.nio.file.Path;
import java.util.List;
import org.cbr4j.image.Cube;
import org.cbr4j.image.Deconvolved;
import org.cbr4j.plot.report.OutputFolder;
import org.cbr4j.plot.report.ReportWriter;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.Solutions;
import org.cbr4j.solve.batch.Scatter;
import org.cbr4j.solve.outcome.Outcome;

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
   * was made or cleaned, sources.csv if stars were fitted, and left-out.fits if flaws were left
   * out. Returns their paths.
   */
  public static List<Path> write(Result result, Path folder) {
    return writer(folder).write(result);
  }

  /** Writes a result's report to the folder of this name. */
  public static List<Path> write(Result result, String folder) {
    return write(result, Path.of(folder));
  }

  /**
   * Writes a result's report with the errors from a bootstrap of so many resamples, with the seed
   * 1. Up to 2000 unknowns also get covariance.csv and correlations.png.
   */
  public static List<Path> write(Result result, int resamples, Path folder) {
    return writer(folder)
        .errors(result, new Scatter(Outcome.of(result), resamples, 1))
        .write(result);
  }

  /** Writes a result's report, with a bootstrap, to the folder of this name. */
  public static List<Path> write(Result result, int resamples, String folder) {
    return write(result, resamples, Path.of(folder));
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
