package org.cbr4j.stix;

import java.time.Instant;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.cbr4j.flare.FlareView;
import org.cbr4j.flare.Selection;
import org.cbr4j.image.EnergyBand;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Point;
import org.cbr4j.image.TimeRange;
import org.cbr4j.internal.Times;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.step.SolverSettings;

/**
 * What a user who chooses nothing gets: the brightest minute, and a field that holds the source.
 */
final class Defaults {
  static final double PIXEL_SIZE = 2;
  static final double MINUTE = 60;

  static final EnergyBand THERMAL_BAND = new EnergyBand(6, 10);

  /** The attenuator passes over a quarter of this band. */
  static final EnergyBand HARD_BAND = new EnergyBand(15, 25);

  private static final int LEAST_PIXELS = 65;

  /** A source that needs more pixels than this reaches the preview's edge. */
  private static final int FILLED = 257;

  /** A pixel of the preview belongs to the source if it exceeds this fraction of the peak. */
  private static final double SOURCE_LEVEL = 0.1;

  private Defaults() {}

  /**
   * Selects the brightest minute in which the instrument's state is constant. The attenuator hides
   * a flare's peak from a soft band, so then the peak is sought in a band that gets through.
   */
  static Selection peak(StixData data, Selection within) {
    int[] all = data.frames(within),
        attenuated = IntStream.of(all).filter(f -> data.frame(f).isAttenuated()).toArray();
    EnergyBand own = within.bands().get(0).span();
    List<EnergyBand> channels = within.bands().get(0).parts();
    if (attenuated.length > 0 && own.low() < HARD_BAND.low()) {
      int[] best = brightest(data, all, throughAttenuator(data, within).energies());
      all =
          data.frame(best[0]).isAttenuated()
              ? attenuated
              : IntStream.of(all).filter(f -> Arrays.binarySearch(attenuated, f) < 0).toArray();
    }
    return only(data, within, brightest(data, all, channels));
  }

  /** Selects the minute about a time, cut short where the instrument's state changes. */
  static Selection around(StixData data, Selection within, Instant time) {
    List<PixelData.Frame> all = data.pixels().frames();
    int middle = nearest(data.pixels(), time);
    IntPredicate joins =
        f ->
            f >= 0
                && f < all.size()
                && gap(all.get(f), time) <= MINUTE / 2
                && all.get(f).state().equals(all.get(middle).state());
    int first = middle, last = middle;
    while (joins.test(first - 1)) {
      first--;
    }
    while (joins.test(last + 1)) {
      last++;
    }
    return only(data, within, new int[] {first, last});
  }

  /** Returns the time bin that holds a time, or else the nearest. */
  static int nearest(PixelData data, Instant time) {
    return Vectors.argmax(
        Vectors.of(data.frames(), frame -> frame.seconds() / 2 - gap(frame, time)));
  }

  private static double gap(PixelData.Frame frame, Instant time) {
    return Math.abs(Times.seconds(frame.time().middle(), time));
  }

  private static Selection only(StixData data, Selection within, int[] firstAndLast) {
    List<TimeRange> times = data.times();
    TimeRange span =
        new TimeRange(times.get(firstAndLast[0]).start(), times.get(firstAndLast[1]).end());
    return within.every(2 * span.seconds()).time(data, span);
  }

  /** Selects the file's channels that lie within a band, or else the nearest. */
  static Selection nearestBand(StixData data, Selection within, EnergyBand wanted) {
    double lowest = data.energies().get(0).low(),
        highest = data.energies().get(data.energies().size() - 1).high();
    EnergyBand found =
        within
            .bands(
                data,
                Math.min(highest, Math.max(wanted.low(), lowest)),
                Math.min(highest, Math.max(wanted.high(), lowest)))
            .band();
    return within.bands(data, found.low(), found.high());
  }

  /** Selects every time and detector in the thermal band. */
  static Selection thermal(StixData data) {
    return nearestBand(data, Selection.of(data, data.detectors()), THERMAL_BAND);
  }

  static Selection throughAttenuator(StixData data, Selection within) {
    return nearestBand(data, within, HARD_BAND);
  }

  /**
   * Estimates the transmission of the attenuator's 0.6 mm of aluminium for a flare's band. It is
   * only good enough to compare two times.
   */
  private static double transmission(List<EnergyBand> channels) {
    return Math.exp(-1.29 * Math.pow(15 / (channels.get(0).low() + 2), 2.9));
  }

  /** Returns the first and last time bin of the brightest minute among these frames. */
  private static int[] brightest(StixData data, int[] frames, List<EnergyBand> channels) {
    List<PixelData.Frame> all = data.pixels().frames();
    double[] rates = LightCurve.rates(data, frames, channels);
    int[] best = {frames[0], frames[0]};
    double brightest = Double.NEGATIVE_INFINITY;
    for (int from = 0; from < frames.length; from++) {
      PixelData.Frame start = all.get(frames[from]);
      double seconds = 0, counts = 0;
      int to = from;
      for (; to < frames.length && frames[to] - frames[from] == to - from; to++) {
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
      double score =
          counts
              / Math.max(seconds, 0.75 * MINUTE)
              / (start.isAttenuated() ? transmission(channels) : 1);
      if (to > from && score > brightest) {
        brightest = score;
        best = new int[] {frames[from], frames[to - 1]};
      }
    }
    return best;
  }

  /** Returns the image of a selection in which the flare is most significant. */
  static Selection clearest(StixData data, Selection chosen) {
    Selection brief = chosen.imageCount() == chosen.bands().size() ? chosen : peak(data, chosen);
    List<Selection> images = brief.split();
    return images.size() == 1 || data.fault(brief).isPresent()
        ? images.get(0)
        : images.stream()
            .max(Comparator.comparingDouble(each -> data.locate(each).significance()))
            .orElseThrow();
  }

  /**
   * Returns the side, in pixels, of a field 1.5 times as wide as the source in a coarse preview.
   */
  static int side(StixData data, Selection image, Point center) {
    int own = sideOf(data, image, center);
    // In a faint hard band, noise fills the preview, so the thermal band sets the size.
    return own <= FILLED || data.locate(image).significance() >= FlareLocator.CERTAIN_SIGNIFICANCE
        ? own
        : data.thermal(image)
            .map(soft -> sideOf(data.with(StixData.defaultBackground(data.pixels())), soft, center))
            .orElse(own);
  }

  private static int sideOf(StixData data, Selection image, Point center) {
    Grid wide = new Grid(97, 97, 4, center.x(), center.y());
    if (data.rows(image, wide).bins().isEmpty()) {
      return LEAST_PIXELS;
    }
    FlareView view = new FlareView(data, image, wide);
    Solver solver = SolverSettings.forParts(Solver.em()).maxIterations(100);
    double[] preview = solver.solve(view.problem()).toArray();
    double level = SOURCE_LEVEL * Vectors.max(preview);
    int middle = wide.width() / 2;
    IntUnaryOperator out =
        j -> Math.max(Math.abs(j % wide.width() - middle), Math.abs(j / wide.width() - middle));
    // Side lobes and unmodulated light gather near the preview's edge.
    int reach =
        IntStream.range(0, preview.length)
            .filter(j -> preview[j] > (out.applyAsInt(j) > 0.7 * middle ? 5 * level : level))
            .map(out)
            .max()
            .orElse(0);
    int pixels = 32 * (int) Math.ceil(2 * 1.5 * reach * wide.pixelSize() / PIXEL_SIZE / 32) + 1;
    return Math.max(LEAST_PIXELS, pixels);
  }
}
