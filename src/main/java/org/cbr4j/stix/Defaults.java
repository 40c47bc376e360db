package org.cbr4j.stix;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.cbr4j.flare.internal.FlareView;
import org.cbr4j.flare.internal.Selection;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Point;
import org.cbr4j.image.TimeRange;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.Solver;

/**
 * What a user who chooses nothing gets: the brightest minute, and a field that holds the source.
 */
final class Defaults {
  static final double PIXEL_SIZE = 2;
  static final double MINUTE = 60;

  private static final int LEAST_PIXELS = 65;
  private static final int MOST_PIXELS = 257;

  /** The source is where a first look has at least this fraction of its peak. */
  private static final double OUTLINE = 0.1;

  private Defaults() {}

  /**
   * The brightest minute of a selection's first band, within which the instrument's state holds.
   */
  static Selection peak(StixData data, Selection within) {
    Selection first =
        within.bands(data, within.bands().get(0).span().low(), within.bands().get(0).span().high());
    int[] frames = data.frames(within);
    List<PixelData.Frame> all = data.pixels().frames();
    double[] rates = LightCurve.rates(data, frames, first.energies());
    TimeRange best = all.get(frames[0]).time();
    double brightest = Double.NEGATIVE_INFINITY;
    for (int from = 0; from < frames.length; from++) {
      PixelData.Frame start = all.get(frames[from]);
      double seconds = 0, counts = 0;
      int to = from;
      for (; to < frames.length; to++) {
        PixelData.Frame frame = all.get(frames[to]);
        if (Double.isNaN(rates[to])
            || !frame.state().equals(start.state())
            || (to > from && seconds + frame.seconds() / 2 > MINUTE)) {
          break;
        }
        seconds += frame.seconds();
        counts += rates[to] * frame.seconds();
      }
      // A stretch that is cut short must be brighter to win.
      double score = counts / Math.max(seconds, 0.75 * MINUTE);
      if (to > from && score > brightest) {
        brightest = score;
        best = new TimeRange(start.time().start(), all.get(frames[to - 1]).time().end());
      }
    }
    return within.every(2 * best.seconds()).time(data, best);
  }

  /** The image of a selection in which its flare shows best. */
  static Selection clearest(StixData data, Selection chosen) {
    Selection brief = chosen.imageCount() == chosen.bands().size() ? chosen : peak(data, chosen);
    List<Selection> images = brief.split();
    return images.size() == 1 || data.fault(data.frames(brief)).isPresent()
        ? images.get(0)
        : images.stream()
            .max(Comparator.comparingDouble(each -> data.sighting(each).significance()))
            .orElseThrow();
  }

  /** The side, in pixels, of a field that holds half as much again as a wide first look finds. */
  static int side(StixData data, Selection image, Point center) {
    Grid wide = new Grid(97, 97, 4, center.x(), center.y());
    if (data.rows(image, wide).bins().isEmpty()) {
      return LEAST_PIXELS;
    }
    FlareView view = new FlareView(data, image, wide);
    Image look = Image.of(Solver.em().maxIterations(100).solve(view.problem()).toArray(), wide);
    double[] values = look.toArray();
    double level = OUTLINE * Vectors.max(values);
    int middle = wide.width() / 2;
    int reach =
        IntStream.range(0, values.length)
            .filter(j -> values[j] > level)
            .map(
                j ->
                    Math.max(
                        Math.abs(j % wide.width() - middle), Math.abs(j / wide.width() - middle)))
            .max()
            .orElse(0);
    int pixels = 32 * (int) Math.ceil(2 * 1.5 * reach * wide.pixelSize() / PIXEL_SIZE / 32) + 1;
    return Math.max(LEAST_PIXELS, Math.min(MOST_PIXELS, pixels));
  }
}
