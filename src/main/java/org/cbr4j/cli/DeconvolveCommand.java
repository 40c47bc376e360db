package org.cbr4j.cli;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.cbr4j.image.Deconvolution;
import org.cbr4j.image.Image;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.files.FileKind;
import org.cbr4j.io.DataFile;
import org.cbr4j.operator.Boundary;
import org.cbr4j.operator.Precision;
import org.cbr4j.solve.Solver;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "deconvolve",
    sortOptions = false,
    description = "Sharpen an image, a signal or a volume.")
final class DeconvolveCommand implements Runnable {
  @Parameters(
      paramLabel = "IMAGE",
      arity = "1..*",
      description =
          "FITS (or file.fits[SCI,2]), TIFF, PNG, JPEG, .npy or text. Several make a batch, with a folder each.")
  List<String> images = List.of();

  @Mixin PsfOptions psf = new PsfOptions();

  @Option(
      names = "--psf-clean",
      description = "Centre the PSF, remove its pedestal, and rebin it to the image's pixels.")
  boolean clean;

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

  enum Floats {
    AUTO,
    FLOAT32,
    FLOAT64
  }

  @Option(
      names = "--precision",
      paramLabel = "KIND",
      description = "Of the transforms: auto (default), float32 or float64.")
  Floats precision = Floats.AUTO;

  @Option(
      names = "--tile",
      paramLabel = "PIXELS",
      description = "Work in tiles of at most this side (default: only if the memory is short).")
  @Nullable Integer tile;

  @Option(
      names = "--smoothing",
      paramLabel = "FACTOR",
      description =
          "Scales the adaptive solver's smoothing: 3 is smoother, 0.3 sharper (default: 1).")
  @Nullable Double smoothing;

  @Option(
      names = "--axes",
      paramLabel = "LETTERS",
      description =
          "The image's axes, slowest first, as in ZYX, CYX or YXC: Time, Z for depth, Channel.")
  @Nullable String axes;

  @Option(
      names = "--keep-zeros",
      description = "Take even a zero-filled border or a dead pixel as measured.")
  boolean keepZeros;

  @Mixin StarOptions stars = new StarOptions();
  @Mixin DataOptions about = new DataOptions();
  @Mixin RuleOptions rule = new RuleOptions();
  @Mixin OutputOptions output = new OutputOptions();

  @Override
  public void run() {
    List<String> read = new ArrayList<>(Lists.join(psf.files, images));
    Optional.ofNullable(psf.from).ifPresent(read::add);
    output.reads(about.files(read));
    // A PSF that an earlier run wrote may be passed back, since it is not written again.
    String written =
        "image.(fits|png|tif|csv)|(comparison|picture).png|sources.csv"
            + (clean || psf.files.isEmpty() ? "|psf.(fits|tif|png)" : "");
    output.check(images.size() == 1 ? written : "");
    Function<Deconvolution, Solver> solver =
        stars.solvers(rule.deconvolver(about.noise(), smoothing), psf.isOwn());
    Function<Image, Deconvolution> poser = psf.poser(about, axes);
    if (images.size() == 1) {
      solve(images.get(0), poser, solver);
    } else {
      Batch.run(
          images,
          output,
          image -> {
            output.check(written);
            solve(image, poser, solver);
          });
    }
  }

  private void solve(
      String path, Function<Image, Deconvolution> poser, Function<Deconvolution, Solver> solvers) {
    Deconvolution job = job(path, poser);
    Solver solver = solvers.apply(job);
    FileKind kind = FileKind.of(DataFile.at(path).path());
    output.isPicture = kind == FileKind.PNG || kind == FileKind.JPEG;
    if (psf.files.isEmpty() && psf.fwhm == null && psf.disc == null) {
      output.say(job.psf().metadata().title());
    }
    if (job.size() == 1 && job.tiles() == 1) {
      output.write(solver.solve(job), null, true);
    } else {
      output.write(job.solveAll(solver));
    }
  }

  /** A mask or the like is read with the image's axes if that gives it the image's shape. */
  private Image beside(Image image, String path, Function<DataFile, Image> read) {
    return about
        .inAxes(path, axes, read)
        .filter(turned -> Arrays.equals(turned.shape(), image.shape()))
        .orElseGet(() -> read.apply(about.file(path)));
  }

  private Deconvolution job(String path, Function<Image, Deconvolution> poser) {
    Image image = (axes == null ? about.data(path) : about.data(path).axes(axes)).image();
    WarmUp.transforms(image.shape());
    Deconvolution job = poser.apply(image);
    job = (clean ? job.cleanPsf() : job).boundary(boundary);
    job = keepZeros ? job.keepZeros() : job;
    if (precision != Floats.AUTO) {
      job = job.precision(Precision.valueOf(precision.name()));
    }
    if (tile != null) {
      job = job.tile(tile);
    }
    if (center != null) {
      job = job.psfCenter(center);
    }
    if (about.sigma != null) {
      Optional<Double> value = DataOptions.number(about.sigma);
      job =
          value.isPresent()
              ? job.sigma(value.get())
              : job.sigma(beside(image, about.sigma, DataFile::sigma));
    }
    if (about.background != null) {
      Optional<Double> value = DataOptions.number(about.background);
      job =
          value.isPresent()
              ? job.background(value.get())
              : job.background(beside(image, about.background, DataFile::image));
    }
    if (about.gain != null) {
      job = job.gain(about.gain);
    }
    if (about.mask != null) {
      job = job.mask(beside(image, about.mask, DataFile::image));
    }
    if (about.bad != null) {
      job = job.bad(beside(image, about.bad, DataFile::image));
    }
    if (about.saturation != null) {
      job = job.saturation(about.saturation);
    }
    return about.maskNaN ? job.maskNaN() : job;
  }
}
