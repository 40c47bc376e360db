package org.cbr4j.cli;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.cbr4j.image.Deconvolution;
import org.cbr4j.image.Image;
import org.cbr4j.internal.Checks;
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

  @Option(names = "--psf-clean", description = "Mend even the PSF's slightest faults.")
  boolean clean;

  @Option(names = "--keep-psf", description = "Do not centre, clean, rebin or turn the PSF.")
  boolean keepPsf;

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

  @Option(
      names = "--keep-flaws",
      description = "Use even hot pixels, cosmic rays, saturated pixels and the overscan.")
  boolean keepFlaws;

  @Option(
      names = "--ignore-file-errors",
      description = "Pass over the file's own errors and flags, such as ERR, IVAR and DQ.")
  boolean ignoreFileErrors;

  @Mixin StarOptions stars = new StarOptions();
  @Mixin DataOptions dataOptions = new DataOptions();
  @Mixin RuleOptions rule = new RuleOptions();
  @Mixin OutputOptions output = new OutputOptions();

  @Override
  public void run() {
    if (clean && keepPsf) {
      throw Checks.bad("--keep-psf cannot go with --psf-clean");
    }
    List<String> read = new ArrayList<>(Lists.join(psf.files, images));
    Optional.ofNullable(psf.from).ifPresent(read::add);
    output.reads(dataOptions.files(read));
    // A PSF that an earlier run wrote may be passed back, since it is not written again.
    String written =
        "image.(fits|png|tif|csv)|(comparison|picture).png|sources.csv|left-out.fits"
            + (clean || psf.files.isEmpty() ? "|psf.(fits|tif|png)" : "");
    output.check(images.size() == 1 ? written : "");
    Function<Deconvolution, Solver> solver =
        stars.solvers(rule.adaptiveUnlessAsked(dataOptions.noise(), smoothing), psf.isOwn());
    Function<Image, Deconvolution> jobOf = psf.jobOf(dataOptions, axes);
    if (images.size() == 1) {
      solve(images.get(0), jobOf, solver);
    } else {
      Batch.run(
          images,
          output,
          image -> {
            output.check(written);
            solve(image, jobOf, solver);
          });
    }
  }

  private void solve(
      String path, Function<Image, Deconvolution> jobOf, Function<Deconvolution, Solver> solvers) {
    Deconvolution job = job(path, jobOf);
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

  /**
   * Reads a mask, sigma or background, with the image's axes if that gives it the image's shape.
   */
  private Image companion(Image image, String path, Function<DataFile, Image> read) {
    return dataOptions
        .inAxes(path, axes, read)
        .filter(withAxes -> Arrays.equals(withAxes.shape(), image.shape()))
        .orElseGet(() -> read.apply(dataOptions.file(path)));
  }

  private Deconvolution job(String path, Function<Image, Deconvolution> jobOf) {
    Image image =
        (axes == null ? dataOptions.data(path) : dataOptions.data(path).axes(axes)).image();
    WarmUp.transforms(image.shape());
    if (images.size() == 1
        && rule.rule == null
        && rule.tau == null
        && Checks.size("the image", image.shape()) <= 300 * 300) {
      WarmUp.beBrief();
    }
    Deconvolution job = jobOf.apply(image);
    job = (clean ? job.cleanPsf() : keepPsf ? job.keepPsf() : job).boundary(boundary);
    job = keepZeros ? job.keepZeros() : job;
    job = ignoreFileErrors ? job.ignoreFileErrors() : job;
    job = keepFlaws ? job.keepFlaws() : job;
    if (precision != Floats.AUTO) {
      job = job.precision(Precision.valueOf(precision.name()));
    }
    if (tile != null) {
      job = job.tile(tile);
    }
    if (center != null) {
      job = job.psfCenter(center);
    }
    if (dataOptions.sigma != null) {
      Optional<Double> value = DataOptions.number(dataOptions.sigma);
      job =
          value.isPresent()
              ? job.sigma(value.get())
              : job.sigma(companion(image, dataOptions.sigma, DataFile::sigma));
    }
    if (dataOptions.background != null) {
      Optional<Double> value = DataOptions.number(dataOptions.background);
      job =
          value.isPresent()
              ? job.background(value.get())
              : job.background(companion(image, dataOptions.background, DataFile::image));
    }
    if (dataOptions.gain != null) {
      job = job.gain(dataOptions.gain);
    }
    if (dataOptions.mask != null) {
      job = job.mask(companion(image, dataOptions.mask, DataFile::image));
    }
    if (dataOptions.bad != null) {
      job = job.bad(companion(image, dataOptions.bad, DataFile::image));
    }
    if (dataOptions.saturation != null) {
      job = job.saturation(dataOptions.saturation);
    }
    return dataOptions.maskNaN ? job.maskNaN() : job;
  }
}
