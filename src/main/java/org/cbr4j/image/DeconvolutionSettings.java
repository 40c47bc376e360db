package org.cbr4j.image;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.cbr4j.operator.Boundary;
import org.cbr4j.operator.Precision;
import org.jspecify.annotations.Nullable;

/** A deconvolution's state. It changes only between being copied and being handed to a new one. */
final class DeconvolutionSettings {
  Image data;
  List<Image> psfs;
  int @Nullable [] center;
  boolean clean;
  @Nullable Precision precision;
  @Nullable Integer tile;
  Boundary boundary = Boundary.EXTEND;
  @Nullable Level sigma;
  @Nullable Level background;
  @Nullable Double gain;
  List<Image> masks = List.of();
  boolean maskNaN;
  double saturation = Double.POSITIVE_INFINITY;

  /** One value for every pixel, or an image of them. */
  record Level(double constant, @Nullable Image image) {
    Level in(ImageSlice part) {
      return image == null ? this : new Level(constant, part.in(image));
    }

    double at(int pixel) {
      return image == null ? constant : image.raw()[pixel % image.raw().length];
    }
  }

  DeconvolutionSettings(Image data, List<Image> psfs) {
    this.data = data;
    this.psfs = psfs;
  }

  DeconvolutionSettings(DeconvolutionSettings other) {
    this(other.data, other.psfs);
    center = other.center;
    clean = other.clean;
    precision = other.precision;
    tile = other.tile;
    boundary = other.boundary;
    sigma = other.sigma;
    background = other.background;
    gain = other.gain;
    masks = other.masks;
    maskNaN = other.maskNaN;
    saturation = other.saturation;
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
        .mapToDouble(image -> 8.0 * image.raw().length)
        .sum();
  }

  /** Whether a pixel is neither masked nor saturated. */
  boolean uses(int pixel) {
    double value = data.raw()[pixel];
    return keeps(pixel)
        && !(value >= saturation && saturation < Double.POSITIVE_INFINITY)
        && !(maskNaN && Double.isNaN(value));
  }

  /** Whether every mask keeps a pixel. */
  boolean keeps(int pixel) {
    for (int m = 0; m < masks.size(); m++) {
      double[] keep = masks.get(m).raw();
      if (keep[pixel % keep.length] == 0) {
        return false;
      }
    }
    return true;
  }
}
