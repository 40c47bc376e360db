package org.cbr4j.stix;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.cbr4j.image.EnergyBand;
import org.cbr4j.image.Observer;
import org.cbr4j.image.TimeRange;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Wording;

/**
 * Counts by time, detector, pixel and energy channel, from a file or a simulation.
 *
 * @param rounding the variance that compressing each count for its way to Earth has added
 */
record PixelData(
    String name,
    List<Frame> frames,
    List<EnergyBand> channels,
    Counts counts,
    Counts rounding,
    Observer observer,
    boolean simulated,
    boolean hasDoubtfulTriggers) {
  /**
   * A trigger keeps a pair of detectors busy for the read-out and the latency, in seconds. Two
   * photons within the latency pile up.
   */
  private static final double READ_OUT = 10.1e-6;

  private static final double LATENCY = 1.1e-6;

  /** A second photon within the latency has this chance of falling in another pixel. */
  private static final double OTHER_PIXEL_CHANCE = 0.94059104;

  interface Counts {
    Counts NONE = (frame, detector, pixel, channel) -> 0;

    /** The detector and the pixel, counted from 0, must be on. */
    double at(int frame, int detector, int pixel, int channel);
  }

  /**
   * The instrument's set-up, which must not change within an image.
   *
   * @param regime the rate control regime; from 1 on, the attenuator is in
   * @param detectors a bit for each that is on
   * @param pixels a bit for each: the top row of four, the bottom row, and the small ones
   */
  record State(int regime, long detectors, long pixels) {
    boolean has(Subcollimator grids, int pixel) {
      return (detectors >> grids.index() & pixels >> pixel & 1) != 0;
    }

    boolean lacksARow() {
      return (pixels & 0x0f) == 0 || (pixels & 0xf0) == 0;
    }
  }

  /** One time bin. Its length is kept unrounded, as the live time needs it. */
  record Frame(TimeRange time, double seconds, State state, List<Double> triggers) {
    boolean isAttenuated() {
      return state.regime() > 0;
    }

    /** Returns NaN if there were more triggers than the electronics can have made. */
    double liveSeconds(Subcollimator grids) {
      double rate = triggers.get(grids.trigger()) / seconds;
      double idle = 1 - rate * (READ_OUT + LATENCY);
      return idle > 0
          ? seconds * idle * Math.exp(-OTHER_PIXEL_CHANCE * LATENCY * rate / idle)
          : Double.NaN;
    }
  }

  List<TimeRange> times() {
    return Lists.map(frames, Frame::time);
  }

  /** Returns why these time bins cannot make one image, if they cannot. */
  Optional<String> fault(int[] chosen) {
    State first = frames.get(chosen[0]).state();
    for (int f : chosen) {
      Frame frame = frames.get(f);
      if (!frame.state().equals(first)) {
        return Optional.of(
            Wording.of(
                "unusable: %s at %s. Choose a time ({time(..)}) on one side of that",
                frame.state().regime() != first.regime()
                    ? "the rate control regime (rcr) changes from "
                        + first.regime()
                        + " to "
                        + frame.state().regime()
                    : "the mask of detectors or pixels changes",
                frame.time().start()));
      }
      if (Subcollimator.ALL.stream().anyMatch(grids -> !(frame.liveSeconds(grids) > 0))) {
        return Optional.of(
            Wording.of(
                "unusable: its triggers leave no live time in %s. Choose another time ({time(..)})",
                frame.time()));
      }
    }
    return Subcollimator.ALL.stream()
            .anyMatch(grids -> IntStream.range(0, 8).anyMatch(pixel -> first.has(grids, pixel)))
        ? Optional.empty()
        : Optional.of(
            "unusable: no large pixel of an imaging detector is on, and the small ones are not calibrated here");
  }

  double sum(int frame, Subcollimator grids, int pixel, int[] chosenChannels) {
    double sum = 0;
    for (int channel : chosenChannels) {
      sum += counts.at(frame, grids.index(), pixel, channel);
    }
    return sum;
  }

  /**
   * Returns the variance that compression adds to the large pixels' counts, divided by their sum.
   */
  double roundingShare(int[] chosen, int[] chosenChannels) {
    double added = 0, sum = 0;
    for (int frame : chosen) {
      for (Subcollimator grids : Subcollimator.ALL) {
        for (int pixel = 0; pixel < 8; pixel++) {
          for (int channel :
              frames.get(frame).state().has(grids, pixel) ? chosenChannels : new int[0]) {
            added += rounding.at(frame, grids.index(), pixel, channel);
            sum += counts.at(frame, grids.index(), pixel, channel);
          }
        }
      }
    }
    return added > 0 && sum > 0 ? added / sum : 0;
  }

  /**
   * Returns the channels that exactly cover these bands, or none if no channels do. The bands may
   * come from another file.
   */
  int[] channelsOf(List<EnergyBand> bands) {
    double low = bands.get(0).low(), high = bands.get(bands.size() - 1).high();
    int[] inside =
        IntStream.range(0, channels.size())
            .filter(c -> channels.get(c).low() >= low && channels.get(c).high() <= high)
            .toArray();
    double width = IntStream.of(inside).mapToDouble(c -> width(channels.get(c))).sum();
    return Math.abs(width - bands.stream().mapToDouble(PixelData::width).sum()) < 1e-6
        ? inside
        : new int[0];
  }

  static double width(EnergyBand band) {
    return band.high() - band.low();
  }
}
