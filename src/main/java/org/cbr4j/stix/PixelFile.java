package org.cbr4j.stix;

import static org.cbr4j.internal.Checks.bad;

import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import nom.tam.fits.Header;
import org.cbr4j.image.EnergyBand;
import org.cbr4j.image.Observer;
import org.cbr4j.image.TimeRange;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Times;
import org.cbr4j.io.fits.FitsFile;
import org.cbr4j.io.fits.FitsTable;

/** Reads level-1 pixel data: versions V01 and V02, and the layout from before March 2023. */
final class PixelFile {
  private static final int DETECTORS = 32;
  private static final int PIXELS = 12;
  private static final int TRIGGERS = 16;

  private final FitsFile file;
  private final FitsFile.Unit unit;

  private PixelFile(FitsFile file) {
    this.file = file;
    unit = table("counts", "timedel", "triggers");
  }

  static PixelData read(Path path) {
    FitsFile file = FitsFile.open(path, Products.PIXELS);
    if (!Products.isPixels(file)) {
      throw bad("%s is %s. Needed: %s", path, Products.describe(file), Products.PIXELS);
    }
    return new PixelFile(file).read();
  }

  private FitsFile.Unit table(String... columns) {
    return file.table(columns)
        .orElseThrow(
            () ->
                bad(
                    "%s is truncated or damaged: it has no table with %s",
                    file.path(), String.join(", ", columns)));
  }

  private PixelData read() {
    int[] shape = unit.cellShape("counts");
    if (shape.length != 3) {
      throw bad(
          "%s has counts of shape %s, not detector x pixel x energy",
          file.path(), Text.shape(shape));
    }
    int rows =
        Checks.between(
            "the number of time bins in " + file.path(),
            unit.header().getLongValue("NAXIS2"),
            1,
            Integer.MAX_VALUE);
    int size = Checks.size("the counts in " + file.path(), rows, shape[0], shape[1], shape[2]);
    Checks.memory(file.path().toString(), 32.0 * size);
    double[] counts =
        Checks.nonNegative(file.path() + ": counts", unit.table().numbers("counts", size / rows));
    List<PixelData.Frame> frames = frames();
    int[] detectors =
        storedIndices(frames, f -> f.state().detectors(), DETECTORS, shape[0], "detectors");
    int[] pixels = storedIndices(frames, f -> f.state().pixels(), PIXELS, shape[1], "pixels");
    PixelData.Counts offset =
        (frame, detector, pixel, channel) ->
            ((frame * shape[0] + detectors[detector]) * shape[1] + pixels[pixel]) * shape[2]
                + channel;
    // The old layout calls the column counts_err.
    double[] errors =
        Stream.of("counts_comp_err", "counts_err")
            .filter(name -> unit.table().has(name) && Arrays.equals(unit.cellShape(name), shape))
            .map(name -> unit.table().numbers(name, size / rows))
            .findFirst()
            .orElse(null);
    return new PixelData(
        String.valueOf(file.path().getFileName()),
        frames,
        channels(shape[2]),
        (f, d, p, c) -> counts[(int) offset.at(f, d, p, c)],
        errors == null
            ? PixelData.Counts.NONE
            : (f, d, p, c) -> Math.pow(errors[(int) offset.at(f, d, p, c)], 2),
        observer(),
        file.primary().getIntValue("SIMULATE", 0) == 1,
        file.primary().getIntValue("DATAWARN", 0) != 0
            || file.primary().getBooleanValue("DATAWARN", false));
  }

  private List<PixelData.Frame> frames() {
    FitsTable table = unit.table();
    Instant begin = Times.parse(file.primary().getStringValue("DATE-BEG", "(no DATE-BEG)"), null);
    double[] middle = seconds("time"),
        length = seconds("timedel"),
        regime = table.numbers("rcr", 1);
    double[] triggers = table.numbers("triggers", TRIGGERS);
    double[] detectors = table.numbers("detector_masks", DETECTORS),
        pixels = table.numbers("pixel_masks", PIXELS);
    List<PixelData.Frame> frames = new ArrayList<>();
    for (int t = 0; t < middle.length; t++) {
      if (!(length[t] > 0
          && Math.abs(middle[t]) + length[t] < 1e8
          && (t == 0 || middle[t] > middle[t - 1]))) {
        throw bad(
            "%s is damaged: time bin %d has no length, or is out of order", file.path(), t + 1);
      }
      frames.add(
          new PixelData.Frame(
              new TimeRange(
                  begin.plusNanos(Math.round(1e9 * (middle[t] - length[t] / 2))),
                  begin.plusNanos(Math.round(1e9 * (middle[t] + length[t] / 2)))),
              length[t],
              new PixelData.State(
                  (int) regime[t], bits(detectors, t, DETECTORS), bits(pixels, t, PIXELS)),
              Arrays.stream(triggers, t * TRIGGERS, (t + 1) * TRIGGERS).boxed().toList()));
    }
    return frames;
  }

  private double[] seconds(String column) {
    String unitName = unit.unitOf(column);
    double perSecond =
        switch (unitName) {
          case "cs", "" -> 100;
          case "ds" -> 10;
          case "s" -> 1;
          default ->
              throw bad(
                  "%s gives %s in the unknown unit %s", file.path(), column, Text.quote(unitName));
        };
    return Arrays.stream(unit.table().numbers(column, 1)).map(value -> value / perSecond).toArray();
  }

  private static long bits(double[] flags, int row, int count) {
    return IntStream.range(0, count)
        .filter(i -> flags[row * count + i] != 0)
        .mapToLong(i -> 1L << i)
        .sum();
  }

  /**
   * Returns where each detector or pixel is stored. A shortened axis holds only those that are on
   * in some time bin.
   */
  private int[] storedIndices(
      List<PixelData.Frame> frames,
      ToLongFunction<PixelData.Frame> mask,
      int whole,
      int stored,
      String what) {
    long on = frames.stream().mapToLong(mask).reduce(0, (a, b) -> a | b);
    if (stored != whole && stored != Long.bitCount(on)) {
      throw bad(
          "%s has counts for %d %s, but its masks have %d on",
          file.path(), stored, what, Long.bitCount(on));
    }
    return IntStream.range(0, whole)
        .map(i -> stored == whole ? i : Long.bitCount(on & ((1L << i) - 1)))
        .toArray();
  }

  /** Leaves out the last channel if it is open-ended. The old layout lists unused channels too. */
  private List<EnergyBand> channels(int stored) {
    FitsTable table = table("e_low", "e_high").table();
    double[] low = table.numbers("e_low", 1), high = table.numbers("e_high", 1);
    // Channels adjoin. The old layout ends the one from 16 to 18 keV at 17, by mistake.
    System.arraycopy(low, Math.min(1, low.length), high, 0, Math.max(0, low.length - 1));
    double[] mask =
        low.length == stored ? null : file.parameter("energy_bin_mask").orElse(new double[0]);
    int[] used =
        IntStream.range(0, low.length)
            .filter(c -> mask == null || (c < mask.length && mask[c] != 0))
            .toArray();
    if (used.length != stored) {
      throw bad(
          "%s has counts in %d energy channels, but lists %d",
          file.path(), stored, mask == null || mask.length == 0 ? low.length : used.length);
    }
    List<EnergyBand> channels =
        Arrays.stream(used)
            .takeWhile(c -> Double.isFinite(high[c]))
            .mapToObj(c -> new EnergyBand(low[c], high[c]))
            .toList();
    if (channels.isEmpty()) {
      throw bad("%s has no energy channel with an upper edge", file.path());
    }
    return channels;
  }

  private Observer observer() {
    Header header = file.primary();
    for (String key : List.of("HGLN_OBS", "HGLT_OBS", "DSUN_OBS")) {
      if (!header.containsKey(key)) {
        throw bad("%s lacks the keyword %s, which places the spacecraft", file.path(), key);
      }
    }
    return new Observer(
        Stix.TELESCOPE,
        header.getDoubleValue("HGLN_OBS"),
        header.getDoubleValue("HGLT_OBS"),
        header.getDoubleValue("DSUN_OBS"));
  }
}
