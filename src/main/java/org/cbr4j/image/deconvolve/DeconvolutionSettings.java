package org.cbr4j.image.deconvolve;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cbr4j.image.Axes;
import org.cbr4j.image.Image;
import org.cbr4j.image.pixels.FileErrors;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.image.psf.MadePsf;
import org.cbr4j.image.psf.PreparedPsf;
import org.cbr4j.image.psf.PsfShapes;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Settings;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.Wording;
import org.cbr4j.operator.Boundary;
import org.cbr4j.operator.Precision;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.problem.PerDatum;
import org.jspecify.annotations.Nullable;

/** A deconvolution's state. */
public final class DeconvolutionSettings extends Settings<DeconvolutionSettings> {
  public Image data;
  public List<Image> psfs;
  public int @Nullable [] center;
  public PreparedPsf.Mending mending = PreparedPsf.Mending.NEEDED;

  /** Whether the PSF fits better turned by 180°. */
  public boolean isTurned;

  public @Nullable Precision precision;
  public @Nullable Integer tile;
  public Boundary boundary = Boundary.EXTEND;
  public @Nullable Level sigma;
  public @Nullable Level background;
  public @Nullable Double gain;
  public List<Image> masks = List.of();
  public boolean maskNaN;
  public boolean keepZeros;
  public boolean keepFlaws;
  public boolean ignoreFileErrors;

  /** Whether the PSF was made from one width, and so says nothing of the axes. */
  public boolean oneWidth;

  /** Warnings of what was taken for granted. */
  public List<Finding> assumed = List.of();

  public double saturation = Double.POSITIVE_INFINITY;

  /** One value for every pixel, or an image of them. */
  public record Level(double constant, @Nullable Image image) {
    Level in(ImageSlice part) {
      return image == null ? this : new Level(constant, part.in(image));
    }

    /** Returns the level of each datum. A single plane holds for each plane of a volume. */
    PerDatum over(int length, Function<Image, double[]> cut) {
      if (image == null) {
        return PerDatum.all(length, constant);
      }
      double[] once = cut.apply(image);
      return PerDatum.of(length, i -> once[i % once.length]);
    }

    double at(int pixel) {
      return image == null
          ? constant
          : RawImage.values(image)[pixel % RawImage.values(image).length];
    }
  }

  public DeconvolutionSettings(Image data, List<Image> psfs) {
    this.data = data;
    this.psfs = psfs;
  }

  /**
   * What is solved by itself: each time and channel, and each frame of a stack under a flat PSF.
   */
  public List<ImageSlice> slices() {
    boolean flat = psfs.stream().allMatch(psf -> psf.count('Z') == 1);
    return ImageSlice.of(data, flat && data.grid().height() > 1 && data.grid().width() > 1);
  }

  /**
   * Returns the job with planes that are no depths kept apart, or this very job if there are none.
   */
  public DeconvolutionSettings settled() {
    return ThirdAxis.settled(this);
  }

  PreparedPsf prepared(Image psf, Image frame) {
    return new PreparedPsf(psf, frame, center, mending, isTurned);
  }

  /** The PSFs as they are used. */
  public Image psf() {
    Image frame = FrameProblem.spatial(slices().get(0).in(data)), first = psfs.get(0);
    List<PreparedPsf> prepared = Lists.map(psfs, psf -> prepared(psf, frame));
    Image all = PsfShapes.stacked(Lists.map(prepared, PreparedPsf::centred));
    boolean clean =
        mending == PreparedPsf.Mending.ALL || prepared.stream().anyMatch(psf -> psf.isMended);
    Axes scale = (clean ? data : first).metadata().axes();
    return all.with(
        (clean || MadePsf.is(first) ? MadePsf.of(psfs).mark(all.metadata()) : all.metadata())
            .cards(MadePsf.isModelled(first) ? List.of(MadePsf.MODELLED) : List.of())
            .title(clean && !MadePsf.is(first) ? "Cleaned PSF" : first.metadata().title())
            .simulated(first.metadata().simulated())
            .frame(PsfShapes.frameFor(data))
            .axes(
                all.metadata()
                    .axes()
                    .voxel(scale.width(), scale.height(), scale.depth(), scale.unit())));
  }

  /** Changes the data, and every image that goes with them. */
  void mapImages(UnaryOperator<Image> change) {
    UnaryOperator<Level> levels =
        level -> level.image == null ? level : new Level(level.constant, change.apply(level.image));
    data = change.apply(data);
    sigma = sigma == null ? null : levels.apply(sigma);
    background = background == null ? null : levels.apply(background);
    masks = Lists.map(masks, change);
  }

  public DeconvolutionSettings only(ImageSlice slice) {
    DeconvolutionSettings own = with(d -> d.mapImages(slice::in));
    own.psfs = List.of(psfs.get(psfs.size() == 1 ? 0 : slice.channel()));
    return own;
  }

  /** What the data's file says, less what the user has overruled. */
  public FileErrors fileErrors() {
    FileErrors all = ignoreFileErrors ? FileErrors.NONE : FileErrors.OF.apply(data);
    FileErrors noise = sigma == null && gain == null ? all : FileErrors.NONE,
        flags = keepFlaws ? FileErrors.NONE : all;
    return new FileErrors(noise.sigmaName(), noise.sigma(), flags.flagsName(), flags.flags());
  }

  /**
   * Says what a run took from the file, and how it drew its result. A line break comes before each
   * line.
   */
  public String describe(boolean isAdaptive, List<Drawn> parts) {
    return Stream.concat(describeFileErrors(isAdaptive).stream(), Drawn.describe(parts).stream())
        .map(line -> "\n" + line)
        .collect(Collectors.joining());
  }

  /** Only the adaptive solver goes by the file's errors. */
  private Optional<String> describeFileErrors(boolean isAdaptive) {
    FileErrors errors = fileErrors();
    List<String> used = new ArrayList<>();
    if (FileNoise.isUsable(errors.sigma(), RawImage.values(data))) {
      used.add(
          errors.sigmaName() + (isAdaptive ? " for the noise" : " for which pixels are valid"));
    }
    if (Arrays.stream(errors.flags()).anyMatch(flag -> flag != 0)) {
      used.add(errors.flagsName() + " for the bad pixels");
    }
    return used.isEmpty()
        ? Optional.empty()
        : Optional.of(
            Wording.of(
                "Used the file's %s; to decline, ignore them ({ignoreFileErrors()})",
                String.join(", and its ", used)));
  }

  /** Whether the pixels in use hold nothing, as in an unused channel. */
  boolean isEmpty() {
    double[] y = RawImage.values(data);
    return IntStream.range(0, y.length).noneMatch(i -> y[i] != 0 && !Double.isNaN(y[i]) && uses(i));
  }

  /** The data less their background, the result, and the residuals if there are any. */
  public List<Image> comparison(Image result, double[] residuals) {
    double[] y = RawImage.values(data);
    Level sky = background;
    Image input =
        sky == null
            ? data.title("Input")
            : RawImage.holding(data, lessBackground(y, sky)).title("Input less background");
    return residuals.length == 0
        ? List.of(input, result)
        : List.of(input, result, RawImage.holding(data, residuals).title("Residual"));
  }

  private double[] lessBackground(double[] y, Level sky) {
    double[] rest = new double[y.length];
    for (ImageSlice slice : slices()) {
      Image part = slice.in(data);
      double[] own = RawImage.values(part);
      Level level = sky.in(slice);
      slice.paste(
          Vectors.of(own.length, i -> own[i] - level.at(i)),
          new int[3],
          RawImage.sides(part),
          rest,
          data);
    }
    return rest;
  }

  /** The bytes of its images. */
  double bytes() {
    Stream<Image> levels =
        Stream.of(sigma, background)
            .filter(Objects::nonNull)
            .map(Level::image)
            .filter(Objects::nonNull);
    return Stream.of(Stream.of(data), psfs.stream(), masks.stream(), levels)
        .flatMap(images -> images)
        .mapToDouble(image -> 8.0 * RawImage.values(image).length)
        .sum();
  }

  /** Whether a pixel is neither masked nor saturated. */
  boolean uses(int pixel) {
    double value = RawImage.values(data)[pixel];
    return keeps(pixel)
        && !(value >= saturation && saturation < Double.POSITIVE_INFINITY)
        && !(maskNaN && Double.isNaN(value));
  }

  /** Whether every mask keeps a pixel. */
  boolean keeps(int pixel) {
    for (int m = 0; m < masks.size(); m++) {
      double[] keep = RawImage.values(masks.get(m));
      if (keep[pixel % keep.length] == 0) {
        return false;
      }
    }
    return true;
  }
}
