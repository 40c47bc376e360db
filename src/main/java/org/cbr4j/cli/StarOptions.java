package org.cbr4j.cli;

import static org.cbr4j.internal.Checks.bad;

import java.util.function.Function;
import org.cbr4j.image.Deconvolution;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.step.SolverSettings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Whether {@code deconvolve} fits stars as points, and how sharply it draws its result. */
final class StarOptions {
  @Option(
      names = "--stars",
      description =
          "Fit stars as points, so that they get no dark rings (default: if there are true points).")
  boolean on;

  @Option(names = "--no-stars", description = "Do not fit them.")
  boolean off;

  @Option(
      names = {"--resolution", "--star-width"},
      paramLabel = "PIXELS",
      description =
          "The FWHM at which the result is drawn, or 0 for none (default: 0.4 of a modelled PSF's).")
  @Nullable Double resolution;

  /** Gives each job its solver. A frame that yields a PSF of its own holds stars. */
  Function<Deconvolution, Solver> solvers(Solver plain, boolean isPsfOwn) {
    if (on && off) {
      throw bad("--no-stars cannot go with --stars");
    }
    Solver drawn = resolution == null ? plain : plain.resolution(resolution);
    Solver chosen = on ? drawn.stars() : off ? drawn.noStars() : drawn;
    boolean holdsStars = isPsfOwn && !off && SolverSettings.OF.apply(plain).isAdaptive();
    return job -> holdsStars && job.psf().count('Z') == 1 ? chosen.stars() : chosen;
  }
}
