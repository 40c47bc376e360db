package org.cbr4j.operator;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Parallel;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.Simd;

/**
 * Circular correlation of a complex array of up to three dimensions. Each axis is transformed a
 * panel of lines at a time, in the cache. The last axis is transformed, multiplied by the kernel's
 * spectrum and transformed back in one visit.
 */
final class FftGrid {
  private static final int PANEL = 16;

  private final int[] shape;
  private final Fft[] axes;
  private final int length;
  private final int lines;
  private final int pitch;
  private final int width;
  private final int parts;

  /** A kernel's transform, for each panel of the last axis. */
  static final class Spectrum {
    private final double[][] re;
    private final double[][] im;

    private Spectrum(int panels) {
      re = new double[panels][];
      im = new double[panels][];
    }
  }

  /** The array, and a panel for each thread, large enough for any of some grids. */
  static final class Buffers {
    final double[] re;
    final double[] im;
    private final Fft.Panel[] panels;

    Buffers(List<FftGrid> grids) {
      re = new double[largest(grids, grid -> Math.multiplyExact(grid.lines, grid.pitch))];
      im = new double[re.length];
      int size = largest(grids, FftGrid::panelSize);
      panels =
          IntStream.range(0, largest(grids, grid -> grid.parts))
              .mapToObj(part -> new Fft.Panel(size))
              .toArray(Fft.Panel[]::new);
    }

    private static int largest(
        List<FftGrid> grids, java.util.function.ToIntFunction<FftGrid> size) {
      return grids.stream().mapToInt(size).max().orElseThrow();
    }
  }

  private interface PanelJob {
    void run(int index, Fft.Panel panel);
  }

  FftGrid(int[] shape) {
    this.shape = shape;
    axes = Arrays.stream(shape).mapToObj(Fft::new).toArray(Fft[]::new);
    length = shape[shape.length - 1];
    lines = (int) (Checks.size("the padded array", Checks.MAX_ENTRIES, shape) / length);
    // An odd number of cache lines, so that a column does not crowd into a few of the cache's sets.
    pitch = length < 4 * PANEL ? length : ((length + 7) / 8 | 1) * 8;
    width = Math.min(PANEL, lines);
    parts = Math.min(panels(lines), Parallel.parts(4L * lines * length));
  }

  int lines() {
    return lines;
  }

  /** The distance between the starts of two lines. */
  int pitch() {
    return pitch;
  }

  private int panelSize() {
    return Math.max(
        width * length,
        Math.min(PANEL, length) * Arrays.stream(shape, 0, shape.length - 1).max().orElse(0));
  }

  private static int panels(int count) {
    return (count + PANEL - 1) / PANEL;
  }

  void forEachLine(IntConsumer job) {
    Parallel.run(
        parts,
        part -> {
          for (int line = Parallel.edge(lines, part, parts);
              line < Parallel.edge(lines, part + 1, parts);
              line++) {
            job.accept(line);
          }
        });
  }

  private void forEachPanel(int count, Buffers buffers, PanelJob job) {
    Parallel.run(
        parts,
        part -> {
          for (int index = Parallel.edge(count, part, parts);
              index < Parallel.edge(count, part + 1, parts);
              index++) {
            job.run(index, buffers.panels[part]);
          }
        });
  }

  /** The conjugate transform of the array, scaled so that {@link #correlate} needs no division. */
  Spectrum spectrum(Buffers buffers) {
    Spectrum spectrum = new Spectrum(panels(lines));
    double scale = 1.0 / lines / length;
    transformLeadingAxes(buffers, true);
    forEachPanel(
        panels(lines),
        buffers,
        (index, panel) -> {
          int count = gatherAndTransform(buffers, index, panel);
          spectrum.re[index] = Vectors.of(count * length, i -> panel.re[i] * scale);
          spectrum.im[index] = Vectors.of(count * length, i -> -panel.im[i] * scale);
        });
    return spectrum;
  }

  void correlate(Buffers buffers, Spectrum spectrum) {
    transformLeadingAxes(buffers, true);
    forEachPanel(
        panels(lines),
        buffers,
        (index, panel) -> {
          int count = gatherAndTransform(buffers, index, panel);
          Simd.FFT.multiply(panel.re, panel.im, spectrum.re[index], spectrum.im[index], 0);
          axes[axes.length - 1].inverse(panel, count);
          Simd.FFT.separate(buffers.re, index * PANEL * pitch, pitch, count, length, panel.re);
          Simd.FFT.separate(buffers.im, index * PANEL * pitch, pitch, count, length, panel.im);
        });
    transformLeadingAxes(buffers, false);
  }

  private int gatherAndTransform(Buffers buffers, int index, Fft.Panel panel) {
    int count = Math.min(PANEL, lines - index * PANEL);
    Simd.FFT.interleave(buffers.re, index * PANEL * pitch, pitch, count, length, panel.re);
    Simd.FFT.interleave(buffers.im, index * PANEL * pitch, pitch, count, length, panel.im);
    axes[axes.length - 1].forward(panel, count);
    return count;
  }

  private void transformLeadingAxes(Buffers buffers, boolean forward) {
    for (int d = shape.length - 2, below = 1; d >= 0; below *= shape[d], d--) {
      Fft axis = axes[d];
      int side = shape[d], inner = below, across = panels(length);
      forEachPanel(
          lines / side * across,
          buffers,
          (index, panel) -> {
            int bundle = index / across,
                column = index % across * PANEL,
                count = Math.min(PANEL, length - column);
            int at = (bundle / inner * inner * side + bundle % inner) * pitch + column;
            Simd.FFT.copy(buffers.re, at, inner * pitch, panel.re, 0, count, side, count);
            Simd.FFT.copy(buffers.im, at, inner * pitch, panel.im, 0, count, side, count);
            if (forward) {
              axis.forward(panel, count);
            } else {
              axis.inverse(panel, count);
            }
            Simd.FFT.copy(panel.re, 0, count, buffers.re, at, inner * pitch, side, count);
            Simd.FFT.copy(panel.im, 0, count, buffers.im, at, inner * pitch, side, count);
          });
    }
  }
}
