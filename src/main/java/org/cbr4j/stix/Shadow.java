package org.cbr4j.stix;

import java.util.List;
import org.cbr4j.image.EnergyBand;
import org.cbr4j.internal.Text;

/**
 * How the flare's light is shared by the two rows of pixels. When the spacecraft points well off
 * the flare, the grids' window shades one of them.
 *
 * @param ratio the top row's rate over the bottom's, less the background; NaN if one is off
 * @param error its relative standard error
 */
record Shadow(double ratio, double error) {
  /**
   * The STIX team takes a row as shaded beyond this ratio. Rows that are both lit agree within 3%.
   */
  private static final double SHADED_RATIO = 1.05;

  static Shadow of(PixelData data, Background background, int[] frames, List<EnergyBand> bands) {
    double[] rates = new double[2];
    double variance = 0;
    for (int row = 0; row < 2; row++) {
      double counts = 0, net = 0, exposure = 0;
      for (ColumnCounts column :
          ColumnCounts.of(
              data, background, row == 0 ? PixelRows.TOP : PixelRows.BOTTOM, frames, bands)) {
        counts += column.counts();
        net += column.counts() - column.background();
        exposure += column.exposure();
      }
      rates[row] = net > 0 ? net / exposure : Double.NaN;
      variance += counts / (net * net);
    }
    return new Shadow(rates[0] / rates[1], Math.sqrt(variance));
  }

  /** Returns whether there are enough counts to tell if a row is shaded. */
  boolean isConclusive() {
    return 2 * error < SHADED_RATIO - 1 || lit() != PixelRows.BOTH;
  }

  PixelRows lit() {
    double gap = Math.abs(Math.log(ratio));
    return !(gap > Math.log(SHADED_RATIO) && gap > 4 * error)
        ? PixelRows.BOTH
        : ratio > 1 ? PixelRows.TOP : PixelRows.BOTTOM;
  }

  @Override
  public String toString() {
    return Text.format(
        "%s row of pixels is in shadow, with %.0f%% of the other's light",
        ratio > 1 ? "bottom" : "top", 100 * Math.min(ratio, 1 / ratio));
  }
}
