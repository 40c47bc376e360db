package org.cbr4j.cli;

import static org.cbr4j.internal.Checks.bad;

import java.util.function.Function;
import org.cbr4j.image.Deconvolution;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.step.SolverSettings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Whether {@code deconvolve} fits stars as points. */
final class StarOptions {
  @Option(
      names = "--stars",
      description =
          "Fit stars as points, so that they get no dark rings (default: with --psf-from-stars).")
  boolean on;

  @Option(names = "--no-stars", description = "Do not fit them.")
  boolean off;

  @Option(
      names = "--star-width",
      paramLabel = "PIXELS",
      description = "Fit them, and draw them with this FWHM (default: 0.4 of the PSF's, or 1.5).")
  @Nullable Double width;

  /**
   * Refuses what cannot go together, and gives each job its solver. A stack's beads are fitted only
   * on request.
   */
  Function<Deconvolution, Solver> solvers(Solver plain, boolean byDefault) {
    boolean asked = on || width != null;
    if (asked && off) {
      throw bad("--no-stars cannot go with --stars or --star-width");
    }
    if (asked && !SolverSettings.OF.apply(plain).isAdaptive()) {
      throw bad("--stars is for the adaptive solver, so leave out --rule and --tau");
    }
    if (off || !SolverSettings.OF.apply(plain).isAdaptive() || !(asked || byDefault)) {
      return job -> plain;
    }
    Solver withStars = width == null ? plain.stars() : plain.stars(width);
    return job -> asked || job.psf().count('Z') == 1 ? withStars : plain;
  }
}
