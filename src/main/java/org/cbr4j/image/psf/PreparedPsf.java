package org.cbr4j.image.psf;

import static org.cbr4j.internal.Checks.bad;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cbr4j.image.Axes;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.pixels.HeaderCards;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.internal.Boxes;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Units;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.Simd;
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

  /**
   * Most surveys' PSFs dip a little under 0. Up to this share of the sum, to clip that is harmless.
   */
  private static final double NOISY = 0.05;

  private static final double LOPSIDED = 0.85;

  public final List<Finding> warnings = new ArrayList<>();
  public double[] values;
  public int[] shape;
  public int[] center;

  /** Whether it was changed unasked. */
  public final boolean isMended;

  /** What was done to it, each to follow "it was". */
  private final List<String> mends = new ArrayList<>();

  /** How far a PSF is changed. */
  public enum Mending {
    /** Its negative values become 0. */
    NONE,
    /** Its plain faults are mended, with a finding. */
    NEEDED,
    /** So are the slightest, with none. */
    ALL
  }

  /**
   * @param given the centre that the user named, if any
   * @param isTurned whether it fits the data better turned by 180°
   */
  public PreparedPsf(
      Image psf, Image frame, int @Nullable [] given, Mending mending, boolean isTurned) {
    warnings.addAll(RawImage.ownFindings(psf));
    Image fitting = withAxesOf(frame, psf);
    values = fitting.toArray();
    shape = alignedShape(fitting.shape(), frame.shape());
    if (descends(psf) * descends(frame) < 0) {
      reverse();
    }
    center =
        given == null ? middle() : given.length == shape.length ? given : spread(given, shape, 0);
    double peak = Vectors.max(values);
    if (!Arrays.stream(values)
        .allMatch(value -> value >= -NOISE * peak && Double.isFinite(value))) {
      Checks.nonNegative("PSF", values);
    }
    Checks.positive("the sum of the PSF", Vectors.sum(values.length, t -> Math.max(0, values[t])));
    if (mending != Mending.NONE
        && shape.length == frame.shape().length
        && center.length == shape.length) {
      // A PSF that was made here has its centre where it belongs.
      mend(psf, frame, given != null || MadePsf.is(psf), mending == Mending.ALL);
    }
    if (isTurned) {
      reverse();
      center = IntStream.range(0, shape.length).map(d -> shape[d] - 1 - center[d]).toArray();
      mends.add("turned by 180 degrees, since it then fits the data far better");
    }
    isMended = !mends.isEmpty() && (mending == Mending.NEEDED || isTurned);
    if (isMended) {
      warnings.add(
          Kind.PSF_MENDED.finding(
              "the PSF was %s. To decline, keep it as it is ({keepPsf()})",
              String.join("; and ", mends)));
    }
    double[] light = Vectors.map(values, value -> Math.max(0, value));
    values = Vectors.scaled(light, 1 / Checks.positive("the sum of the PSF", Vectors.sum(light)));
  }

  private void reverse() {
    double[] forward = values;
    values = Vectors.of(forward.length, t -> forward[forward.length - 1 - t]);
  }

  private void mend(Image psf, Image frame, boolean isCenterGiven, boolean thoroughly) {
    if (!isCenterGiven) {
      unwrap();
    }
    boolean isCleaned = clean(thoroughly);
    double[] scales = scales(psf, frame),
        named = Arrays.stream(center).asDoubleStream().toArray(),
        origin = isCenterGiven ? named : origin(psf, frame, thoroughly).orElse(named);
    if (Arrays.stream(scales).anyMatch(scale -> scale != 1)) {
      mends.add(
          "rebinned to the image's pixels, which by the files are %s times as large"
              .formatted(join(scales, " x ")));
      resample(origin, scales);
    } else if (!Arrays.equals(origin, named)) {
      resample(origin, scales);
    }
    if (isCleaned || !mends.isEmpty()) {
      trim();
    }
  }

  private boolean clean(boolean thoroughly) {
    double sum = Vectors.sum(values),
        pedestal = PsfCleaning.pedestal(values, shape),
        below = Vectors.sum(values.length, i -> Math.max(0, -values[i]));
    if (pedestal != 0) {
      mends.add(
          Text.format(
              "taken off a pedestal of %s, which changed its sum by %.0f%%",
              Text.number(pedestal, 3),
              100 * Math.abs(pedestal) * values.length / (sum - pedestal * values.length)));
    } else if (below > (thoroughly ? 0 : NOISY) * sum) {
      mends.add(
          Text.format(
              "cleared of the noise in its wings, which would have added %.0f%% to its sum",
              100 * below / sum));
    } else {
      return false;
    }
    values = PsfCleaning.aboveNoise(Vectors.map(values, value -> value - pedestal), shape);
    return true;
  }

  /** Returns the place that shifts nothing, if that is not the middle. */
  private Optional<double[]> origin(Image psf, Image frame, boolean thoroughly) {
    double[] core = PsfCleaning.core(values, shape), centroid = PsfCleaning.centroid(values, shape);
    double offset = distance(core);
    Axes axes = psf.metadata().axes();
    double zero = axes.places().isEmpty() ? Double.NaN : zeroOf(axes.places());
    // An axis that only begins at 0 may be a mere count of samples.
    if (zero >= 0
        && zero <= values.length - 1
        && (axes.places().get(0) * axes.places().get(values.length - 1) < 0
            || (offset > OFF_CENTRE && axes.places().equals(frame.metadata().axes().places())))) {
      double at = descends(psf) * descends(frame) < 0 ? values.length - 1 - zero : zero;
      double[] place = Vectors.of(shape.length, d -> shape[d] > 1 ? at : 0);
      if (distance(place) > OFF_CENTRE) {
        mends.add("placed by its own axis, whose 0 is taken as no shift");
      }
      return Optional.of(place);
    }
    // A streak may be brightest anywhere along its length, and still move nothing.
    boolean isSpot =
        Vectors.max(Vectors.of(core.length, d -> Math.abs(core[d] - centroid[d])))
            < Math.max(OFF_CENTRE, offset / 3);
    if (!isSpot || !(thoroughly || Math.min(offset, distance(centroid)) > OFF_CENTRE)) {
      return Optional.empty();
    }
    mends.add(
        Text.format(
            "centred on its core at index %s, which would have moved every source by %.1f pixels",
            join(core, ", "), offset));
    return Optional.of(core);
  }

  /** Returns the index at which an even axis is 0. */
  private static double zeroOf(List<Double> places) {
    double first = places.get(0),
        step = (places.get(places.size() - 1) - first) / (places.size() - 1);
    // A first bin may be named by its middle.
    return first / step > 0 && first / step < 0.6 ? 0 : -first / step;
  }

  private static String join(double[] numbers, String between) {
    return Arrays.stream(numbers)
        .mapToObj(each -> Text.number(each, 3))
        .collect(Collectors.joining(between));
  }

  /** Drops the empty rim, which would only slow the transforms. */
  private void trim() {
    int[] reach = new int[shape.length];
    for (int t = 0; t < values.length; t++) {
      if (values[t] > 0) {
        int[] at = Boxes.indices(t, shape);
        Arrays.setAll(reach, d -> Math.max(reach[d], Math.abs(at[d] - center[d])));
      }
    }
    int[]
        corner =
            IntStream.range(0, shape.length).map(d -> Math.max(0, center[d] - reach[d])).toArray(),
        sides =
            IntStream.range(0, shape.length)
                .map(d -> Math.min(shape[d], center[d] + reach[d] + 1) - corner[d])
                .toArray();
    values = Boxes.cut(values, shape, corner, sides);
    shape = sides;
    center = IntStream.range(0, sides.length).map(d -> center[d] - corner[d]).toArray();
  }

  /** Whether it differs much from itself turned by 180° about its centroid. */
  public boolean isLopsided() {
    double[] centroid = PsfCleaning.centroid(values, shape);
    double overlap = 0;
    double faint = 1e-3 * Vectors.max(values);
    for (int t = 0; t < values.length; t++) {
      int opposite = values[t] > faint ? 0 : -1;
      for (int d = 0, stride = values.length; d < shape.length && opposite >= 0; d++) {
        stride /= shape[d];
        int at = (int) Math.round(2 * centroid[d]) - t / stride % shape[d];
        opposite = at >= 0 && at < shape[d] ? opposite + at * stride : -1;
      }
      overlap += opposite < 0 ? 0 : values[t] * values[opposite];
    }
    return overlap < LOPSIDED * Simd.ROW.dot(values, values, 0);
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
      if (side >= 5 && Math.min(at[d], side - 1 - at[d]) <= side / 20 + (side > 8 ? 1 : 0)) {
        int inwards = 2 * at[d] < side ? stride : -stride,
            end = inwards > 0 ? first : first + (side - 1) * stride;
        double across = values[end + (side - 1) * inwards],
            inner = values[end + (end == peak ? inwards : 0)];
        shift[d] =
            across >= 0.1 * inner
                    && across > 3 * Math.abs(values[first + side / 2 * stride])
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
      mends.add("unwrapped from FFT order, with its core split between its corners");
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
    // PSFEx states its step in the image's pixels.
    HeaderCards cards = new HeaderCards(psf.metadata().cards());
    double sampling = cards.number("PSF_SAMP", 0);
    double[] ratios = {
      other.width() / own.width(), other.height() / own.height(), other.depth() / own.depth()
    };
    return Vectors.of(
        shape.length,
        d -> {
          double stated = factor * ratios[shape.length - 1 - d],
              ratio =
                  sampling > 0
                      ? 1 / sampling
                      : Double.isNaN(stated) ? cards.number("OVERSAMP", 1) : stated;
          return shape[d] > 1 && ratio > 0 && Math.abs(ratio - 1) > OTHER_SCALE ? ratio : 1;
        });
  }

  private static Axes voxel(Image image) {
    double side = image.grid().pixelSize();
    return image.metadata().frame() == Metadata.Frame.SOLAR
        ? Axes.NONE.voxel(side, side, Double.NaN, "arcsec")
        : image.metadata().axes();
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
