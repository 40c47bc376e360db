package org.cbr4j.stix;

import static org.cbr4j.internal.Checks.bad;

import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.cbr4j.flare.Bin;
import org.cbr4j.image.EnergyBand;
import org.cbr4j.image.Point;

/**
 * One datum: the raw counts of a column of large pixels, over some time bins and channels. For the
 * grids' measured transmission T, frequencies (u, v) and phase ψ, and the column p:
 *
 * <pre>H = exposure·(T + m·cos(2π(ux + vy) − ψ + π − pπ/2)),   m = 4√2/π³·sin²(π√T)</pre>
 *
 * @param column from 0 to 3, for A to D
 * @param exposure live seconds × cm² × keV
 */
record ColumnCounts(
    Subcollimator grids, int column, double counts, double background, double exposure) {
  /** A large pixel has this area, in cm². */
  static final double PIXEL_AREA = 0.096195;

  /** Returns every column that is switched on. The frames must share their state. */
  static List<ColumnCounts> of(
      PixelData data, Background background, PixelRows rows, int[] frames, List<EnergyBand> bands) {
    PixelData.State state = data.frames().get(frames[0]).state();
    int[] channels = data.channelsOf(bands);
    double width = bands.stream().mapToDouble(PixelData::width).sum();
    List<ColumnCounts> columns = new ArrayList<>();
    for (Subcollimator grids : Subcollimator.ALL) {
      double live =
          IntStream.of(frames).mapToDouble(f -> data.frames().get(f).liveSeconds(grids)).sum();
      for (int column = 0; column < 4; column++) {
        double counts = 0, rate = 0, area = 0;
        for (int pixel = column; pixel < 8; pixel += 4) {
          if (state.has(grids, pixel) && rows.has(pixel)) {
            for (int frame : frames) {
              counts += data.sum(frame, grids, pixel, channels);
            }
            rate +=
                background.rate(grids, pixel, bands, data.frames().get(frames[0]).time().start());
            area += PIXEL_AREA;
          }
        }
        if (area > 0) {
          columns.add(new ColumnCounts(grids, column, counts, rate * live, live * area * width));
        }
      }
    }
    return columns;
  }

  static double sum(List<ColumnCounts> columns, ToDoubleFunction<ColumnCounts> value) {
    return columns.stream().mapToDouble(value).sum();
  }

  /** Returns this datum's row of H, with the transmission for a source at this place. */
  Bin row(Pointing pointing, Point place) {
    Bin wave = pointing.wave(grids, column);
    double transmission = pointing.transmission(grids, place);
    if (!(transmission > 0 && Subcollimator.amplitude(transmission) < 1.05)) {
      throw bad("the centre %s is beyond the field in which STIX is calibrated", place);
    }
    return new Bin(
            wave.detector(),
            wave.kx(),
            wave.ky(),
            wave.phase(),
            exposure * transmission,
            Subcollimator.amplitude(transmission),
            counts,
            background,
            Double.NaN)
        .clipped();
  }
}
