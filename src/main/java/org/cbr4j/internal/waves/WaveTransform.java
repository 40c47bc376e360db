package org.cbr4j.internal.waves;

import java.util.Arrays;
import org.cbr4j.image.Grid;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.internal.simd.WaveLoops;

/**
 * An image's coefficients Σ x·cos θ and Σ x·sin θ on plane waves θ = kx·X + ky·Y, and the adjoint.
 * Each wave separates in X and Y, so the work is two small matrix products, and the tables take
 * waves × (width + height) values instead of waves × width × height.
 */
final class WaveTransform {
  /** Waves taken together, few enough that their lines stay in the first cache. */
  private static final int BLOCK = 28;

  private final Grid grid;
  private final int half;
  private final int lines;
  private final double[] alongX;
  private final double[] cosY;
  private final double[] sinY;

  /** The number of waves must be a multiple of {@link WaveLoops#ROWS}. */
  WaveTransform(Grid grid, double[] kx, double[] ky) {
    this.grid = grid;
    half = roundUp((grid.width() + 1) / 2, WaveLoops.COLUMNS);
    lines = roundUp((grid.height() + 1) / 2, WaveLoops.ROWS);
    Checks.memory(
        "the operator for " + grid,
        16.0 * Checks.size("the table of waves", Checks.MAX_ENTRIES / 2, kx.length, half + lines));
    alongX = new double[kx.length * 2 * half];
    cosY = new double[kx.length * lines];
    sinY = new double[cosY.length];
    for (int wave = 0; wave < kx.length; wave++) {
      tabulate(kx[wave], grid.width(), alongX, 2 * half * wave, alongX, 2 * half * wave + half);
      tabulate(ky[wave], grid.height(), cosY, lines * wave, sinY, lines * wave);
    }
  }

  private void tabulate(double k, int side, double[] cos, int cosAt, double[] sin, int sinAt) {
    for (int i = 0; i < (side + 1) / 2; i++) {
      double angle = k * grid.pixelSize() * (side % 2 == 0 ? i + 0.5 : i);
      cos[cosAt + i] = Math.cos(angle);
      sin[sinAt + i] = Math.sin(angle);
    }
  }

  static int roundUp(int value, int step) {
    return (value + step - 1) / step * step;
  }

  /** The transform's scratch space, for one thread. */
  final class Scratch {
    private final FoldedImage folded = new FoldedImage(grid.width(), grid.height(), half, lines);
    private final double[] even = new double[BLOCK * 2 * half];
    private final double[] odd = new double[even.length];

    /** Fills the coefficients of the first {@code waves} waves, and returns Σx. */
    double analyse(double[] image, int waves, double[] cos, double[] sin) {
      folded.fold(image);
      for (int first = 0; first < waves; first += BLOCK) {
        int count = Math.min(BLOCK, waves - first);
        Arrays.fill(even, 0);
        Arrays.fill(odd, 0);
        Simd.WAVE.multiply(
            count, 2 * half, lines, cosY, first * lines, lines, 1, folded.even, even);
        Simd.WAVE.multiply(count, 2 * half, lines, sinY, first * lines, lines, 1, folded.odd, odd);
        Simd.WAVE.gather(first, count, half, alongX, even, odd, cos, sin);
      }
      return folded.total();
    }

    /** image ← constant + Σ (cos·cos θ + sin·sin θ) over the first {@code waves} waves. */
    void synthesise(double constant, int waves, double[] cos, double[] sin, double[] image) {
      folded.clear();
      for (int first = 0; first < waves; first += BLOCK) {
        int count = Math.min(BLOCK, waves - first);
        Simd.WAVE.spread(first, count, half, alongX, even, odd, cos, sin);
        Simd.WAVE.multiply(
            lines, 2 * half, count, cosY, first * lines, 1, lines, even, folded.even);
        Simd.WAVE.multiply(lines, 2 * half, count, sinY, first * lines, 1, lines, odd, folded.odd);
      }
      folded.unfold(constant, image);
    }
  }
}
