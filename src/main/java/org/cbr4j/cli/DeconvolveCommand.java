package org.cbr4j.cli;

import org.cbr4j.image.Deconvolution;
import org.cbr4j.image.Image;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.Boundary;
import org.cbr4j.solve.Noise;
import org.cbr4j.solve.Solver;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "deconvolve",
    sortOptions = false,
    description = "Sharpen an image, a signal or a volume, given its PSF.")
final class DeconvolveCommand implements Runnable {
  @Parameters(paramLabel = "IMAGE", description = "FITS, PNG, TIFF, .npy or text.")
  String image = "";

  @Option(
      names = "--psf",
      required = true,
      paramLabel = "PSF",
      description = "The point spread function, at any scale.")
  String psf = "";

  @Option(
      names = "--psf-center",
      paramLabel = "INDEX",
      split = ",",
      description = "ROW,COLUMN from 0 (default: floor(n/2) of each).")
  int @Nullable [] center;

  @Option(
      names = "--boundary",
      paramLabel = "KIND",
      description = "extend (default), zero or periodic.")
  Boundary boundary = Boundary.EXTEND;

  @Mixin DataOptions about = new DataOptions();
  @Mixin RuleOptions rule = new RuleOptions();
  @Mixin OutputOptions output = new OutputOptions();

  @Override
  public void run() {
    output.check(image, psf, about.sigma, about.background, about.mask);
    Solver solver = rule.measuringSolver(about.sigma == null ? Noise.POISSON : Noise.GAUSSIAN);
    Image blurred = about.file(image).image();
    Deconvolution job = Deconvolution.of(blurred, about.file(psf).image()).boundary(boundary);
    if (center != null) {
      job = job.psfCenter(center);
    }
    if (about.sigma != null) {
      job = job.sigma(values(about.sigma, blurred));
    }
    if (about.background != null) {
      job = job.background(values(about.background, blurred));
    }
    if (about.gain != null) {
      job = job.gain(about.gain);
    }
    if (about.mask != null) {
      job = job.mask(about.file(about.mask).image());
    }
    output.write(solver.solve(about.maskNaN ? job.maskNaN() : job));
  }

  private Image values(String argument, Image like) {
    return DataOptions.number(argument)
        .map(value -> like.with(Vectors.filled(like.toArray().length, value)))
        .orElseGet(() -> about.file(argument).image());
  }
}
