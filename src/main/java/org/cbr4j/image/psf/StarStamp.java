package org.cbr4j.image.psf;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.cbr4j.internal.Boxes;
import org.cbr4j.internal.Lanczos;
import org.cbr4j.internal.Vectors;

/** One star, off its local sky and centred to a fraction of a pixel. What is not its own is NaN. */
final class StarStamp {
  /** The reach of the Lanczos kernel, which keeps even a star two pixels wide sharp. */
  private static final int LOBES = 4;

  final StarFinder.Peak star;
  final double[] values;

  /** Its light within a Gaussian window as wide as the PSF. */
  final double flux;

  /**
   * The stamp's weight, from 0 to 1. Moving a star that is under two pixels wide blurs it, so the
   * stars that were moved least count most.
   */
  final double sharpness;

  private final int[] sides;
  private final double[] fwhm;

  StarStamp(
      StarFinder frame,
      StarFinder.Peak star,
      List<StarFinder.Peak> neighbours,
      int[] sides,
      double[] fwhm) {
    this.star = star;
    this.sides = sides;
    this.fwhm = fwhm;
    double[] raw =
        Vectors.of(
            sides[0] * sides[1] * sides[2],
            t -> {
              int[] at = offset(t);
              int index = frame.index(star.at[0] + at[0], star.at[1] + at[1], star.at[2] + at[2]);
              return index < 0 ? Double.NaN : frame.pixels[index];
            });
    for (StarFinder.Peak other : neighbours) {
      double reach = other.isSpike ? 0 : spoils(other, star, frame);
      double[] place = Vectors.of(3, d -> other.at[d] - star.at[d]);
      Arrays.setAll(raw, t -> distanceSquared(t, place) <= reach * reach ? Double.NaN : raw[t]);
    }
    subtractSky(raw);
    double[] centre = new double[3];
    for (int round = 0; round < 20; round++) {
      double[] before = centre, weighed = Vectors.of(raw.length, t -> windowed(raw, t, before));
      double total = Vectors.sum(weighed);
      centre =
          Vectors.of(
              3,
              d ->
                  Math.max(
                      -1.5,
                      Math.min(
                          1.5,
                          IntStream.range(0, raw.length)
                                  .filter(t -> weighed[t] != 0)
                                  .mapToDouble(t -> weighed[t] * offset(t)[d])
                                  .sum()
                              / total)));
    }
    double[] moved = raw;
    for (int d = sides[0] == 1 ? 1 : 0; d < 3; d++) {
      moved = shifted(moved, d, centre[d]);
    }
    values = moved;
    double off = Math.hypot(centre[1] - Math.rint(centre[1]), centre[2] - Math.rint(centre[2]));
    sharpness = Math.exp(-off * off * 20 * Math.max(0, 2.3 - Math.sqrt(fwhm[1] * fwhm[2])));
    flux = Vectors.sum(raw.length, t -> windowed(values, t, new double[3]));
  }

  /**
   * Returns the radius, in widths, within which a neighbour's wings stand above the noise or above
   * a trace of the star.
   */
  static double spoils(StarFinder.Peak other, StarFinder.Peak star, StarFinder frame) {
    double ratio =
        other.height * (other.isSaturated ? 3 : 1) / Math.max(frame.noise, 5e-3 * star.height);
    // A blurred ring is wide for its radius, and not for its wings.
    return frame.blur > 0 ? 0.7 : 0.6 * Math.pow(Math.max(1, ratio), 0.2);
  }

  int[] offset(int index) {
    return new int[] {
      index / (sides[1] * sides[2]) - sides[0] / 2,
      index / sides[2] % sides[1] - sides[1] / 2,
      index % sides[2] - sides[2] / 2
    };
  }

  /** Returns a pixel's squared distance from a place, in units of the FWHM. */
  double distanceSquared(int index, double[] place) {
    int[] at = offset(index);
    double sum = 0;
    for (int d = sides[0] == 1 ? 1 : 0; d < 3; d++) {
      sum += (at[d] - place[d]) * (at[d] - place[d]) / (fwhm[d] * fwhm[d]);
    }
    return sum;
  }

  private double windowed(double[] image, int index, double[] centre) {
    double square = distanceSquared(index, centre);
    return square > 2.5 || Double.isNaN(image[index]) ? 0 : image[index] * Math.pow(2, -4 * square);
  }

  /** A tilted plane, from the medians of the stamp's four margins. */
  private void subtractSky(double[] raw) {
    for (int d = 1; d < 3; d++) {
      int axis = d, edge = sides[d] / 2, band = Math.max(1, edge / 4);
      double low =
          median(raw, IntStream.range(0, raw.length).filter(t -> offset(t)[axis] < band - edge));
      double high =
          median(raw, IntStream.range(0, raw.length).filter(t -> offset(t)[axis] > edge - band));
      double slope = Double.isNaN(high - low) ? 0 : (high - low) / (2 * edge - band + 1);
      Arrays.setAll(raw, t -> raw[t] - slope * offset(t)[axis]);
    }
    double level =
        mode(
            raw,
            IntStream.range(0, raw.length)
                .filter(
                    t ->
                        Math.hypot(2.0 * offset(t)[1] / sides[1], 2.0 * offset(t)[2] / sides[2])
                            > 0.95));
    Arrays.setAll(raw, t -> raw[t] - level);
  }

  /**
   * The wings of other stars raise even a median, so this is the mode as SExtractor estimates it.
   */
  private static double mode(double[] values, IntStream where) {
    double[] all = where.mapToDouble(t -> values[t]).filter(Double::isFinite).toArray();
    double middle = Vectors.median(all), reach = 4 * (middle - Vectors.quantile(all, 0.16));
    double[] near = Arrays.stream(all).filter(value -> Math.abs(value - middle) <= reach).toArray();
    double mean = Vectors.sum(near) / near.length, skew = mean - Vectors.median(near);
    // The correction is noisy, so only what exceeds its own error is applied.
    return mean - 2.5 * Math.max(0, skew - 0.2 * reach / Math.sqrt(near.length));
  }

  private static double median(double[] values, IntStream where) {
    return Vectors.median(where.mapToDouble(t -> values[t]).filter(Double::isFinite).toArray());
  }

  /** A value that is missing counts as the sky, unless it is one of the two nearest. */
  private double[] shifted(double[] image, int axis, double by) {
    int whole = (int) Math.floor(by), stride = Boxes.stride(sides, axis);
    double[] taps = Lanczos.taps(LOBES, by - whole);
    double total = Vectors.sum(taps);
    return Vectors.of(
        image.length,
        t -> {
          double sum = 0;
          for (int i = 0, place = t / stride % sides[axis]; i < taps.length; i++) {
            int step = whole + i + 1 - LOBES;
            double value =
                place + step < 0 || place + step >= sides[axis]
                    ? Double.NaN
                    : image[t + step * stride];
            sum += Double.isNaN(value) && i != LOBES - 1 && i != LOBES ? 0 : taps[i] * value;
          }
          return sum / total;
        });
  }
}
