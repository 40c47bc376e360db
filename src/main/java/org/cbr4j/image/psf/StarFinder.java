package org.cbr4j.image.psf;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.cbr4j.image.Image;
import org.cbr4j.image.pixels.HeaderCards;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.internal.Boxes;
import org.cbr4j.internal.Differences;
import org.cbr4j.internal.Normal;
import org.cbr4j.internal.Peaks;
import org.cbr4j.internal.Smoothing;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Parallel;

/** Every peak of a frame or a stack that stands clear of the noise, with its size. */
final class StarFinder {
  /** The sky is the median of blocks of this side, which are far wider than a star. */
  private static final int BLOCK = 32;

  private static final int MOST_PEAKS = 20_000;

  /** The frame's depth, rows and columns, which is the order of every triple here. */
  final int[] shape;

  /** The frame as its peaks are sought and measured in it, and its noise. */
  final double[] values;

  final double noise;

  /** The same without any blur. */
  final double[] pixels;

  final double pixelNoise;

  /** The standard deviation of the blur that makes one peak of a ring or of two lobes; or 0. */
  final double blur;

  /** The values less the sky. */
  private final double[] light;

  /** The brightest first. */
  final List<Peak> peaks = new ArrayList<>();

  /** A local maximum. */
  static final class Peak {
    int[] at = {};

    /** The peak's height above the sky. */
    double height;

    /**
     * The width along each axis. It is NaN if the light never falls to half, and 0 along an axis of
     * one pixel.
     */
    double[] fwhm = {};

    boolean isSaturated;

    /** Whether its neighbours are dark on some side, as a hot pixel's or a cosmic ray's are. */
    boolean isSpike;

    double width() {
      return Math.sqrt(fwhm[1] * fwhm[2]);
    }
  }

  StarFinder(Image frame, double blur) {
    this.blur = blur;
    shape = RawImage.sides(frame);
    pixels = shape[0] > 1 ? lessEachPlanesSky(RawImage.values(frame)) : RawImage.values(frame);
    Differences steps = Differences.of(pixels, 2, i -> true);
    pixelNoise = Math.max(steps.sigma(), steps.least() / 3);
    light = lessSky();
    Smoothing.gaussian(light, shape, new double[] {0, blur, blur}, false);
    values = blur > 0 ? light : pixels;
    noise = pixelNoise / Math.max(1, blur);
    double[] smooth = light.clone();
    Smoothing.binomial(smooth, shape[0] == 1 ? new int[] {shape[1], shape[2]} : shape, 1);
    // Smoothing multiplies a level by 4 along each axis, and the noise by √6.
    double least = 5 * noise * Math.pow(6, shape[0] == 1 ? 1 : 1.5);
    double[] raw = RawImage.values(frame);
    double top = Vectors.max(raw);
    // A converter ends just under a power of two.
    boolean clipped =
        Arrays.stream(raw).filter(value -> value == top).limit(3).count()
            >= (Math.scalb(1.0, Math.getExponent(top + 1)) == top + 1 ? 1 : 3);
    double full =
        Math.min(
            new HeaderCards(frame.metadata().cards()).number("SATURATE", Double.MAX_VALUE),
            clipped ? top : Double.MAX_VALUE);
    Peaks sharp = new Peaks(i -> light[i], shape[0], shape[1], shape[2]);
    new Peaks(i -> smooth[i], shape[0], shape[1], shape[2])
        .highest(MOST_PEAKS, i -> smooth[i] > least)
        .forEach(i -> peaks.add(measure(sharp.highestNear(i), raw, full)));
  }

  /**
   * A medium that glows on one side of the coverslip is no part of a bead. Means of blocks serve
   * even for a sky of one count.
   */
  private double[] lessEachPlanesSky(double[] raw) {
    int down = Math.max(1, 2 * shape[1] / BLOCK),
        across = Math.max(1, 2 * shape[2] / BLOCK),
        size = shape[1] * shape[2];
    double[] sky =
        Vectors.of(
            shape[0],
            z ->
                Vectors.quantile(
                    Vectors.of(
                        down * across, b -> block(raw, z, b, down, across).average().orElse(0)),
                    0.25));
    double least = Vectors.min(sky);
    return Vectors.of(raw.length, i -> raw[i] - (sky[i / size] - least));
  }

  /** The finite values in one of a plane's blocks. */
  private DoubleStream block(double[] raw, int z, int index, int down, int across) {
    int[] corner = {z, index / across * shape[1] / down, index % across * shape[2] / across};
    return Arrays.stream(
            Boxes.cut(raw, shape, corner, new int[] {1, shape[1] / down, shape[2] / across}))
        .filter(Double::isFinite);
  }

  /** Each plane less its sky, which runs straight between the blocks' centres. NaN becomes 0. */
  private double[] lessSky() {
    double[] rest = new double[pixels.length];
    int down = Math.max(1, shape[1] / BLOCK), across = Math.max(1, shape[2] / BLOCK);
    for (int plane = 0; plane < shape[0]; plane++) {
      int z = plane;
      double[] sky = new double[down * across];
      Parallel.run(
          sky.length, b -> sky[b] = Vectors.median(block(pixels, z, b, down, across).toArray()));
      Parallel.run(
          shape[1],
          row -> {
            double y = (row + 0.5) * down / shape[1] - 0.5;
            int low = (int) Math.max(0, Math.min(down - 2, y)), high = Math.min(down - 1, low + 1);
            for (int column = 0, i = (z * shape[1] + row) * shape[2];
                column < shape[2];
                column++, i++) {
              double x = (column + 0.5) * across / shape[2] - 0.5;
              int left = (int) Math.max(0, Math.min(across - 2, x)),
                  right = Math.min(across - 1, left + 1);
              double one =
                  sky[low * across + left]
                      + (x - left) * (sky[low * across + right] - sky[low * across + left]);
              double other =
                  sky[high * across + left]
                      + (x - left) * (sky[high * across + right] - sky[high * across + left]);
              double excess = pixels[i] - one - (y - low) * (other - one);
              rest[i] = Double.isFinite(excess) ? excess : 0;
            }
          });
    }
    return rest;
  }

  /** −1 beyond the frame. */
  int index(int z, int y, int x) {
    return z < 0 || z >= shape[0] || y < 0 || y >= shape[1] || x < 0 || x >= shape[2]
        ? -1
        : (z * shape[1] + y) * shape[2] + x;
  }

  private Peak measure(int top, double[] raw, double full) {
    Peak peak = new Peak();
    peak.at = Boxes.indices(top, shape);
    peak.height = light[top];
    peak.fwhm = new double[3];
    peak.isSaturated = raw[top] >= full - 0.02 * Math.abs(full);
    for (int d = shape[0] == 1 ? 1 : 0; d < 3; d++) {
      for (int way = -1; way <= 1; way += 2) {
        int step = way * Boxes.stride(shape, d),
            room = Math.min(2 * BLOCK, way < 0 ? peak.at[d] : shape[d] - 1 - peak.at[d]);
        peak.fwhm[d] += Peaks.halfWidth(light, top, step, room);
        peak.isSpike |= d > 0 && room > 0 && light[top + step] < 0.04 * peak.height;
      }
    }
    // A blurred hot pixel is as wide as the blur.
    peak.isSpike |= peak.width() < Math.max(1.3, 1.12 * Normal.FWHM * blur);
    return peak;
  }

  /** Returns the value of a peak's brightest pixel, with the sky. */
  double value(Peak peak) {
    return pixels[index(peak.at[0], peak.at[1], peak.at[2])];
  }
}
