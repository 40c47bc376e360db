package org.cbr4j.plot.drawing;

import static org.cbr4j.internal.Checks.bad;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.FastMath;
import org.cbr4j.image.Image;
import org.cbr4j.image.pixels.Photometry;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.plot.ColourMap;
import org.jspecify.annotations.Nullable;

/**
 * A range of values on a colour map.
 *
 * @param knee for asinh, how far above {@code low} it turns from linear to logarithmic
 */
public record ColourScale(Stretch stretch, double low, double high, double knee, ColourMap map) {
  private static final int MISSING = 0x808080;

  /** By default, a logarithmic scale's ends differ by at most this factor. */
  private static final double LOG_RANGE = 1e4;

  /** Values that differ by under this fraction are one value. */
  private static final double FLAT = 1e-6;

  /** The eye tells no colours apart within this share of a scale. */
  private static final double DARK = 0.05;

  /** A linear scale may hide this share of the light. It hides a tenth of a Gaussian's, or less. */
  private static final double MOST_HIDDEN = 0.2;

  public enum Stretch {
    LINEAR,
    SQRT,
    LOG,
    ASINH
  }

  /**
   * What the user chose. The stretch is null, and the ends are NaN, where the images are to set
   * them.
   */
  public record Style(@Nullable Stretch stretch, double low, double high, ColourMap map) {
    public static final Style DEFAULT = new Style(null, Double.NaN, Double.NaN, ColourMap.INFERNO);

    public Style {
      if (stretch == Stretch.LOG && low <= 0) {
        throw bad(
            "a logarithmic scale must start above 0, but its range starts at %s", Text.number(low));
      }
    }

    public Style with(Stretch other) {
      return new Style(other, low, high, map);
    }

    public ColourScale fit(List<Image> images) {
      double least = Double.POSITIVE_INFINITY, most = -least, secondHighest = most;
      for (Image image : images) {
        for (double value : Photometry.plane(image)) {
          if (Double.isFinite(value)) {
            least = value < least ? value : least;
            secondHighest =
                value > secondHighest && value != most ? Math.min(most, value) : secondHighest;
            most = value > most ? value : most;
          }
        }
      }
      double from = Math.min(0, least), to = most > from ? most : from + 1, knee = 0;
      Stretch stretch =
          this.stretch != null
              ? this.stretch
              : Double.isNaN(low)
                      && map != ColourMap.BLUE_RED
                      && images.stream().anyMatch(ColourScale::hidesLight)
                  ? Stretch.ASINH
                  : Stretch.LINEAR;
      if (stretch == Stretch.LOG) {
        to = to > 0 ? to : 1;
        from = Math.min(to / 10, Math.max(to / LOG_RANGE, least));
      } else if (stretch == Stretch.ASINH) {
        // The scale starts just under the first image's background, and is linear through its
        // noise.
        double[] sample = finiteSample(Photometry.plane(images.get(0)));
        double floor = sample.length == 0 ? from : Vectors.quantile(sample, 0.01);
        double spread = sample.length == 0 ? 0 : Vectors.median(sample) - floor;
        double start = Math.max(Math.min(0, floor), floor - spread);
        from = start < to ? start : from;
        knee = 1.5 * spread;
      } else if (map == ColourMap.BLUE_RED) {
        to = Math.max(to, -from);
        from = -to;
      }
      if (to - from < FLAT * Math.abs(to) && stretch != Stretch.LOG) {
        // All that varies is rounding, which is no structure to show.
        from = Math.min(0, 2 * to);
        knee = to - from;
      }
      from = Double.isNaN(low) ? from : low;
      to = Double.isNaN(high) ? to : high;
      // The second highest value bounds the knee, so that one hot pixel does not darken the rest.
      double span =
          (secondHighest > from && secondHighest < to && knee > 0 ? secondHighest : to) - from;
      return new ColourScale(stretch, from, to, Math.max(knee, 3e-4 * span), map);
    }
  }

  /**
   * Returns whether a linear scale would show much of an image's light as its background. What is
   * faint in a flare's image is the grids' ripple, which is better left dark.
   */
  private static boolean hidesLight(Image image) {
    double[] plane = Photometry.plane(image), sample = finiteSample(plane);
    if (sample.length == 0 || image.metadata().energy().isPresent()) {
      return false;
    }
    DoubleSummaryStatistics range =
        Arrays.stream(plane).filter(Double::isFinite).summaryStatistics();
    double floor = Vectors.quantile(sample, 0.01), peak = range.getMax(), dark = 0, all = 0;
    double darkest = DARK * (peak - Math.min(0, range.getMin()));
    for (double value : plane) {
      double light = value > floor && value <= peak ? value - floor : 0;
      all += light;
      dark += light < darkest ? light : 0;
    }
    return dark > MOST_HIDDEN * all && peak - floor > FLAT * Math.abs(peak);
  }

  private static double[] finiteSample(double[] plane) {
    return Arrays.stream(Vectors.sample(plane)).filter(Double::isFinite).toArray();
  }

  /** Raises the high end, so that the former maximum gets the colour at this share of the scale. */
  public ColourScale reaching(double share) {
    return new ColourScale(stretch, low, value(1 / share), knee, map);
  }

  /** Returns a value's position on the scale, from 0 at the low end to 1 at the high end. */
  double place(double value) {
    double above = Math.max(low, value);
    return switch (stretch) {
      case LINEAR -> (above - low) / (high - low);
      case SQRT -> Math.sqrt((above - low) / (high - low));
      case LOG -> Math.log(above / low) / Math.log(high / low);
      case ASINH -> FastMath.asinh((above - low) / knee) / FastMath.asinh((high - low) / knee);
    };
  }

  double value(double place) {
    return switch (stretch) {
      case LINEAR -> low + place * (high - low);
      case SQRT -> low + place * place * (high - low);
      case LOG -> low * Math.pow(high / low, place);
      case ASINH -> low + knee * Math.sinh(place * FastMath.asinh((high - low) / knee));
    };
  }

  /** Returns round values, about evenly spaced on the colour bar. */
  double[] ticks(int count) {
    return switch (stretch) {
      case LINEAR -> Ticks.linear(low, high, count);
      case LOG -> Ticks.logarithmic(low, high);
      case SQRT, ASINH ->
          IntStream.range(0, count)
              .mapToObj(i -> roundValue(value((i + 0.2) / count), value((i + 0.8) / count)))
              .flatMapToDouble(OptionalDouble::stream)
              .toArray();
    };
  }

  private static OptionalDouble roundValue(double from, double to) {
    double[] round = Ticks.linear(from, to, 2);
    return round.length > 0
        ? OptionalDouble.of(round[round.length / 2])
        : Arrays.stream(Ticks.linear(from, to, 5)).findFirst();
  }

  int rgb(double value) {
    return Double.isFinite(value) ? Colours.rgb(map, place(value)) : MISSING;
  }
}
