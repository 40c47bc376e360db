package org.cbr4j.image.psf;

import static org.cbr4j.internal.Checks.bad;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cbr4j.image.Axes;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.internal.Boxes;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Units;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Kind;
import org.jspecify.annotations.Nullable;

/**
 * A PSF as it will be used on one frame: looked over, mended where that is safe, and of unit sum.
 */
public final class PreparedPsf {
  /** Negative values down to this fraction of the peak are noise; deeper ones are no PSF's. */
  private static final double NOISE = 0.1;

  /** A symmetric PSF with an even side is off by half a pixel, which is no fault. */
  private static final double OFF_CENTRE = 0.75;

  private static final double OTHER_SCALE = 0.05;

  public final List<Finding> warnings = new ArrayList<>();
  public double[] values;
  public int[] shape;
  public int[] center;

  /** {@code given} is the centre that the user named, if any. */
  public PreparedPsf(Image psf, Image frame, int @Nullable [] given, boolean clean) {
    warnings.addAll(RawImage.ownFindings(psf));
    Image fitting = withAxesOf(frame, psf);
    values = fitting.toArray();
    shape = alignedShape(fitting.shape(), frame.shape());
    if (descends(psf) * descends(frame) < 0) {
      double[] forward = values;
      values = Vectors.of(forward.length, t -> forward[forward.length - 1 - t]);
    }
    center =
        given == null ? middle() : given.length == shape.length ? given : spread(given, shape, 0);
    double peak = Vectors.max(values);
    if (!Arrays.stream(values)
        .allMatch(value -> value >= -NOISE * peak && Double.isFinite(value))) {
      Checks.nonNegative("PSF", values);
    }
    Checks.positive("the sum of the PSF", Vectors.sum(values));
    if (shape.length == frame.shape().length && center.length == shape.length) {
      if (given == null) {
        unwrap();
      }
      double[] scales = scales(psf, frame);
      if (clean) {
        values = PsfCleaning.withoutPedestal(values, shape);
        resample(
            given == null
                ? PsfCleaning.core(values, shape)
                : Arrays.stream(center).asDoubleStream().toArray(),
            scales);
      } else {
        look(given == null, scales);
      }
    }
    double[] light = Vectors.map(values, value -> Math.max(0, value));
    values = Vectors.scaled(light, 1 / Checks.positive("the sum of the PSF", Vectors.sum(light)));
  }

  /**
   * A slice takes a volume's PSF at its focus, and a picture takes a signal's PSF along its rows.
   */
  private Image withAxesOf(Image frame, Image psf) {
    if (frame.grid().width() == 1 || frame.grid().height() == 1) {
      return psf;
    }
    if (psf.shape().length == 1 && psf.grid().width() > 1) {
      warnings.add(
          Kind.PSF_DIRECTION.finding(
              "the PSF has one dimension, and was taken to blur along the rows. To give its direction, save it as one row or one column, and read it with {DataFile.psf()}"));
      return Image.of(psf.toArray(), 1, psf.grid().width());
    }
    if (frame.count('Z') > 1 || psf.count('Z') == 1 || Nd.squeeze(psf.shape()).length < 3) {
      return psf;
    }
    int focus = Vectors.argmax(RawImage.values(psf)) / (psf.grid().width() * psf.grid().height());
    warnings.add(
        Kind.PSF_PLANE.finding(
            "the image is one plane, so of the PSF's %d planes only the sharpest, number %d, was used. Light from other depths stays as haze: deconvolve the whole stack if you have it",
            psf.count('Z'), focus + 1));
    return psf.slice('Z', focus);
  }

  /** Axes of one pixel say nothing: a signal and its PSF may each be a row or a column. */
  private static int[] alignedShape(int[] own, int[] frame) {
    int[] sides = Nd.squeeze(own), wanted = Nd.squeeze(frame);
    if (sides.length == wanted.length) {
      return spread(sides, frame, 1);
    }
    if (sides.length == 0) {
      return IntStream.range(0, frame.length).map(d -> 1).toArray();
    }
    // A row or a column keeps its direction, also in a stack of one plane.
    int lacking = frame.length - own.length;
    return own.length == 2 && wanted.length == 2 && frame[0] == 1
        ? IntStream.range(0, frame.length).map(d -> d < lacking ? 1 : own[d - lacking]).toArray()
        : own;
  }

  /** Puts values on the axes of a shape that are longer than one pixel, if they are as many. */
  private static int[] spread(int[] values, int[] shape, int elsewhere) {
    if (values.length != Nd.squeeze(shape).length) {
      return values;
    }
    int[] spread = new int[shape.length];
    for (int d = 0, next = 0; d < shape.length; d++) {
      spread[d] = shape[d] == 1 ? elsewhere : values[next++];
    }
    return spread;
  }

  /** 1 for a signal whose axis falls, −1 for one whose axis rises, and else 0. */
  private static double descends(Image signal) {
    List<Double> places = signal.metadata().axes().places();
    return places.size() < 2 ? 0 : Math.signum(places.get(0) - places.get(1));
  }

  /**
   * Returns the PSF padded so that its centre is at floor(n/2), where any reader will look for it.
   */
  public Image centred() {
    int[] outer =
        IntStream.range(0, shape.length)
            .map(
                d ->
                    center[d] == shape[d] / 2
                        ? shape[d]
                        : 2 * Math.max(center[d], shape[d] - 1 - center[d]) + 1)
            .toArray();
    double[] padded = new double[Checks.size("the PSF", outer)];
    Boxes.paste(
        values,
        shape,
        padded,
        outer,
        IntStream.range(0, shape.length).map(d -> outer[d] / 2 - center[d]).toArray());
    return Image.of(padded, Arrays.copyOfRange(outer, Math.max(0, outer.length - 3), outer.length));
  }

  private int[] middle() {
    return Arrays.stream(shape).map(side -> side / 2).toArray();
  }

  /** Along an axis in FFT order, the core sits on both ends. A one-sided kernel does not. */
  private void unwrap() {
    int peak = Vectors.argmax(values);
    int[] at = Boxes.indices(peak, shape), shift = new int[shape.length];
    for (int d = 0; d < shape.length; d++) {
      int side = shape[d], stride = Boxes.stride(shape, d), first = peak - at[d] * stride;
      if (side >= 5 && (at[d] == 0 || at[d] == side - 1)) {
        double across = values[first + (side - 1 - at[d]) * stride],
            inner = values[peak + (at[d] == 0 ? stride : -stride)];
        shift[d] =
            across >= 0.3 * inner
                    && across > 3 * values[first + side / 2 * stride]
                    && across > 1e-4 * values[peak]
                ? side / 2
                : 0;
      }
    }
    if (Arrays.stream(shift).anyMatch(each -> each != 0)) {
      double[] wrapped = values;
      values =
          Vectors.of(
              wrapped.length,
              t -> {
                int[] to = Boxes.indices(t, shape);
                int from = 0;
                for (int d = 0; d < shape.length; d++) {
                  from = from * shape[d] + Math.floorMod(to[d] - shift[d], shape[d]);
                }
                return wrapped[from];
              });
      warnings.add(
          Kind.PSF_FFT_ORDER.finding(
              "the PSF is in FFT order, with its core split between its corners, and was unwrapped. To take it as it is, name its centre ({psfCenter(..)})"));
    }
  }

  /**
   * Returns the frame's pixel size over the PSF's along each axis, or 1 where the headers do not
   * say.
   */
  private double[] scales(Image psf, Image frame) {
    Axes own = voxel(psf), other = voxel(frame);
    double units =
        shape.length == 1
            ? Units.ratio(Units.inName(other.unit()), Units.inName(own.unit()))
            : Units.ratio(other.unit(), own.unit());
    // A spectrum's axis and its kernel's are seldom labelled alike.
    double factor = shape.length == 1 && Double.isNaN(units) ? 1 : units;
    double[] ratios = {
      other.width() / own.width(), other.height() / own.height(), other.depth() / own.depth()
    };
    return Vectors.of(
        shape.length,
        d -> {
          double ratio = factor * ratios[shape.length - 1 - d];
          return shape[d] > 1 && Math.abs(ratio - 1) > OTHER_SCALE ? ratio : 1;
        });
  }

  private static Axes voxel(Image image) {
    double side = image.grid().pixelSize();
    return image.metadata().frame() == Metadata.Frame.SOLAR
        ? Axes.NONE.voxel(side, side, Double.NaN, "arcsec")
        : image.metadata().axes();
  }

  private void look(boolean checkCenter, double[] scales) {
    double peak = Vectors.max(values), least = Vectors.min(values);
    // Most surveys' PSFs dip a little under 0, and to clip that changes nothing.
    if (Vectors.sum(values.length, i -> Math.max(0, -values[i])) > 1e-3 * Vectors.sum(values)) {
      warnings.add(
          Kind.PSF_NEGATIVE.finding(
              "the PSF has negative values, down to %s%% of its peak, which were set to 0. Cleaning it ({cleanPsf()}) also removes the noise in its wings",
              Text.number(100 * least / peak, 2)));
    }
    double pedestal = PsfCleaning.pedestal(values, shape);
    if (pedestal > 0) {
      warnings.add(
          Kind.PSF_PEDESTAL.finding(
              "the PSF sits on a pedestal of %s, such as a camera's offset, which holds %.0f%% of its sum. Remove it ({cleanPsf()})",
              Text.number(pedestal, 3),
              Math.min(100, 100 * pedestal * values.length / Vectors.sum(values))));
    }
    double[] core = PsfCleaning.core(values, shape);
    double offset = distance(core);
    // A streak may be brightest anywhere along its length, and still move nothing.
    if (checkCenter
        && offset > OFF_CENTRE
        && distance(PsfCleaning.centroid(values, shape)) > OFF_CENTRE) {
      String place =
          Arrays.stream(core)
              .mapToObj(index -> "" + Math.round(index))
              .collect(Collectors.joining(","));
      warnings.add(
          Kind.PSF_OFF_CENTRE.finding(
              "the PSF is off its centre: its core is at %s, not %s, which moves every source by %.1f pixels. Name its centre ({psfCenter(%s)}), or centre it ({cleanPsf()})",
              place,
              Arrays.stream(center).mapToObj(Integer::toString).collect(Collectors.joining(",")),
              offset,
              place));
    }
    if (Arrays.stream(scales).anyMatch(scale -> scale != 1)) {
      warnings.add(
          Kind.PSF_SCALE.finding(
              "the PSF has another pixel scale: by the files, the image's pixels are %s times as large as its. Rebin it ({cleanPsf()})",
              Arrays.stream(scales)
                  .mapToObj(scale -> Text.number(scale, 3))
                  .collect(Collectors.joining(" x "))));
    }
  }

  private double distance(double[] place) {
    return Vectors.max(Vectors.of(place.length, d -> Math.abs(place[d] - center[d])));
  }

  private void resample(double[] core, double[] scales) {
    shape = shape.clone();
    for (int d = 0; d < shape.length; d++) {
      if (!(core[d] >= 0 && core[d] <= shape[d] - 1)) {
        throw bad(
            "the PSF's centre along axis %d must be from 0 to %d, but is %s",
            d, shape[d] - 1, Text.number(core[d]));
      }
      values = PsfCleaning.resampled(values, shape, d, core[d], scales[d]);
    }
    center = middle();
  }
}
